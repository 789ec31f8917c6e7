//! Waits for files to change, however they are saved.

use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::time::Duration;

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

/// An editor's save is several steps, and the file is read once they have paused for this long.
const SETTLE: Duration = Duration::from_millis(40);
/// How often the files are looked at where they cannot be watched.
const FALLBACK: Duration = Duration::from_secs(2);

/// What tells one version of a file from the next.
type Stamp = Option<(u64, u64, i64, i64)>;

pub struct Watch {
    paths: Vec<PathBuf>,
    stamps: Vec<Stamp>,
    inotify: Option<Inotify>,
}

impl Watch {
    /// Notes the files as they are now. A path whose directory does not exist is left out.
    pub fn new(mut paths: Vec<PathBuf>) -> Option<Self> {
        paths.retain(|path| path.parent().is_some_and(|directory| directory.is_dir()));
        (!paths.is_empty()).then(|| Self { stamps: stamps(&paths), paths, inotify: None })
    }

    /// Returns once a file differs from when it was last noted.
    pub fn wait(&mut self) {
        loop {
            let watching = self.arm();
            let now = stamps(&self.paths);
            if now != std::mem::replace(&mut self.stamps, now.clone()) {
                return;
            }
            match self.inotify.as_ref().filter(|_| watching) {
                Some(inotify) => {
                    let _ = inotify.read_events();
                    for _ in 0..10 {
                        if !super::wait_readable(inotify.as_fd(), SETTLE)
                            || inotify.read_events().is_err()
                        {
                            break;
                        }
                    }
                }
                None => std::thread::sleep(FALLBACK),
            }
        }
    }

    /// Watches directories, because a save by rename replaces the file. For a link, that is the
    /// link's directory and its target's.
    fn arm(&mut self) -> bool {
        self.inotify = self.inotify.take().or_else(|| Inotify::init(InitFlags::IN_CLOEXEC).ok());
        let Some(inotify) = &self.inotify else { return false };
        let events = AddWatchFlags::IN_CLOSE_WRITE
            | AddWatchFlags::IN_MOVED_TO
            | AddWatchFlags::IN_CREATE
            | AddWatchFlags::IN_DELETE
            | AddWatchFlags::IN_MOVE_SELF;
        let targets = self.paths.iter().filter_map(|path| path.canonicalize().ok());
        self.paths.iter().cloned().chain(targets).all(|path| {
            path.parent().is_some_and(|directory| inotify.add_watch(directory, events).is_ok())
        })
    }
}

fn stamps(paths: &[PathBuf]) -> Vec<Stamp> {
    let stamp = |path: &PathBuf| {
        path.metadata().ok().map(|meta| (meta.ino(), meta.size(), meta.ctime(), meta.ctime_nsec()))
    };
    paths.iter().map(stamp).collect()
}
