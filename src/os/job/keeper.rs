//! The keeper: a tiny process between ripbar and a command, which sees to it that nothing of the
//! command is left when ripbar no longer wants it.
//!
//! A signal to a process group misses whatever has made a group or a session of its own, as
//! `timeout` does, and ripbar can send none after SIGKILL. The keeper adopts the command's orphans,
//! and its *line*, a socket to ripbar, closes however ripbar ends. It never execs, and so may only
//! make system calls (signal-safety(7)).

use std::io;
use std::os::fd::{BorrowedFd, RawFd};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use nix::sys::select::{FdSet, pselect};
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, SigmaskHow, Signal, sigaction};
use nix::unistd::{ForkResult, Pid, fork, setsid};

use super::family::{self, Leader};
use crate::os::{monitor, process};

/// The line becomes this descriptor, since `pselect` takes no high one (select(2), FD_SETSIZE).
const LINE: RawFd = 0;
/// How long a window's programs have to act on the hang-up, as an editor does by saving.
const GRACE: Duration = Duration::from_secs(1);
/// How soon the keeper checks again for what sends no SIGCHLD: a stray, or a process that another's
/// death has handed to it.
const RECHECK: Duration = Duration::from_millis(250);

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

/// Called between fork and exec. It returns only in a further child, which is the command.
pub(super) fn interpose(line: RawFd, purpose: Purpose) -> io::Result<()> {
    extern "C" fn wake(_: libc::c_int) {}
    let mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_SETMASK)?;
    setsid()?;
    // `pkill -9 ripbar` must spare the keeper (prctl(2), PR_SET_NAME).
    #[cfg(target_os = "linux")]
    let _ = nix::sys::prctl::set_name(c"bar-keeper");
    family::adopt_orphans();
    let action = SigAction::new(SigHandler::Handler(wake), SaFlags::SA_NOCLDSTOP, SigSet::empty());
    // SAFETY: the handler does nothing. This process has one thread, and after the fork both sides
    // only make system calls.
    match unsafe { sigaction(Signal::SIGCHLD, &action).and_then(|_| fork()) }? {
        ForkResult::Parent { child } => {
            // SAFETY: nothing in the keeper uses the descriptor that this replaces.
            unsafe { libc::dup2(line, LINE) };
            monitor::hold_only(&mut [LINE]);
            Keeper { leader: Leader::Unreaped(child), purpose }.keep();
            // SAFETY: `_exit` runs none of the cleanup that belongs to ripbar.
            unsafe { libc::_exit(0) }
        }
        ForkResult::Child => {
            #[cfg(target_os = "linux")]
            nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?;
            close_inherited_on_exec();
            Ok(mask.thread_set_mask()?)
        }
    }
}

/// Keeps the descriptors that ripbar inherited, of which one may be the terminal, from a command.
fn close_inherited_on_exec() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call only sets a flag on descriptors.
    if unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) } == 0
    {
        return;
    }
    for fd in 3..1024 {
        // SAFETY: as above, and a number that is not open is an error that does no harm.
        unsafe { libc::fcntl(fd, libc::F_SETFD, libc::FD_CLOEXEC) };
    }
}

fn line() -> BorrowedFd<'static> {
    // SAFETY: the keeper never closes it.
    unsafe { BorrowedFd::borrow_raw(LINE) }
}

/// Waits until a child ends or the time is up. Returns whether `watched` has become readable.
fn pause(watched: Option<BorrowedFd>, timeout: Option<Duration>) -> bool {
    let (mut fds, mut mask) = (FdSet::new(), SigSet::all());
    watched.into_iter().for_each(|fd| fds.insert(fd));
    mask.remove(Signal::SIGCHLD);
    let timeout = timeout.map(Into::into);
    pselect(None, &mut fds, None, None, &timeout, &mask).is_ok_and(|ready| ready > 0)
}

struct Keeper {
    leader: Leader,
    purpose: Purpose,
}

impl Keeper {
    /// Returns once nothing is left to keep.
    fn keep(mut self) {
        loop {
            if !self.reap() {
                return;
            }
            // ripbar sends nothing, so the line is readable only once it is closed.
            if pause(Some(line()), family::has_strays(self.leader).then_some(RECHECK)) {
                break;
            }
        }
        if self.purpose == Purpose::Window {
            return self.close_window();
        }
        // An action that is cut short leaves nothing, though its leader is the first to go.
        if matches!(self.leader, Leader::Unreaped(_)) {
            self.purpose = Purpose::Value;
        }
        while self.reap() {
            family::kill(self.leader);
            pause(None, Some(RECHECK));
        }
    }

    /// A daemon that was started in a window, such as tmux's server, holds the user's work and stays,
    /// as it does when a terminal is closed.
    fn close_window(mut self) {
        let spared_until = Instant::now() + GRACE;
        while self.reap() && Instant::now() < spared_until {
            pause(None, Some(RECHECK));
        }
        while self.reap() && family::kill_session(self.leader) {
            pause(None, Some(RECHECK));
        }
    }

    /// Collects what has ended, and tells ripbar of the leader. Returns whether anything is left.
    fn reap(&mut self) -> bool {
        let has_children = loop {
            let (ended, status) = process::poll_child(-1, 0);
            match ended {
                ..=0 => break ended == 0,
                _ if self.leader == Leader::Unreaped(Pid::from_raw(ended)) => {
                    self.leader = Leader::Reaped(Pid::from_raw(ended));
                    // The write fails only if ripbar has gone, and SIGPIPE is blocked.
                    let status = process::exit_code(ExitStatus::from_raw(status));
                    let _ = nix::unistd::write(line(), &[status]);
                }
                _ => {}
            }
        };
        let is_released =
            matches!((self.purpose, self.leader), (Purpose::Action, Leader::Reaped(_)));
        !is_released && (has_children || family::has_strays(self.leader))
    }
}
