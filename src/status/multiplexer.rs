//! Which pane a multiplexer's client shows, and which clients show a pane.
//!
//! tmux is asked, with a command that changes nothing. screen tells only a window's number, and the
//! `WINDOW` by which that window's program could be found goes stale when windows are renumbered.
//! So screen is followed while it has one window. Where the pane cannot be found it is *hidden*,
//! and its values are empty.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::tool;
use crate::os::job::Job;
use crate::os::process::{Foreground, Process, is_monitor, variable_in};

const PATIENCE: Duration = Duration::from_secs(1);
/// How many relays and multiplexers are followed into each other.
const MAX_DEPTH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiplexer {
    Tmux,
    Screen,
    Zellij,
}

impl Multiplexer {
    /// The multiplexer that a process's name gives away, which for tmux is such as `tmux: client`.
    pub fn named(name: &str) -> Option<Self> {
        match name.to_lowercase().split(|c: char| !c.is_ascii_alphabetic()).next()? {
            "tmux" => Some(Self::Tmux),
            "screen" => Some(Self::Screen),
            "zellij" => Some(Self::Zellij),
            _ => None,
        }
    }

    fn of(process: Process) -> Option<Self> {
        Self::named(&process.name()?)
    }
}

/// What a client shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pane {
    Hidden,
    Shown {
        /// The process that the multiplexer started in it.
        first: Process,
        foreground: Foreground,
    },
}

impl Pane {
    /// The panes that the keys pass through from this foreground on, the outermost first.
    pub fn all_behind(foreground: &Foreground) -> Vec<Self> {
        let next = |pane: &Self| match pane {
            Self::Shown { foreground, .. } => Self::behind(foreground),
            Self::Hidden => None,
        };
        std::iter::successors(Self::behind(foreground), next).take(MAX_DEPTH).collect()
    }

    /// The pane that the foreground shows. None unless that is a multiplexer's client with a pane.
    fn behind(foreground: &Foreground) -> Option<Self> {
        let groups = std::iter::successors(Some(foreground.clone()), Foreground::relayed);
        let mut members = groups.take(MAX_DEPTH).flat_map(|group| group.members);
        let (client, kind) = members.find_map(|it| Some((it, Multiplexer::of(it)?)))?;
        let first = match kind {
            Multiplexer::Tmux => {
                match ask_tmux(client, &client_options(client), "#{client_pid} #{pane_pid}") {
                    // A client that is not listed only runs a command, such as `tmux ls`.
                    Some(rows) => Some(rows.into_iter().find(|(it, _)| *it == client)?.1),
                    None => None,
                }
            }
            Multiplexer::Screen => only_window(client),
            Multiplexer::Zellij => None,
        };
        Some(first.and_then(Self::of).unwrap_or(Self::Hidden))
    }

    fn of(first: Process) -> Option<Self> {
        // A pane of a server that was started outside any session has a bar of its own.
        let leader = first.children().into_iter().find(|&child| is_monitor(child)).unwrap_or(first);
        Some(Self::Shown { first, foreground: Foreground::find(leader.terminal_group()?, leader) })
    }
}

/// The options by which a client was told its server's socket (tmux(1), `-L` and `-S`).
fn client_options(client: Process) -> Vec<OsString> {
    let (mut words, mut options) =
        (client.words().unwrap_or_default().into_iter().skip(1), Vec::new());
    while let Some(word) = words.next().filter(|word| word.as_bytes().starts_with(b"-")) {
        let letters = word.as_bytes();
        let Some(at) = letters.iter().position(|letter| b"cfLST".contains(letter)) else {
            continue;
        };
        let attached = std::ffi::OsStr::from_bytes(&letters[at + 1..]);
        let value =
            if attached.is_empty() { words.next().unwrap_or_default() } else { attached.into() };
        if b"LS".contains(&letters[at]) {
            options.extend([format!("-{}", char::from(letters[at])).into(), value]);
        }
    }
    options
}

/// Has the program that `tmux` runs list a server's clients, each as two process ids. That program
/// speaks the server's own protocol, whichever tmux is on the path.
fn ask_tmux(tmux: Process, options: &[OsString], format: &str) -> Option<Vec<(Process, Process)>> {
    let name = tmux.executable().filter(|_| tmux.is_peer())?.file_name()?.to_owned();
    (Multiplexer::named(&name.to_string_lossy()) == Some(Multiplexer::Tmux)).then_some(())?;
    let environment = tmux.first_environment().unwrap_or_default();
    let kept = ["TMUX", "TMUX_TMPDIR", "LD_LIBRARY_PATH"];
    let mut command = Command::new(tmux.running_program()?);
    command
        .env_clear()
        .envs(kept.iter().filter_map(|it| Some((it, variable_in(&environment, it)?))));
    // A socket's path may be relative.
    let is_relative = options.first().is_some_and(|flag| flag == "-S");
    command.current_dir(
        tmux.directory().filter(|it| is_relative && it.is_dir()).unwrap_or("/".into()),
    );
    command.args(options).args(["-u", "list-clients", "-F", format]);
    command.stdin(Stdio::null()).stderr(Stdio::null());
    let ((_job, handle), mut rows) = (Job::new(), Vec::new());
    let add = |row: &[u8]| {
        let ids = std::str::from_utf8(row).ok().and_then(|row| row.split_once(' '));
        rows.extend(ids.and_then(|(left, right)| left.parse().ok().zip(right.parse().ok())));
    };
    tool::read(command, &handle, Instant::now() + PATIENCE, b'\n', add).ok().map(|()| rows)
}

fn screens() -> impl Iterator<Item = Process> {
    Process::all().filter(|&it| Multiplexer::of(it) == Some(Multiplexer::Screen))
}

/// Whether a server of screen's draws on a client's terminal, which it then holds open.
fn is_attached(server: Process, client: Process) -> bool {
    let holds = |terminal: PathBuf| server.open_files().any(|file| file == terminal);
    server.terminal_group().is_none() && client.file(0).is_some_and(holds)
}

fn only_window(client: Process) -> Option<Process> {
    let mut servers = client.children().into_iter().chain(screens());
    let windows = servers.find(|&server| is_attached(server, client))?.children();
    windows.first().copied().filter(|_| windows.len() == 1)
}

/// The clients that show the pane whose first process this is, the best first: one that has it
/// active, and then any of the same server.
pub fn clients_showing(first: Process) -> Vec<Process> {
    let Some(server) = first.parent() else { return Vec::new() };
    match Multiplexer::of(server) {
        Some(Multiplexer::Tmux) => {
            // `TMUX` is the socket, the server's process id and a session's number.
            let named = first.first_environment().and_then(|environment| {
                let socket = variable_in(&environment, "TMUX")?
                    .as_bytes()
                    .rsplitn(3, |&it| it == b',')
                    .last()?;
                Some(["-S".into(), std::ffi::OsStr::from_bytes(socket).into()])
            });
            let ask = |format| {
                named.as_ref().and_then(|it| ask_tmux(server, it, format)).unwrap_or_default()
            };
            // The loops give the id of each pane in the client's session, and only this one prints.
            let own = format!("#{{W:#{{P:#{{?#{{==:#{{pane_pid}},{first}}},{first},}}}}}}");
            let active = ask("#{client_pid} #{pane_pid}");
            let rows = active.into_iter().chain(ask(&format!("#{{client_pid}} {own}")));
            rows.filter(|(_, pane)| *pane == first).map(|(client, _)| client).collect()
        }
        Some(Multiplexer::Screen) => {
            screens().filter(|&client| client != server && is_attached(server, client)).collect()
        }
        _ => Vec::new(),
    }
}
