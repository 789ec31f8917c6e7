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

use super::{FALLBACK, Interest, notify_anywhere};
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
        let mut bell =
            Self { directory, has_rung: catch_signal(waker), armed: None, answered: now };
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

    /// Returns whether the directory should be looked at. A change from here on rings again.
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
        self.armed = watched.and_then(|path| notify_anywhere(path, Interest::Names));
        // A directory on the way was made before its parent was watched.
        has_rung.fetch_or(watched != nearest(), SeqCst);
    }
}

fn catch_signal(waker: Waker) -> Option<Arc<AtomicBool>> {
    let has_rung = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(libc::SIGIO, has_rung.clone()).ok()?;
    // SAFETY: waking is a single `send`, which a signal handler may call.
    unsafe { signal_hook::low_level::register(libc::SIGIO, move || waker.wake()) }.ok()?;
    SigSet::from(SIGIO).thread_unblock().ok()?;
    Some(has_rung)
}
