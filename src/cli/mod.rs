//! Arguments and subcommands. A `u8` that a function here returns is ripbar's exit status.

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
mod messages;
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
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Subcommand};
use messages::{BAD_USAGE, print};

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
        None => launch::wrap(cli.run, &cli.flags, invocation::is_dashed(words)),
        Some(Subcommand::Setup(args)) => setup::run(args, cli.flags, words),
        Some(Subcommand::Help { words }) => help::run(&words, Cli::command()),
        Some(Subcommand::Login(args)) => login::enter(args, cli.flags),
        Some(Subcommand::Ctl(args)) => ctl::run(args),
        Some(Subcommand::Config(action)) => config::run(action, cli.flags),
        Some(Subcommand::ShellInit(init)) => match init.plan {
            Some(shell) => start_up::plan(shell, init.in_use),
            None if init.start => print(init.shell.start_script(options(words))),
            None => print(init.shell.hooks()),
        },
        Some(Subcommand::Doctor { sshd_config }) => doctor::run(&cli.flags, sshd_config),
        Some(Subcommand::Completions { shell }) => print(completions::script(shell)),
    }
}

/// The words before `shell-init`, which choose the config of the bar that it starts.
fn options(words: &[OsString]) -> &[OsString] {
    &words[1..words.iter().rposition(|word| word == "shell-init").unwrap_or(1)]
}

#[cfg(test)]
mod tests;
