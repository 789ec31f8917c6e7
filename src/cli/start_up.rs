//! A bar from a line in a shell's start-up file. Whatever goes wrong, the user keeps a shell.
//!
//! A running shell cannot move to another terminal, so it is started again under the bar. The line
//! from `shell-init --start` asks for a plan, and on getting one replaces its shell with ripbar. A
//! line that simply runs `ripbar` leaves its shell waiting, and ripbar finds that out for itself.

use std::process::ExitStatus;

use super::args::{BarFlags, InUse};
use super::messages::{FAILURE, print};
use super::placement::{self, Surroundings};
use super::program::{Failure, IfBroken, Program};
use super::running_shell::{Restart, RunningShell};
use crate::os::process::{Process, end_as, take_variable};
use crate::os::terminal;
use crate::session::{Caller, StartError};

/// Carries the plan across the shell's `exec`.
const PLAN_VARIABLE: &str = "RIPBAR_START";

fn bar_belongs() -> bool {
    // Midnight Commander stops its shell at each prompt, and must see that happen to its own child.
    let host = Process::own().session_leader().and_then(Process::parent).and_then(Process::name);
    host.is_none_or(|name| name != "mc")
        && placement::objection().is_none()
        && placement::bare_shell().is_none()
        && Surroundings::find() == Surroundings::Nothing
}

/// Why a shell must not be replaced, if it must not. A terminal that types its own set-up script
/// into a shell has that script read the start-up files, and the rest of it would be lost.
pub fn reason_to_stand_aside(shell: &RunningShell, is_in_late_file: bool) -> Option<&'static str> {
    let is_warp = std::env::var_os("TERM_PROGRAM").is_some_and(|name| name == "WarpTerminal");
    match () {
        _ if is_warp => Some(
            "Warp types its own set-up script into the shell, which must not be replaced meanwhile; `ripbar COMMAND` works",
        ),
        _ if is_in_late_file && shell.has_skipped_its_files() => Some(
            "it began without its start-up files, so a terminal may be typing a script into it that reads them; `ripbar` starts a bar",
        ),
        _ => None,
    }
}

/// Prints how the shell is to be started again, and fails if it is to stay as it is.
pub fn plan(shell: Process, in_use: Option<InUse>) -> u8 {
    let shell = Some(shell).filter(|_| bar_belongs()).and_then(RunningShell::of);
    let shell = shell.filter(|it| reason_to_stand_aside(it, in_use == Some(InUse::File)).is_none());
    let restart =
        shell.and_then(|it| if in_use.is_some() { it.restart_as_it_is() } else { it.restart() });
    restart.map_or(FAILURE, |restart| print(restart.encode()))
}

/// Runs the bar if a start-up file has started this process. Otherwise none.
pub fn take_over(flags: &BarFlags) -> Option<u8> {
    if let Some(restart) =
        take_variable(PLAN_VARIABLE).and_then(|plan| Restart::decode(plan.to_str()?))
    {
        let (shell, outcome) = run(restart, flags, Caller::Automatic);
        return Some(outcome.map_or_else(|| placement::bare(shell).exec_or_fall_back(), end_as));
    }
    let waiting = RunningShell::starting_parent()?;
    let restart = bar_belongs().then(|| waiting.restart()).flatten();
    let status = restart.and_then(|restart| run(restart, flags, Caller::WaitingShell).1);
    // On `exit` the user must not land in the waiting shell. After a crash that is welcome.
    if let Some(code) = status.and_then(|status| status.code()) {
        waiting.dismiss(code);
    }
    Some(status.map_or(0, end_as))
}

/// Starts the shell again under the bar. Returns it, and how it ended if it ran.
fn run(restart: Restart, flags: &BarFlags, caller: Caller) -> (Program, Option<ExitStatus>) {
    let attached = terminal::reattach(restart.terminal());
    let shell = restart.program();
    let outcome = attached
        .map_err(|cause| {
            Failure::Session(StartError::Session { doing: "open the terminal", cause })
        })
        .and_then(|()| shell.run_under_bar(flags, caller, IfBroken::UseDefault));
    (shell, outcome.inspect_err(Failure::excuse).ok())
}
