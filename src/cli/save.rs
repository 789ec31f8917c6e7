//! Writes the user's files so that, whatever stops it, each is as it was or as it should be.
//!
//! The text goes into a draft beside the file, which is renamed over it once it is on the disk.
//! rename(2) does that in one step.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use nix::errno::Errno;
use tempfile::NamedTempFile;
use xattr::FileExt;

use crate::os::describe;
use crate::os::private::may_write;
use crate::os::signals::Deferred;

/// Who may read a new file, as the mode that it is made with.
#[derive(Clone, Copy, Debug)]
pub enum Readers {
    /// Whoever the umask allows.
    Usual = 0o666,
    Owner = 0o600,
}

/// What became of the other names of a file that was replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HardLinks {
    None,
    /// They name the old file still.
    Parted,
}

impl HardLinks {
    /// What to tell the user about the file of this name, if anything.
    pub fn remark(self, name: impl std::fmt::Display) -> Option<String> {
        (self == Self::Parted)
            .then(|| format!("{name} had other hard links, and those keep the old text."))
    }
}

/// The bytes of a file, or none if nothing has that name. A device or a pipe is refused, since
/// reading it could block and replacing it would destroy it.
pub fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match path.metadata() {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        Err(_) if path.is_symlink() => Err(io::Error::other("it is a link that leads nowhere")),
        Err(_) => Ok(None),
        Ok(meta) if meta.is_file() || meta.is_dir() => fs::read(path).map(Some),
        Ok(_) => Err(io::Error::other("it is not a regular file")),
    }
}

/// Writes a file that is not there yet, and the directories above it.
pub fn create(path: &Path, bytes: &[u8], readers: Readers) -> io::Result<()> {
    if path.symlink_metadata().is_ok() {
        return Err(Errno::EEXIST.into());
    }
    let path = std::path::absolute(path)?;
    fs::create_dir_all(directory(&path))?;
    let _signals = Deferred::new();
    let draft = draft(&path, bytes, readers)?;
    draft.as_file().sync_all()?;
    draft.persist_noclobber(&path)?;
    Ok(())
}

/// Replaces a file that holds `old`. A symbolic link stays one, and the file that it leads to keeps
/// its owner, its mode and its extended attributes.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<HardLinks> {
    let path = path.canonicalize()?;
    let (mut file, meta) = open_to_change(&path)?;
    let _signals = Deferred::new();
    let draft = draft(&path, new, Readers::Owner)?;
    imitate(draft.as_file(), &file, &meta)?;
    draft.as_file().sync_all()?;
    // An editor may have saved the file while a question was open.
    let mut present = Vec::new();
    file.read_to_end(&mut present)?;
    if present != old || path.metadata()?.ino() != meta.ino() {
        return Err(io::Error::other("it has changed since it was read"));
    }
    draft.persist(&path).map_err(|failure| match failure.error.kind() {
        ErrorKind::ResourceBusy => {
            io::Error::other("it is a mount point, so it cannot be replaced")
        }
        _ => failure.error,
    })?;
    Ok(if meta.nlink() > 1 { HardLinks::Parted } else { HardLinks::None })
}

/// A rename checks only the directory's permissions, and root passes any. So the file is checked.
fn open_to_change(path: &Path) -> io::Result<(File, Metadata)> {
    let meta = path.metadata()?;
    if meta.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    Ok((OpenOptions::new().read(true).write(true).open(path)?, meta))
}

fn directory(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// A hidden file beside `path` that holds the bytes, and goes when it is dropped. Its name has no
/// ending that a shell or ripbar would read, in case SIGKILL leaves it behind.
fn draft(path: &Path, bytes: &[u8], readers: Readers) -> io::Result<NamedTempFile> {
    if !may_write(bytes.len()) {
        return Err(Errno::EFBIG.into());
    }
    let mode = readers as u32;
    let open = |name: &Path| OpenOptions::new().write(true).create_new(true).mode(mode).open(name);
    let made = tempfile::Builder::new().prefix(".ripbar-draft-").make_in(directory(path), open);
    let draft = made.map_err(|error| match error.kind() {
        ErrorKind::PermissionDenied => io::Error::other("its directory is not writable"),
        _ => error,
    })?;
    draft.as_file().write_all(bytes)?;
    Ok(draft)
}

/// Gives a draft what the original has beside its text.
fn imitate(draft: &File, original: &File, meta: &Metadata) -> io::Result<()> {
    let own = draft.metadata()?;
    if (own.uid(), own.gid()) != (meta.uid(), meta.gid()) {
        fchown(draft, Some(meta.uid()), Some(meta.gid())).map_err(|error| {
            io::Error::other(format!("its owner and group cannot be kept ({})", describe(&error)))
        })?;
    }
    // On Linux these include the access list and the SELinux label (xattr(7)). Some are for the
    // system alone to set, and a file system may have none.
    for name in original.list_xattr().into_iter().flatten() {
        if let Ok(Some(value)) = original.get_xattr(&name)
            && let Err(error) = draft.set_xattr(&name, &value)
            && matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
        {
            return Err(error);
        }
    }
    draft.set_permissions(Permissions::from_mode(meta.mode() & 0o7777))
}
