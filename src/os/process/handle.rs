//! Another process. What only one system can tell of it is in that system's directory, and whatever
//! cannot be read is none.

use std::path::{Path, PathBuf};

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, geteuid, getpgid, getsid};

/// No chain of parents is followed further.
const MAX_ANCESTORS: usize = 256;
/// Where shells keep their standard input while it is redirected.
const INPUT_COPIES: [u32; 2] = [10, 255];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Process(Pid);

impl From<Pid> for Process {
    fn from(pid: Pid) -> Self {
        Self(pid)
    }
}

impl std::fmt::Display for Process {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::str::FromStr for Process {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let id = text.parse().ok().filter(|&id| id > 0);
        id.map(|id| Self(Pid::from_raw(id))).ok_or("not a process id")
    }
}

impl Process {
    pub fn own() -> Self {
        Self(Pid::this())
    }

    pub fn id(self) -> i32 {
        self.0.as_raw()
    }

    pub fn exists(self) -> bool {
        exists(self.id())
    }

    /// Whether it has this process's rights. Running the program of one that has fewer, or running
    /// another with its variables, would give it the rest.
    pub fn is_peer(self) -> bool {
        self.user() == Some(geteuid()) && (!self.is_confined() || Self::own().is_confined())
    }

    /// Whether its input is a terminal. Another user's, which cannot be read, is taken to be one.
    pub fn has_terminal_input(self) -> bool {
        let is_terminal = |file: &PathBuf| is_terminal_name(file);
        // A script that runs `read </dev/tty` has put its own input aside meanwhile.
        let copies: Vec<PathBuf> = INPUT_COPIES.iter().filter_map(|&fd| self.file(fd)).collect();
        self.file(0).is_none_or(|input| {
            let is_borrowed = input == *"/dev/tty" && !copies.is_empty();
            copies.iter().any(is_terminal) || (is_terminal(&input) && !is_borrowed)
        })
    }

    /// Its parent, that one's parent, and so on.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |process| process.parent()).take(MAX_ANCESTORS)
    }

    pub fn group(self) -> Option<Pid> {
        getpgid(Some(self.0)).ok()
    }

    pub fn session_leader(self) -> Option<Self> {
        getsid(Some(self.0)).ok().filter(|id| id.as_raw() > 0).map(Self)
    }

    /// Whether it has a terminal, and its job has the keys.
    pub fn is_in_foreground(self) -> bool {
        self.group().is_some_and(|own| self.terminal_group() == Some(own))
    }

    pub fn signal(self, signal: Signal) {
        // One that has gone needs no signal.
        let _ = kill(self.0, signal);
    }
}

/// kill(2) with no signal only checks for the process. It answers EPERM for another user's.
pub fn exists(pid: i32) -> bool {
    pid > 0 && kill(Pid::from_raw(pid), None) != Err(nix::errno::Errno::ESRCH)
}

pub fn is_terminal_name(path: &Path) -> bool {
    let starts = ["/dev/pts/", "/dev/tty", "/dev/console", "/dev/hvc"];
    path.to_str().is_some_and(|path| starts.iter().any(|start| path.starts_with(start)))
}
