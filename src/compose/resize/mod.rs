//! Resizing: when to act on it, and moving to the new layout.

mod cleaner;
mod drift;
mod keeping;
mod lift;
mod overflow;
mod relayout;
mod stacking;

use std::time::{Duration, Instant};

pub use overflow::OWN_UNSCROLL;
pub use relayout::{Evidence, relayout};

use crate::compose::snapshot::MAX_SIZES;
use crate::curses::Size;

/// A resize is acted on once the size has held for `SETTLE`, or has kept changing for `LONGEST`.
const SETTLE: Duration = Duration::from_millis(30);
const LONGEST: Duration = Duration::from_millis(500);
/// ripbar's cells stay off the primary screen until a new size has held for this long, since each
/// further step could push them into history. In a drag they stay off for longer.
const HOLD: Duration = Duration::from_millis(120);
const DRAG_HOLD: Duration = Duration::from_millis(500);
/// A resize this soon after the last one is a step of a drag.
const DRAG_STEP: Duration = Duration::from_secs(1);
/// How long to wait for the SIGWINCH of a resize that a cursor report has already revealed.
const NEWS_LIMIT: Duration = Duration::from_secs(2);

/// How long ripbar's cells stay off the screen after a relayout.
#[derive(Clone, Copy)]
enum Hold {
    Until(Instant),
    /// Until a SIGWINCH that has been expected since this time. No timer is set for `NEWS_LIMIT`.
    ForNews(Instant),
}

#[derive(Default)]
pub struct Resizes {
    /// When the terminal was first and last resized since the layout was last made.
    times: Option<(Instant, Instant)>,
    /// The sizes that the terminal has had since the last relayout.
    sizes: Vec<Size>,
    /// Since when the size that the terminal reports has differed from the signalled one.
    disagreeing: Option<Instant>,
    /// When the layout last followed a resize.
    followed: Option<Instant>,
    hold: Option<Hold>,
}

impl Resizes {
    pub fn note(&mut self, now: Instant) {
        self.times = Some((self.first().unwrap_or(now), now));
        self.disagreeing = None;
    }

    pub fn note_size(&mut self, size: Size) {
        if self.times.is_some() && self.sizes.last() != Some(&size) {
            self.sizes.truncate(MAX_SIZES);
            self.sizes.push(size);
        }
    }

    pub fn first(&self) -> Option<Instant> {
        self.times.map(|(first, _)| first)
    }

    pub fn due(&self) -> Option<Instant> {
        self.times.map(|(first, last)| (last + SETTLE).min(first + LONGEST))
    }

    /// Notes that the reported size differs from the signalled one. Returns whether to wait for
    /// another signal.
    ///
    /// Over ssh and under tmux, SIGWINCH trails the resize, and counting rows in the wrong size
    /// would erase the wrong ones. But a size that was set by hand stays wrong, so the wait ends.
    pub fn wait_for_news(&mut self, now: Instant) -> bool {
        let waits = now < *self.disagreeing.get_or_insert(now) + LONGEST;
        if waits {
            self.times = Some((now, now));
        }
        waits
    }

    /// Notes a relayout, and starts the hold after a resize. Returns the sizes since the last one.
    pub fn follow(&mut self, now: Instant) -> Vec<Size> {
        self.disagreeing = None;
        if let Some((first, last)) = self.times.take() {
            let is_drag = first < last || self.followed.is_some_and(|at| first < at + DRAG_STEP);
            self.hold = Some(Hold::Until(now + if is_drag { DRAG_HOLD } else { HOLD }));
            self.followed = Some(now);
        }
        std::mem::take(&mut self.sizes)
    }

    /// Notes that the terminal had another size by the time that it got the new layout.
    pub fn expect_news(&mut self, now: Instant) {
        self.hold = Some(Hold::ForNews(now));
    }

    pub fn expects_news(&self) -> bool {
        matches!(self.hold, Some(Hold::ForNews(_)))
    }

    /// Whether ripbar's cells are to stay off the screen.
    pub fn holds(&self) -> bool {
        self.hold.is_some()
    }

    pub fn hold_due(&self) -> Option<Instant> {
        if let Some(Hold::Until(end)) = self.hold { Some(end) } else { None }
    }

    /// Ends the hold if its time is up. Returns whether it did.
    pub fn end_hold(&mut self, now: Instant) -> bool {
        let is_over = |hold: &mut Hold| match *hold {
            Hold::Until(end) => end <= now,
            Hold::ForNews(since) => since + NEWS_LIMIT <= now,
        };
        self.hold.take_if(is_over).is_some()
    }
}
