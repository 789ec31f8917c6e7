//! Keys that wait in a terminal while it changes hands.
//!
//! The system edits, echoes and translates a key when it arrives, not when it is read (termios(3)).
//! So a key that waits through a change of modes is wrong for its reader: Enter stays a carriage
//! return, which ends no line, and an end of file turns into a zero byte.

use std::fs::File;
use std::io::Write;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::time::Duration;

use nix::sys::termios::{
    InputFlags, LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr,
};
use nix::unistd::read;

nix::ioctl_write_ptr_bad!(push_input, libc::TIOCSTI, u8);

/// How many keys a terminal holds (termios(3), canonical mode). It drops any more.
pub(super) const CAPACITY: usize = 4095;

/// Takes the finished lines of a terminal that edits lines, as keys that would type them again.
pub fn take_lines(terminal: &File) -> Vec<u8> {
    let mut keys = Vec::new();
    drain_lines(terminal.as_fd(), &mut |part| keys.extend(part));
    keys
}

fn drain_lines(terminal: BorrowedFd, take: &mut dyn FnMut(&[u8])) {
    let edits = |modes: &Termios| modes.local_flags.contains(LocalFlags::ICANON);
    let Some(modes) = tcgetattr(terminal).ok().filter(edits) else { return };
    let end_of_file = modes.control_chars[SpecialCharacterIndices::VEOF as usize];
    let (mut line, mut total, mut is_in_line) = ([0; CAPACITY + 1], 0, false);
    let ends = [end_of_file; 2];
    while total < CAPACITY && super::wait_readable(terminal, Duration::ZERO) {
        let keys = match read(terminal, &mut line) {
            // In the middle of a line, the first Ctrl-D only hands that line over (VEOF).
            Ok(0) => &ends[..1 + usize::from(is_in_line)],
            Ok(len) => &line[..len],
            Err(_) => break,
        };
        is_in_line = keys.last().is_some_and(|last| ![b'\n', end_of_file].contains(last));
        total += keys.len();
        take(keys);
    }
}

/// Hands over every key that waits in a terminal. It only makes system calls, so a fork may use it.
pub(super) fn drain(terminal: BorrowedFd, take: &mut dyn FnMut(&[u8])) {
    drain_lines(terminal, take);
    let Ok(modes) = tcgetattr(terminal) else { return };
    // An unfinished line cannot be read until line editing is off. No read waits for a key then.
    let mut unedited = modes.clone();
    unedited.local_flags -= LocalFlags::ICANON;
    unedited.control_chars[SpecialCharacterIndices::VMIN as usize] = 0;
    unedited.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
    with_modes(terminal, &unedited, &modes, || {
        let mut keys = [0; CAPACITY + 1];
        while let Ok(len @ 1..) = read(terminal, &mut keys) {
            take(&keys[..len]);
        }
    });
}

/// Types keys into a terminal (ioctl_tty(2), TIOCSTI), which many systems allow only root to do.
/// Those that it does not take stay in `keys`. The first `seen` have been through another terminal,
/// and are neither echoed nor made into signals a second time.
pub fn give_back(terminal: &File, keys: &mut Vec<u8>, seen: usize) {
    let Ok(modes) = tcgetattr(terminal) else { return };
    let push = |keys: &[u8]| {
        // SAFETY: each call reads the one byte that it is pointed at.
        keys.iter()
            .take_while(|&key| unsafe { push_input(terminal.as_raw_fd(), key) }.is_ok())
            .count()
    };
    let fitting = &keys[..keys.len().min(CAPACITY)];
    let mut given = 0;
    if seen > 0 {
        let seen = &fitting[..seen.min(fitting.len())];
        with_modes(terminal.as_fd(), &quiet(&modes), &modes, || given = push(seen));
    }
    given += push(&fitting[given..]);
    keys.drain(..given);
}

/// Types keys that have been through another terminal into a pseudo-terminal. Those that it does
/// not take stay in `keys`.
pub fn preload(mut master: &File, slave: &File, keys: &mut Vec<u8>) {
    let Some(modes) = tcgetattr(slave).ok().filter(|_| !keys.is_empty()) else { return };
    with_modes(slave.as_fd(), &quiet(&modes), &modes, || {
        let given = master.write(&keys[..keys.len().min(CAPACITY)]).unwrap_or(0);
        keys.drain(..given);
        // The system edits the keys a moment later, or as soon as someone asks for them.
        super::wait_readable(slave.as_fd(), Duration::ZERO);
    });
}

/// These modes, without the echo and the signals that a key has had already.
fn quiet(modes: &Termios) -> Termios {
    let mut quiet = modes.clone();
    quiet.local_flags -= LocalFlags::ECHO | LocalFlags::ECHONL | LocalFlags::ISIG;
    quiet.input_flags -= InputFlags::IXON;
    quiet
}

fn with_modes(terminal: BorrowedFd, meanwhile: &Termios, after: &Termios, work: impl FnOnce()) {
    if tcsetattr(terminal, SetArg::TCSANOW, meanwhile).is_ok() {
        work();
        let _ = tcsetattr(terminal, SetArg::TCSANOW, after);
    }
}
