//! A program to start: under the bar, or bare in ripbar's place.

use std::env;
use std::ffi::OsString;
use std::io::IsTerminal;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use super::args::BarFlags;
use super::invocation::is_dashed;
use super::messages::{BAD_USAGE, FAILURE, complain, print_error};
use super::shells::Shell;
pub use crate::config::IfBroken;
use crate::config::{Choice, Diagnostics, Loader};
use crate::os::account::{self, FALLBACK_SHELL};
use crate::os::process;
use crate::os::watch::Watch;
use crate::session::{self, Caller, Setup, StartError};

/// Unlike a `Command`, this can be started again, so that a failed session can fall back on it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    path: OsString,
    /// What it is started as, if not its path.
    name: Option<OsString>,
    args: Vec<OsString>,
    /// Each `NAME=VALUE` of the environment that it gets in place of ripbar's.
    environment: Option<Vec<OsString>>,
    /// Variables to set, or with no value to remove.
    changes: Vec<(&'static str, Option<OsString>)>,
}

impl Program {
    pub fn new(path: impl Into<OsString>) -> Self {
        Self { path: path.into(), ..Self::default() }
    }

    /// The user's shell, which is never ripbar itself.
    pub fn shell(choice: &Choice) -> Self {
        let named = named_shell().unwrap_or(FALLBACK_SHELL.into());
        if !is_ripbar(&named) {
            return Self::new(named);
        }
        let real = choice.login_shell().filter(|shell| shell.is_absolute() && !is_ripbar(shell));
        let real = real.unwrap_or(FALLBACK_SHELL.into());
        Self::new(&real).with_variable("SHELL", real)
    }

    pub fn with_args(self, args: Vec<OsString>) -> Self {
        Self { args, ..self }
    }

    pub fn named(self, name: OsString) -> Self {
        Self { name: Some(name), ..self }
    }

    /// Makes this a login shell, by a dash before its bare name (bash(1), INVOCATION).
    pub fn login_if(self, is_login: bool) -> Self {
        let mut name = OsString::from("-");
        name.push(Path::new(&self.path).file_name().unwrap_or_default());
        Self { name: is_login.then_some(name), ..self }
    }

    pub fn with_environment(self, environment: Option<Vec<OsString>>) -> Self {
        Self { environment, ..self }
    }

    pub fn with_variable(mut self, name: &'static str, value: impl Into<OsString>) -> Self {
        self.changes.push((name, Some(value.into())));
        self
    }

    pub fn without_variable(mut self, name: &'static str) -> Self {
        self.changes.push((name, None));
        self
    }

    /// A shell that reads no start-up file, in place of this one.
    pub fn without_start_up_files(self) -> Self {
        let (path, args) = match self.path().file_name().and_then(|it| Shell::named(it.to_str()?)) {
            Some(shell) => (self.path, vec![shell.no_files_option.into()]),
            None => (FALLBACK_SHELL.into(), Vec::new()),
        };
        Self { path, name: None, args, ..self }.without_variable("ENV")
    }

    pub fn path(&self) -> &Path {
        Path::new(&self.path)
    }

    pub fn args(&self) -> &[OsString] {
        &self.args
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.arg0(self.name.as_ref().unwrap_or(&self.path)).args(&self.args);
        if let Some(environment) = &self.environment {
            command
                .env_clear()
                .envs(environment.iter().filter_map(|pair| process::split_variable(pair)));
        }
        for (name, value) in &self.changes {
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

    /// Becomes this shell, or else the system's.
    pub fn exec_or_fall_back(self) -> u8 {
        let failure = self.exec();
        if std::io::stdout().is_terminal() {
            complain(format!("{}; starting {FALLBACK_SHELL} instead", failure.explain().1));
        }
        let is_login = is_dashed(self.name.as_slice());
        let fallback = Self { path: FALLBACK_SHELL.into(), ..self }.login_if(is_login);
        fallback.with_variable("SHELL", FALLBACK_SHELL).exec().report()
    }

    pub fn run_under_bar(
        &self,
        flags: &BarFlags,
        caller: Caller,
        if_broken: IfBroken,
    ) -> Result<ExitStatus, Failure> {
        let run = || {
            let (loader, loaded, watchlist) =
                Loader::start(flags.choice(), if_broken).map_err(Failure::Config)?;
            let (command, watch) = (self.command(), Watch::new(watchlist));
            let (vars, flags) = (flags.vars(), flags.clone());
            let choose_file = Box::new(move |path: &Path| flags.choice_of_file(path));
            let setup = Setup { command, caller, loader, loaded, watch, choose_file, vars };
            session::run(setup).map_err(|error| match error {
                StartError::Command(error) => Failure::Command(self.path.clone(), error),
                error => Failure::Session(error),
            })
        };
        // Once the child runs, a panic is dealt with inside the session.
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).unwrap_or(Err(Failure::Panic))
    }
}

pub enum Failure {
    Config(Diagnostics),
    Session(StartError),
    Command(OsString, std::io::Error),
    Panic,
}

impl Failure {
    /// The exit status that it calls for, and its cause on one line.
    fn explain(&self) -> (u8, String) {
        match self {
            Self::Config(problems) => (BAD_USAGE, problems.summary()),
            Self::Session(error) => (FAILURE, error.to_string()),
            Self::Command(path, error) => process::spawn_failure(&path.to_string_lossy(), error),
            Self::Panic => (FAILURE, "the bar has failed".into()),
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

    /// Says why the program runs bare, unless that would land in another command's prompt.
    pub fn excuse(&self) {
        if !matches!(self, Self::Session(StartError::Taken)) {
            complain(format!("{}; going on without the bar", self.explain().1));
        }
    }
}

fn named_shell() -> Option<PathBuf> {
    env::var_os("SHELL")
        .filter(|shell| !shell.is_empty())
        .map(PathBuf::from)
        .or_else(account::shell)
}

pub fn is_ripbar(path: &Path) -> bool {
    let real = path.canonicalize().unwrap_or(path.into());
    real.file_name().is_some_and(|name| name == "ripbar")
        || env::current_exe().is_ok_and(|own| own == real)
}

/// Whether ripbar is the account's shell, and so must behave as one.
pub fn is_account_shell() -> bool {
    named_shell().is_some_and(|shell| is_ripbar(&shell))
}
