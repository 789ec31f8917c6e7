//! `ripbar completions`: what `clap_complete` generates, mended for zsh and fish.

use clap::{Args, CommandFactory, Subcommand as _};

use super::args::{BarFlags, Cli, ShellFlags, Subcommand};

pub fn script(shell: clap_complete::Shell) -> String {
    let generate = |mut command: clap::Command| {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, "ripbar", &mut script);
        String::from_utf8_lossy(&script).into_owned()
    };
    match shell {
        clap_complete::Shell::Zsh => {}
        // fish's script would give up on a line that ends in a flag whose value is yet to be typed.
        clap_complete::Shell::Fish => {
            return generate(Cli::command()).replacen("or return\n", "or return 0\n", 1);
        }
        _ => return generate(Cli::command()),
    }
    // For zsh the generator would look for the subcommand after COMMAND. So it is not told of
    // COMMAND, and the first word is made to complete as either.
    let flags = ShellFlags::augment_args(BarFlags::augment_args(clap::Command::new("ripbar")));
    let command = Subcommand::augment_subcommands(flags).disable_help_subcommand(true);
    let names: Vec<&str> = command.get_subcommands().map(clap::Command::get_name).collect();
    let other =
        format!("case $line[1] in\n            (^({})) _normal && ret=0 ;;", names.join("|"));
    generate(command.version(env!("CARGO_PKG_VERSION")))
        .replacen(":: :_ripbar_commands", ":: :{_ripbar_commands; _command_names -e}", 1)
        .replacen("case $line[1] in", &other, 1)
}
