//! Lets threads hand their results to the event loop.

use std::io;
use std::sync::mpsc;

use super::waker::Waker;

pub struct Mailbox<T> {
    sender: Sender<T>,
    receiver: mpsc::Receiver<T>,
}

pub struct Sender<T> {
    channel: mpsc::Sender<T>,
    waker: Waker,
}

impl<T> Mailbox<T> {
    pub fn new(waker: Waker) -> Self {
        let (channel, receiver) = mpsc::channel();
        Self { sender: Sender { channel, waker }, receiver }
    }

    pub fn sender(&self) -> &Sender<T> {
        &self.sender
    }

    pub fn take(&self) -> Option<T> {
        self.receiver.try_recv().ok()
    }
}

impl<T: Send + 'static> Sender<T> {
    /// Sends a message and wakes the loop. Returns whether the mailbox is still there.
    pub fn send(&self, message: T) -> bool {
        let sent = self.channel.send(message).is_ok();
        self.waker.wake();
        sent
    }

    /// Does some work on a new thread, and sends its result.
    pub fn spawn(&self, work: impl FnOnce(&Self) -> T + Send + 'static) -> io::Result<()> {
        let sender = Self { channel: self.channel.clone(), waker: self.waker.clone() };
        std::thread::Builder::new().spawn(move || sender.send(work(&sender))).map(drop)
    }
}
