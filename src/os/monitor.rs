//! The monitor: a tiny process that leads the child's session.
//!
//! A child that led its own session would be in an orphaned process group (setpgid(2)), where
//! Ctrl-Z does nothing. So the monitor leads, and the child has a group of its own, as under a
//! shell. The monitor stops when the child stops and ends as the child did, so ripbar needs no
//! other channel to it. It never execs, and so may only make system calls (signal-safety(7)).

use std::io;
use std::os::fd::{BorrowedFd, RawFd};
use std::time::Duration;

use nix::sys::signal::{SigSet, SigmaskHow, Signal, kill, killpg, raise};
use nix::sys::wait::waitpid;
use nix::unistd::{
    ForkResult, Pid, chdir, fork, getpgid, getpid, getppid, setpgid, tcgetpgrp, tcsetpgrp,
};

use super::{pipeline, process, rescue, signals, syslog};

/// What wait(2) gives for a process that has exited with 1.
pub(super) const FAILED: libc::c_int = 1 << 8;

/// What the monitor is told before it is forked.
#[derive(Clone, Copy)]
pub(super) struct Brief {
    pub pty: RawFd,
    pub terminal: RawFd,
    /// ripbar's job has other processes, which must hear of a Ctrl-C.
    pub listens: bool,
}

/// Called between fork and exec by the leader of a new session on `brief.pty`. It returns only in a
/// further child, which is then in the foreground.
pub(super) fn interpose(brief: Brief) -> io::Result<()> {
    // SAFETY: the caller keeps the descriptor open until exec, and the monitor never closes it.
    let pty = unsafe { BorrowedFd::borrow_raw(brief.pty) };
    let mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_SETMASK)?;
    #[cfg(target_os = "linux")]
    let _ = nix::sys::prctl::set_name(process::MONITOR_NAME);
    let listener = brief.listens.then(fork_listener).transpose()?;
    // SAFETY: this process has one thread, and both sides only make system calls from here on.
    match unsafe { fork() }? {
        ForkResult::Parent { child } => {
            hold_only(&mut [brief.pty, brief.terminal]);
            let status = watch(child, pty, brief.terminal);
            if let Some(listener) = listener {
                let _ =
                    kill(listener, Signal::SIGTERM).and_then(|()| kill(listener, Signal::SIGCONT));
                let _ = waitpid(listener, None);
            }
            // The foreground group is hung up when the leader exits (exit(3)). On a bare terminal,
            // what the child left running would go on.
            let _ = tcsetpgrp(pty, getpid());
            #[cfg(not(target_os = "linux"))]
            super::portable::unread::UNREAD.save(pty);
            if libc::WIFSIGNALED(status) {
                signals::pass_on_death(libc::WTERMSIG(status));
            }
            // SAFETY: `_exit` runs none of the cleanup that belongs to ripbar.
            unsafe { libc::_exit(libc::WEXITSTATUS(status)) }
        }
        ForkResult::Child => {
            let group = listener.unwrap_or(getpid());
            setpgid(getpid(), group)?;
            tcsetpgrp(pty, group)?;
            Ok(mask.thread_set_mask()?)
        }
    }
}

/// Starts the child's process group with a process that stands for the rest of ripbar's job.
fn fork_listener() -> nix::Result<Pid> {
    let ripbar = getppid();
    // SAFETY: as in `interpose`.
    match unsafe { fork() }? {
        ForkResult::Parent { child } => setpgid(child, child).map(|()| child),
        ForkResult::Child => {
            #[cfg(target_os = "linux")]
            let _ = nix::sys::prctl::set_pdeathsig(Signal::SIGKILL);
            hold_only(&mut []);
            pipeline::listen(ripbar)
        }
    }
}

/// Lets go of the working directory, and of every descriptor but those kept. One of them is the
/// pipe on which ripbar waits to hear that the exec has happened.
pub(super) fn hold_only(kept: &mut [RawFd]) {
    let _ = chdir(c"/");
    kept.sort_unstable();
    let mut first = 0;
    for &fd in &*kept {
        close_range(first, fd - 1);
        first = fd + 1;
    }
    close_range(first, RawFd::MAX);
}

fn close_range(first: RawFd, last: RawFd) {
    #[cfg(target_os = "linux")]
    // SAFETY: nothing in the monitor uses these descriptors again.
    if first > last || unsafe { libc::syscall(libc::SYS_close_range, first, last, 0) } == 0 {
        return;
    }
    for fd in first..=last.min(first + 4096) {
        // SAFETY: as above.
        unsafe { libc::close(fd) };
    }
}

/// Signals the child's present group, since a shell may have moved itself to another.
fn signal_job(child: Pid, signal: Signal) {
    let _ = getpgid(Some(child)).and_then(|group| killpg(group, signal));
}

/// Systems differ in which of these two calls shows a hang-up.
fn is_hung_up(pty: BorrowedFd) -> bool {
    tcgetpgrp(pty).is_err() || super::has_hung_up(pty, Duration::ZERO)
}

/// Passes signals and stops on until the child ends. Returns its status as wait(2) does.
fn watch(child: Pid, pty: BorrowedFd, terminal: RawFd) -> libc::c_int {
    use Signal::{SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    let awaited = SigSet::from_iter([SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2]);
    let mut terminal = Some(terminal);
    loop {
        let (changed, status) = process::poll_child(child.as_raw(), libc::WUNTRACED);
        // The pseudo-terminal is hung up when ripbar ends, however it does.
        if let Some(terminal) = terminal.take_if(|_| is_hung_up(pty)) {
            rescue::perform();
            syslog::write_owed();
            close_range(terminal, terminal);
        }
        match changed {
            0 => match awaited.wait() {
                Ok(SIGHUP) => {
                    signal_job(child, SIGHUP);
                    signal_job(child, SIGCONT);
                }
                Ok(SIGCHLD) | Err(_) => {}
                Ok(signal) => {
                    let _ = kill(child, signal);
                }
            },
            ..0 => return FAILED,
            _ if libc::WIFSTOPPED(status) => {
                let _ = raise(Signal::SIGSTOP);
                signal_job(child, SIGCONT);
            }
            _ => return status,
        }
    }
}
