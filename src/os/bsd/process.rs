//! Another process, with the same meanings as on Linux. `sysinfo` gives what it has, and the
//! kernel the rest: job control, descriptors, and one process's children.

use std::ffi::OsString;
use std::path::PathBuf;

use nix::unistd::{Pid, Uid};

use super::kernel;
use crate::os::portable;
use crate::os::process::{NAME_BYTES, Process};

/// What the kernel tells of anyone's process.
pub struct Summary {
    pub name: OsString,
    pub parent: i32,
    pub user: u32,
    pub has_run_program: bool,
    pub has_ended: bool,
}

fn positive(id: i32) -> Option<Pid> {
    (id > 0).then(|| Pid::from_raw(id))
}

impl Process {
    pub fn all() -> impl Iterator<Item = Self> {
        kernel::processes().into_iter().filter_map(positive).map(Self::from)
    }

    pub fn children(self) -> Vec<Self> {
        kernel::children(self.id()).into_iter().filter_map(positive).map(Self::from).collect()
    }

    pub fn parent(self) -> Option<Self> {
        positive(kernel::summary(self.id())?.parent).map(Self::from)
    }

    pub fn is_asleep(self) -> bool {
        kernel::is_asleep(self.id())
    }

    pub fn is_stopped(self) -> bool {
        portable::process::is_stopped(self)
    }

    pub fn is_fork(self) -> bool {
        kernel::summary(self.id()).is_some_and(|summary| !summary.has_run_program)
    }

    pub fn user(self) -> Option<Uid> {
        Some(kernel::summary(self.id())?.user.into())
    }

    /// These systems tell nothing of another process's sandbox.
    pub(in crate::os) fn is_confined(self) -> bool {
        false
    }

    pub fn terminal_group(self) -> Option<Pid> {
        positive(kernel::terminal_group(self.id())?)
    }

    pub fn name(self) -> Option<String> {
        let name = kernel::summary(self.id())?.name.into_encoded_bytes();
        Some(String::from_utf8_lossy(&name[..name.len().min(NAME_BYTES)]).into())
    }

    /// Of another user's process, such as sudo, macOS tells only the name.
    pub fn words(self) -> Option<Vec<OsString>> {
        let summary = || kernel::summary(self.id()).filter(|summary| !summary.has_ended);
        portable::process::words(self).or_else(|| Some(vec![summary()?.name]))
    }

    pub fn first_environment(self) -> Option<Vec<OsString>> {
        portable::process::environment(self)
    }

    pub fn intact_environment(self) -> Option<Vec<OsString>> {
        let has_variable = |pair: &OsString| pair.as_encoded_bytes().contains(&b'=');
        self.first_environment().filter(|pairs| pairs.iter().any(has_variable))
    }

    pub fn executable(self) -> Option<PathBuf> {
        portable::process::executable(self)
    }

    pub fn running_program(self) -> Option<PathBuf> {
        self.executable()
    }

    pub fn directory(self) -> Option<PathBuf> {
        portable::process::directory(self)
    }

    /// A pipe or a socket has an empty name.
    pub fn file(self, descriptor: u32) -> Option<PathBuf> {
        let mut files = kernel::files(self.id()).into_iter();
        files.find(|(number, _)| *number == descriptor).map(|(_, path)| path)
    }

    pub fn open_files(self) -> impl Iterator<Item = PathBuf> {
        kernel::files(self.id()).into_iter().map(|(_, path)| path)
    }
}
