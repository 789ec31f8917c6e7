//! Wakes the event loop from another thread or a signal handler, through a socketpair(2).

use std::io::{self, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;

/// The end that threads hold.
#[derive(Clone, Debug)]
pub struct Waker(Arc<UnixStream>);

/// The end that the event loop polls.
#[derive(Debug)]
pub struct Wakeups(UnixStream);

pub fn pair() -> io::Result<(Waker, Wakeups)> {
    let (sender, receiver) = UnixStream::pair()?;
    sender.set_nonblocking(true)?;
    receiver.set_nonblocking(true)?;
    Ok((Waker(Arc::new(sender)), Wakeups(receiver)))
}

impl Waker {
    pub fn wake(&self) {
        // A full socket means that a wake-up is already waiting.
        let _ = (&*self.0).write(&[0]);
    }
}

impl Wakeups {
    /// Forgets the wake-ups so far. Call it before reading the threads' messages, to miss none.
    pub fn drain(&self) {
        let mut bytes = [0; 256];
        while matches!((&self.0).read(&mut bytes), Ok(n) if n == bytes.len()) {}
    }
}

impl AsFd for Wakeups {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
