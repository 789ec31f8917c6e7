//! Tells the event loop that the names in one directory may have changed, with no thread.
//!
//! It is only for a directory in memory, such as `/run`, since the loop itself opens it.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use nix::sys::signal::{SIGIO, SigSet};

use super::notify::{FALLBACK, Interest, notify};
use crate::os::signals;
use crate::os::waker::Waker;

/// While the directory keeps changing, the bell is answered no more often than this.
const REST: Duration = Duration::from_millis(200);

pub struct Doorbell {
    directory: &'static Path,
    /// Set by any SIGIO, a `Watch`'s too. None if that signal cannot be caught.
    has_rung: Option<Arc<AtomicBool>>,
    /// The directory that is being watched. None where the system cannot do that.
    armed: Option<File>,
    answered: Instant,
}

impl Doorbell {
    /// The directory need not exist yet.
    pub fn new(directory: &'static Path, waker: Waker, now: Instant) -> Self {
        let has_rung = signals::flag(SIGIO, waker).ok();
        let has_rung = has_rung.filter(|_| SigSet::from(SIGIO).thread_unblock().is_ok());
        let mut bell = Self { directory, has_rung, armed: None, answered: now };
        bell.arm();
        bell
    }

    /// When `answer` must next be called.
    pub fn deadline(&self) -> Option<Instant> {
        match (&self.armed, &self.has_rung) {
            (Some(_), Some(has_rung)) => has_rung.load(SeqCst).then(|| self.answered + REST),
            _ => Some(self.answered + FALLBACK),
        }
    }

    /// Returns whether the directory should be read again. A change from here on rings again.
    pub fn answer(&mut self, now: Instant) -> bool {
        let is_due = self.deadline().is_some_and(|due| due <= now);
        if is_due {
            self.answered = now;
            self.arm();
        }
        is_due
    }

    fn arm(&mut self) {
        let Some(has_rung) = &self.has_rung else { return };
        self.armed = None;
        has_rung.store(false, SeqCst);
        let nearest = || self.directory.ancestors().find(|path| path.is_dir());
        let watched = nearest();
        self.armed = watched.and_then(|path| notify(path, Interest::Names));
        // A directory on the way was made before its parent was watched.
        has_rung.fetch_or(watched != nearest(), SeqCst);
    }
}
