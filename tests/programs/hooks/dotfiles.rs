//! A home with a start-up file for one shell, and a session of that shell.

use std::path::Path;

use crate::account::Line;
use crate::support::{Home, Pane};

pub const SHELLS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/shells");
const STARSHIP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/starship/bin");
pub const BAR: &str = "[[line]]\nleft = '<{exit_status}|{cwd}|{typed}|{aws_profile}>'\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shell {
    Bash,
    /// 4.4, in which `PROMPT_COMMAND` is only a string.
    OldBash,
    Zsh,
    Fish,
    /// 4.6, which marks its lines itself.
    NewFish,
    Nu,
}

use Shell::*;

impl Shell {
    pub const EACH: [Self; 6] = [Bash, OldBash, Zsh, Fish, NewFish, Nu];
    pub const USUAL: [Self; 3] = [Bash, Zsh, Fish];

    pub fn name(self) -> &'static str {
        match self {
            Bash | OldBash => "bash",
            Zsh => "zsh",
            Fish | NewFish => "fish",
            Nu => "nu",
        }
    }

    pub fn path(self) -> String {
        match self {
            Bash | Zsh | Fish => format!("/usr/bin/{}", self.name()),
            OldBash => format!("{SHELLS}/bash44/bin/bash"),
            NewFish | Nu => format!("{SHELLS}/current/bin/{}", self.name()),
        }
    }

    pub fn file(self) -> &'static str {
        match self {
            Bash | OldBash => ".bashrc",
            Zsh => ".zshrc",
            Fish | NewFish => ".config/fish/config.fish",
            Nu => ".config/nushell/config.nu",
        }
    }

    /// The README's.
    pub fn line(self) -> String {
        Line::Start.text(self.name())
    }

    /// A line that loads a tool's hooks, which `command` prints.
    pub fn load(self, command: &str) -> String {
        match self {
            Fish | NewFish => format!("{command} fish | source"),
            _ => format!("eval \"$({command} {})\"", self.name()),
        }
    }

    pub fn export(self, name: &str, value: &str) -> String {
        if self == Nu {
            format!("$env.{name} = '{value}'")
        } else {
            format!("export {name}='{value}'")
        }
    }

    fn prompt(self) -> &'static str {
        match self {
            Fish | NewFish => "set fish_greeting; function fish_prompt; echo -n 'ready> '; end",
            Nu => {
                "$env.config.show_banner = false; $env.PROMPT_COMMAND = 'ready'; $env.PROMPT_COMMAND_RIGHT = ''"
            }
            _ => "PS1='ready> '",
        }
    }
}

pub struct Dotfiles {
    pub home: Home,
    pub shell: Shell,
}

impl Dotfiles {
    /// `LINE` in `text` stands for the README's line. The profile is `first` at the start.
    pub fn new(shell: Shell, text: &str) -> Self {
        println!("trying {shell:?} with {text}");
        assert!(Path::new(SHELLS).join("installed").exists(), "run .ci/install-shells");
        let mut home = Home::with_config(BAR);
        let path =
            format!("{}:{STARSHIP}:{SHELLS}/current/bin", home.run("echo $PATH").ok().trim());
        home.env.extend([("PATH", path), ("SHELL", shell.path()), ("AWS_PROFILE", "first".into())]);
        home.write(".zshenv", "unsetopt global_rcs");
        home.write(".bash_profile", "PATH=$KEPT; . ~/.bashrc");
        home.env.push(("KEPT", home.run("echo $PATH").ok().trim().into()));
        home.write(".config/starship.toml", "format = 'ready>'\ncommand_timeout = 9999");
        home.run(
            "mkdir -p .local/share/fish/generated_completions .cache/fish/generated_completions",
        )
        .ok();
        home.write(
            shell.file(),
            format!("{}\n{}\n", shell.prompt(), text.replace("LINE", &shell.line())),
        );
        Self { home, shell }
    }

    /// Starts the shell as a terminal does, and waits for its prompt.
    pub fn open(&self) -> Terminal {
        self.open_with(&format!("exec {}", self.shell.path()))
    }

    pub fn open_with(&self, script: &str) -> Terminal {
        let mut pane = self.home.terminal(script);
        pane.wait_for("ready>");
        Terminal { pane }
    }
}

pub struct Terminal {
    pub pane: Pane,
}

impl Terminal {
    #[track_caller]
    pub fn expect(&mut self, bar: &str) {
        self.pane.wait_row(23, bar);
    }

    /// Waits until the cursor stands after a prompt, so that what is typed next is not typed ahead.
    #[track_caller]
    pub fn await_prompt(&mut self) {
        self.pane.wait_until("a prompt", |pane| {
            let rows = pane.term.screen();
            let (row, _) = pane.term.cursor();
            rows[row as usize].ends_with("ready>")
        });
    }

    /// Types a line at the next prompt, and waits for the bar to show this.
    #[track_caller]
    pub fn run(&mut self, line: &str, bar: &str) {
        self.await_prompt();
        self.pane.send(line);
        let start: String = line.chars().take(20).collect();
        self.pane.wait_until("the line's echo", |pane| {
            let (rows, (row, _)) = (pane.term.screen(), pane.term.cursor());
            line.is_empty() || !rows[row as usize].ends_with("ready>") && pane.shows(start.trim())
        });
        self.pane.enter("");
        self.expect(bar);
    }

    pub fn received(&self) -> String {
        String::from_utf8_lossy(&self.pane.received).into()
    }
}
