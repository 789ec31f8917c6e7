//! The shells that ripbar has hooks for. To add one, write its two scripts and its row in `SHELLS`.

use std::ffi::OsString;
use std::fmt;
use std::path::Path;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::status::hooks;
use Occasion::{Every, Interactive, Login};

#[derive(Debug)]
pub struct Shell {
    /// The program's name, and then any other that the command line takes for it.
    names: &'static [&'static str],
    family: Family,
    /// The script that reports to a session. `@PANES@` becomes a path.
    hooks: &'static str,
    /// The script that starts a bar. `@RIPBAR@` and `@OPTIONS@` become the command that does so.
    start: &'static str,
    /// A variable that names the directory of `files`, and else that directory within the home.
    pub directory: (Option<&'static str>, &'static str),
    pub files: &'static [(Occasion, &'static str)],
    /// What the user must see to, if a login does not read the interactive file by itself.
    pub login_advice: Option<&'static str>,
    /// The option with which it reads no start-up file.
    pub no_files_option: &'static str,
    /// Whether, after that option, a terminal may be typing a script that reads the files.
    pub may_read_files_late: bool,
    /// Its long options that take the next word.
    pub valued_options: &'static [&'static str],
    pub quote: fn(&str) -> String,
    /// Setup's line, which runs what `init` prints if `ripbar` exists. It must start with `if`.
    pub line: fn(ripbar: &str, init: &str) -> String,
    /// Whether a path in that line may start with `~/`.
    pub expands_tilde: bool,
    /// For `shell-init --help`: a file, and the line that a person would put there.
    pub example: (&'static str, &'static str),
    /// What `doctor` calls the hook that runs before a line, and the one before a prompt.
    pub hook_names: (&'static str, &'static str),
    /// The variables that hold those hooks, and what follows such a name to replace its value.
    pub hook_lists: (&'static [&'static str], &'static str),
    /// A variable that holds the hooks among all else, so that setup's line must follow its use.
    pub settings: Option<&'static str>,
}

/// Which of its shell's starts a file is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// A new terminal. Each shell has one such file, and ripbar's line belongs there.
    Interactive,
    Login,
    Every,
}

/// How a shell reads its options and its files, and takes a hang-up. Only two are unusual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Bash,
    Fish,
    Other,
}

/// From INVOCATION in bash(1), STARTUP/SHUTDOWN FILES in zsh(1), and fish(1).
pub static SHELLS: &[&Shell] = &[
    &Shell {
        names: &["bash"],
        family: Family::Bash,
        hooks: include_str!("hooks/init.bash"),
        start: include_str!("hooks/start.bash"),
        directory: (None, ""),
        // Of the three for logins, bash reads only the first that exists.
        files: &[
            (Interactive, ".bashrc"),
            (Login, ".bash_profile"),
            (Login, ".bash_login"),
            (Login, ".profile"),
        ],
        login_advice: Some("your ~/.profile or ~/.bash_profile has `. ~/.bashrc`"),
        no_files_option: "--norc",
        may_read_files_late: true,
        valued_options: &["rcfile", "init-file"],
        quote: bourne_quote,
        line: bourne_line,
        expands_tilde: true,
        example: ("~/.bashrc", r#"eval "$(ripbar shell-init bash --start)""#),
        hook_names: ("PS0", "PROMPT_COMMAND"),
        // Only an array replaces the hook. A plain assignment sets just the first element.
        hook_lists: (&["PROMPT_COMMAND"], "=("),
        settings: None,
    },
    &Shell {
        names: &["zsh"],
        family: Family::Other,
        hooks: include_str!("hooks/init.zsh"),
        start: include_str!("hooks/start.zsh"),
        directory: (Some("ZDOTDIR"), ""),
        files: &[
            (Interactive, ".zshrc"),
            (Login, ".zprofile"),
            (Login, ".zlogin"),
            (Every, ".zshenv"),
        ],
        login_advice: None,
        no_files_option: "--no-rcs",
        may_read_files_late: true,
        valued_options: &["emulate"],
        quote: bourne_quote,
        line: bourne_line,
        expands_tilde: true,
        example: ("~/.zshrc", r#"eval "$(ripbar shell-init zsh --start)""#),
        hook_names: ("preexec_functions", "precmd_functions"),
        hook_lists: (&["precmd_functions", "preexec_functions"], "=("),
        settings: None,
    },
    &Shell {
        names: &["fish"],
        family: Family::Fish,
        hooks: include_str!("hooks/init.fish"),
        start: include_str!("hooks/start.fish"),
        directory: (Some("XDG_CONFIG_HOME"), ".config"),
        files: &[(Interactive, "fish/config.fish")],
        login_advice: None,
        no_files_option: "--no-config",
        may_read_files_late: true,
        valued_options: &[
            "command",
            "init-command",
            "debug",
            "debug-output",
            "features",
            "profile",
            "profile-startup",
        ],
        quote: |word| format!("'{}'", word.replace('\\', r"\\").replace('\'', r"\'")),
        line: |ripbar, init| format!("if command -q {ripbar}; {init} | source; end"),
        expands_tilde: true,
        example: ("~/.config/fish/config.fish", "ripbar shell-init fish --start | source"),
        hook_names: ("fish_preexec", "fish_prompt"),
        hook_lists: (&[], ""),
        settings: None,
    },
    &Shell {
        names: &["nu", "nushell"],
        family: Family::Other,
        hooks: include_str!("hooks/init.nu"),
        start: include_str!("hooks/start.nu"),
        directory: (
            Some("XDG_CONFIG_HOME"),
            if cfg!(target_os = "macos") { "Library/Application Support" } else { ".config" },
        ),
        files: &[(Interactive, "nushell/config.nu")],
        login_advice: None,
        no_files_option: "--no-config-file",
        may_read_files_late: false,
        valued_options: &["commands", "config", "env-config", "execute"],
        quote: |word| format!("\"{}\"", word.replace('\\', r"\\").replace('"', "\\\"")),
        line: |ripbar, init| {
            let add_hook = format!("$env.config.hooks.pre_prompt ++= [(^{init})]");
            format!("if (which {ripbar} | is-not-empty) {{ {add_hook} }}")
        },
        // Its `which` takes a tilde for part of the name.
        expands_tilde: false,
        example: (
            "config.nu, at its end",
            "$env.config.hooks.pre_prompt ++= [(ripbar shell-init nu --start)]",
        ),
        hook_names: ("hooks.pre_execution", "hooks.pre_prompt"),
        hook_lists: (&["$env.config", "$env.config.hooks", "$env.config.hooks.pre_prompt"], " = "),
        settings: Some("$env.config"),
    },
];

/// Shells with no hooks, whose start-up files can still run a plain `ripbar`.
const UNHOOKED: [&str; 7] = ["sh", "dash", "ash", "ksh", "mksh", "yash", "busybox"];

fn bourne_quote(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

fn bourne_line(ripbar: &str, init: &str) -> String {
    format!("if command -v {ripbar} >/dev/null; then eval \"$({init})\"; fi")
}

/// A program's name without its version: `zsh` for `/bin/zsh-5.9`.
fn stem(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()?.split(|c: char| !c.is_ascii_alphabetic()).next()
}

impl Family {
    pub fn of(executable: &Path) -> Option<Self> {
        let name = stem(executable)?;
        Shell::named(name).map(|it| it.family).or(UNHOOKED.contains(&name).then_some(Self::Other))
    }
}

impl Shell {
    pub fn named(name: &str) -> Option<&'static Self> {
        SHELLS.iter().copied().find(|shell| shell.names[0] == name)
    }

    pub fn at(executable: &Path) -> Option<&'static Self> {
        ValueEnum::from_str(stem(executable)?, false).ok()
    }

    pub fn hooks(&self) -> String {
        self.hooks.replace("@PANES@", &(self.quote)(&hooks::stand_in_socket().to_string_lossy()))
    }

    /// The hooks, and the script that starts a bar with these options. Whether a bar belongs is
    /// decided when it runs, so it can be kept in a file.
    pub fn start_script(&self, options: &[OsString]) -> String {
        // The line may stand before the one that puts ripbar on the path.
        let own = std::env::current_exe().ok();
        let own = (self.quote)(own.as_deref().and_then(Path::to_str).unwrap_or("ripbar"));
        let quoted = |word: &OsString| format!(" {}", (self.quote)(&word.to_string_lossy()));
        let options: String = options.iter().map(quoted).collect();
        self.hooks() + &self.start.replace("@RIPBAR@", &own).replace("@OPTIONS@", &options)
    }
}

impl PartialEq for Shell {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names
    }
}

impl fmt::Display for Shell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.names[0])
    }
}

impl ValueEnum for &'static Shell {
    fn value_variants<'a>() -> &'a [Self] {
        SHELLS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.names[0]).aliases(&self.names[1..]))
    }
}

#[test]
fn each_shell_has_one_file_for_setups_line_and_a_line_that_undo_knows() {
    for shell in SHELLS {
        assert_eq!(shell.files.iter().filter(|file| file.0 == Interactive).count(), 1, "{shell}");
        assert!((shell.line)("ripbar", "init").starts_with("if "), "{shell}");
    }
}
