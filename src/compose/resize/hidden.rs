//! What becomes of the primary screen while the child is on the alternate one.

use super::MAX_SIZES;
use super::snapshot::Snapshot;
use crate::compose::tty::Tty;
use crate::curses::Size;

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

impl Primary {
    pub fn is_returned(&self) -> bool {
        matches!(self, Self::Returned(_))
    }

    /// Notes a SIGWINCH on the alternate screen that has left the size as it was.
    pub(super) fn suspect(&mut self, tty: &mut Tty) {
        if let Self::Hidden { tracked: true } = self {
            *self = Self::Suspect(look_behind(tty));
        }
    }

    /// Notes that the layout is about to change on the alternate screen, after these `sizes`.
    pub(super) fn outdate(&mut self, tty: &mut Tty, sizes: &[Size]) {
        *self = match std::mem::take(self) {
            Self::Hidden { tracked: true } => Self::Outdated(look_behind(tty)),
            Self::Suspect(snapshot) | Self::Outdated(snapshot) => Self::Outdated(snapshot),
            _ => Self::Lost,
        };
        if let Self::Outdated(snapshot) = self {
            snapshot.hidden_sizes.truncate(MAX_SIZES);
            snapshot.hidden_sizes.extend(sizes);
        }
    }

    /// Notes that the primary screen is shown again. Returns whether all its rows are now foreign.
    pub fn show(&mut self, restores_cursor: bool) -> bool {
        let (next, is_lost) = match std::mem::take(self) {
            Self::Suspect(snapshot) | Self::Outdated(snapshot) if restores_cursor => {
                (Self::Returned(snapshot), false)
            }
            Self::Outdated(_) | Self::Lost => (Self::Shown, true),
            _ => (Self::Shown, false),
        };
        *self = next;
        is_lost
    }

    pub(super) fn take_returned(&mut self) -> Option<Snapshot> {
        match std::mem::take(self) {
            Self::Returned(snapshot) => return Some(*snapshot),
            other => *self = other,
        }
        None
    }
}

fn look_behind(tty: &mut Tty) -> Box<Snapshot> {
    tty.model_mut().look_behind(Snapshot::of_screen).into()
}
