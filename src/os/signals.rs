//! Turns signals into events for the loop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use nix::sys::signal::Signal;
use nix::sys::signal::Signal::*;
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, SigmaskHow, killpg, sigaction};
use nix::unistd::getpgrp;

use super::waker::Waker;

/// The signals that the loop hears of, in the order in which `take` reports them.
const CAUGHT: [Signal; 10] =
    [SIGHUP, SIGTERM, SIGCHLD, SIGCONT, SIGWINCH, SIGTSTP, SIGINT, SIGQUIT, SIGUSR1, SIGUSR2];

/// Returns a flag that is set whenever the signal arrives, which also wakes the loop.
pub(super) fn flag(signal: Signal, waker: Waker) -> io::Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(signal as i32, flag.clone())?;
    // SAFETY: waking is a single `send`, which a signal handler may call (signal-safety(7)).
    unsafe { signal_hook::low_level::register(signal as i32, move || waker.wake()) }?;
    Ok(flag)
}

pub struct Signals(Vec<(Signal, Arc<AtomicBool>)>);

impl Signals {
    /// A signal that was ignored, as under `nohup`, stays so, for the child too (signal(7)).
    pub fn catch(waker: &Waker) -> io::Result<Self> {
        let needed = [SIGCHLD, SIGCONT, SIGWINCH];
        let caught = CAUGHT.into_iter().filter(|it| needed.contains(it) || !is_ignored(*it));
        let flags = caught.map(|signal| Ok((signal, flag(signal, waker.clone())?)));
        let flags = flags.collect::<io::Result<_>>()?;
        SigSet::from_iter(needed).thread_unblock()?;
        Ok(Self(flags))
    }

    /// The next signal that has arrived, which is then forgotten.
    pub fn take(&self) -> Option<Signal> {
        self.0.iter().map(|(signal, _)| *signal).find(|&signal| self.discard(signal))
    }

    /// Stops ripbar's job as Ctrl-Z would, and returns when it is continued. Where no shell could
    /// continue it, the process group is orphaned, and the system ignores the stop.
    pub fn stop_job(&self) {
        let default = SigAction::new(SigHandler::SigDfl, SaFlags::empty(), SigSet::empty());
        // SAFETY: the default action runs no code, and the one put back was installed before.
        unsafe {
            let Ok(previous) = sigaction(SIGTSTP, &default) else { return };
            let _ = killpg(getpgrp(), SIGTSTP);
            let _ = sigaction(SIGTSTP, &previous);
        }
    }

    /// Forgets that a signal has arrived. Returns whether it had.
    pub fn discard(&self, signal: Signal) -> bool {
        self.0.iter().any(|(caught, flag)| *caught == signal && flag.swap(false, Ordering::SeqCst))
    }
}

/// While this lives, the signals with which people end a program wait, so that a short piece of
/// work can clean up after itself. It covers only the calling thread.
pub struct Deferred(Option<SigSet>);

impl Deferred {
    pub fn new() -> Self {
        let ending = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
        Self(SigSet::from_iter(ending).thread_swap_mask(SigmaskHow::SIG_BLOCK).ok())
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        if let Some(before) = self.0 {
            let _ = before.thread_set_mask();
        }
    }
}

/// Ends this process with a signal's default action. It only makes system calls.
pub(super) fn die_of(signal: libc::c_int) -> ! {
    // SAFETY: the default action runs no code. nix cannot name a real-time signal.
    unsafe {
        let mut only: libc::sigset_t = std::mem::zeroed();
        libc::sigaddset(&mut only, signal);
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &only, std::ptr::null_mut());
        libc::raise(signal);
        // The first process of a container is not ended by its own signals (pid_namespaces(7)).
        libc::_exit(128 + signal)
    }
}

/// As `die_of`, for a signal that killed the child. A core file would replace the child's.
pub(super) fn pass_on_death(signal: libc::c_int) -> ! {
    // SAFETY: the limit outlives the call.
    unsafe { libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 }) };
    // The limit does not hold for a core that is piped to a crash reporter (core(5)).
    #[cfg(target_os = "linux")]
    let _ = nix::sys::prctl::set_dumpable(false);
    die_of(signal)
}

pub(super) fn is_ignored(signal: Signal) -> bool {
    // SAFETY: all zeroes is a valid `sigaction`, and with no new action the call only reads.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal as i32, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
