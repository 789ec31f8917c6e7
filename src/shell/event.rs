//! What has happened to the shell.

use std::ops::RangeInclusive;
use std::time::Duration;

use nix::sys::signal::Signal::{SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU};

/// A shell gives a job that a signal has ended or stopped the status of 128 plus its number
/// (bash(1), EXIT STATUS). Nushell gives the number with a minus sign.
const SIGNALLED: i32 = 128;
const NEGATED_SIGNALS: RangeInclusive<i32> = -64..=-1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The shell is back at its prompt, and a survey has been made since.
    Prompt,
    Started,
    Finished(Finished),
    /// The line's job was suspended, as by Ctrl-Z, which is no failure.
    Stopped,
    DirectoryChanged,
    /// The keys now go to an inner shell, a far one or a pane.
    HopEntered,
    HopLeft,
}

/// How a line has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(i32),
    Stopped,
    Untold,
}

impl Ending {
    pub(super) fn exited(status: i32) -> Self {
        Self::Exited(if NEGATED_SIGNALS.contains(&status) { SIGNALLED - status } else { status })
    }

    pub fn status(self) -> Option<i32> {
        if let Self::Exited(status) = self { Some(status) } else { None }
    }

    /// Whether it has the status that bash and zsh give a job that was stopped.
    pub(super) fn seems_stopped(self) -> bool {
        let mut statuses = [SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU].into_iter();
        statuses.any(|signal| self == Self::Exited(SIGNALLED + signal as i32))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finished {
    line: String,
    status: Option<i32>,
    duration: Duration,
}

impl Finished {
    pub fn new(line: String, status: Option<i32>, duration: Duration) -> Self {
        Self { line, status, duration }
    }

    /// The line as typed, or else its longest command. It is empty if neither is known.
    pub fn line(&self) -> &str {
        &self.line
    }

    /// The exit status, if the shell has told it.
    pub fn status(&self) -> Option<i32> {
        self.status
    }

    pub fn duration(&self) -> Duration {
        self.duration
    }
}
