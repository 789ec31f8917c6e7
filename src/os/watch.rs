//! Waits for files to change, however they are saved or come to be.

mod doorbell;
mod notify;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::mount::Mount;
pub use doorbell::Doorbell;
use notify::{FALLBACK, Interest, notify};

/// An editor's save is several steps, and the file is read once they have paused for this long.
const SETTLE: Duration = Duration::from_millis(40);
const MAX_SETTLES: usize = 10;
/// While other files in the directory keep changing, the rests between checks grow to this.
const LONGEST_REST: Duration = Duration::from_millis(500);
/// As many links as Linux follows in one path (path_resolution(7)).
const MAX_LINKS: usize = 40;

/// What tells one version of a file from the next: device, inode, size and ctime (inode(7)).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(u64, u64, u64, i64, i64);

impl Stamp {
    pub fn of(path: &Path) -> Option<Self> {
        let meta = path.metadata().ok().filter(|meta| meta.is_file())?;
        Some(Self(meta.dev(), meta.ino(), meta.size(), meta.ctime(), meta.ctime_nsec()))
    }
}

/// A file or a directory that was read, as it was then.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Sight {
    File(PathBuf, Option<Stamp>),
    /// The files with one extension in a directory. None if that could not be read.
    Listing {
        directory: PathBuf,
        extension: &'static str,
        files: Option<Vec<PathBuf>>,
    },
}

impl Sight {
    fn again(&self) -> Self {
        match self {
            Self::File(path, _) => Self::File(path.clone(), Stamp::of(path)),
            Self::Listing { directory, extension, .. } => Self::Listing {
                directory: directory.clone(),
                extension,
                files: list(directory, extension).ok(),
            },
        }
    }

    fn deciding_directories(&self) -> Vec<(PathBuf, Interest)> {
        match self {
            Self::File(path, _) => deciding_directories(path),
            // A file that is not there has its directory watched for new names.
            Self::Listing { directory, .. } => deciding_directories(&directory.join("*")),
        }
    }
}

/// The paths in a directory that have an extension, in the order of their bytes. Names that start
/// with a dot are left out, as by a shell's `*`: editors give those to their locks and drafts.
fn list(directory: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in directory.read_dir()? {
        let entry = entry?;
        let path = entry.path();
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && path.extension().is_some_and(|it| it == extension) {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

/// The files and directories that something was read from, as they were then. Each is noted before
/// it is read, so that no change between the reading and the watching is missed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Watchlist(Vec<Sight>);

impl Watchlist {
    /// Notes a file, which need not exist.
    pub fn note_file(&mut self, path: &Path) {
        if !self.0.iter().any(|sight| matches!(sight, Sight::File(noted, _) if noted == path)) {
            self.0.push(Sight::File(path.into(), Stamp::of(path)));
        }
    }

    /// Lists the files with an extension in a directory, in name order, and notes which they are.
    pub fn note_listing(
        &mut self,
        directory: &Path,
        extension: &'static str,
    ) -> io::Result<Vec<PathBuf>> {
        let listed = list(directory, extension);
        let files = listed.as_ref().ok().cloned();
        self.0.push(Sight::Listing { directory: directory.into(), extension, files });
        listed
    }
}

pub struct Watch {
    watchlist: Watchlist,
    /// Readable once a directory has changed.
    changes: Option<UnixStream>,
}

impl Watch {
    /// None if the watchlist is empty, so that no thread need be started.
    pub fn new(watchlist: Watchlist) -> Option<Self> {
        (!watchlist.0.is_empty()).then_some(Self { watchlist, changes: None })
    }

    /// Watches these files from now on, in place of the others.
    pub fn follow(&mut self, watchlist: Watchlist) {
        self.watchlist = watchlist;
    }

    /// Returns once any of the files differs from when it was last noted.
    pub fn wait(&mut self) {
        let mut rest = SETTLE;
        loop {
            let directories = self.directories();
            let armed = self.arm(&directories);
            if self.check() {
                drop(armed);
                return self.settle();
            }
            match self.changes.as_ref().filter(|_| armed.is_some()) {
                // A directory was made before its parent was watched.
                Some(_) if directories != self.directories() => {}
                Some(mut changes) => {
                    let since = Instant::now();
                    while !super::wait_readable(changes.as_fd(), Duration::MAX) {}
                    drop(armed);
                    let is_busy = since.elapsed() < LONGEST_REST;
                    rest = if is_busy { LONGEST_REST.min(rest * 3 / 2) } else { SETTLE };
                    std::thread::sleep(rest);
                    // The signals do not say what changed. The next check finds that out.
                    let _ = changes.read(&mut [0; 256]);
                }
                None => std::thread::sleep(FALLBACK),
            }
        }
    }

    /// Notes the files as they are now. Returns whether they differ from the last check.
    fn check(&mut self) -> bool {
        let before = std::mem::take(&mut self.watchlist);
        self.watchlist = Watchlist(before.0.iter().map(Sight::again).collect());
        self.watchlist != before
    }

    /// Waits for a pause in the file's changes, but not for ever.
    fn settle(&mut self) {
        for _ in 0..MAX_SETTLES {
            std::thread::sleep(SETTLE);
            if !self.check() {
                break;
            }
        }
    }

    fn directories(&self) -> BTreeSet<(PathBuf, Interest)> {
        self.watchlist.0.iter().flat_map(Sight::deciding_directories).collect()
    }

    /// Watches the directories for as long as the result is kept. None if any cannot be watched.
    fn arm(&mut self, directories: &BTreeSet<(PathBuf, Interest)>) -> Option<Vec<File>> {
        if self.changes.is_none() {
            let (sender, changes) = UnixStream::pair().ok()?;
            signal_hook::low_level::pipe::register(libc::SIGIO, sender).ok()?;
            nix::sys::signal::SigSet::from(nix::sys::signal::SIGIO).thread_unblock().ok()?;
            self.changes = Some(changes);
        }
        // An open directory would keep the user from unmounting its file system (umount(2), EBUSY).
        let watch = |(path, interest): &(PathBuf, _)| {
            Mount::of(path).is_none().then(|| notify(path, *interest))?
        };
        directories.iter().map(watch).collect()
    }
}

/// The directories in which a change can make a path mean something else: each that holds a link on
/// the way, and the last that exists. If the file is there, its directory can be replaced too.
fn deciding_directories(path: &Path) -> Vec<(PathBuf, Interest)> {
    let reversed = |path: &Path| path.iter().rev().map(PathBuf::from).collect::<Vec<_>>();
    let (mut directories, mut reached, mut rest) = (Vec::new(), PathBuf::new(), reversed(path));
    while let Some(part) = rest.pop().filter(|_| directories.len() <= MAX_LINKS) {
        let next = reached.join(part);
        if let Ok(target) = next.read_link() {
            directories.push((reached.clone(), Interest::Names));
            rest.extend(reversed(&target));
        } else if next.is_dir() {
            reached = next;
        } else {
            if rest.is_empty() {
                directories.extend(reached.parent().map(|parent| (parent.into(), Interest::Names)));
            }
            directories
                .push((reached, if next.exists() { Interest::Contents } else { Interest::Names }));
            break;
        }
    }
    directories
}
