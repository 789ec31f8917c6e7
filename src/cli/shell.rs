//! `ripbar shell-init` and `ripbar completions`.

use std::ffi::OsString;
use std::fmt;
use std::path::Path;

use clap::{Args, CommandFactory, Subcommand as _, ValueEnum};

use super::args::{Cli, Look, Shell, ShellFlags, Subcommand};
use crate::status::hooks;

impl fmt::Display for Shell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Bash => "bash",
            Self::Zsh => "zsh",
            Self::Fish => "fish",
            Self::Nu => "nu",
        })
    }
}

impl Shell {
    /// Which this program is, going by a name such as `bash` or `zsh-5.9`.
    pub fn at(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?.split(|c: char| !c.is_ascii_alphabetic()).next()?;
        Self::from_str(name, false).ok()
    }

    pub fn hooks(self) -> String {
        let hooks = match self {
            Self::Bash => include_str!("hooks/init.bash"),
            Self::Zsh => include_str!("hooks/init.zsh"),
            Self::Fish => include_str!("hooks/init.fish"),
            Self::Nu => include_str!("hooks/init.nu"),
        };
        hooks.replace("@PANES@", &self.quote(&hooks::stand_in_socket().to_string_lossy()))
    }

    /// The hooks and the start. It decides nothing itself, so it can be kept in a file.
    pub fn start_script(self, options: &[OsString]) -> String {
        let start = match self {
            Self::Bash => include_str!("hooks/start.bash"),
            Self::Zsh => include_str!("hooks/start.zsh"),
            Self::Fish => include_str!("hooks/start.fish"),
            Self::Nu => include_str!("hooks/start.nu"),
        };
        // The line may stand before the one that puts ripbar on the path.
        let own =
            std::env::current_exe().ok().and_then(|path| path.into_os_string().into_string().ok());
        let options: String = options
            .iter()
            .map(|word| format!(" {}", self.quote(&word.to_string_lossy())))
            .collect();
        let start = start.replace("@RIPBAR@", &self.quote(own.as_deref().unwrap_or("ripbar")));
        format!("{}{}", self.hooks(), start.replace("@OPTIONS@", &options))
    }

    pub fn quote(self, word: &str) -> String {
        match self {
            Self::Fish => format!("'{}'", word.replace('\\', r"\\").replace('\'', r"\'")),
            Self::Nu => format!("\"{}\"", word.replace('\\', r"\\").replace('"', "\\\"")),
            _ => format!("'{}'", word.replace('\'', r"'\''")),
        }
    }
}

pub fn completions(shell: clap_complete::Shell) -> String {
    let generate = |mut command: clap::Command| {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, "ripbar", &mut script);
        String::from_utf8_lossy(&script).into_owned()
    };
    match shell {
        clap_complete::Shell::Zsh => {}
        // As generated, it gives up on a line that ends in a flag whose value is yet to be typed.
        clap_complete::Shell::Fish => {
            return generate(Cli::command()).replacen("or return\n", "or return 0\n", 1);
        }
        _ => return generate(Cli::command()),
    }
    // For zsh the generator would look for the subcommand after COMMAND. So it is not told of
    // COMMAND, and the first word is made to complete as either.
    let flags = ShellFlags::augment_args(Look::augment_args(clap::Command::new("ripbar")));
    let command = Subcommand::augment_subcommands(flags).disable_help_subcommand(true);
    let names: Vec<&str> = command.get_subcommands().map(clap::Command::get_name).collect();
    let other =
        format!("case $line[1] in\n            (^({})) _normal && ret=0 ;;", names.join("|"));
    generate(command.version(env!("CARGO_PKG_VERSION")))
        .replacen(":: :_ripbar_commands", ":: :{_ripbar_commands; _command_names -e}", 1)
        .replacen("case $line[1] in", &other, 1)
}
