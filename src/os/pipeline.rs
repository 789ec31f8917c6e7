//! The rest of ripbar's job: a script that called it, and the other commands of a pipeline.
//!
//! On a bare terminal they would share the child's keys, and its Ctrl-C too (credentials(7)).

use std::io::stdin;
use std::os::fd::AsFd;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::time::{Duration, Instant};

use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, kill, killpg, sigaction};
use nix::sys::stat::{SFlag, fstat};
use nix::unistd::{Pid, getpgrp, getpid};

use super::process::Process;
use super::shared::{Shared, Zeroable};
use super::{has_hung_up, terminal, wait_readable};

/// An earlier command gets this long to show that it wants keys: a moment if it has written
/// something, and longer if it has not.
const AFTER_OUTPUT: Duration = Duration::from_millis(100);
const AFTER_SILENCE: Duration = Duration::from_secs(1);
const CHECK_INTERVAL: Duration = Duration::from_millis(25);

/// The signals that keys send and that end a job.
const KEYED: [Signal; 2] = [Signal::SIGINT, Signal::SIGQUIT];

/// What the listener tells ripbar.
struct Heard {
    ripbar: AtomicI32,
    signals: [AtomicBool; KEYED.len()],
}

// SAFETY: it is made of plain numbers.
unsafe impl Zeroable for Heard {}

static HEARD: Shared<Heard> = Shared::new();

/// The other members of the job, without the callers, who wait for ripbar.
fn peers() -> Vec<Process> {
    let own = Process::own();
    let callers: Vec<Process> = own.ancestors().collect();
    let is_peer = |other: &Process| {
        *other != own && other.group() == Some(getpgrp()) && !callers.contains(other)
    };
    Process::all().filter(is_peer).collect()
}

/// Whether standard input is a pipe that something may still write to.
pub fn has_writer() -> bool {
    let kind = fstat(stdin()).map(|stat| SFlag::from_bits_truncate(stat.st_mode) & SFlag::S_IFMT);
    matches!(kind, Ok(SFlag::S_IFIFO | SFlag::S_IFSOCK))
        && !has_hung_up(stdin().as_fd(), Duration::ZERO)
}

/// Who has the terminal once the earlier commands have had their turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Nobody,
    /// An earlier command still runs, and may yet ask for keys.
    Possible,
    /// One uses the terminal even while it writes to the pipe.
    Held,
}

/// Leaves the terminal alone while an earlier command may be asking for a password.
pub fn await_earlier_commands() -> Claim {
    if !has_writer() || peers().is_empty() {
        return Claim::Nobody;
    }
    let (start, mut last_used) = (Instant::now(), Instant::now());
    while !has_hung_up(stdin().as_fd(), CHECK_INTERVAL) {
        // A command writes only once its prompt is answered, so its output is checked first.
        let has_output = wait_readable(stdin().as_fd(), Duration::ZERO);
        let is_used = terminal::is_in_use();
        if is_used {
            last_used = Instant::now();
        }
        if has_output && start.elapsed() >= AFTER_OUTPUT {
            return if is_used { Claim::Held } else { Claim::Possible };
        }
        if last_used.elapsed() >= AFTER_SILENCE {
            return Claim::Possible;
        }
    }
    Claim::Nobody
}

/// Hands the signals of Ctrl-C and Ctrl-\ on from the child's terminal to the job.
#[derive(Default)]
pub struct Interrupts {
    owed: Vec<Signal>,
}

impl Interrupts {
    /// Returns whether the job has other processes, so that the monitor must fork a listener.
    pub(super) fn prepare() -> bool {
        let has_company = getpgrp() != getpid();
        if has_company {
            HEARD.map();
        }
        has_company
    }

    /// Signals the other commands of a pipeline. The listener asks for this with SIGCHLD.
    pub fn pass_to_peers(&mut self) {
        let Some(heard) = HEARD.get() else { return };
        for (signal, flag) in KEYED.into_iter().zip(&heard.signals) {
            if flag.swap(false, SeqCst) {
                peers().into_iter().for_each(|peer| peer.signal(signal));
                self.owed.retain(|&owed| owed != signal);
                self.owed.push(signal);
            }
        }
    }

    /// A caller is signalled only once the terminal is whole. Its shell would otherwise take the
    /// terminal back from under the bar, and cut the child's last output off.
    pub fn pass_to_callers(mut self) {
        self.pass_to_peers();
        for signal in self.owed {
            let _ = killpg(getpgrp(), signal);
        }
    }
}

/// The whole life of the listener, which is in the child's process group with all signals blocked.
pub(super) fn listen(ripbar: Pid) -> ! {
    extern "C" fn on_signal(number: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
        let index = KEYED.iter().position(|&signal| signal as libc::c_int == number);
        let (Some(index), Some(heard)) = (index, HEARD.get()) else {
            // SAFETY: `_exit` runs none of the cleanup that belongs to ripbar.
            unsafe { libc::_exit(0) }
        };
        // SAFETY: the system passes a valid `siginfo_t`.
        let (sender, ripbar) = (unsafe { (*info).si_pid() }, heard.ripbar.load(SeqCst));
        // A key's signal comes from no process, except that macOS names whoever wrote the key.
        if sender == 0 || (cfg!(target_os = "macos") && sender == ripbar) {
            heard.signals[index].store(true, SeqCst);
            let _ = kill(Pid::from_raw(ripbar), Signal::SIGCHLD);
        }
    }
    if let Some(heard) = HEARD.get() {
        heard.ripbar.store(ripbar.as_raw(), SeqCst);
    }
    let action =
        SigAction::new(SigHandler::SigAction(on_signal), SaFlags::SA_SIGINFO, SigSet::all());
    let mut blocked = SigSet::all();
    // Linux delivers lower numbers first, so a key is reported before SIGTERM ends the listener.
    for signal in KEYED.into_iter().chain([Signal::SIGTERM]) {
        // SAFETY: the handler only makes system calls.
        let _ = unsafe { sigaction(signal, &action) };
        blocked.remove(signal);
    }
    loop {
        let _ = blocked.suspend();
    }
}
