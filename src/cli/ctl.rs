//! `ripbar ctl`.

mod announce;
mod menu;
pub mod pane;

use std::path::PathBuf;

use super::args::Ctl;
use super::messages::{BAD_USAGE, FAILURE, fail, print};
use super::placement::Surroundings;
use super::request::{read_input, send};
use super::{batch, pipe};
use crate::control::{Connection, OverlayVerb, SOCKET_VARIABLE, SessionInfo, Verb, directory};
use crate::curses::sanitize;

/// More than a request can carry, so that too long a text is refused and not cut short.
const MAX_STDIN: usize = 2 * 1024 * 1024;

pub fn run(args: Ctl) -> u8 {
    let Ctl { session, all, mut verb } = args;
    match &mut verb {
        Verb::List { json } => return list(*json),
        Verb::Announce(_) if session.is_some() => {
            return fail(BAD_USAGE, "an announcement is for every session: `notify` is for one");
        }
        Verb::Announce(request) => return announce::run(request),
        verb if all && verb.opens_window() => {
            let why = "a pop-up, a menu or a question opens in one session, not in --all";
            return fail(BAD_USAGE, why);
        }
        Verb::Overlay(OverlayVerb::Show(show)) if show.text == "-" => {
            match read_input(MAX_STDIN, "text") {
                Ok(bytes) => show.text = String::from_utf8_lossy(&bytes).into(),
                Err(why) => return fail(FAILURE, why),
            }
        }
        _ => {}
    }
    match (targets(session, all), verb) {
        (Err(why), _) => fail(FAILURE, why),
        (Ok(sockets), Verb::Batch { .. }) => batch::run(&sockets),
        (Ok(sockets), Verb::Pipe { name }) => pipe::run(&sockets, &name),
        (Ok(sockets), Verb::Menu { title, items, .. }) if items.is_empty() => {
            menu::run(&sockets[0], title)
        }
        (Ok(sockets), verb) => send(&sockets, &verb, |_| String::new()),
    }
}

fn targets(session: Option<String>, all: bool) -> Result<Vec<PathBuf>, String> {
    let named = std::env::var_os(SOCKET_VARIABLE).filter(|it| !it.is_empty()).map(PathBuf::from);
    let shown_in = || pane::session(named.as_deref());
    let own = (session.is_none() && !all).then(shown_in).flatten().or(named);
    match (session, own) {
        (Some(path), _) if path.contains('/') => Ok(vec![path.into()]),
        (Some(id), _) => match directory::with_id(&directory::sessions(), &id) {
            Some(socket) => Ok(vec![socket.clone()]),
            None => Err(format!("no session has the id `{id}`: `ripbar ctl list` shows them")),
        },
        (None, Some(socket)) if !all => Ok(vec![socket]),
        (None, _) => match directory::sessions() {
            sockets if sockets.is_empty() => Err("no session is running".into()),
            sockets if all || sockets.len() == 1 => Ok(sockets),
            sockets => {
                // A program that has lost the variable is still on its session's terminal.
                if let Surroundings::Session(ripbar) = Surroundings::find()
                    && let Some(own) = directory::with_id(&sockets, &ripbar.to_string())
                {
                    return Ok(vec![own.clone()]);
                }
                let ids: Vec<String> = sockets.iter().map(|it| directory::id_of(it)).collect();
                let running = format!("{} sessions are running ({})", ids.len(), ids.join(", "));
                Err(format!("{running}: choose one with --session, or use --all"))
            }
        },
    }
}

fn list(json: bool) -> u8 {
    let describe = |socket: PathBuf| {
        let mut connection = Connection::open(&socket).ok()?;
        let answer =
            connection.send(&Verb::List { json }).ok().and_then(|response| response.session);
        // A suspended session is listed by what its socket tells.
        let id = directory::id_of(&socket);
        Some(answer.unwrap_or(SessionInfo {
            pid: id.parse().unwrap_or(0),
            id,
            socket: socket.display().to_string(),
            ..SessionInfo::default()
        }))
    };
    let sessions: Vec<SessionInfo> =
        directory::sessions().into_iter().filter_map(describe).collect();
    if json {
        return print(format_args!("{}\n", serde_json::to_string(&sessions).unwrap_or_default()));
    }
    // The inner terminal comes last, so that scripts find the other columns where they always were.
    let row = |session: &SessionInfo| match session.command.as_slice() {
        [] => format!("{}\t-\t(not answering)\t-\n", session.id),
        words => {
            let SessionInfo { id, tty, inner_tty, .. } = session;
            let inner_tty = if inner_tty.is_empty() { "-" } else { inner_tty };
            format!("{id}\t{tty}\t{}\t{inner_tty}\n", sanitize(&shell_words::join(words)))
        }
    };
    print(sessions.iter().map(row).collect::<String>())
}
