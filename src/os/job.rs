//! A command that ripbar starts for itself, with everything that it starts in turn.
//!
//! Each runs under a keeper, and in a session of its own, which has no terminal (setsid(2)).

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

pub use keeper::Purpose;

/// The status of a command whose keeper was killed, which kills the command too.
const KILLED: u8 = 128 + libc::SIGKILL as u8;

/// The line to the keeper of the command that runs now. None once the `Job` has been dropped,
/// after which no command starts.
#[derive(Clone)]
struct Shared(Arc<Mutex<Option<Weak<UnixStream>>>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Option<Weak<UnixStream>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The event loop's hold on a command. Dropping it kills the command and all that descends from it.
pub struct Job(Shared);

/// The other half of a `Job`, with which a thread starts its commands.
pub struct JobHandle(Shared);

/// A command that has started. Dropping it kills whatever is left, and waits until that has gone.
pub struct Running {
    shared: Shared,
    keeper: Child,
    /// The keeper sends the command's status on it, and kills everything when it is closed.
    line: Arc<UnixStream>,
    stage: Stage,
}

/// What has been heard from the keeper.
#[derive(Clone, Copy)]
enum Stage {
    Running,
    /// The command has ended with this status. What it started may live on.
    Ended(u8),
    /// Its descendants have gone too.
    Over(u8),
}

impl Job {
    pub fn new() -> (Self, JobHandle) {
        let shared = Shared(Arc::new(Mutex::new(Some(Weak::new()))));
        (Self(shared.clone()), JobHandle(shared))
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.0.lock().take().and_then(|line| line.upgrade()).inspect(|line| cut(line));
    }
}

fn cut(line: &UnixStream) {
    // The keeper reads this as the end of its input. It fails only if the keeper has gone.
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
        *self.0.lock().as_mut().ok_or(nix::errno::Errno::ECANCELED)? = Arc::downgrade(&line);
        // SAFETY: `interpose` is written to run between fork and exec.
        unsafe { command.pre_exec(move || keeper::interpose(fd, purpose)) };
        detach(&mut command)?;
        let keeper = command.spawn()?;
        Ok(Running { shared: self.0.clone(), keeper, line, stage: Stage::Running })
    }
}

impl Running {
    /// Waits for the keeper to report, or for `output`. Returns whether `output` can be read.
    pub fn wait(&mut self, output: Option<BorrowedFd>, timeout: Duration) -> bool {
        let fds = output.into_iter().chain((!self.is_over()).then(|| self.line.as_fd()));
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
        let is_closed = (&*self.line).read_exact(&mut status).is_err();
        let status = self.status().unwrap_or(status[0]);
        self.stage = if is_closed { Stage::Over(status) } else { Stage::Ended(status) };
    }

    /// The command's exit status, once `wait` has heard of it.
    pub fn status(&self) -> Option<u8> {
        let (Stage::Ended(status) | Stage::Over(status)) = self.stage else { return None };
        Some(status)
    }

    /// Whether `wait` has heard that the command and all its descendants have gone.
    pub fn is_over(&self) -> bool {
        matches!(self.stage, Stage::Over(_))
    }

    /// Waits for the command itself, and gives its exit status.
    pub fn finish(&mut self) -> u8 {
        if self.status().is_none() {
            self.hear();
        }
        self.status().unwrap_or(KILLED)
    }

    /// Kills whatever is left. Returns whether it has gone in time, which another user's process
    /// or one that waits for a disk may not.
    pub fn kill(&mut self, patience: Duration) -> bool {
        cut(&self.line);
        let deadline = Instant::now() + patience;
        while !self.is_over() && Instant::now() <= deadline {
            self.wait(None, deadline.saturating_duration_since(Instant::now()));
        }
        self.is_over()
    }

    /// Lets what the command has left go on for as long as ripbar does, whatever becomes of the
    /// `Job`.
    pub fn keep_until_exit(mut self) {
        self.shared.lock().iter_mut().for_each(|line| *line = Weak::new());
        // Without a thread to wait for it, it is killed now.
        let _ = std::thread::Builder::new().spawn(move || {
            while !self.is_over() {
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
