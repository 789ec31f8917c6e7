//! `ripbar doctor`, for bug reports and for checking a server before a login set-up is switched on.

mod hooks;
mod keys;
mod logins;
mod report;

use std::env;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use super::args::BarFlags;
use super::ctl;
use super::messages::{FAILURE, print};
use super::placement::{self, Surroundings};
use crate::control::{Connection, SOCKET_VARIABLE};
use crate::curses::{Size, sanitize};
use crate::os::private;
use crate::os::terminal::{self, Terminal, WindowSize};
use crate::session;
use crate::terminals::{Abilities, Clues};
use report::Report;

pub fn run(flags: &BarFlags, sshd_config: Option<PathBuf>) -> u8 {
    let mut report = Report::default();
    check_terminal(&mut report);
    check_config(&mut report, flags);
    hooks::check(&mut report);
    check_session(&mut report);
    logins::check(&mut report, sshd_config);
    print(&report).max(if report.has_problems() { FAILURE } else { 0 })
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok()
}

fn check_terminal(report: &mut Report) {
    report.section("Terminal");
    let names = ["TERM", "COLORTERM", "TERM_PROGRAM", "LC_ALL", "LC_CTYPE", "LANG", "SHELL"];
    let set: Vec<String> =
        names.iter().filter_map(|name| Some(format!("{name}={}", variable(name)?))).collect();
    report.fact(set.join(" "));
    let mut clues = Clues::new(variable);
    if let Some(why) = placement::objection() {
        report.warning(format_args!("no bar is drawn here: {why}"));
    } else if terminal::is_available() {
        let Size { rows, cols } = WindowSize::of(std::io::stdout().as_fd(), Size::default()).cells;
        let name = Terminal::name().unwrap_or_default();
        report.fact(format_args!("{} has {rows} rows of {cols} columns", name.display()));
        if session::survey_terminal(&mut clues) {
            report.fact("it answers when asked where its cursor is");
        } else {
            report.warning("it does not answer, so a login or a start-up line gives it no bar");
        }
    } else {
        report.fact("the output is not a terminal, so none was asked");
    }
    if let Some(name) = clues.own_name() {
        report.fact(format_args!("it calls itself {}", sanitize(name)));
    }
    let name = clues.terminal();
    report.fact(format_args!("taken for {name}, with {}", Abilities::detect(variable)));
}

fn check_config(report: &mut Report, flags: &BarFlags) {
    report.section("Config");
    let choice = flags.choice();
    match choice.load() {
        Ok(loaded) if loaded.warnings.is_empty() => {
            report.fact(format_args!("{}: ok", choice.origin()))
        }
        Ok(loaded) => report.warning(loaded.warnings.summary()),
        Err(problems) => report
            .problem(format_args!("{}; `ripbar config check` shows the place", problems.summary())),
    }
}

fn check_session(report: &mut Report) {
    report.section("Session");
    let surroundings = Surroundings::find();
    match surroundings {
        Surroundings::Nothing => report.fact("this terminal has none"),
        Surroundings::Session(ripbar) => {
            report.fact(format_args!("this terminal is in that of process {ripbar}"))
        }
        Surroundings::Inherited => {
            report.fact("this is a pane of a multiplexer that was started in one")
        }
    }
    let named = variable(SOCKET_VARIABLE).filter(|socket| !socket.is_empty());
    if let Some(socket) = ctl::pane::session(named.as_deref().map(Path::new)) {
        report.fact(format_args!("the session at {} shows it now", socket.display()));
    } else if let Some(socket) = named {
        match Connection::open(Path::new(&socket)) {
            Ok(_) if surroundings == Surroundings::Nothing => report.warning(format_args!(
                "`ctl` would drive another window, through the socket {socket}"
            )),
            Ok(_) => report.fact(format_args!("the socket {socket} answers")),
            Err(why) => report.warning(why),
        }
    }
    let candidates = private::candidates();
    match candidates.iter().find(|place| private::prepare(place)) {
        Some(place) => report.fact(format_args!("sockets go in {}", place.display())),
        None => report.problem(format_args!(
            "`ctl` cannot work: no socket directory is yours alone, of {candidates:?}; set XDG_RUNTIME_DIR or TMPDIR"
        )),
    }
}
