//! What a terminal can do at a resize, before ripbar has written a byte, that nothing can undo.

use crate::testing::judge::{View, ink};

/// Characters of the overlays in random runs, which the child never prints.
const OVERLAY_INK: [char; 7] = ['#', 'X', 'Y', 'Z', 'O', 'V', 'R'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// An overlay has gone into history in place of what it covered.
    CoveredInHistory,
    /// Because of a line, more or fewer rows are in history than on the bare terminal. So the child
    /// finds other text where it goes back to.
    Displaced,
    /// The bare terminal has itself destroyed text, or parted the cursor from its place in that.
    BareDisturbed,
    /// The child is inside a synchronized frame, which some terminals read only when it ends.
    Unread,
}

/// The two terminals at one moment.
pub struct Pair {
    pub bare: View,
    pub wrapped: View,
    pub cols: usize,
}

impl Pair {
    /// Whether the wrapped terminal has each character as often as the bare one, in any order.
    pub fn has_lost_nothing(&self) -> bool {
        let (bare, wrapped) = (ink(self.bare.rows()), ink(self.wrapped.rows()));
        bare.chars().all(|c| bare.matches(c).count() <= wrapped.matches(c).count())
    }

    fn overlays_in_history(&self) -> usize {
        self.wrapped.history().iter().map(|row| row.text().matches(OVERLAY_INK).count()).sum()
    }

    fn extra_history(&self) -> usize {
        self.wrapped.history().len().wrapping_sub(self.bare.history().len())
    }

    /// The bare terminal's text, and how many cells of its line come before the cursor.
    fn bare_state(&self) -> (String, String, usize) {
        let (view, (row, col)) = (&self.bare, self.bare.cursor());
        let above = Vec::from_iter(view.rows().take(view.history().len() + usize::from(row)));
        let own = above.iter().rev().take_while(|row| row.wraps()).count();
        let start = above.len() - own;
        (ink(view.rows()), ink(above[..start].iter().copied()), own * self.cols + usize::from(col))
    }
}

impl Cause {
    /// Judges by the terminals alone, just before and just after they were resized.
    pub fn of_resize(before: &Pair, after: &Pair) -> Vec<Self> {
        let has_overlay = after.overlays_in_history() > before.overlays_in_history();
        [
            (Self::CoveredInHistory, has_overlay),
            (Self::Displaced, after.extra_history() != before.extra_history()),
            (Self::BareDisturbed, before.bare_state() != after.bare_state()),
        ]
        .into_iter()
        .filter_map(|(cause, holds)| holds.then_some(cause))
        .collect()
    }
}
