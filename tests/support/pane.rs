//! A program on a pseudo-terminal, with an emulator for its terminal.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::Instant;

use memchr::memmem;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{Termios, tcgetattr};
use nix::unistd::Pid;

use super::emulator::{CELL_PIXELS, Terminal};
use super::judge::Core;
use super::{LIMIT, pty};

pub struct Pane<C: Core = Terminal> {
    master: Option<File>,
    child: Child,
    pub term: C,
    /// Everything that the terminal was sent.
    pub received: Vec<u8>,
    unsent: Vec<u8>,
    /// With this off, answers to queries stay in `term`.
    pub answers: bool,
    /// With this off, the terminal has stalled.
    pub reads: bool,
    /// Keeps the directory that the program runs in.
    pub(super) home: Option<std::rc::Rc<tempfile::TempDir>>,
}

fn window(rows: u16, cols: u16) -> pty::Winsize {
    pty::Winsize {
        ws_row: rows,
        ws_col: cols,
        ws_xpixel: cols * CELL_PIXELS.1,
        ws_ypixel: rows * CELL_PIXELS.0,
    }
}

impl Pane {
    pub fn start(command: &Command, rows: u16, cols: u16) -> Self {
        let term = if rows == 0 { Terminal::new(24, 80) } else { Terminal::new(rows, cols.max(2)) };
        Self::on(term, command, rows, cols)
    }

    pub fn shows(&self, text: &str) -> bool {
        self.term.screen().iter().any(|row| row.contains(text))
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(&format!("`{text}`"), |pane| pane.shows(text));
    }

    #[track_caller]
    pub fn wait_gone(&mut self, text: &str) {
        self.wait_until(&format!("`{text}` to go"), |pane| !pane.shows(text));
    }

    /// Waits until a row, or with none any row, is exactly this text.
    #[track_caller]
    pub fn wait_row(&mut self, row: impl Into<Option<i32>>, text: &str) {
        let row = row.into();
        let holds = |pane: &mut Self| {
            row.map_or_else(
                || pane.term.screen().iter().any(|row| row == text),
                |row| pane.term.text(row) == text,
            )
        };
        self.wait_until(&format!("row {row:?} to be `{text}`"), holds);
    }
}

impl<C: Core> Pane<C> {
    /// As `start`, on any terminal. The size is the one that the program is told.
    pub fn on(term: C, command: &Command, rows: u16, cols: u16) -> Self {
        let (master, child) = pty::spawn(command, window(rows, cols));
        fcntl(&master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        Self {
            master: Some(master),
            child,
            term,
            received: Vec::new(),
            unsent: Vec::new(),
            answers: true,
            reads: true,
            home: None,
        }
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.pid() as i32), signal).unwrap();
    }

    pub fn modes(&self) -> Termios {
        tcgetattr(self.master.as_ref().unwrap()).unwrap()
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.unsent.extend_from_slice(bytes.as_ref());
        self.pump(0);
    }

    /// Types a command and Enter.
    pub fn enter(&mut self, line: &str) {
        self.send(format!("{line}\r"));
    }

    pub fn resize(&mut self, rows: u16, cols: u16) {
        self.term.resize(rows, cols);
        pty::resize(self.master.as_ref().unwrap(), window(rows, cols));
    }

    /// As `resize`, where the size in pixels does not get through.
    pub fn resize_without_pixels(&mut self, rows: u16, cols: u16) {
        self.term.resize(rows, cols);
        let size = pty::Winsize { ws_xpixel: 0, ws_ypixel: 0, ..window(rows, cols) };
        pty::resize(self.master.as_ref().unwrap(), size);
    }

    /// Closes the terminal, as a closed window or a dropped connection does.
    pub fn hang_up(&mut self) {
        self.master = None;
    }

    /// Moves bytes both ways, waiting up to `millis` for any, and tells whether any were read.
    pub fn pump(&mut self, millis: u16) -> bool {
        let Some(mut master) = self.master.as_ref() else {
            poll(&mut [], millis).unwrap();
            return false;
        };
        let mut events = PollFlags::empty();
        events.set(PollFlags::POLLIN, self.reads);
        events.set(PollFlags::POLLOUT, !self.unsent.is_empty());
        let _interrupted = poll(&mut [PollFd::new(master.as_fd(), events)], millis);
        let mut buffer = [0; 4096];
        let len = if self.reads { master.read(&mut buffer).unwrap_or(0) } else { 0 };
        self.received.extend_from_slice(&buffer[..len]);
        self.term.feed(&buffer[..len]);
        if self.answers {
            self.unsent.extend(self.term.replies());
        }
        match master.write(&self.unsent[..self.unsent.len().min(4096)]) {
            Ok(written) => drop(self.unsent.drain(..written)),
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Err(_) => self.unsent.clear(),
        }
        len > 0
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) {
        let until = Instant::now() + LIMIT;
        while !holds(self) {
            assert!(
                Instant::now() < until,
                "timed out waiting for {what}:\n{}",
                self.term.view().screen().iter().map(|row| row.text() + "\n").collect::<String>()
            );
            self.pump(10);
        }
    }

    /// Throws output away up to `marker`, and emulates from the last reset before it. Queries get
    /// the answer of a cursor in the last row. `meanwhile` runs between reads.
    #[track_caller]
    pub fn skip_until(&mut self, marker: &[u8], meanwhile: &mut dyn FnMut(&mut Self)) {
        let (until, mut tail) = (Instant::now() + LIMIT * 10, Vec::new());
        while memmem::find(&tail, marker).is_none() {
            assert!(Instant::now() < until, "timed out waiting for the marker");
            meanwhile(self);
            tail.drain(..tail.len().saturating_sub(16 * 1024));
            let (mut master, mut buffer) = (self.master.as_ref().unwrap(), [0; 4096]);
            let _interrupted = poll(&mut [PollFd::new(master.as_fd(), PollFlags::POLLIN)], 5u8);
            let len = master.read(&mut buffer).unwrap_or(0);
            let (rows, cols) = self.term.size();
            for _ in memmem::find_iter(&buffer[..len], b"\x1b[6n") {
                let _full = write!(master, "\x1b[{rows};{cols}R");
            }
            tail.extend_from_slice(&buffer[..len]);
        }
        self.term.feed(&tail[memmem::rfind(&tail, b"\x1bc").unwrap()..]);
    }

    /// Waits for the program to end and for all of its output, and tells how it ended.
    #[track_caller]
    pub fn end(&mut self) -> ExitStatus {
        self.wait_until("the program to end", |pane| pane.child.try_wait().unwrap().is_some());
        while self.pump(0) {}
        self.child.wait().unwrap()
    }

    /// As `end`, with the status that a shell would report.
    #[track_caller]
    pub fn finish(&mut self) -> i32 {
        let status = self.end();
        status.code().or(status.signal().map(|signal| 128 + signal)).unwrap()
    }

    /// The most resident memory that the program has had, in kilobytes.
    pub fn peak_memory(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.pid())).unwrap();
        status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
    }
}

impl<C: Core> Drop for Pane<C> {
    fn drop(&mut self) {
        self.hang_up();
        let until = Instant::now() + LIMIT / 10;
        while self.child.try_wait().is_ok_and(|status| status.is_none()) && Instant::now() < until {
            self.pump(5);
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
