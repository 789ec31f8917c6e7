//! A command that ripbar starts for itself, with everything that it starts in turn.
//!
//! Each runs in a session of its own, so it has no way to the terminal, and under a keeper.

mod family;
mod keeper;

use std::io::{self, Read};
use std::net::Shutdown;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};

/// The status of a command whose keeper was killed, which kills the command too.
const KILLED: u8 = 128 + libc::SIGKILL as u8;

/// What a command is for, which decides how it and its descendants are ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It gives a value. Nothing of it is wanted once that is read.
    Value,
    /// The user asked for it. What it leaves running when it ends, such as a browser, is theirs.
    Action,
    /// It has a terminal of its own, and gets a moment to act on the hang-up before it is killed.
    /// A daemon that it has started stays.
    Window,
}

#[derive(Default)]
struct State {
    is_cancelled: bool,
    /// To the keeper of the command that runs now.
    line: Weak<UnixStream>,
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<State>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The event loop's end. Dropping it kills the command and all that descends from it.
pub struct Job(Shared);

/// The end of the thread that runs the command.
pub struct JobHandle(Shared);

/// Dropping it kills whatever is left, and waits until that has gone.
pub struct Running {
    shared: Shared,
    keeper: Child,
    /// The keeper sends the command's status on it, and kills everything when it is closed.
    line: Arc<UnixStream>,
    status: Option<u8>,
    is_over: bool,
}

impl Job {
    pub fn new() -> (Self, JobHandle) {
        let shared = Shared::default();
        (Self(shared.clone()), JobHandle(shared))
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        state.is_cancelled = true;
        state.line.upgrade().inspect(|line| cut(line));
    }
}

fn cut(line: &UnixStream) {
    // It fails only if the keeper has gone.
    let _ = line.shutdown(Shutdown::Write);
}

impl JobHandle {
    pub fn spawn(&self, command: Command, purpose: Purpose) -> io::Result<Running> {
        self.spawn_with(command, purpose, |command| {
            // SAFETY: the closure runs between fork and exec, and only makes a system call.
            unsafe { command.pre_exec(|| Ok(nix::unistd::setsid().map(drop)?)) };
            Ok(())
        })
    }

    /// As `spawn`. `detach` must make the command lead a new session.
    pub(super) fn spawn_with(
        &self,
        mut command: Command,
        purpose: Purpose,
        detach: impl FnOnce(&mut Command) -> io::Result<()>,
    ) -> io::Result<Running> {
        let (line, keepers_end) = UnixStream::pair()?;
        let (line, fd) = (Arc::new(line), keepers_end.as_raw_fd());
        match &mut *self.0.lock() {
            State { is_cancelled: true, .. } => return Err(nix::errno::Errno::ECANCELED.into()),
            state => state.line = Arc::downgrade(&line),
        }
        // SAFETY: `interpose` is written to run between fork and exec.
        unsafe { command.pre_exec(move || keeper::interpose(fd, purpose)) };
        detach(&mut command)?;
        let keeper = command.spawn()?;
        Ok(Running { shared: self.0.clone(), keeper, line, status: None, is_over: false })
    }
}

impl Running {
    /// Waits for news of the command, or for its `output`. Returns whether that can be read.
    pub fn wait(&mut self, output: Option<BorrowedFd>, timeout: Duration) -> bool {
        let fds = output.into_iter().chain((!self.is_over).then(|| self.line.as_fd()));
        let mut fds: Vec<PollFd> = fds.map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
        super::poll(&mut fds, Some(timeout));
        let mut ready = fds.iter().map(|fd| fd.any().unwrap_or(true));
        let is_readable = output.is_some() && ready.next() == Some(true);
        if ready.next() == Some(true) {
            self.hear();
        }
        is_readable
    }

    fn hear(&mut self) {
        let mut status = [KILLED];
        self.is_over = (&*self.line).read_exact(&mut status).is_err();
        self.status.get_or_insert(status[0]);
    }

    /// The command's exit status, once `wait` has heard of it.
    pub fn status(&self) -> Option<u8> {
        self.status
    }

    /// Whether `wait` has heard that nothing is left of it.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// Waits for the command itself, and gives its exit status.
    pub fn finish(&mut self) -> u8 {
        if self.status.is_none() {
            self.hear();
        }
        self.status.unwrap_or(KILLED)
    }

    /// Kills whatever is left. Returns whether it has gone in time, which another user's process
    /// or one that waits for a disk may not.
    pub fn kill(&mut self, patience: Duration) -> bool {
        cut(&self.line);
        let deadline = Instant::now() + patience;
        while let (false, Some(left)) =
            (self.is_over, deadline.checked_duration_since(Instant::now()))
        {
            self.wait(None, left);
        }
        self.is_over
    }

    /// Lets what the command has left go on for as long as ripbar does, whatever becomes of the
    /// `Job`.
    pub fn keep_until_exit(mut self) {
        self.shared.lock().line = Weak::new();
        // Without a thread to wait for it, it is killed now.
        let _ = std::thread::Builder::new().spawn(move || {
            while !self.is_over {
                self.hear();
            }
        });
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        cut(&self.line);
        let _ = self.keeper.wait();
    }
}
