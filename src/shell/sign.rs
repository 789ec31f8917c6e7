//! What can be noticed of a shell: in its output, in the keys, in its hooks' reports and among the
//! processes.

use std::path::PathBuf;

use super::Secrets;
use crate::output::Progress;

/// A process group. A shell gives each job one, so it tells a command from its repetition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Group(i32);

impl Group {
    pub fn new(id: i32) -> Self {
        Self(id)
    }
}

/// One run of a shell. After an `exec` the process is the same and the shell is another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ShellId {
    process: i32,
    start: u64,
}

impl ShellId {
    /// `start` is a hash of the words and the variables that it was started with.
    pub fn new(process: i32, start: u64) -> Self {
        Self { process, start }
    }
}

/// How many lines a shell's hooks had seen start, with this one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineNumber(u64);

impl LineNumber {
    pub fn new(number: u64) -> Self {
        Self(number)
    }

    pub fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}

/// A line's text. In a sign its secrets are masked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Typed {
    #[default]
    Untold,
    Told(String),
    /// The last entry of bash's history, which did not grow: the line repeats that one, or else
    /// `HISTCONTROL` or `HISTIGNORE` has kept it out (bash(1), HISTORY).
    Recalled(String),
}

impl Typed {
    /// This text with the `known` secrets masked, and those that the line itself assigns.
    pub fn masked(self, known: &Secrets) -> Self {
        let mask = |line: String| {
            let mut secrets = known.clone();
            secrets.learn_from(&line);
            secrets.mask(&line)
        };
        match self {
            Self::Untold => Self::Untold,
            Self::Told(line) => Self::Told(mask(line)),
            Self::Recalled(line) => Self::Recalled(mask(line)),
        }
    }
}

/// A mark of OSC 133. Any program's output can hold one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mark {
    Prompt,
    Start(Typed),
    End(Option<i32>),
}

/// What else output can say of the shell or the program that has sent it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Said {
    /// OSC 7. The host is none for this machine.
    Directory {
        host: Option<String>,
        path: PathBuf,
    },
    /// OSC 1337 `SetUserVar`. An empty value removes the variable.
    Variable {
        name: String,
        value: String,
    },
    Progress(Progress),
}

/// What a shell's hooks have written down. A report is given again at each survey until it changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hook {
    Started(LineNumber, Typed),
    Ended(LineNumber, i32),
    /// `serial` differs from one prompt to the next. The shell calls the directory `actual` by the
    /// name `named`, which may lead through links.
    Prompt {
        serial: u64,
        named: PathBuf,
        actual: Option<PathBuf>,
    },
    /// The reports are gone, or cannot be written.
    Lost,
}

/// Something that the keys pass through, and that can be seen among the processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seat {
    Shell {
        id: ShellId,
        group: Group,
    },
    /// A multiplexer's active pane, by its first process. None where that cannot be found.
    Pane(Option<i32>),
}

/// What a shell does that has the terminal to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idle {
    /// It computes, or runs what its prompt needs.
    Working,
    /// It sleeps while the terminal edits lines: at a plain prompt, or in `read` or `wait`.
    Waiting,
    /// It sleeps in its line editor.
    Editing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sign {
    /// The group that has the session's terminal. It goes before marks, and before each survey.
    Holder(Group),
    /// That group has ended, and its shell has yet to take the terminal back. Nushell does so on
    /// another thread, and may mark the line's end before that.
    HolderEnded,
    Mark(Mark),
    Said(Said),
    /// The Enter key, or a line end in a paste. One in a bracketed paste is only text.
    Enter,
    /// What a survey has found, the outermost first. The signs below follow from the same survey.
    Seats(Vec<Seat>),
    /// The jobs of the innermost shell that are stopped.
    Suspended(Vec<Group>),
    Hook(ShellId, Hook),
    /// A job has the terminal. `is_far` if it leads to another machine, as ssh does.
    Job {
        group: Option<Group>,
        command: String,
        is_far: bool,
    },
    Idle(Idle),
    /// The foreground's directory. None where it cannot be known.
    Directory(Option<PathBuf>),
}
