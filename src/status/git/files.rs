//! Reads the small files of a repository, which may be anything that its author likes.

use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

/// More than a path or a reference's name can have.
const LINE_LIMIT: u64 = 16 * 1024;

/// Opens a regular file only: a FIFO would wait for ever, and a device may act on being opened.
pub fn open(path: &Path) -> Option<File> {
    let mut options = OpenOptions::new();
    path.is_file().then(|| options.read(true).custom_flags(libc::O_NOCTTY).open(path))?.ok()
}

pub fn start_of(path: &Path, limit: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.take(limit).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

/// The first line that is not empty.
pub fn first_line(path: &Path) -> Option<Vec<u8>> {
    let bytes = start_of(path, LINE_LIMIT)?;
    let mut lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r'));
    lines.find(|line| !line.is_empty()).map(Vec::from)
}

pub fn as_path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}
