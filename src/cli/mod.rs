//! Arguments and subcommands.

mod args;
mod batch;
mod completions;
mod config;
mod ctl;
mod doctor;
mod guess;
mod help;
mod init;
mod invocation;
mod launch;
mod login;
mod motd;
mod pipe;
mod placement;
mod program;
mod request;
mod running_shell;
mod save;
mod setup;
mod shells;
mod sshd_config;
mod start_up;
mod start_up_files;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Subcommand};

/// Curses' ERR, and a config that does not pass its check.
const FAILURE: u8 = 1;
const BAD_USAGE: u8 = 2;

pub fn run() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let status = match Cli::try_parse_from(&words) {
        Ok(cli) => dispatch(cli, &words),
        Err(error) => login::despite_bad_usage(&words, &error).unwrap_or_else(|| {
            let _ = error.print();
            if error.use_stderr() { BAD_USAGE } else { 0 }
        }),
    };
    status.into()
}

fn dispatch(cli: Cli, words: &[OsString]) -> u8 {
    match cli.subcommand {
        None => launch::wrap(cli.run, &cli.look, invocation::is_dashed(words)),
        Some(Subcommand::Setup(args)) => setup::run(args, cli.look, words),
        Some(Subcommand::Help { words }) => help::run(&words),
        Some(Subcommand::Login(args)) => login::enter(args, cli.look),
        Some(Subcommand::Ctl(args)) => ctl::run(args),
        Some(Subcommand::Config(action)) => config::run(action, cli.look),
        Some(Subcommand::ShellInit(init)) => match init.plan {
            Some(shell) => start_up::plan(shell, init.in_use),
            None if init.start => print(init.shell.start_script(options(words))),
            None => print(init.shell.hooks()),
        },
        Some(Subcommand::Doctor { sshd_config }) => doctor::run(&cli.look, sshd_config),
        Some(Subcommand::Completions { shell }) => print(completions::script(shell)),
    }
}

/// The words before `shell-init`, which choose the look of the bar that it starts.
fn options(words: &[OsString]) -> &[OsString] {
    &words[1..words.iter().rposition(|word| word == "shell-init").unwrap_or(1)]
}

/// Prints and gives the exit status. A reader that has had enough is no failure.
fn print(text: impl Display) -> u8 {
    let mut stdout = std::io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            fail(FAILURE, format!("cannot write: {}", crate::os::describe(&error)))
        }
        _ => 0,
    }
}

/// In one write, so that nothing gets between its parts. There is nowhere to report a failure.
fn print_error(text: impl Display) {
    let _ = std::io::stderr().write_all(text.to_string().as_bytes());
}

fn complain(why: impl Display) {
    print_error(format_args!("ripbar: {}\n", crate::curses::sanitize(&why.to_string())));
}

fn fail(status: u8, why: impl Display) -> u8 {
    complain(why);
    status
}

#[cfg(test)]
mod tests;
