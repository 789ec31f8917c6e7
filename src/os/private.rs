//! Directories that only the user can enter, and among them one that is never written to a disk.

use std::fs::DirBuilder;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::account;

/// Where Linux mounts a file system in memory for everyone (shm_overview(7)).
const SHARED_MEMORY: &str = "/dev/shm";

fn own_name() -> String {
    format!("ripbar-{}", account::uid())
}

/// The directories to try for sockets, the preferred one first.
pub fn candidates() -> Vec<PathBuf> {
    let absolute =
        |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    // After `su`, the variable can still name the other user's directory.
    let runtime = absolute("XDG_RUNTIME_DIR")
        .filter(|path| path.metadata().is_ok_and(|meta| meta.uid() == account::uid()));
    let temporary = absolute("TMPDIR").unwrap_or("/tmp".into()).join(own_name());
    runtime.map(|path| path.join("ripbar")).into_iter().chain([temporary]).collect()
}

/// Whether this is a real directory of the user's that nobody else can enter.
pub fn is_private(directory: &Path) -> bool {
    directory
        .symlink_metadata()
        .is_ok_and(|meta| meta.is_dir() && meta.uid() == account::uid() && meta.mode() & 0o077 == 0)
}

/// Makes the directory if it is missing. Returns whether it is safe to use.
pub fn prepare(directory: &Path) -> bool {
    // It may exist already, or be another user's trap, so only the check afterwards counts.
    let _ = DirBuilder::new().mode(0o700).create(directory);
    is_private(directory)
}

/// Where the user's directory in shared memory goes. It need not exist.
pub fn in_shared_memory() -> PathBuf {
    Path::new(SHARED_MEMORY).join(own_name())
}

/// Whether the files in a directory are kept in memory only (statfs(2)).
pub fn is_in_memory(directory: &Path) -> bool {
    nix::sys::statfs::statfs(directory).is_ok_and(|system| {
        #[cfg(target_os = "linux")]
        return system.filesystem_type() == nix::sys::statfs::TMPFS_MAGIC;
        #[cfg(not(target_os = "linux"))]
        return system.filesystem_type_name() == "tmpfs";
    })
}

/// Whether a file may be this long. A write past the limit raises SIGXFSZ (setrlimit(2)).
pub fn may_write(len: usize) -> bool {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` outlives the call.
    let is_known = unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) } == 0;
    is_known && len.try_into().is_ok_and(|len: libc::rlim_t| len <= limit.rlim_cur)
}
