//! What Linux tells through its files, most of which proc(5) describes.

mod alarm;
mod cgroup;
pub mod logins;
mod process;
pub mod sensors;
pub mod usage;
mod utmp;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub use alarm::alarm_at;

/// Where only root makes files, and a reboot removes them (file-hierarchy(7)).
pub const RUN_DIRECTORY: &str = "/run";
pub const LOG_SOCKET: &str = "/dev/log";

/// The kernel's files claim to be empty, so `fs::read` would take them 32 bytes at a time.
fn bytes(path: impl AsRef<Path>) -> Option<Vec<u8>> {
    let (mut file, mut bytes, mut page) = (File::open(path).ok()?, Vec::new(), [0; 4096]);
    while let len @ 1.. = file.read(&mut page).ok()? {
        bytes.extend_from_slice(&page[..len]);
    }
    Some(bytes)
}

fn text(path: impl AsRef<Path>) -> Option<String> {
    Some(String::from_utf8_lossy(&bytes(path)?).into())
}

fn entries(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    directory.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}
