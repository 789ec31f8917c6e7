//! Resizing: when to act on it, and moving to the new layout.

mod cleaner;
mod drift;
mod hidden;
mod keeping;
mod lift;
mod overflow;
mod reflow;
mod relayout;
mod snapshot;
mod stacking;

use std::time::{Duration, Instant};

pub use hidden::Primary;
pub use overflow::OWN_UNSCROLL;
pub use relayout::{Evidence, relayout};

use crate::curses::Size;

/// A resize is acted on once the size has held for this long, or has changed for the longest time.
const SETTLE: Duration = Duration::from_millis(30);
const LONGEST: Duration = Duration::from_millis(500);
/// ripbar's cells stay off the primary screen until a new size has held for this long, since each
/// further step could push them into history. In a drag they stay off for longer.
const HOLD: Duration = Duration::from_millis(120);
const DRAG_HOLD: Duration = Duration::from_millis(500);
/// A resize this soon after the last one is a step of a drag.
const DRAG_STEP: Duration = Duration::from_secs(1);
/// More sizes than a drag has in the longest time.
const MAX_SIZES: usize = 256;
/// How long the news of a resize that the terminal has shown is waited for.
const NEWS_LIMIT: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
enum Hold {
    Until(Instant),
    /// The terminal has changed again since this time. Nothing wakes to end it but that news.
    ForNews(Instant),
}

#[derive(Default)]
pub struct Resizes {
    /// When the terminal was first and last resized since the layout was last made.
    times: Option<(Instant, Instant)>,
    /// The sizes that it has had since.
    sizes: Vec<Size>,
    /// Since when the terminal has had another size than it was said to.
    disagreeing: Option<Instant>,
    /// When the layout last followed a resize, and how long ripbar's cells stay off for that.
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

    /// Notes that the layout follows now, and gives the sizes that it follows.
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

    /// Whether ripbar's cells are to stay off.
    pub fn holds(&self) -> bool {
        self.hold.is_some()
    }

    pub fn hold_due(&self) -> Option<Instant> {
        if let Some(Hold::Until(end)) = self.hold { Some(end) } else { None }
    }

    /// Ends a hold that has had its time, and tells whether it did.
    pub fn end_hold(&mut self, now: Instant) -> bool {
        let is_over = |hold: &mut Hold| match *hold {
            Hold::Until(end) => end <= now,
            Hold::ForNews(since) => since + NEWS_LIMIT <= now,
        };
        self.hold.take_if(is_over).is_some()
    }
}
