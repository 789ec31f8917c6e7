//! Another process, as Linux's `/proc` describes it (proc(5)). Whatever cannot be read is none.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use nix::unistd::{Pid, Uid};

use super::entries;
use crate::os::process::Process;

/// PF_FORKNOEXEC in include/linux/sched.h: the process has forked and has not run a new program.
const FORKED: i64 = 0x40;
/// No more threads of a process are asked for their children.
const MAX_THREADS: usize = 256;

/// A field of `stat`, by its place after the name.
#[derive(Clone, Copy)]
enum Stat {
    State = 0,
    Parent = 1,
    ForegroundGroup = 5,
    Flags = 6,
}

impl Process {
    pub fn all() -> impl Iterator<Item = Self> {
        entries("/proc".as_ref()).filter_map(|path| path.file_name()?.to_str()?.parse().ok())
    }

    fn path(self, file: &str) -> PathBuf {
        format!("/proc/{self}/{file}").into()
    }

    fn text(self, file: &str) -> Option<String> {
        super::text(self.path(file))
    }

    fn list(self, file: &str) -> Option<Vec<OsString>> {
        let bytes = super::bytes(self.path(file)).filter(|bytes| !bytes.is_empty())?;
        let items = bytes.strip_suffix(&[0]).unwrap_or(&bytes).split(|&byte| byte == 0);
        Some(items.map(|item| OsString::from_vec(item.into())).collect())
    }

    fn stat<T: std::str::FromStr>(self, field: Stat) -> Option<T> {
        self.text("stat")?.rsplit(')').next()?.split_whitespace().nth(field as usize)?.parse().ok()
    }

    /// Whether it waits for an event, and not for a processor or a disk.
    pub fn is_asleep(self) -> bool {
        self.stat(Stat::State) == Some('S')
    }

    pub fn is_stopped(self) -> bool {
        self.stat(Stat::State) == Some('T')
    }

    /// Its effective user.
    pub fn user(self) -> Option<Uid> {
        self.status("Uid:")?.split_whitespace().nth(1)?.parse().ok().map(Uid::from_raw)
    }

    /// Whether it has PR_SET_NO_NEW_PRIVS (prctl(2)), as any sandbox made without root must.
    pub(in crate::os) fn is_confined(self) -> bool {
        self.status("NoNewPrivs:").is_some_and(|flag| flag.trim() == "1")
    }

    fn status(self, field: &str) -> Option<String> {
        self.text("status")?.lines().find_map(|line| line.strip_prefix(field)).map(String::from)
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
        let bytes = super::bytes(self.path("environ"))?;
        let pairs = bytes.split(|&byte| byte == 0).filter(|pair| pair.contains(&b'='));
        let pairs: Vec<OsString> = pairs.map(|pair| OsString::from_vec(pair.into())).collect();
        (bytes.is_empty() || !pairs.is_empty()).then_some(pairs)
    }

    pub fn executable(self) -> Option<PathBuf> {
        fs::read_link(self.path("exe")).ok()
    }

    /// A path that runs its program, also after an upgrade has replaced the file.
    pub fn running_program(self) -> Option<PathBuf> {
        self.executable().filter(|path| path.is_file()).or(Some(self.path("exe")))
    }

    pub fn directory(self) -> Option<PathBuf> {
        fs::read_link(self.path("cwd")).ok()
    }

    /// The file that one of its descriptors is open on.
    pub fn file(self, descriptor: u32) -> Option<PathBuf> {
        fs::read_link(self.path(&format!("fd/{descriptor}"))).ok()
    }

    pub fn open_files(self) -> impl Iterator<Item = PathBuf> {
        entries(&self.path("fd")).filter_map(|link| fs::read_link(link).ok())
    }

    pub fn parent(self) -> Option<Self> {
        self.stat(Stat::Parent).filter(|&id| id > 0).map(|id| Pid::from_raw(id).into())
    }

    /// Linux lists each child under the thread that started it.
    pub fn children(self) -> Vec<Self> {
        let lists = entries(&self.path("task")).take(MAX_THREADS).map(|it| it.join("children"));
        let ids: String = lists.filter_map(super::text).collect();
        ids.split_whitespace().filter_map(|id| id.parse().ok()).collect()
    }

    /// Whether it is a copy of its parent, as a subshell is.
    pub fn is_fork(self) -> bool {
        self.stat(Stat::Flags).is_some_and(|flags: i64| flags & FORKED != 0)
    }

    /// The group that has the keys of its terminal, if it has a terminal.
    pub fn terminal_group(self) -> Option<Pid> {
        self.stat(Stat::ForegroundGroup).filter(|&id| id > 0).map(Pid::from_raw)
    }
}
