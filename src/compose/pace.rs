//! Telling a flood from other output, so that it is not painted over after every read.
//!
//! A paint can mean moving every row and moving it back. In a flood the next read would undo that
//! before anyone saw it, so it waits for a lull, or for enough output to pay for it.

use std::time::{Duration, Instant};

/// This much output within this time is a flood.
const FLOOD_BYTES: usize = 48 * 1024;
const FLOOD_TIME: Duration = Duration::from_millis(8);
const LULL: Duration = Duration::from_millis(1);
/// No paint waits for more output than this.
pub const MAX_UNPAINTED: usize = 256 * 1024;

pub struct Pace {
    /// When counting last began, and how many bytes have come since.
    counted_from: Instant,
    count: usize,
    last_output: Instant,
    unpainted: usize,
    is_flood: bool,
}

impl Pace {
    pub fn new(now: Instant) -> Self {
        Self { counted_from: now, count: 0, last_output: now, unpainted: 0, is_flood: false }
    }

    #[inline(always)]
    pub fn is_flood(&self) -> bool {
        self.is_flood
    }

    pub fn note_output(&mut self, len: usize, now: Instant) {
        if now >= self.counted_from + FLOOD_TIME {
            self.is_flood = self.count >= FLOOD_BYTES && now < self.last_output + FLOOD_TIME;
            self.counted_from = now;
            self.count = 0;
        }
        self.count += len;
        self.is_flood |= self.count >= FLOOD_BYTES;
        self.unpainted = self.unpainted.saturating_add(len);
        self.last_output = now;
    }

    pub fn note_paint(&mut self) {
        self.unpainted = 0;
    }

    /// Delays a paint that is `due` until a lull, in a flood that has not reached `MAX_UNPAINTED`.
    pub fn postpone(&self, due: Instant) -> Instant {
        let waits = self.is_flood && self.unpainted < MAX_UNPAINTED;
        if waits { due.max(self.last_output + LULL) } else { due }
    }
}
