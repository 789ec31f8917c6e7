//! Keeps the keys that the child never read, where they would not outlive its session's leader.
//!
//! macOS revokes a terminal when that leader exits (`proc_exit` in XNU's bsd/kern/kern_exit.c). That
//! closes it for everyone, and a last close throws its input away. So the monitor takes the keys
//! out first, and leaves them in memory that it shares with ripbar.

use std::os::fd::BorrowedFd;

use crate::os::shared::{Bytes, Shared};
use crate::os::typeahead::{self, CAPACITY};

/// No more than `CAPACITY` keys could be typed back into the real terminal.
pub struct Unread(Shared<Bytes<CAPACITY>>);

pub static UNREAD: Unread = Unread(Shared::new());

impl Unread {
    /// Must come before the monitor is forked.
    pub fn prepare(&self) {
        self.0.map();
    }

    /// Takes the keys that wait in a terminal. It only makes system calls.
    pub fn save(&self, terminal: BorrowedFd) {
        let Some(keys) = self.0.get() else { return };
        typeahead::drain(terminal, &mut |part| keys.push(part));
    }

    pub fn take(&self) -> Vec<u8> {
        self.0.get().map(|keys| keys.take(&mut [0; CAPACITY]).into()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use std::os::fd::AsFd;
    use std::time::Duration;

    use nix::sys::termios::{FlushArg, tcflush, tcgetattr};

    use super::*;
    use crate::os::wait_readable;

    #[test]
    fn keys_outlive_the_terminals_input_and_saving_them_waits_for_none() {
        let pty = nix::pty::openpty(None, None).unwrap();
        let modes = tcgetattr(&pty.slave).unwrap();
        UNREAD.prepare();
        UNREAD.save(pty.slave.as_fd());
        assert_eq!(UNREAD.take(), b"");
        nix::unistd::write(&pty.master, b"one\rtwo\x04\x04half").unwrap();
        assert!(wait_readable(pty.slave.as_fd(), Duration::from_secs(30)));
        UNREAD.save(pty.slave.as_fd());
        tcflush(&pty.slave, FlushArg::TCIFLUSH).unwrap();
        assert_eq!(UNREAD.take(), b"one\ntwo\x04\x04half");
        assert_eq!(UNREAD.take(), b"");
        assert_eq!(tcgetattr(&pty.slave).unwrap().control_chars, modes.control_chars);
    }
}
