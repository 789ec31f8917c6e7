//! The terminal, the child's pseudo-terminal, and a bounded queue toward each.
//!
//! The child is read only while nothing waits for the terminal, so a slow terminal slows the
//! child and never grows memory. The terminal is read whatever the child's output is doing.

use std::fs::File;
use std::io::{Read, Write};
use std::ops::Range;
use std::os::fd::AsFd;
use std::time::Duration;

use nix::poll::{PollFd, PollFlags};

use crate::curses::sanitize;
use crate::os::pipeline::{self, Claim};
use crate::os::pty::{Child, Pty};
use crate::os::terminal::{Terminal, WindowSize};
use crate::os::{is_transient, typeahead, wait_for};

/// How much is gathered from a flood where each write is dear. Otherwise every read is passed on
/// at once, which is faster, because the kernel then works on both sides at the same time.
const READ_SIZE: usize = 32 * 1024;
/// A read this long means that more is likely to be waiting. Linux gives 4 KiB at most.
pub const FLOOD_READ: usize = 1024;
/// The terminal is not read while this much waits for a program.
pub const MAX_QUEUED_INPUT: usize = 64 * 1024;
/// How long keys are left for an earlier command of the pipeline to take.
const FIRST_REFUSAL: Duration = Duration::from_millis(15);

/// Bytes that were read and have not been dealt with.
pub struct Inbox {
    buffer: Vec<u8>,
    len: usize,
}

impl Inbox {
    pub fn new() -> Self {
        Self { buffer: vec![0; READ_SIZE], len: 0 }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub fn take(&mut self) -> &[u8] {
        &self.buffer[..std::mem::take(&mut self.len)]
    }

    pub fn put(&mut self, bytes: &[u8]) {
        self.len = bytes.len();
        self.buffer.splice(..self.len.min(self.buffer.len()), bytes.iter().copied());
    }

    pub fn remove(&mut self, range: Range<usize>) {
        self.buffer.copy_within(range.end..self.len, range.start);
        self.len -= range.len();
    }

    /// Reads without waiting, and with `gather` for as long as a flood lasts. Returns whether the
    /// other end is still open.
    pub fn fill(&mut self, mut file: &File, gather: bool) -> bool {
        self.len = 0;
        loop {
            match file.read(&mut self.buffer[self.len..]) {
                Ok(len) => {
                    self.len += len;
                    if !gather || self.len < FLOOD_READ || len == 0 || self.len >= READ_SIZE {
                        return self.len > 0;
                    }
                }
                Err(error) => return self.len > 0 || is_transient(&error),
            }
        }
    }
}

/// Writes as much of a queue as the file takes. Returns whether the other end is still open.
pub fn flush(queue: &mut Vec<u8>, mut file: &File) -> bool {
    if queue.is_empty() {
        return true;
    }
    match file.write(queue) {
        Ok(len) => drop(queue.drain(..len)),
        Err(error) if is_transient(&error) => {}
        Err(_) => {
            queue.clear();
            return false;
        }
    }
    true
}

/// The events to poll a file for. It is asked for room only if something is queued for it.
pub fn interest<'a>(file: &'a File, read: bool, queue: &[u8]) -> PollFd<'a> {
    let mut events = PollFlags::empty();
    events.set(PollFlags::POLLIN, read);
    events.set(PollFlags::POLLOUT, !queue.is_empty());
    PollFd::new(file.as_fd(), events)
}

/// Who reads the terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Readers {
    Alone,
    /// An earlier command of the pipeline may ask for a password, and would need Enter translated.
    Shared {
        translates_enter: bool,
    },
}

pub struct Relay {
    pub terminal: Terminal,
    pub pty: Pty,
    pub child: Child,
    pub size: WindowSize,
    pub from_terminal: Inbox,
    pub from_child: Inbox,
    pub to_terminal: Vec<u8>,
    pub to_child: Vec<u8>,
    readers: Readers,
    /// The terminal has hung up.
    gone: bool,
}

impl Relay {
    pub fn new(terminal: Terminal, pty: Pty, child: Child, claim: Claim) -> Self {
        let shared = Readers::Shared { translates_enter: false };
        Self {
            readers: if claim == Claim::Nobody { Readers::Alone } else { shared },
            size: terminal.size(),
            terminal,
            pty,
            child,
            from_terminal: Inbox::new(),
            from_child: Inbox::new(),
            to_terminal: Vec::new(),
            to_child: Vec::new(),
            gone: false,
        }
    }

    pub fn is_gone(&self) -> bool {
        self.gone
    }

    /// Whether the terminal has taken all output so far.
    pub fn is_clear(&self) -> bool {
        self.to_terminal.is_empty()
    }

    pub fn child_takes_input(&self) -> bool {
        self.to_child.len() < MAX_QUEUED_INPUT
    }

    /// Adds the terminal and then the pseudo-terminal. The loop finds them by those places.
    pub fn interests<'a>(&'a self, read_keys: bool, read_child: bool, fds: &mut Vec<PollFd<'a>>) {
        fds.push(interest(self.terminal.file(), read_keys, &self.to_terminal));
        fds.push(interest(self.pty.file(), read_child, &self.to_child));
    }

    pub fn wait_for_terminal(&self, event: PollFlags, time: Duration) -> bool {
        wait_for(self.terminal.file().as_fd(), event, time)
    }

    /// Lets an earlier command of the pipeline have the keys that it is waiting for.
    pub fn give_way(&self) {
        if self.readers != Readers::Alone {
            std::thread::sleep(FIRST_REFUSAL);
        }
    }

    /// While an earlier command of the pipeline runs, has the terminal turn Enter into a newline for
    /// it (ICRNL in termios(3)), but only if the child's terminal would do so too.
    pub fn follow_pipeline(&mut self) {
        let Readers::Shared { translates_enter: before } = self.readers else { return };
        let is_shared = pipeline::has_writer();
        let translates_enter = is_shared && self.pty.translates_enter();
        if translates_enter != before {
            self.terminal.translate_enter(translates_enter);
        }
        self.readers =
            if is_shared { Readers::Shared { translates_enter } } else { Readers::Alone };
    }

    pub fn read_terminal(&mut self) {
        self.gone |= !self.from_terminal.fill(self.terminal.file(), false);
    }

    pub fn read_child(&mut self, gather: bool) -> usize {
        self.from_child.fill(self.pty.file(), gather);
        self.from_child.bytes().len()
    }

    /// Passes on whatever input the bar has not taken.
    pub fn pass_input(&mut self) {
        self.to_child.extend_from_slice(self.from_terminal.take());
    }

    /// Passes on whatever output the bar has not taken.
    pub fn pass_output(&mut self) {
        self.to_terminal.extend_from_slice(self.from_child.take());
    }

    /// Takes the bytes out of `output`, without copying them if nothing else waits.
    pub fn queue_output(&mut self, output: &mut Vec<u8>) {
        if self.to_terminal.is_empty() {
            std::mem::swap(&mut self.to_terminal, output);
        } else {
            self.to_terminal.append(output);
        }
    }

    pub fn write_terminal(&mut self) {
        self.gone |= !flush(&mut self.to_terminal, self.terminal.file());
    }

    pub fn write_child(&mut self) {
        flush(&mut self.to_child, self.pty.file());
    }

    /// Gives the child the whole terminal, and tells the user why the bar has gone.
    pub fn announce_failure(&mut self, why: &str) {
        self.pty.resize(self.size);
        let _ = write!(
            self.to_terminal,
            "\r\nripbar: the bar has failed and the session goes on without it: {}\r\n",
            sanitize(why)
        );
    }

    /// Makes the terminal raw, and keeps the lines that were typed before. It fails only if the
    /// terminal has gone, which the loop then notices.
    pub fn take_terminal(&mut self) {
        self.from_terminal.put(&self.terminal.make_raw().unwrap_or_default());
        if let Readers::Shared { translates_enter } = &mut self.readers {
            *translates_enter = false;
        }
        self.follow_pipeline();
    }

    /// Restores the terminal, and returns to it the keys that the child never read, because they
    /// belong to the next prompt. Any that it refuses stay queued for the child.
    pub fn return_terminal(&mut self) {
        let unread = self.pty.take_unread();
        let seen = unread.len();
        self.to_child.splice(..0, unread);
        if !self.to_child.is_empty() {
            // Keys that still wait in the terminal would come before those that are given back.
            self.read_terminal();
            self.pass_input();
        }
        self.terminal.restore();
        typeahead::give_back(self.terminal.file(), &mut self.to_child, seen);
    }
}
