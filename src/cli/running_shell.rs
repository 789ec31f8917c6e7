//! The shell whose start-up file has called ripbar, and how to start it again under the bar.

use std::env;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::invocation::{Invocation, Source, mentions};
use super::program::Program;
use super::shells::{Family, SHELLS};
use super::start_up_files::is_start_up_file;
use crate::os::process::Process;
use crate::os::signals::Signal;
use crate::os::terminal;

/// Linux takes no variable longer than 128 KiB (execve(2), MAX_ARG_STRLEN).
const MAX_ENCODED: usize = 120 * 1024;

pub struct RunningShell {
    process: Process,
    executable: PathBuf,
    words: Vec<OsString>,
    family: Family,
    invocation: Invocation,
}

impl RunningShell {
    pub fn of(process: Process) -> Option<Self> {
        let (executable, words) = (process.executable()?, process.words()?);
        let family = Family::of(&executable)?;
        let invocation = Invocation::parse(family, &words);
        Some(Self { process, executable, words, family, invocation })
    }

    fn parent() -> Option<Self> {
        Self::of(Process::own().ancestors().find(|process| !process.is_fork())?)
    }

    /// This process's parent, if that is a shell in the middle of its start-up files.
    pub fn starting_parent() -> Option<Self> {
        Self::parent().filter(Self::is_starting)
    }

    /// This process's parent, if that is a shell at which a person types.
    pub fn interactive_parent() -> Option<Self> {
        Self::parent().filter(|shell| shell.terminal().is_some())
    }

    pub fn process(&self) -> Process {
        self.process
    }

    /// Whether it was told to read no start-up file, or one that was made for this one start.
    pub fn has_skipped_its_files(&self) -> bool {
        let is_flag = |word: &OsString| {
            // zsh writes its options over with underscores.
            let word = word.to_string_lossy().replace('_', "-");
            SHELLS.iter().any(|shell| shell.may_read_files_late && shell.no_files_option == word)
        };
        self.words.iter().any(is_flag) || !self.can_repeat_its_file()
    }

    /// Whether its `--rcfile` can be read again. One made for this start is gone, or was a pipe.
    fn can_repeat_its_file(&self) -> bool {
        let mut own_files = self.words.array_windows().filter(|[flag, _]| {
            ["-rcfile", "-init-file"].iter().any(|name| flag.to_string_lossy().ends_with(name))
        });
        own_files.all(|[_, file]| Path::new(file).is_file())
    }

    pub fn executable(&self) -> &Path {
        &self.executable
    }

    fn is_starting(&self) -> bool {
        let script = match &self.invocation.source {
            Source::Script(script) => {
                self.process.directory().and_then(|place| place.join(script).canonicalize().ok())
            }
            _ => None,
        };
        if self.family != Family::Bash {
            // The other shells keep each file open while they read it.
            let files = self.process.open_files();
            return files
                .filter(|file| Some(file) != script.as_ref())
                .any(|file| is_start_up_file(&file));
        }
        // bash closes the files first. It gives a command no job of its own until they are done,
        // if it is interactive, and it opens a script only then.
        let is_interactive = self.invocation.source == Source::Input
            && self.process.file(0).is_some_and(|input| terminal::is_ours(&input));
        let reads_files = is_interactive
            || self.invocation.is_login
            || self.invocation.is_forced
            || ["SSH_CLIENT", "BASH_ENV"].iter().any(|name| env::var_os(name).is_some());
        let is_own_command = match self.invocation.source {
            Source::Input => false,
            Source::Command => mentions(&self.words, &env::args_os().collect::<Vec<_>>()),
            Source::Script(_) => {
                script.is_none_or(|script| self.process.open_files().any(|file| file == script))
            }
        };
        reads_files && !is_own_command && self.process.group() == Process::own().group()
    }

    /// Ends the shell. bash and fish die of a hang-up, and a terminal that takes that for a crash
    /// stays open. So they are told to exit where the system allows it.
    pub fn dismiss(&self, status: i32) {
        let is_watched = self.process.session_leader() == Some(self.process);
        let terminal = self.terminal().filter(|_| is_watched && self.family != Family::Other);
        if !terminal
            .is_some_and(|terminal| terminal::type_line(&terminal, &format!(" exit {status}")))
        {
            self.process.signal(Signal::SIGHUP);
        }
    }

    /// The terminal at which a person is about to type to it, if there is one.
    fn terminal(&self) -> Option<PathBuf> {
        let own = |descriptor| self.process.file(descriptor).filter(|file| terminal::is_ours(file));
        match [0, 1, 2].map(own) {
            _ if self.invocation.source != Source::Input => None,
            [Some(input), Some(_), _] => Some(input),
            // A prompt that is shown early has the streams put aside until the start is over.
            [None, None, None] => self.process.open_files().find(|file| terminal::is_ours(file)),
            _ => None,
        }
    }

    /// The shell as it was first started. Terminals pass their own hooks in arguments and
    /// variables, and the start-up files must not find what they set the first time.
    pub fn restart(&self) -> Option<Restart> {
        let can_repeat = self.can_repeat_its_file();
        let (words, environment) = (self.words.clone(), self.process.first_environment());
        Some(Restart { words, environment, ..self.restart_as_it_is().filter(|_| can_repeat)? })
    }

    /// As `restart`, for a shell that has been in use. What was exported by hand is kept.
    pub fn restart_as_it_is(&self) -> Option<Restart> {
        let login = self.invocation.is_login.then(|| "-l".into());
        let words = self.words.iter().take(1).cloned().chain(login).collect();
        let (terminal, executable) = (self.terminal()?, self.executable.clone());
        Some(Restart { terminal, executable, words, environment: None })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Restart {
    terminal: PathBuf,
    executable: PathBuf,
    words: Vec<OsString>,
    environment: Option<Vec<OsString>>,
}

impl Restart {
    pub fn terminal(&self) -> &Path {
        &self.terminal
    }

    pub fn program(self) -> Program {
        let mut words = self.words.into_iter();
        let program = Program::new(self.executable).named(words.next().unwrap_or_default());
        program.with_args(words.collect()).with_environment(self.environment)
    }

    /// The restart as one word, which a shell can carry across its `exec`.
    pub fn encode(&self) -> String {
        let list = |items: &[OsString]| {
            STANDARD.encode(
                items.iter().map(|item| item.as_encoded_bytes()).collect::<Vec<_>>().join(&0),
            )
        };
        let paths = [&self.terminal, &self.executable].map(OsString::from);
        let start = list(&[&paths[..], &self.words].concat());
        let whole =
            self.environment.as_ref().map(|environment| format!("{start},{}", list(environment)));
        whole.filter(|whole| whole.len() <= MAX_ENCODED).unwrap_or(start)
    }

    pub fn decode(text: &str) -> Option<Self> {
        let mut lists = text.split(',').map(|list| {
            let bytes = STANDARD.decode(list).ok()?;
            let items = bytes.split(|&byte| byte == 0);
            Some(items.map(|item| OsString::from_vec(item.into())).collect::<Vec<_>>())
        });
        let mut start = lists.next()??.into_iter();
        let (terminal, executable) = (start.next()?.into(), start.next()?.into());
        let environment = lists.next().flatten();
        Some(Self { terminal, executable, words: start.collect(), environment })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_restart_survives_the_exec_and_a_huge_environment_is_left_behind() {
        let restart = |value: Option<Vec<u8>>| Restart {
            terminal: "/dev/pts/1".into(),
            executable: "/bin/bash".into(),
            words: ["-bash", "", "a,b"].map(OsString::from).into(),
            environment: value.map(|value| vec!["A=".into(), OsString::from_vec(value)]),
        };
        let carried = |restart: Restart| Restart::decode(&restart.encode()).unwrap();
        let odd = || restart(Some(b"B=\xff\n=".into()));
        assert_eq!(carried(odd()), odd());
        assert_eq!(carried(restart(Some(vec![b'x'; MAX_ENCODED]))), restart(None));
    }
}
