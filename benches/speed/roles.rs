//! The other things that this binary can be: the plain relay, and the child.

use std::io::{BufRead, Read, Write};
use std::os::fd::AsFd;
use std::process::Command;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{SetArg, cfmakeraw, tcgetattr, tcsetattr};

use crate::terminal::spawn_on_pty;

// One character each, which no workload holds: a multiplexer may draw a longer marker in parts.
pub const READY: &[u8] = "¿".as_bytes();
pub const DONE: &[u8] = "¶".as_bytes();

/// Plays the role that `args` name, and tells whether they name one.
pub fn play(args: &[String]) -> bool {
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["relay", program, ref rest @ ..] => relay(Command::new(program).args(rest)),
        ["child", "flood", path] => flood(path),
        ["child", "echo"] => echo(),
        _ => return false,
    }
    true
}

fn make_raw() {
    let mut modes = tcgetattr(std::io::stdin()).unwrap();
    cfmakeraw(&mut modes);
    tcsetattr(std::io::stdin(), SetArg::TCSANOW, &modes).unwrap();
}

/// Standard output with no buffer before it.
fn stdout() -> std::fs::File {
    std::io::stdout().as_fd().try_clone_to_owned().unwrap().into()
}

/// Copies bytes both ways, and does nothing else.
fn relay(command: &Command) {
    let (pty, _child) = spawn_on_pty(command);
    let (terminal, mut buffer) = (stdout(), vec![0; 64 * 1024]);
    make_raw();
    loop {
        let mut fds = [&terminal, &pty].map(|file| PollFd::new(file.as_fd(), PollFlags::POLLIN));
        poll(&mut fds, PollTimeout::NONE).unwrap();
        for (fd, (mut from, mut to)) in fds.iter().zip([(&terminal, &pty), (&pty, &terminal)]) {
            if fd.any() == Some(true) {
                let Ok(len @ 1..) = from.read(&mut buffer) else { return };
                let Ok(()) = to.write_all(&buffer[..len]) else { return };
            }
        }
    }
}

/// Writes a file once for each line that it reads, as `cat` would.
fn flood(path: &str) {
    let (text, mut out) = (std::fs::read(path).unwrap(), stdout());
    out.write_all(READY).unwrap();
    for _ in std::io::stdin().lock().lines().map_while(Result::ok) {
        text.chunks(128 * 1024).for_each(|chunk| out.write_all(chunk).unwrap());
        out.write_all(&[b"\x1b[m\n", DONE].concat()).unwrap();
    }
}

fn echo() {
    make_raw();
    let (mut terminal, mut key) = (stdout(), [0]);
    terminal.write_all(READY).unwrap();
    while terminal.read(&mut key).is_ok_and(|len| len > 0) && terminal.write_all(&key).is_ok() {}
}
