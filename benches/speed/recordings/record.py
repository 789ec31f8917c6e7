#!/usr/bin/env python3
"""Records the benchmark's real programs again, on a terminal of the child's size.

Run it from the root of the checkout, as root: htop gets a process namespace of its own.
"""

import os
import pty
import select
import termios
from pathlib import Path

SIZE = (47, 160)
SOURCE = "src/output/scanner.rs"
ENV = {"PATH": os.environ["PATH"], "TERM": "xterm-256color", "LANG": "C.UTF-8", "HOME": "/none"}
NO_QUERIES = "set t_RV= t_u7= t_RB= t_RF= t_RK="
VIM = ["vim", "--clean", "-n", "-R", "--cmd", NO_QUERIES, "+set nu cul ls=2 hls", SOURCE]
BUSY = "for n in $(seq 60); do (while sleep 0.$n; do :; done) & done; exec htop -d 1"
EDIT = [*"olet total = rows * cols;", "\x1b", "dd", "u"]
PROGRAMS = {
    "vim": (VIM, [*"j" * 90, *"\x06\x06\x04\x15\x02", "/Token\r", *"n" * 12, *EDIT, ":q!\r"]),
    "less": (["less", "-N", SOURCE], [*"j" * 80, *"  b", *"k" * 60, "/self\r", *"n" * 20, "q"]),
    "htop": (["unshare", "-pf", "--mount-proc", "sh", "-c", BUSY], ["\x1bOB"] * 100 + ["q"]),
}


def record(command, keys):
    pid, terminal = pty.fork()
    if pid == 0:
        termios.tcsetwinsize(0, SIZE)
        os.execvpe(command[0], command, ENV)
    output = os.read(terminal, 65536)
    try:
        for key in [*keys, None]:
            while select.select([terminal], [], [], 0.05 if key else 5)[0]:
                output += os.read(terminal, 65536)
            os.write(terminal, (key or "q").encode())
    except OSError:
        pass  # The program has ended.
    os.waitpid(pid, 0)
    return output


for name, (command, keys) in PROGRAMS.items():
    Path(__file__).with_name(f"{name}.raw").write_bytes(record(command, keys))
