//! The monitor: a tiny process that leads the child's session.
//!
//! A child that led its own session would be in an orphaned process group, where Ctrl-Z does
//! nothing. So the monitor leads, and the child runs in a group of its own as it would under a
//! shell. The monitor stops when the child stops and exits with the child's status, so ripbar
//! needs no other channel to it. It never execs, and so may only make system calls.

use std::io;
use std::os::fd::{BorrowedFd, RawFd};

use nix::sys::signal::{SigSet, SigmaskHow, Signal, kill, killpg, raise};
use nix::unistd::{ForkResult, Pid, fork, getpid, setpgid, tcsetpgrp};

/// Called between fork and exec by the leader of a new session whose terminal is `terminal`.
/// It returns only in a further child, which is then in the foreground.
pub fn interpose(terminal: RawFd) -> io::Result<()> {
    // SAFETY: the caller keeps the descriptor open until exec, and the monitor never closes it.
    let tty = unsafe { BorrowedFd::borrow_raw(terminal) };
    let mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_SETMASK)?;
    // SAFETY: this process has one thread, and both sides only make system calls from here on.
    match unsafe { fork() }? {
        ForkResult::Parent { child } => {
            close_all_but(terminal);
            let status = watch(child);
            // The foreground group is hung up when the leader exits. On a bare terminal, what
            // the child left running would go on.
            let _ = tcsetpgrp(tty, getpid());
            // SAFETY: `_exit` runs none of the cleanup that belongs to ripbar.
            unsafe { libc::_exit(status) }
        }
        ForkResult::Child => {
            setpgid(getpid(), getpid())?;
            tcsetpgrp(tty, getpid())?;
            Ok(mask.thread_set_mask()?)
        }
    }
}

/// Among the rest is the pipe on which ripbar waits to hear that the exec has happened.
fn close_all_but(kept: RawFd) {
    for (first, last) in [(0, kept - 1), (kept + 1, RawFd::MAX)] {
        #[cfg(target_os = "linux")]
        // SAFETY: nothing in the monitor uses these descriptors again.
        if first > last || unsafe { libc::syscall(libc::SYS_close_range, first, last, 0) } == 0 {
            continue;
        }
        for fd in first..=last.min(kept + 4096) {
            // SAFETY: as above.
            unsafe { libc::close(fd) };
        }
    }
}

/// A shell may have moved the child to another group.
fn signal_job(child: Pid, signal: Signal) -> nix::Result<()> {
    killpg(child, signal).or_else(|_| kill(child, signal))
}

fn watch(child: Pid) -> i32 {
    use Signal::{SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    let awaited = SigSet::from_iter([SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2]);
    loop {
        let mut status = 0;
        // SAFETY: `status` outlives the call. nix's wrapper cannot report a real-time signal.
        match unsafe { libc::waitpid(child.as_raw(), &mut status, libc::WNOHANG | libc::WUNTRACED) }
        {
            0 => match awaited.wait() {
                Ok(SIGHUP) => {
                    let _ = (signal_job(child, SIGHUP), signal_job(child, SIGCONT));
                }
                Ok(SIGCHLD) | Err(_) => {}
                Ok(signal) => {
                    let _ = kill(child, signal);
                }
            },
            ..0 => return 1,
            _ if libc::WIFSTOPPED(status) => {
                let _ = raise(Signal::SIGSTOP);
                let _ = signal_job(child, SIGCONT);
            }
            _ if libc::WIFSIGNALED(status) => return 128 + libc::WTERMSIG(status),
            _ => return libc::WEXITSTATUS(status),
        }
    }
}
