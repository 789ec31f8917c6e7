//! The session that shows a pane now. A pane's `RIPBAR_SOCKET` names the one that its multiplexer was
//! started in, which may have ended or be showing something else.

use std::path::{Path, PathBuf};

use crate::cli::placement::Surroundings;
use crate::control::{SOCKET_VARIABLE, directory, is_live};
use crate::os::process::{Process, variable_in};
use crate::status::multiplexer::{self, Multiplexer};

/// How many multiplexers may stand within each other.
const MAX_DEPTH: usize = 4;

/// The first process of the pane that a process was started in.
fn pane_of(process: Process) -> Option<Process> {
    let is_server = |host: Process| host.name().is_some_and(|it| Multiplexer::named(&it).is_some());
    let is_first =
        |it: &Process| it.session_leader() == Some(*it) && it.parent().is_some_and(is_server);
    [process].into_iter().chain(process.ancestors()).find(is_first)
}

/// The processes of the sessions that show a pane, the best first.
fn sessions_showing(pane: Process, depth: usize) -> Vec<Process> {
    let around = |client: Process| match Surroundings::of(client) {
        Surroundings::Session(ripbar) => vec![ripbar],
        _ => pane_of(client)
            .filter(|_| depth > 0)
            .map(|it| sessions_showing(it, depth - 1))
            .unwrap_or_default(),
    };
    multiplexer::clients_showing(pane).into_iter().flat_map(around).collect()
}

/// The socket of the session that shows this process's pane. None outside a pane, if no session shows
/// it, or if `named`, from `RIPBAR_SOCKET`, was set on purpose.
pub fn session(named: Option<&Path>) -> Option<PathBuf> {
    let is_hinted = ["TMUX", "STY"].iter().any(|name| std::env::var_os(name).is_some());
    let is_bare_pane = is_hinted && !matches!(Surroundings::find(), Surroundings::Session(_));
    let pane = is_bare_pane.then(|| pane_of(Process::own()))??;
    let environment = pane.first_environment().unwrap_or_default();
    let inherited = variable_in(&environment, SOCKET_VARIABLE).map(Path::new);
    (named == inherited || !named.is_some_and(is_live)).then_some(())?;
    let sockets = directory::sessions();
    let socket_of = |ripbar: Process| directory::with_id(&sockets, &ripbar.to_string());
    let showing: Vec<&PathBuf> =
        sessions_showing(pane, MAX_DEPTH).into_iter().filter_map(socket_of).collect();
    showing.iter().find(|it| Some(it.as_path()) == named).or(showing.first()).copied().cloned()
}
