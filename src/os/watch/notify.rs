//! Linux's directory notification (fcntl(2), F_NOTIFY). inotify is not used: a user may have only
//! so many instances, often 128 (inotify(7)), and other programs have no way but those.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

/// How often files are checked where they cannot be watched, as on other systems.
pub const FALLBACK: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interest {
    Names,
    Contents,
}

/// Has SIGIO sent at the next change in a directory, and at no further one: a file that is written
/// in a loop would send one for each write.
#[cfg(target_os = "linux")]
pub fn notify(directory: &Path, interest: Interest) -> Option<File> {
    use std::os::fd::AsRawFd;
    const DN_MODIFY_ATTRIB: u32 = 0x2 | 0x20;
    const DN_CREATE_DELETE_RENAME: u32 = 0x4 | 0x8 | 0x10;
    let file = File::open(directory).ok()?;
    let contents = if interest == Interest::Contents { DN_MODIFY_ATTRIB } else { 0 };
    let events = DN_CREATE_DELETE_RENAME | contents;
    // SAFETY: the call takes two numbers.
    (unsafe { libc::fcntl(file.as_raw_fd(), libc::F_NOTIFY, events) } == 0).then_some(file)
}

#[cfg(not(target_os = "linux"))]
pub fn notify(_: &Path, _: Interest) -> Option<File> {
    None
}
