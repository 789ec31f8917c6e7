//! Leaves the terminal whole when ripbar dies without a chance to clean up.
//!
//! The bytes and modes that mend it are kept up to date in shared memory. After a fatal signal the
//! handler applies them, before anyone hears of the death. After SIGKILL the monitor does.

use std::cell::UnsafeCell;
use std::os::fd::{AsRawFd, BorrowedFd, RawFd};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use nix::fcntl::OFlag;
use nix::poll::PollFlags;
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};
use nix::sys::termios::Termios;

use super::shared::{Bytes, Shared, Zeroable};
use super::signals::{die_of, is_ignored};

const MAX_SEQUENCE: usize = 512;
/// How long a stalled terminal is waited for.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
struct Modes {
    terminal: RawFd,
    saved: libc::termios,
    raw: libc::termios,
    flags: libc::c_int,
}

struct Plan {
    /// ripbar has the terminal. `modes` is written only while this is off.
    armed: AtomicBool,
    modes: UnsafeCell<Modes>,
    sequence: Bytes<MAX_SEQUENCE>,
}

// SAFETY: one thread writes `modes`, and only while `armed` keeps every reader away.
unsafe impl Sync for Plan {}
// SAFETY: it is made of plain numbers.
unsafe impl Zeroable for Plan {}

static PLAN: Shared<Plan> = Shared::new();

/// Catches the fatal signals. It must come before the monitor is forked.
pub fn prepare() {
    use Signal::*;
    extern "C" fn on_fatal(signal: libc::c_int) {
        perform();
        super::syslog::write_owed();
        die_of(signal);
    }
    PLAN.map();
    let action = SigAction::new(SigHandler::Handler(on_fatal), SaFlags::SA_ONSTACK, SigSet::all());
    for signal in
        [SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP, SIGXCPU, SIGXFSZ]
    {
        if !is_ignored(signal) {
            // SAFETY: the handler only makes system calls.
            let _ = unsafe { sigaction(signal, &action) };
        }
    }
}

/// Notes that ripbar is about to make the terminal raw, and what the descriptor's flags were.
pub(super) fn arm(terminal: BorrowedFd, saved: &Termios, raw: &Termios, flags: OFlag) {
    let Some(plan) = PLAN.get() else { return };
    let (terminal, saved, raw) = (terminal.as_raw_fd(), saved.clone().into(), raw.clone().into());
    plan.armed.store(false, SeqCst);
    // SAFETY: nobody reads it while `armed` is off.
    unsafe { plan.modes.get().write(Modes { terminal, saved, raw, flags: flags.bits() }) };
    plan.armed.store(true, SeqCst);
}

pub(super) fn disarm() {
    PLAN.get().inspect(|plan| plan.armed.store(false, SeqCst));
}

/// Sets the bytes that would take everything of ripbar's off the terminal as things stand.
pub fn set_sequence(bytes: &[u8]) {
    PLAN.get().inspect(|plan| plan.sequence.set(bytes));
}

/// Mends the terminal once, if ripbar still has it, with system calls alone (signal-safety(7)).
pub(super) fn perform() {
    let Some(plan) = PLAN.get().filter(|plan| plan.armed.swap(false, SeqCst)) else { return };
    // SAFETY: it was armed, so `modes` is whole, and its descriptor is open here and in the monitor.
    let (modes, terminal) = unsafe {
        let modes = *plan.modes.get();
        (modes, BorrowedFd::borrow_raw(modes.terminal))
    };
    let mut buffer = [0; MAX_SEQUENCE];
    let mut rest = plan.sequence.read(&mut buffer);
    while !rest.is_empty() && super::wait_for(terminal, PollFlags::POLLOUT, PATIENCE) {
        match nix::unistd::write(terminal, rest) {
            Ok(len @ 1..) => rest = &rest[len..],
            _ => break,
        }
    }
    let mut now = modes.raw;
    // SAFETY: each call gets a `termios` that outlives it.
    unsafe {
        // A shell that was quicker has set its own modes already.
        libc::tcgetattr(modes.terminal, &mut now);
        if (now.c_lflag, now.c_oflag) == (modes.raw.c_lflag, modes.raw.c_oflag) {
            libc::tcsetattr(modes.terminal, libc::TCSANOW, &modes.saved);
        }
        libc::fcntl(modes.terminal, libc::F_SETFL, modes.flags);
    }
}
