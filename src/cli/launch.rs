//! `ripbar [OPTIONS] [COMMAND]`: under the bar where there is a terminal for one, and otherwise bare.

use std::io::ErrorKind;

use super::messages::{BAD_USAGE, complain, fail};
use clap::CommandFactory;

use super::args::{BarFlags, Cli, Run};
use super::placement::{self, Surroundings};
use super::program::{Failure, IfBroken, Program, is_account_shell};
use super::{guess, login, start_up};
use crate::os::process::{Process, end_as};
use crate::session::Caller;

pub fn wrap(run: Run, flags: &BarFlags, dashed: bool) -> u8 {
    let mut words = run.command.into_iter();
    let Some(script) = run.shell.script else {
        return match words.next() {
            None => interactive(flags, run.shell.login, dashed),
            Some(_) if run.shell.login => {
                fail(BAD_USAGE, "-l starts the shell, and cannot be given with a command")
            }
            Some(path) => command(&Program::new(path).with_args(words.collect()), flags),
        };
    };
    // POSIX lets `--` stand between -c and its string.
    let Some(script) = Some(script).filter(|script| script != "--").or_else(|| words.next()) else {
        return interactive(flags, run.shell.login, dashed);
    };
    let args = ["-c".into(), script].into_iter().chain(words).collect();
    let shell = Program::shell(&flags.choice()).login_if(run.shell.login || dashed).with_args(args);
    if dashed || is_account_shell() { login::start(shell, flags) } else { command(&shell, flags) }
}

fn command(program: &Program, flags: &BarFlags) -> u8 {
    attempt(program, flags, placement::can_draw(), IfBroken::Fail)
        .unwrap_or_else(|| report(&program.exec()))
}

/// Reports a failure. A command that is not found may be a misspelt subcommand.
fn report(failure: &Failure) -> u8 {
    let status = failure.report();
    if let Failure::Command(word, error) = failure
        && error.kind() == ErrorKind::NotFound
        && let Some(words) = word.to_str().and_then(|it| guess::subcommand(it, &Cli::command()))
    {
        complain(format!("did you mean `ripbar {words}`?"));
    }
    status
}

fn interactive(flags: &BarFlags, is_login: bool, dashed: bool) -> u8 {
    if !dashed && let Some(status) = start_up::take_over(flags) {
        return status;
    }
    let shell = Program::shell(&flags.choice()).login_if(is_login || dashed);
    if dashed || is_account_shell() {
        return login::start(shell, flags);
    }
    // A start-up file has replaced its shell with ripbar, and would do so again and again.
    if placement::bare_shell() == Some(Process::own()) {
        return shell.without_start_up_files().exec().report();
    }
    let is_nested = Surroundings::find().has_bar();
    if is_nested && placement::can_draw() {
        if flags.is_explicit() {
            complain("this terminal already has a bar; name a command to get a second one");
        } else if let Some(look) = look_flags(flags) {
            complain(format!(
                "this terminal already has a bar; `ripbar ctl use {look}` changes it"
            ));
        }
    }
    attempt(&shell, flags, !is_nested && placement::can_draw(), IfBroken::UseDefault)
        .unwrap_or_else(|| placement::bare(shell).exec().report())
}

/// The preset and the theme as they were asked for, if either was.
fn look_flags(flags: &BarFlags) -> Option<String> {
    let preset = flags.preset.map(|preset| format!("--preset {}", preset.name()));
    let theme = flags.theme.map(|theme| format!("--theme {}", theme.name()));
    preset.into_iter().chain(theme).reduce(|preset, theme| format!("{preset} {theme}"))
}

/// Runs the program under the bar if `draws`. None if it is to run bare.
fn attempt(program: &Program, flags: &BarFlags, draws: bool, if_broken: IfBroken) -> Option<u8> {
    if !draws {
        // A config that was asked for by name is checked even so, lest a script hide its mistake.
        let checks = flags.is_explicit() && !placement::is_disabled();
        return Some(Failure::Config(checks.then(|| flags.choice().load())?.err()?).report());
    }
    match program.run_under_bar(flags, Caller::User, if_broken) {
        Ok(status) => Some(end_as(status)),
        Err(failure @ Failure::Session(_)) => {
            failure.excuse();
            None
        }
        Err(failure) => Some(report(&failure)),
    }
}
