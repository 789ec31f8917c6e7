//! Takes the terminal and starts the child.

use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::Instant;

use super::bar::Parts;
use super::content::{configure, settle_layout};
use super::event_loop::Session;
use super::handshake;
use super::log::Log;
use super::panics;
use super::preview::ChooseFile;
use super::relay::{Inbox, Relay};
use crate::config::{Loaded, Loader};
use crate::control::{SOCKET_VARIABLE, Server};
use crate::curses::Size;
use crate::os::pipeline::{self, Claim};
use crate::os::pty::Pty;
use crate::os::signals::Signals;
use crate::os::terminal::Terminal;
use crate::os::watch::Watch;
use crate::os::{process, rescue, syslog, waker};
use crate::scene::Scene;
use crate::status::{Status, Vars};
use crate::terminals::presumed_appearance;

/// Tells the hooks that a script may be reading. They keep quiet until the socket that it names is
/// there, as it will be if the terminal answers late.
const SILENCE_VARIABLE: &str = "RIPBAR_SILENT";

/// Who wants the session, which decides how it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caller {
    /// Someone has asked for a bar on this terminal.
    User,
    /// A login or a start-up file, which runs for scripts too. The terminal must answer first.
    Automatic,
    /// As `Automatic`, from a shell that stays the terminal's child. The terminal would take that
    /// shell's directory for the session's, so it is told of each new one.
    WaitingShell,
}

pub struct Setup {
    pub command: Command,
    pub caller: Caller,
    pub loader: Loader,
    pub loaded: Loaded,
    pub watch: Option<Watch>,
    pub choose_file: ChooseFile,
    pub vars: Vars,
}

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    /// The command has not run, and could still run bare.
    #[error("cannot {doing}: {}", crate::os::describe(.cause))]
    Session { doing: &'static str, cause: io::Error },
    /// The command has not run either.
    #[error("an earlier command of the pipeline is using the terminal")]
    Taken,
    #[error("{}", crate::os::describe(.0))]
    Command(io::Error),
}

/// Runs the command to its end. On an error the terminal is as it was.
pub fn run(setup: Setup) -> Result<ExitStatus, StartError> {
    let failed = |doing| move |cause| StartError::Session { doing, cause };
    let Setup { mut command, caller, loader, loaded, watch, choose_file, vars } = setup;
    let claim = pipeline::await_earlier_commands();
    if claim == Claim::Held {
        return Err(StartError::Taken);
    }
    let mut terminal = Terminal::open().map_err(failed("open the terminal"))?;
    let (waker, wakeups) = waker::pair().map_err(failed("make a socket pair"))?;
    let signals = Signals::catch(&waker).map_err(failed("catch signals"))?;
    rescue::prepare();
    let mut scene = Scene::new(loaded.config, vars);
    scene.set_appearance(presumed_appearance(|name| std::env::var(name).ok()));
    settle_layout(&mut scene, &waker);
    let mut pty = Pty::open(terminal.size(), terminal.saved_modes())
        .map_err(failed("open a pseudo-terminal"))?;
    let mut keys = Vec::new();
    let draws = caller == Caller::User || shake_hands(&command, &mut terminal, &pty, &mut keys)?;

    let size = terminal.size();
    let child_size = if draws { size.part(scene.layout(size.cells).child()) } else { size };
    pty.resize(child_size);
    let server = Server::open();
    match server.as_ref().map_or(Path::new("none"), Server::path) {
        _ if draws => command.env_remove(SILENCE_VARIABLE),
        socket => command.env(SILENCE_VARIABLE, socket),
    };
    let server = server.filter(|_| draws);
    let mut status = Status::new(waker.clone(), Instant::now());
    command.env_remove(SOCKET_VARIABLE);
    if let Some(server) = &server {
        command.env(SOCKET_VARIABLE, server.path());
        // The request to the hooks must be there by the child's first prompt.
        status.set_socket(server.path());
        configure(&mut status, &scene, Default::default(), Instant::now());
    }
    describe_terminal(&mut command, &pty, size.cells, child_size.cells);
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let words = words.map(|word| word.to_string_lossy().into()).collect();
    let logs = scene.config().session.logs();
    if logs {
        syslog::prepare();
    }
    let child = pty.spawn(command, &terminal).map_err(StartError::Command)?;
    let log = logs.then(|| Log::start(pty.path()));

    let mut relay = Relay::new(terminal, pty, child, claim);
    if caller == Caller::User {
        // The terminal goes raw only now, so that a failed start leaves keys typed ahead alone.
        relay.take_terminal();
    } else {
        relay.from_terminal.put(&keys);
    }
    panics::silence();
    let reports_directory = caller == Caller::WaitingShell;
    let problems = loaded.warnings;
    let parts = Parts {
        scene,
        status,
        waker,
        loader,
        watch,
        choose_file,
        problems,
        words,
        reports_directory,
    };
    let mut session = Session::new(relay, signals, wakeups, log);
    if draws {
        session.start_bar(parts, server);
    } else {
        session.await_answer(parts, Instant::now());
    }
    Ok(session.run())
}

/// Takes the terminal, and returns whether it answers. Keys that come meanwhile are kept.
fn shake_hands(
    command: &Command,
    terminal: &mut Terminal,
    pty: &Pty,
    keys: &mut Vec<u8>,
) -> Result<bool, StartError> {
    // Keys cannot be given back everywhere, so none is read for a program that is not there.
    let program = Path::new(command.get_program());
    if program.is_absolute() {
        process::check_runnable(program).map_err(StartError::Command)?;
    }
    *keys = terminal
        .make_raw()
        .map_err(|cause| StartError::Session { doing: "use the terminal", cause })?;
    let mut unfinished_line = Inbox::new();
    unfinished_line.fill(terminal.file(), false);
    keys.extend(unfinished_line.take());
    pty.preload(keys);
    Ok(handshake::ask(terminal, keys))
}

/// Changes the variables that name the terminal or its size to those of the child's.
fn describe_terminal(command: &mut Command, pty: &Pty, outer: Size, inner: Size) {
    for name in ["SSH_TTY", "GPG_TTY"].into_iter().filter(|name| std::env::var_os(name).is_some()) {
        command.env(name, pty.path());
    }
    // Curses would believe `LINES` over the terminal's own size.
    if std::env::var("LINES").is_ok_and(|lines| lines == outer.rows.to_string()) {
        command.env("LINES", inner.rows.to_string());
    }
}
