//! Another process, as Linux's `/proc` describes it. Whatever cannot be read is none.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, getpgid, getsid};

/// The kernel's flag for a process that has forked and has not run a new program.
const FORKED: i64 = 0x40;
/// No chain of parents is followed further.
const MAX_ANCESTORS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Process(Pid);

/// A number in `stat`, by its place after the name.
#[derive(Clone, Copy)]
enum Stat {
    Parent = 1,
    ForegroundGroup = 5,
    Flags = 6,
}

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

    pub fn all() -> impl Iterator<Item = Self> {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok())
    }

    fn path(self, file: &str) -> PathBuf {
        format!("/proc/{self}/{file}").into()
    }

    fn text(self, file: &str) -> Option<String> {
        fs::read(self.path(file)).ok().map(|bytes| String::from_utf8_lossy(&bytes).into())
    }

    fn list(self, file: &str) -> Option<Vec<OsString>> {
        let bytes = fs::read(self.path(file)).ok().filter(|bytes| !bytes.is_empty())?;
        let items = bytes.strip_suffix(&[0]).unwrap_or(&bytes).split(|&byte| byte == 0);
        Some(items.map(|item| OsString::from_vec(item.into())).collect())
    }

    fn stat(self, field: Stat) -> Option<i64> {
        self.text("stat")?.rsplit(')').next()?.split_whitespace().nth(field as usize)?.parse().ok()
    }

    pub fn name(self) -> Option<String> {
        self.text("comm").map(|name| name.trim_end_matches('\n').into())
    }

    /// Its command line, with the name that it was started under.
    pub fn words(self) -> Option<Vec<OsString>> {
        self.list("cmdline")
    }

    /// Each `NAME=VALUE` that it was started with. Later changes do not show.
    pub fn first_environment(self) -> Option<Vec<OsString>> {
        self.list("environ")
    }

    pub fn executable(self) -> Option<PathBuf> {
        fs::read_link(self.path("exe")).ok()
    }

    pub fn directory(self) -> Option<PathBuf> {
        fs::read_link(self.path("cwd")).ok()
    }

    /// The file that one of its descriptors is open on.
    pub fn file(self, descriptor: u32) -> Option<PathBuf> {
        fs::read_link(self.path(&format!("fd/{descriptor}"))).ok()
    }

    pub fn open_files(self) -> impl Iterator<Item = PathBuf> {
        let entries = self.path("fd").read_dir().into_iter().flatten().flatten();
        entries.filter_map(|entry| fs::read_link(entry.path()).ok())
    }

    pub fn parent(self) -> Option<Self> {
        self.stat(Stat::Parent).filter(|&id| id > 0).map(|id| Self(Pid::from_raw(id as i32)))
    }

    /// Its parent first.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |process| process.parent()).take(MAX_ANCESTORS)
    }

    pub fn children(self) -> Vec<Self> {
        let ids = self.text(&format!("task/{self}/children")).unwrap_or_default();
        ids.split_whitespace().filter_map(|id| id.parse().ok()).collect()
    }

    /// Whether it is a copy of its parent, as a subshell is.
    pub fn is_fork(self) -> bool {
        self.stat(Stat::Flags).is_some_and(|flags| flags & FORKED != 0)
    }

    pub fn group(self) -> Option<Pid> {
        getpgid(Some(self.0)).ok()
    }

    pub fn session_leader(self) -> Option<Self> {
        getsid(Some(self.0)).ok().filter(|id| id.as_raw() > 0).map(Self)
    }

    /// Whether it has a terminal, and its job has the keys.
    pub fn is_in_foreground(self) -> bool {
        self.group()
            .is_some_and(|own| self.stat(Stat::ForegroundGroup) == Some(own.as_raw().into()))
    }

    pub fn signal(self, signal: Signal) {
        // One that has gone needs no signal.
        let _ = kill(self.0, signal);
    }
}
