//! Whether a bar belongs on this terminal.
//!
//! A session belongs to its terminal. Variables do not tell which that is, since every window that
//! is opened from inside inherits them.

use std::env;
use std::path::Path;

use super::program::Program;
use crate::control::{SOCKET_VARIABLE, is_live};
use crate::os::process::{Process, is_monitor};
use crate::os::terminal;
use crate::status::multiplexer::Multiplexer;
use crate::terminals;

/// Names the shell that ripbar has become for lack of a bar, so that its start-up files do not
/// try again.
const BARE_VARIABLE: &str = "RIPBAR_BARE";
/// How many programs may relay one terminal to the next.
const MAX_RELAYS: usize = 8;

/// What lies around this process's terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surroundings {
    Nothing,
    /// It is shown in the session of this ripbar.
    Session(Process),
    /// It is a pane of a multiplexer that was started in a session, or something hides what it
    /// is. That session may have ended.
    Inherited,
}

impl Surroundings {
    pub fn find() -> Self {
        Self::of(Process::own())
    }

    /// What lies around another process's terminal. Only `Session` is certain.
    pub fn of(process: Process) -> Self {
        let is_inherited = env::var_os(SOCKET_VARIABLE).is_some_and(|socket| !socket.is_empty());
        let by_variable = if is_inherited { Self::Inherited } else { Self::Nothing };
        let mut inner = process;
        for _ in 0..MAX_RELAYS {
            // The leader's parent holds the other end of the terminal.
            let leader = inner.session_leader();
            let host = leader.and_then(Process::parent);
            let (Some(leader), Some(host), Some(name)) =
                (leader, host, host.and_then(Process::name))
            else {
                return by_variable;
            };
            // A pop-up is led by its command, beside the monitor.
            if is_monitor(leader)
                || (name == "ripbar" && host.children().into_iter().any(is_monitor))
            {
                return Self::Session(host);
            }
            if Multiplexer::named(&name).is_some() {
                return by_variable;
            }
            if !relays(host) {
                break;
            }
            inner = host;
        }
        if looks_like_pane() { by_variable } else { Self::Nothing }
    }

    /// Whether a bar is known to be there.
    pub fn has_bar(self) -> bool {
        match self {
            Self::Nothing => false,
            Self::Session(_) => true,
            Self::Inherited => {
                env::var_os(SOCKET_VARIABLE).is_some_and(|path| is_live(Path::new(&path)))
            }
        }
    }
}

/// Whether a program shows its pseudo-terminal on its own terminal, as sudo, script and editors do.
/// One that opens a window leaves its own alone.
fn relays(host: Process) -> bool {
    host.is_in_foreground() && !host.file(0).is_some_and(|path| terminal::edits_lines(&path))
}

/// Whether this is a pane. A window opened from one inherits `TMUX` or `STY`, but not `TERM`.
fn looks_like_pane() -> bool {
    ["TMUX", "STY"].iter().any(|name| env::var_os(name).is_some())
        && terminals::detect(|name| env::var(name).ok()).has_multiplexer_strings
}

pub fn is_disabled() -> bool {
    env::var_os("RIPBAR_DISABLE").is_some_and(|value| !value.is_empty() && value != "0")
}

/// Why the environment rules a bar out, if it does.
pub fn objection() -> Option<&'static str> {
    match env::var("TERM").unwrap_or_default().as_str() {
        _ if is_disabled() => Some("RIPBAR_DISABLE is set"),
        "" => Some("TERM is not set"),
        term if terminals::is_dumb(term) => {
            Some("TERM names a terminal that cannot move its cursor")
        }
        _ => None,
    }
}

pub fn can_draw() -> bool {
    objection().is_none() && terminal::is_available()
}

/// The shell that ripbar has become on this terminal, if it has.
pub fn bare_shell() -> Option<Process> {
    let shell: Process = env::var(BARE_VARIABLE).ok()?.parse().ok()?;
    (shell.session_leader() == Process::own().session_leader()).then_some(shell)
}

/// Readies an interactive shell for taking ripbar's place.
pub fn bare(shell: Program) -> Program {
    shell.with_variable(BARE_VARIABLE, Process::own().to_string())
}
