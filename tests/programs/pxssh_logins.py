"""Logs in as USER, COUNT times, and prints the bytes that a command gave each time."""

import sys

from pexpect import pxssh

user, count = sys.argv[1], int(sys.argv[2])
for _ in range(count):
    session = pxssh.pxssh()
    session.login("server", user, ssh_config="ssh_config")
    session.sendline("echo $((6 * 7)); stty size")
    assert session.prompt()
    # bash itself ends bracketed paste.
    print(session.before.split(b"\x1b[?2004l\r")[-1].removesuffix(b"\x1b[?2004h"))
    session.logout()
