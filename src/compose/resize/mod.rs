//! Resizing: when to act on it, and moving to the new layout.

mod overflow;
mod reflow;
mod relayout;
mod snapshot;

use std::time::{Duration, Instant};

pub use overflow::OWN_UNSCROLL;
pub use relayout::{Evidence, relayout};

/// A resize is acted on once the size has held for this long, or has changed for the longest time.
const SETTLE: Duration = Duration::from_millis(30);
const LONGEST: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Resizes {
    /// When the terminal was first and last resized since the layout was last made.
    times: Option<(Instant, Instant)>,
    /// Since when the terminal has had another size than it was said to.
    disagreeing: Option<Instant>,
}

impl Resizes {
    pub fn note(&mut self, now: Instant) {
        *self = Self { times: Some((self.first().unwrap_or(now), now)), disagreeing: None };
    }

    pub fn first(&self) -> Option<Instant> {
        self.times.map(|(first, _)| first)
    }

    pub fn due(&self) -> Option<Instant> {
        self.times.map(|(first, last)| (last + SETTLE).min(first + LONGEST))
    }

    /// Notes that the terminal has another size than it was said to, and tells whether to wait.
    ///
    /// Over ssh and under tmux, news of a resize trails the resize, and counting rows in the wrong
    /// size would erase the wrong ones. But a size that was set by hand stays wrong for good.
    pub fn wait_for_news(&mut self, now: Instant) -> bool {
        let waits = now < *self.disagreeing.get_or_insert(now) + LONGEST;
        if waits {
            self.times = Some((now, now));
        }
        waits
    }
}
