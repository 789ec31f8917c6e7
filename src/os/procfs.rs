//! Another process, as Linux's `/proc` describes it. Whatever cannot be read is none.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, Uid, getpgid, getsid};

/// The kernel's flag for a process that has forked and has not run a new program.
const FORKED: i64 = 0x40;
/// No chain of parents is followed further.
const MAX_ANCESTORS: usize = 256;
/// No more threads of a process are asked for their children.
const MAX_THREADS: usize = 256;
/// Where shells keep their standard input while it is redirected.
const INPUT_COPIES: [u32; 2] = [10, 255];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Process(Pid);

/// A field of `stat`, by its place after the name.
#[derive(Clone, Copy)]
enum Stat {
    State = 0,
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

    fn stat<T: std::str::FromStr>(self, field: Stat) -> Option<T> {
        self.text("stat")?.rsplit(')').next()?.split_whitespace().nth(field as usize)?.parse().ok()
    }

    pub fn exists(self) -> bool {
        super::process::exists(self.0.as_raw())
    }

    /// Whether it waits for an event, and not for a processor or a disk.
    pub fn is_asleep(self) -> bool {
        self.stat(Stat::State) == Some('S')
    }

    /// The user whose rights it has.
    pub fn user(self) -> Option<Uid> {
        let status = self.text("status")?;
        let ids = status.lines().find_map(|line| line.strip_prefix("Uid:"))?;
        ids.split_whitespace().nth(1)?.parse().ok().map(Uid::from_raw)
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

    /// As `first_environment`, but an empty one counts, and one that a program has overwritten
    /// with its title does not.
    pub fn intact_environment(self) -> Option<Vec<OsString>> {
        let bytes = fs::read(self.path("environ")).ok()?;
        let pairs = bytes.split(|&byte| byte == 0).filter(|pair| pair.contains(&b'='));
        let pairs: Vec<OsString> = pairs.map(|pair| OsString::from_vec(pair.into())).collect();
        (bytes.is_empty() || !pairs.is_empty()).then_some(pairs)
    }

    /// Another user's process is taken to have one.
    pub fn has_terminal_input(self) -> bool {
        let is_terminal = |file: &PathBuf| file.starts_with("/dev/pts") || file == "/dev/tty";
        // A script that runs `read </dev/tty` has put its own input aside meanwhile.
        let copies: Vec<PathBuf> = INPUT_COPIES.iter().filter_map(|&fd| self.file(fd)).collect();
        self.file(0).is_none_or(|input| {
            let is_borrowed = input == *"/dev/tty" && !copies.is_empty();
            copies.iter().any(is_terminal) || (is_terminal(&input) && !is_borrowed)
        })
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
        self.stat(Stat::Parent).filter(|&id| id > 0).map(|id| Self(Pid::from_raw(id)))
    }

    /// Its parent first.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |process| process.parent()).take(MAX_ANCESTORS)
    }

    /// Each is listed under the thread that started it.
    pub fn children(self) -> Vec<Self> {
        let threads = self.path("task").read_dir().into_iter().flatten().flatten();
        let lists = threads.take(MAX_THREADS).map(|thread| thread.path().join("children"));
        let ids: String = lists.filter_map(|list| fs::read_to_string(list).ok()).collect();
        ids.split_whitespace().filter_map(|id| id.parse().ok()).collect()
    }

    /// Whether it is a copy of its parent, as a subshell is.
    pub fn is_fork(self) -> bool {
        self.stat(Stat::Flags).is_some_and(|flags: i64| flags & FORKED != 0)
    }

    pub fn group(self) -> Option<Pid> {
        getpgid(Some(self.0)).ok()
    }

    pub fn session_leader(self) -> Option<Self> {
        getsid(Some(self.0)).ok().filter(|id| id.as_raw() > 0).map(Self)
    }

    /// The group that has the keys of its terminal, if it has a terminal.
    pub fn terminal_group(self) -> Option<Pid> {
        self.stat(Stat::ForegroundGroup).filter(|&id| id > 0).map(Pid::from_raw)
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
