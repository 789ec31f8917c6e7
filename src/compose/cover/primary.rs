//! What becomes of the primary screen while the child is on the alternate one.

use super::{Cover, Damage};
use crate::compose::snapshot::{Hider, MAX_SIZES, Snapshot};
use crate::compose::tty::Tty;
use crate::curses::{Cell, Size};
use crate::terminals::HiddenResize;

#[derive(Default)]
pub enum Primary {
    #[default]
    Shown,
    /// The alternate screen is shown. `tracked` if mode 1049 saved the cursor, and the terminal is
    /// known to keep that with its text in a resize.
    Hidden { tracked: bool },
    /// Hidden, and a resize was signalled that left the layout as it was. The size may have changed
    /// and changed back.
    Suspect(Box<Snapshot>),
    /// Hidden, and the layout has changed since. The snapshot is from before that.
    Outdated(Box<Snapshot>),
    /// Hidden, and nothing is known of its contents, as after a new layout while it was untracked.
    Lost,
    /// Shown again, and awaiting the relayout that it missed.
    Returned(Box<Snapshot>),
}

impl Cover {
    /// Whether the primary screen is back, and awaits the relayout that it missed.
    pub fn has_returned(&self) -> bool {
        matches!(self.primary, Primary::Returned(_))
    }

    pub fn note_primary_blank(&mut self) {
        self.primary = Primary::Shown;
    }

    /// Notes a relayout on the alternate screen after these `sizes`, which `moves` rows or not.
    pub fn follow_hidden_resize(&mut self, tty: &mut Tty, sizes: &[Size], moves: bool) {
        let mut take = || Snapshot::take(tty, Some(Hider::Child), Vec::new(), false).into();
        self.primary = match std::mem::take(&mut self.primary) {
            Primary::Hidden { tracked: true } if !moves => Primary::Suspect(take()),
            Primary::Hidden { tracked: true } => Primary::Outdated(take()),
            unmoved if !moves => unmoved,
            Primary::Suspect(snapshot) | Primary::Outdated(snapshot) => Primary::Outdated(snapshot),
            _ => Primary::Lost,
        };
        if moves && let Primary::Outdated(snapshot) = &mut self.primary {
            snapshot.hidden_sizes.truncate(MAX_SIZES);
            snapshot.hidden_sizes.extend(sizes);
        }
    }

    /// Notes a switch of screens, which `keeps_cursor` if it was by mode 1049. Returns whether it
    /// has brought back a primary screen whose rows are all foreign.
    pub fn follow_switch(&mut self, tty: &Tty, keeps_cursor: bool) -> bool {
        let tracked = keeps_cursor && tty.screen().quirks().resize.hidden != HiddenResize::Unknown;
        match std::mem::take(&mut self.primary) {
            _ if tty.screen().is_alternate() => self.primary = Primary::Hidden { tracked },
            Primary::Suspect(old) | Primary::Outdated(old) if keeps_cursor => {
                self.primary = Primary::Returned(old)
            }
            Primary::Outdated(_) | Primary::Lost => return true,
            _ => {}
        }
        false
    }

    /// The screen that a relayout starts from: as it was before it was hidden, or else as it is.
    pub fn take_snapshot(&mut self, tty: &mut Tty, in_flight: bool) -> Snapshot {
        match std::mem::take(&mut self.primary) {
            Primary::Returned(snapshot) => return *snapshot,
            other => self.primary = other,
        }
        let covers = (0..tty.layout().terminal().rows).map(|row| self.drawn_row(tty, row).to_vec());
        let (covers, hidden_by) = (covers.collect(), self.used_backdrop.then_some(Hider::Backdrop));
        Snapshot::take(tty, hidden_by, covers, in_flight)
    }

    /// As `shown_row`, but empty unless those cells are surely still on the child's screen.
    fn drawn_row(&self, tty: &Tty, row: u16) -> &[Option<Cell>] {
        let layout = self.shown.layout();
        let is_drawn = match row {
            _ if self.used_backdrop => false,
            _ if row < layout.top() => tty.layout() == layout && !self.is_damaged(Damage::TOP),
            _ if row < layout.top() + layout.child().rows => tty.handover.is_overlaid(),
            _ => !self.is_damaged(Damage::BOTTOM),
        };
        if is_drawn { self.shown_row(row) } else { &[] }
    }
}
