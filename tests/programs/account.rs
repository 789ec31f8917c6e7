//! A user who has one of ripbar's lines in the start-up file of bash, zsh or fish.

use crate::support::{Home, Pane, family};

/// The README's line, or the plain `ripbar` that people have from the first release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Start,
    Plain,
}

/// A home whose start-up files have one of the lines, and the shell that is tried in it.
pub struct Account {
    pub home: Home,
    pub shell: &'static str,
    pub line: Line,
}

const FILES: [(&str, &str); 3] =
    [("bash", ".bashrc"), ("zsh", ".zshrc"), ("fish", ".config/fish/config.fish")];

impl Line {
    pub fn text(self, shell: &str) -> String {
        let readme =
            std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/README.md")).unwrap();
        match self {
            Self::Start => {
                let wanted = format!("shell-init {shell} --start");
                readme.lines().find(|line| line.contains(&wanted)).unwrap().into()
            }
            Self::Plain => "[ -n \"$RIPBAR_SOCKET\" ] || ripbar".into(),
        }
    }
}

impl Account {
    pub fn each() -> impl Iterator<Item = Self> {
        let cases = FILES
            .into_iter()
            .flat_map(|(shell, _)| [Line::Start, Line::Plain].map(|line| (shell, line)));
        cases.map(|(shell, line)| {
            println!("trying {line:?} in {shell}");
            let mut home = Home::with_config("[[line]]\nleft = 'BAR {var.who}{exit_status}'");
            home.env.push(("SHELL", "/bin/dash".into()));
            home.write(".zshenv", "unsetopt global_rcs");
            home.run("mkdir -p .local/share/fish/generated_completions").ok();
            let account = Self { home, shell, line };
            account.write("", &line.text(shell));
            account
        })
    }

    /// Writes the shell's start-up file, with a prompt that is set after the line.
    pub fn write(&self, before: &str, line: &str) {
        let prompt = match self.shell {
            "fish" => "set fish_greeting; function fish_prompt; echo -n 'ready> '; end",
            _ => "PS1='ready> '",
        };
        let file = FILES.iter().find(|(shell, _)| *shell == self.shell).unwrap().1;
        self.home.write(file, format!("{before}\n{line}\n{prompt}\n"));
    }

    /// Starts the shell as a terminal does, and waits for its prompt.
    pub fn open(&self, settings: &str, args: &str) -> Pane {
        let mut pane = self.home.terminal(&format!("{settings} exec {} {args}", self.shell));
        pane.wait_for("ready>");
        pane
    }

    pub fn shells(&self, pane: &Pane) -> usize {
        let name = |pid| std::fs::read_to_string(format!("/proc/{pid}/comm")).unwrap_or_default();
        family(pane.pid()).into_iter().filter(|&pid| name(pid).trim() == self.shell).count()
    }
}
