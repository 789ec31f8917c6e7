//! `ripbar setup`: a config and a start-up line, each shown before it is written.

mod chooser;
mod config_file;
mod console;
mod dialogue;
mod difference;
mod encoding;
mod line;
mod list;
mod preview;
mod remarks;
mod rewrite;

use std::env;
use std::ffi::OsString;
use std::io::IsTerminal;

use super::args::{BarFlags, Setup};
use super::init::NOWHERE;
use super::messages::{BAD_USAGE, FAILURE, fail, print};
use super::placement::{self, Surroundings};
use super::program::{Failure, IfBroken, Program};
use super::running_shell::{Restart, RunningShell};
use super::shells::Shell;
use super::start_up_files::{Mention, StartUpFile};
use crate::config::{Preset, user_path};
use crate::curses::sanitize;
use crate::os::describe;
use crate::os::process::{end_as, take_variable};
use crate::session::Caller;
use config_file::ConfigFile;
use dialogue::{Bar, Dialogue};

/// Set when setup starts itself again to have a bar to show. It names the shells that get the line,
/// since the one that setup was typed at could not be found from in there. After a `;`
/// it may say how to start that one again.
const SHELLS_VARIABLE: &str = "RIPBAR_SETUP";

pub fn run(mut args: Setup, flags: BarFlags, words: &[OsString]) -> u8 {
    if args.undo {
        return undo(&args);
    }
    let Some(path) =
        BarFlags { preset: None, ..flags.clone() }.choice().named_file().or_else(user_path)
    else {
        return fail(FAILURE, NOWHERE);
    };
    if !(args.yes || std::io::stdin().is_terminal() && placement::can_draw()) {
        let why = placement::objection().unwrap_or("this is not a terminal");
        let way = "`ripbar setup --yes` asks nothing, and takes --preset and --theme";
        return fail(BAD_USAGE, format!("setup cannot ask its questions, because {why}; {way}"));
    }
    args.preset = args.preset.or(flags.preset);
    args.theme = args.theme.or(flags.theme);
    let (shells, bar) = match take_variable(SHELLS_VARIABLE) {
        Some(note) => {
            let note = note.to_string_lossy();
            let (names, restart) = note.split_once(';').unwrap_or((&note, ""));
            let shells = names.split(' ').filter_map(Shell::named);
            (shells.collect(), Bar::Own(Restart::decode(restart)))
        }
        None if Surroundings::find().has_bar() => (shells(&args, &flags), Bar::Found),
        None => (shells(&args, &flags), Bar::None),
    };
    if !args.yes
        && bar == Bar::None
        && let Ok(file) = ConfigFile::read(&path)
        && let Some(status) = again_under_bar(&args, &file, &shells, words)
    {
        return status;
    }
    Dialogue::new(args, bar, path, flags.config.is_some()).hold(&shells)
}

/// Runs setup again under a bar, for it to show each look. None if there can be no bar.
fn again_under_bar(
    args: &Setup,
    file: &ConfigFile,
    shells: &[&Shell],
    words: &[OsString],
) -> Option<u8> {
    let names: Vec<String> = shells.iter().map(ToString::to_string).collect();
    // A script that runs setup waits for it to end, and so must not be left with a new shell.
    let restart = RunningShell::interactive_parent().and_then(|shell| shell.restart_as_it_is());
    let restart = restart.as_ref().map(Restart::encode).unwrap_or_default();
    let program = Program::new(env::current_exe().ok()?)
        .named("ripbar".into())
        .with_args(words.iter().skip(1).cloned().collect())
        .with_variable(SHELLS_VARIABLE, format!("{};{restart}", names.join(" ")));
    let flags = match file.text() {
        Some(_) => BarFlags { config: Some(file.path().into()), ..BarFlags::default() },
        None => BarFlags { preset: args.preset.or(Some(Preset::Default)), ..BarFlags::default() },
    };
    let flags = BarFlags { theme: args.theme, ..flags };
    let outcome = program.run_under_bar(&flags, Caller::User, IfBroken::UseDefault);
    outcome.inspect_err(Failure::excuse).ok().map(end_as)
}

/// The shells that get the line: those named, or else the one typed at and the user's own.
fn shells(args: &Setup, flags: &BarFlags) -> Vec<&'static Shell> {
    let mut shells = args.shell.clone();
    if shells.is_empty() {
        let (typed_at, own) = (RunningShell::interactive_parent(), Program::shell(&flags.choice()));
        let paths = typed_at.iter().map(RunningShell::executable).chain([own.path()]);
        shells.extend(paths.filter_map(Shell::at));
    }
    shells.dedup();
    shells
}

fn undo(args: &Setup) -> u8 {
    let (mut report, mut status) = (Vec::new(), 0);
    let is_wanted =
        |file: &StartUpFile| args.shell.is_empty() || args.shell.contains(&file.shell());
    for file in StartUpFile::all().filter(is_wanted) {
        let name = file.path().display();
        match line::remove_from(file.path()) {
            Ok(Some(links)) => {
                report.push(format!("Took the line out of {name}."));
                report.extend(links.remark(&name));
            }
            Ok(None) => {}
            Err(error) => {
                status = fail(FAILURE, format!("cannot change {name}: {}", describe(&error)));
                continue;
            }
        }
        let others = Mention::all_in(file.path()).into_iter();
        for other in others.filter(|line| line.starts_bar() || line.goes_by_socket()) {
            report.push(format!(
                "{other} starts a bar too. It is not as setup wrote it, so it stays."
            ));
        }
    }
    if report.is_empty() && status == 0 {
        report.push("No start-up file has the line.".into());
    }
    if let Some(path) = user_path().filter(|path| path.exists()) {
        report.push(format!("Your config stays, in {}.", path.display()));
    }
    let lines = report.iter().map(|line| sanitize(line) + "\n");
    print(lines.collect::<String>()).max(status)
}
