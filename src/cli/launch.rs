//! Starts a command: under the bar where there is a terminal for one, and otherwise bare.

use std::env;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::args::{Look, Run};
use super::{BAD_USAGE, complain, fail, login, print_error};
use crate::config::{Choice, Diagnostics};
use crate::control::{SOCKET_VARIABLE, is_live};
use crate::os::watch::Watch;
use crate::os::{account, process, terminal};
use crate::session::{self, Setup, StartError};

const FALLBACK_SHELL: &str = "/bin/sh";

/// A command that can be started more than once, so that a failed session can fall back on it.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub path: OsString,
    pub args: Vec<OsString>,
    pub is_login: bool,
    /// Variables to set, or with no value to remove.
    pub env: Vec<(&'static str, Option<OsString>)>,
}

impl Program {
    pub fn new(path: impl Into<OsString>) -> Self {
        Self { path: path.into(), ..Self::default() }
    }

    pub fn fallback_shell() -> Self {
        Self::new(FALLBACK_SHELL)
    }

    /// The user's shell, which is never ripbar itself.
    pub fn shell(choice: &Choice) -> Self {
        let named = named_shell().unwrap_or(FALLBACK_SHELL.into());
        if !is_ripbar(&named) {
            return Self::new(named);
        }
        let real = choice.login_shell().filter(|shell| shell.is_absolute() && !is_ripbar(shell));
        let real = real.unwrap_or(FALLBACK_SHELL.into());
        Self { env: vec![("SHELL", Some(real.clone().into()))], ..Self::new(real) }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        // sshd and login give a shell its bare name, and bash looks at it to know how to behave.
        if self.is_login {
            let mut name = OsString::from("-");
            name.push(Path::new(&self.path).file_name().unwrap_or_default());
            command.arg0(name);
        }
        command.args(&self.args);
        for (name, value) in &self.env {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }

    /// Becomes the program. It returns only with the reason why it could not.
    pub fn exec(&self) -> Failure {
        Failure::Command(self.path.clone(), self.command().exec())
    }

    /// Runs the program under the bar, and gives its exit status.
    pub fn run_under_bar(&self, look: &Look) -> Result<u8, Failure> {
        let choice = look.choice();
        let watch = Watch::new(choice.candidates());
        let loaded = choice.load().map_err(Failure::Config)?;
        session::run(Setup { command: self.command(), choice, loaded, watch, vars: look.vars() })
            .map_err(|error| match error {
                StartError::Command(error) => Failure::Command(self.path.clone(), error),
                error => Failure::Session(error),
            })
    }
}

pub enum Failure {
    Config(Diagnostics),
    Session(StartError),
    Command(OsString, std::io::Error),
}

impl Failure {
    /// The exit status that it calls for, and its cause on one line.
    pub fn explain(&self) -> (u8, String) {
        match self {
            Self::Config(problems) => (BAD_USAGE, problems.summary()),
            Self::Session(error) => (super::FAILURE, error.to_string()),
            Self::Command(path, error) => process::spawn_failure(&path.to_string_lossy(), error),
        }
    }

    pub fn report(&self) -> u8 {
        let (status, why) = self.explain();
        match self {
            Self::Config(problems) => print_error(problems),
            _ => complain(why),
        }
        status
    }
}

fn named_shell() -> Option<PathBuf> {
    env::var_os("SHELL")
        .filter(|shell| !shell.is_empty())
        .map(PathBuf::from)
        .or_else(account::shell)
}

fn is_ripbar(path: &Path) -> bool {
    let real = path.canonicalize().unwrap_or(path.into());
    real.file_name().is_some_and(|name| name == "ripbar")
        || env::current_exe().is_ok_and(|own| own == real)
}

/// Whether ripbar is the account's shell, and so must behave as one.
pub fn is_account_shell() -> bool {
    named_shell().is_some_and(|shell| is_ripbar(&shell))
}

fn is_disabled() -> bool {
    env::var_os("RIPBAR_DISABLE").is_some_and(|value| !value.is_empty() && value != "0")
}

/// Whether there is a terminal that a bar can be drawn on.
pub fn wants_bar() -> bool {
    let is_capable = env::var_os("TERM")
        .is_some_and(|term| !["", "dumb", "unknown"].iter().any(|name| term == *name));
    is_capable && !is_disabled() && terminal::is_available()
}

pub fn is_inside_session() -> bool {
    env::var_os(SOCKET_VARIABLE).is_some_and(|socket| is_live(Path::new(&socket)))
}

/// `ripbar [OPTIONS] [COMMAND]`.
pub fn wrap(run: Run, look: &Look, dashed: bool) -> u8 {
    let runs_shell = run.shell.script.is_some() || run.command.is_empty();
    let mut words = run.command.into_iter();
    let mut program = if runs_shell {
        Program::shell(&look.choice())
    } else {
        Program::new(words.next().unwrap_or_default())
    };
    if run.shell.login && !runs_shell {
        return fail(BAD_USAGE, "-l starts the shell, and cannot be given with a command");
    }
    // POSIX lets `--` stand between -c and its string.
    let script = run
        .shell
        .script
        .and_then(|script| if script == "--" { words.next() } else { Some(script) });
    let is_interactive = runs_shell && script.is_none();
    program.is_login = runs_shell && (run.shell.login || dashed);
    program.args =
        script.into_iter().flat_map(|script| ["-c".into(), script]).chain(words).collect();
    if runs_shell && (dashed || is_account_shell()) {
        return login::start(program, look);
    }
    let is_nested = is_interactive && is_inside_session();
    if is_nested && wants_bar() && (look.is_explicit() || look.preset.is_some()) {
        complain("this terminal already has a bar; name a command to get a second one");
    }
    if is_nested || !wants_bar() {
        // A config that was asked for by name is checked even so, lest a script hide its mistake.
        let checked =
            if look.is_explicit() && !is_disabled() { look.choice().load().err() } else { None };
        return checked.map_or_else(|| program.exec(), Failure::Config).report();
    }
    match program.run_under_bar(look) {
        Ok(status) => status,
        Err(failure @ Failure::Session(_)) => {
            complain(format!("{}; going on without the bar", failure.explain().1));
            program.exec().report()
        }
        Err(failure) => failure.report(),
    }
}
