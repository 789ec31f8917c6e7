//! A terminal that only counts bytes and answers requests for the cursor's position.

use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::path::Path;
use std::process::{Child, Command};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use memchr::memmem;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::contender::Contender;

#[path = "../../tests/support/pty.rs"]
mod pty;

/// Rows and columns.
pub const SIZE: (u16, u16) = (48, 160);
/// No wait for output takes longer, unless something hangs.
const LIMIT: Duration = Duration::from_secs(60);
const QUERY: &[u8] = b"\x1b[6n";

pub fn spawn_on_pty(command: &Command) -> (File, Child) {
    spawn_sized(command, SIZE)
}

fn spawn_sized(command: &Command, (ws_row, ws_col): (u16, u16)) -> (File, Child) {
    pty::spawn(command, pty::Winsize { ws_row, ws_col, ws_xpixel: 0, ws_ypixel: 0 })
}

/// Kills a contender that overruns the limit, which ends a read that waits for it. A time limit
/// on each read would add a system call to what is measured.
struct Watchdog(Sender<Option<Pid>>);

thread_local! {
    static WATCHDOG: Watchdog = Watchdog::start();
}

impl Watchdog {
    fn start() -> Self {
        let (sender, orders) = channel();
        std::thread::spawn(move || {
            let mut watched = None;
            loop {
                match orders.recv_timeout(LIMIT) {
                    Ok(order) => watched = order,
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) if let Some(pid) = watched => {
                        eprintln!("process {pid} has not answered within {LIMIT:?}");
                        let _ = kill(pid, Signal::SIGKILL);
                        std::process::exit(1);
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                }
            }
        });
        Self(sender)
    }
}

pub struct Terminal {
    pty: Option<File>,
    child: Child,
    buffer: Vec<u8>,
    /// How many bytes of the last read are kept before the next, for a marker that is split.
    kept: usize,
    query: memmem::Finder<'static>,
}

impl Terminal {
    pub fn start(contender: Contender, child_args: &[&str], directory: &Path) -> Self {
        Self::run(contender.command(directory).args(child_args), SIZE)
    }

    pub fn run(command: &Command, size: (u16, u16)) -> Self {
        let (pty, child) = spawn_sized(command, size);
        let (buffer, query) = (vec![0; 64 * 1024], memmem::Finder::new(QUERY));
        let terminal = Self { pty: Some(pty), child, buffer, kept: 0, query };
        terminal.watch();
        terminal
    }

    /// Starts the time limit again, for this terminal's reads.
    pub fn watch(&self) {
        let pid = Pid::from_raw(self.pid() as i32);
        WATCHDOG.with(|watchdog| watchdog.0.send(Some(pid)).unwrap());
    }

    fn file(&self) -> &File {
        self.pty.as_ref().unwrap()
    }

    pub fn write(&self, bytes: &[u8]) {
        self.file().write_all(bytes).unwrap();
    }

    /// Reads once, and gives how many bytes came and whether `marker` was among them.
    fn read(&mut self, marker: Option<&memmem::Finder>) -> (usize, bool) {
        let read = self.pty.as_ref().unwrap().read(&mut self.buffer[self.kept..]);
        let len = read.ok().filter(|&len| len > 0).expect("the contender has ended");
        let end = self.kept + len;
        self.query.find_iter(&self.buffer[..end]).for_each(|_| self.write(b"\x1b[1;1R"));
        let found = marker.is_some_and(|marker| marker.find(&self.buffer[..end]).is_some());
        self.kept = if found { 0 } else { end.min(QUERY.len() - 1) };
        self.buffer.copy_within(end - self.kept..end, 0);
        (len, found)
    }

    pub fn read_until(&mut self, marker: &[u8]) -> usize {
        let (marker, mut count) = (memmem::Finder::new(marker), 0);
        loop {
            let (len, found) = self.read(Some(&marker));
            count += len;
            if found {
                return count;
            }
        }
    }

    fn is_readable(&self, within: Duration) -> bool {
        let mut fds = [PollFd::new(self.file().as_fd(), PollFlags::POLLIN)];
        let millis = PollTimeout::try_from(within.as_micros().div_ceil(1000)).unwrap();
        poll(&mut fds, millis).is_ok_and(|ready| ready > 0)
    }

    pub fn read_for(&mut self, time: Duration) -> usize {
        let (until, mut count) = (Instant::now() + time, 0);
        while let Some(left) = until.checked_duration_since(Instant::now()) {
            if self.is_readable(left) {
                count += self.read(None).0;
            }
        }
        self.kept = 0;
        count
    }

    /// What a terminal would parse at once: all that has come, up to a bufferful. It waits this
    /// long for the first byte, and answers nothing.
    pub fn take(&mut self, within: Duration) -> &[u8] {
        let mut len = 0;
        while len < self.buffer.len() && self.is_readable(within * u32::from(len == 0)) {
            match self.pty.as_ref().unwrap().read(&mut self.buffer[len..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => len += read.expect("the contender has ended"),
            }
        }
        &self.buffer[..len]
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn first_child(&self) -> u32 {
        let children =
            fs::read_to_string(format!("/proc/{0}/task/{0}/children", self.pid())).unwrap();
        children.split(' ').next().unwrap().parse().unwrap()
    }

    /// The sum of the number after `label` in this file of each thread.
    fn sum_of_threads(&self, file: &str, label: &str) -> u64 {
        let threads = fs::read_dir(format!("/proc/{}/task", self.pid())).unwrap();
        threads.filter_map(|thread| field(&thread.ok()?.path().join(file), label)).sum()
    }

    /// How often any of its threads has gone to sleep.
    pub fn context_switches(&self) -> u64 {
        self.sum_of_threads("status", "voluntary_ctxt_switches:")
    }

    /// How long its threads have run, in the kernel or not.
    pub fn processor_time(&self) -> Duration {
        Duration::from_nanos(self.sum_of_threads("schedstat", ""))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.watch();
        self.pty = None;
        self.child.wait().unwrap();
        WATCHDOG.with(|watchdog| watchdog.0.send(None).unwrap());
    }
}

fn field(path: &Path, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// A process's memory in MB: `Rss:` for all that is resident, `Pss:` for its proportional share.
pub fn megabytes(pid: u32, label: &str) -> f64 {
    field(Path::new(&format!("/proc/{pid}/smaps_rollup")), label).unwrap() as f64 * 1024.0 / 1e6
}
