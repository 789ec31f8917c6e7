//! The `poll` loop: the turns of the relay and the bar, signals, and the session's end.

use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};

use super::bar::{Bar, Parts};
use super::handshake::Unanswered;
use super::log::Log;
use super::panics;
use super::relay::{FLOOD_READ, Relay};
use crate::compose::Leaving;
use crate::control::Server;
use crate::os::pipeline::Interrupts;
use crate::os::process::exit_code;
use crate::os::pty::Change;
use crate::os::signals::{Signal, Signals};
use crate::os::terminal::USUAL_SIZE;
use crate::os::waker::Wakeups;
use crate::os::{poll, wait_readable};

/// How much is read after the child has ended. It is more than a terminal's buffer holds, and
/// stops a background job that floods from keeping the session alive.
const MAX_DRAIN: usize = 256 * 1024;
/// How much output is passed on before keys and signals get their turn.
const MAX_BURST: usize = 64 * 1024;
/// How long a stalled terminal or a hung-up child is waited for when ripbar is told to end.
const LAST_WAIT: Duration = Duration::from_millis(500);

/// Whether the session runs, and if not, why it is winding down.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Running,
    /// The child has stopped, and ripbar follows once its output is through, or at this time.
    Stopping {
        until: Instant,
    },
    /// The child has ended, and this much more of its output may be read.
    Exited {
        status: ExitStatus,
        budget: usize,
    },
    /// ripbar was told to end, or its terminal has gone.
    Signalled {
        signal: Signal,
        until: Instant,
    },
}

/// Whether the relay has a bar beside it.
enum BarState {
    /// The bar starts if the terminal answers the handshake after all.
    Pending(Unanswered, Box<Parts>),
    Running(Box<Bar>),
    /// The terminal never answered, or the bar has panicked.
    Absent,
}

pub struct Session {
    relay: Relay,
    bar: BarState,
    phase: Phase,
    interrupts: Interrupts,
    signals: Signals,
    wakeups: Wakeups,
    log: Option<Log>,
}

impl Session {
    pub fn new(relay: Relay, signals: Signals, wakeups: Wakeups, log: Option<Log>) -> Self {
        let (bar, phase, interrupts) = (BarState::Absent, Phase::Running, Interrupts::default());
        Self { relay, bar, phase, interrupts, signals, wakeups, log }
    }

    pub fn start_bar(&mut self, parts: Parts, server: Option<Server>) {
        match panics::catch(|| Bar::start(parts, server, &mut self.relay)) {
            Ok(bar) => self.bar = BarState::Running(bar.into()),
            Err(why) => self.relay.announce_failure(&why),
        }
    }

    pub fn await_answer(&mut self, parts: Parts, now: Instant) {
        leave_directory();
        self.bar = BarState::Pending(Unanswered::new(now), parts.into());
    }

    fn take_late_answer(&mut self, now: Instant) {
        if let BarState::Pending(question, _) = &self.bar
            && let Some(can_start) = question.settle(&mut self.relay.from_terminal, now)
            && let BarState::Pending(_, parts) = std::mem::replace(&mut self.bar, BarState::Absent)
            && can_start
            && self.phase == Phase::Running
        {
            self.relay.terminal.assume_size(USUAL_SIZE);
            self.relay.size = self.relay.terminal.size();
            self.start_bar(*parts, Server::open());
        }
    }

    pub fn run(mut self) -> ExitStatus {
        self.route_input(Instant::now());
        loop {
            // However late it is, the child's last output gets one turn.
            let had_turn = self.phase != Phase::Running;
            let drained = self.turn();
            let is_over = |until| drained || (had_turn && Instant::now() >= until);
            let is_gone = self.relay.is_gone();
            match self.phase {
                Phase::Exited { status, .. } if drained || is_gone => return self.exit(status),
                Phase::Signalled { signal, until } if is_over(until) || is_gone => {
                    return self.hang_up(signal);
                }
                _ if is_gone => return self.hang_up(Signal::SIGHUP),
                Phase::Stopping { until } if is_over(until) => self.suspend(),
                _ => {}
            }
        }
    }

    /// Runs `work` on the bar. If that panics, the session goes on without the bar.
    fn with_bar<T>(&mut self, work: impl FnOnce(&mut Bar, &mut Relay) -> T) -> Option<T> {
        let BarState::Running(bar) = &mut self.bar else { return None };
        let why = match panics::catch(|| work(bar, &mut self.relay)) {
            Ok(result) => return Some(result),
            Err(why) => why,
        };
        if let BarState::Running(bar) = std::mem::replace(&mut self.bar, BarState::Absent) {
            self.relay.to_terminal.extend(panics::catch(|| bar.abandon()).unwrap_or_default());
        }
        self.relay.announce_failure(&why);
        leave_directory();
        None
    }

    /// Waits for something to happen and deals with it. Returns whether the session is winding down
    /// and all of the child's output has reached the terminal.
    fn turn(&mut self) -> bool {
        let winding_down = self.phase != Phase::Running;
        if winding_down {
            // A bar that `idle_stop` has stopped would never settle.
            self.with_bar(|bar, _| bar.stir(Instant::now()));
        }
        let may_read = self.may_read();
        let settled = may_read && self.bar().is_none_or(|bar| bar.compositor().is_settled());
        let due = self.bar().and_then(|bar| bar.deadline(self.relay.is_clear()));
        let deadline = match self.phase {
            _ if winding_down && settled => Some(Instant::now()),
            Phase::Signalled { until, .. } => Some(due.map_or(until, |due| due.min(until))),
            _ => due,
        };
        let has_budget = !matches!(self.phase, Phase::Exited { budget: 0, .. });
        let mut fds = Vec::with_capacity(8);
        let takes_input = match self.bar() {
            Some(bar) => bar.takes_input(&self.relay),
            None => self.relay.child_takes_input(),
        };
        self.relay.interests(takes_input, may_read && has_budget, &mut fds);
        fds.push(PollFd::new(self.wakeups.as_fd(), PollFlags::POLLIN));
        if let Some(bar) = self.bar() {
            bar.interests(&mut fds);
        }
        poll(&mut fds, deadline.map(time_until));
        let ready = |index: usize| fds[index].revents().unwrap_or(PollFlags::POLLERR);
        let (terminal, pty, woken) = (ready(0), ready(1), !ready(2).is_empty());
        let others = (3..fds.len()).any(|index| !ready(index).is_empty());
        let now = Instant::now();

        if woken {
            self.wakeups.drain();
            while let Some(signal) = self.signals.take() {
                self.on_signal(signal, now);
            }
        }
        if terminal.intersects(PollFlags::POLLIN | PollFlags::POLLHUP | PollFlags::POLLERR) {
            if self.bar().and_then(Bar::answer_wait).is_none() {
                self.relay.give_way();
            }
            self.relay.read_terminal();
            self.route_input(now);
        }
        self.relay.write_child();
        // A child that has ended may have written bytes that `poll` has not yet seen.
        let reads = may_read && has_budget && (winding_down || pty.contains(PollFlags::POLLIN));
        let read = if reads { self.pump_output(now) } else { 0 };
        self.relay.write_terminal();
        self.with_bar(|bar, relay| bar.attend(relay, woken, others, now));
        self.relay.write_terminal();
        self.relay.write_child();
        self.relay.follow_pipeline();
        winding_down && settled && read == 0
    }

    fn route_input(&mut self, now: Instant) {
        self.take_late_answer(now);
        self.with_bar(|bar, relay| bar.route_input(relay, now));
        self.relay.pass_input();
    }

    fn read_last_input(&mut self) {
        self.relay.read_terminal();
        self.with_bar(Bar::route_last_input);
        self.relay.pass_input();
    }

    /// Passes on the child's output, and returns its length. In a flood it reads several
    /// times without asking `poll` in between.
    fn pump_output(&mut self, now: Instant) -> usize {
        let mut total = 0;
        while total < MAX_BURST && self.may_read() {
            let read =
                self.relay.read_child(self.bar().is_some_and(|bar| bar.compositor().covers()));
            if read > 0 {
                if let BarState::Pending(question, _) = &mut self.bar {
                    question.note_output(self.relay.from_child.bytes());
                }
                self.with_bar(|bar, relay| bar.take_output(relay, now));
                self.relay.pass_output();
                self.relay.write_terminal();
            }
            total += read;
            if read < FLOOD_READ {
                break;
            }
        }
        if let Phase::Exited { budget, .. } = &mut self.phase {
            *budget = budget.saturating_sub(total);
        }
        total
    }

    fn bar(&self) -> Option<&Bar> {
        if let BarState::Running(bar) = &self.bar { Some(bar) } else { None }
    }

    fn may_read(&self) -> bool {
        self.relay.is_clear() && self.bar().is_none_or(|bar| bar.compositor().accepts_output())
    }

    fn on_signal(&mut self, signal: Signal, now: Instant) {
        let is_running = !matches!(self.phase, Phase::Exited { .. });
        let is_ending = matches!(self.phase, Phase::Exited { .. } | Phase::Signalled { .. });
        let until = now + LAST_WAIT;
        self.interrupts.pass_to_peers();
        match signal {
            Signal::SIGCHLD if is_running => match self.relay.child.change() {
                _ if is_ending => {}
                Some(Change::Ended(status)) => {
                    self.phase = Phase::Exited { status, budget: MAX_DRAIN }
                }
                Some(Change::Stopped) => self.phase = Phase::Stopping { until },
                _ => {}
            },
            Signal::SIGHUP | Signal::SIGTERM if !matches!(self.phase, Phase::Signalled { .. }) => {
                self.phase = Phase::Signalled { signal, until };
            }
            Signal::SIGWINCH => self.follow_size(|bar, relay| bar.resized(relay, now)),
            // Something outside the session stopped ripbar, and the shell has had the terminal since.
            Signal::SIGCONT => {
                self.relay.take_terminal();
                self.route_input(now);
                self.follow_size(|bar, relay| bar.resized(relay, now));
            }
            Signal::SIGTSTP if !is_ending => self.phase = Phase::Stopping { until },
            Signal::SIGINT | Signal::SIGQUIT if is_running => {
                self.relay.child.signal_foreground(&self.relay.pty, signal)
            }
            Signal::SIGUSR1 | Signal::SIGUSR2 if is_running => self.relay.child.signal(signal),
            _ => {}
        }
    }

    /// Reads the terminal's size, and has the bar lay itself out. With no bar the child gets it all.
    fn follow_size(&mut self, lay_out: impl FnOnce(&mut Bar, &mut Relay)) {
        self.relay.size = self.relay.terminal.size();
        if self.with_bar(lay_out).is_none() {
            self.relay.pty.resize(self.relay.size);
        }
    }

    /// Takes the bars off, and waits for the answers that would otherwise reach the next prompt.
    /// With no `patience`, only SIGTERM or SIGHUP ends the wait for a stalled terminal.
    fn leave_terminal(&mut self, how: Leaving, patience: Option<Duration>) {
        // Keys that come from here on may be read next by the shell.
        self.relay.terminal.translate_enter(true);
        self.read_last_input();
        self.with_bar(|bar, relay| bar.leave(how, relay));
        let until = patience.map(|patience| Instant::now() + patience);
        while !self.relay.is_clear() && until.is_none_or(|until| Instant::now() < until) {
            self.relay.wait_for_terminal(PollFlags::POLLOUT, LAST_WAIT);
            self.relay.write_terminal();
            let mut endings = [Signal::SIGTERM, Signal::SIGHUP].into_iter();
            if patience.is_none() && endings.any(|signal| self.signals.discard(signal)) {
                break;
            }
        }
        while let Some(time) =
            self.bar().and_then(Bar::answer_wait).filter(|_| !self.relay.is_gone())
        {
            if self.relay.wait_for_terminal(PollFlags::POLLIN, time) {
                self.read_last_input();
            }
        }
    }

    fn suspend(&mut self) {
        self.phase = Phase::Running;
        self.leave_terminal(Leaving::Suspended, None);
        self.relay.return_terminal();
        self.signals.stop_job();
        self.relay.take_terminal();
        for signal in [Signal::SIGTSTP, Signal::SIGCONT, Signal::SIGWINCH] {
            self.signals.discard(signal);
        }
        self.follow_size(Bar::resume);
        self.route_input(Instant::now());
        self.relay.child.signal(Signal::SIGCONT);
    }

    fn exit(mut self, status: ExitStatus) -> ExitStatus {
        if let Some(log) = &self.log {
            log.end(format_args!("exit status={}", exit_code(status)));
        }
        let how = if exit_code(status) > 128 { Leaving::Killed } else { Leaving::Exited };
        self.with_bar(|bar, _| bar.child_ended(exit_code(status)));
        self.leave_terminal(how, None);
        self.relay.return_terminal();
        drop(self.bar);
        self.interrupts.pass_to_callers();
        status
    }

    fn hang_up(mut self, signal: Signal) -> ExitStatus {
        if let Some(log) = &self.log {
            log.end(signal);
        }
        self.leave_terminal(Leaving::Killed, Some(LAST_WAIT));
        let Self { relay, bar, wakeups, .. } = self;
        let child = relay.child;
        drop((bar, relay));
        child.signal(Signal::SIGCONT);
        let until = Instant::now() + LAST_WAIT;
        while !matches!(child.change(), Some(Change::Ended(_))) && Instant::now() < until {
            wait_readable(wakeups.as_fd(), time_until(until));
            wakeups.drain();
        }
        ExitStatus::from_raw(signal as i32)
    }
}

fn time_until(time: Instant) -> Duration {
    time.saturating_duration_since(Instant::now())
}

/// Without a bar, ripbar does not follow the child's directory, and must not keep its first busy.
fn leave_directory() {
    let _ = std::env::set_current_dir("/");
}
