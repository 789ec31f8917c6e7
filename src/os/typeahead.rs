//! Keys that wait in a terminal while it changes hands.
//!
//! The system edits, echoes and translates a key when it arrives, not when it is read. So a key
//! that waits through a change of modes is wrong for its reader: Enter stays a carriage return,
//! which ends no line, and an end of file turns into a zero byte.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::time::Duration;

use nix::sys::termios::{
    InputFlags, LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr,
};

nix::ioctl_write_ptr_bad!(push_input, libc::TIOCSTI, u8);

/// How many keys a terminal holds. It drops any more that are pushed.
const CAPACITY: usize = 4095;

/// Takes the finished lines of a terminal that edits lines, as keys that would type them again.
pub fn take_lines(mut terminal: &File) -> Vec<u8> {
    let mut keys = Vec::new();
    let edits = |modes: &Termios| modes.local_flags.contains(LocalFlags::ICANON);
    let Some(modes) = tcgetattr(terminal).ok().filter(edits) else { return keys };
    let end_of_file = modes.control_chars[SpecialCharacterIndices::VEOF as usize];
    let mut line = [0; CAPACITY + 1];
    while keys.len() < CAPACITY && super::wait_readable(terminal.as_fd(), Duration::ZERO) {
        match terminal.read(&mut line) {
            // In the middle of a line, the first press only hands that line over.
            Ok(0) if keys.last().is_some_and(|last| ![b'\n', end_of_file].contains(last)) => {
                keys.extend([end_of_file; 2])
            }
            Ok(0) => keys.push(end_of_file),
            Ok(len) => keys.extend(&line[..len]),
            Err(_) => break,
        }
    }
    keys
}

/// Takes every key that waits in a terminal, which must be open for reading without blocking.
pub fn take_all(mut terminal: &File) -> Vec<u8> {
    let mut keys = take_lines(terminal);
    if let Ok(modes) = tcgetattr(terminal) {
        // An unfinished line cannot be read until line editing is off.
        let mut unedited = modes.clone();
        unedited.local_flags -= LocalFlags::ICANON;
        with_modes(terminal, &unedited, &modes, || drop(terminal.read_to_end(&mut keys)));
    }
    keys
}

/// Types keys into a terminal, and leaves in the queue those that it does not take. Many systems
/// allow only root to. The first `seen` have been through another terminal, and are neither
/// echoed nor made into signals a second time.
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
        with_modes(terminal, &quiet(&modes), &modes, || given = push(seen));
    }
    given += push(&fitting[given..]);
    keys.drain(..given);
}

/// Types keys that have been through another terminal into a pseudo-terminal, and leaves in the
/// queue those that it does not take.
pub fn preload(mut master: &File, slave: &File, keys: &mut Vec<u8>) {
    let Some(modes) = tcgetattr(slave).ok().filter(|_| !keys.is_empty()) else { return };
    with_modes(slave, &quiet(&modes), &modes, || {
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

fn with_modes(terminal: &File, meanwhile: &Termios, after: &Termios, work: impl FnOnce()) {
    if tcsetattr(terminal, SetArg::TCSANOW, meanwhile).is_ok() {
        work();
        let _ = tcsetattr(terminal, SetArg::TCSANOW, after);
    }
}
