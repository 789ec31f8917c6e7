//! What the compositor is waiting for, and until when.

use std::time::{Duration, Instant};

use super::asking::Purpose;
use super::forward::{Backlog, MAX_DEFERRED};
use super::{Compositor, QUIET};
use crate::terminals::SavedWrap;

/// A paint waits this long for the end of the child's synchronized update, or for an answer.
const UPDATE_LIMIT: Duration = Duration::from_millis(300);
/// A paint waits this long for the rest of a grapheme cluster.
const CLUSTER_LIMIT: Duration = Duration::from_millis(15);
/// A ZMODEM transfer is dead after this long without a ZDLE (0x18), as it is to its peer.
const TRANSFER_LIMIT: Duration = Duration::from_secs(10);

/// Whose turn it is. Where several hold at once, the first counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// The child's output waits for the terminal to say where its cursor is.
    AwaitsAnswer,
    /// The size or the lines have changed, and the output waits for the new layout.
    AwaitsRelayout,
    /// The output waits for the resize that the child's DECCOLM should bring.
    AwaitsWidth,
    /// There is a backlog of output, and nothing holds it up.
    Forwarding,
    /// All output has been dealt with, so ripbar may ask and paint.
    Idle,
}

impl Compositor {
    pub(super) fn phase(&self) -> Phase {
        match self.forwarder.backlog() {
            _ if self.asker.holds_output() => Phase::AwaitsAnswer,
            _ if self.awaits_relayout() => Phase::AwaitsRelayout,
            Some(Backlog::AwaitsWidth) => Phase::AwaitsWidth,
            Some(Backlog::Held | Backlog::AwaitsRow) => Phase::Forwarding,
            None => Phase::Idle,
        }
    }

    /// When `tick` must next be called.
    pub fn deadline(&self) -> Option<Instant> {
        let waiting =
            [self.answer_due(), self.relayout_due(), self.width_due(), self.transfer_due()];
        let awaits_quiet = self.scanner.holds_string()
            || self.wants_cursor()
            || self.cover.is_suspect()
            || self.wants_view();
        let quiet = awaits_quiet.then(|| self.last_output + QUIET);
        let running = [self.paint_due(), quiet, self.resizes.hold_due()];
        let is_running = matches!(self.phase(), Phase::Forwarding | Phase::Idle);
        let running = running.into_iter().filter(|_| is_running);
        waiting.into_iter().chain(running).flatten().min()
    }

    /// Whether plain text may be forwarded before the first answer. It needs no cursor position.
    pub(super) fn may_go_early(&self) -> bool {
        self.asker.purpose() == Some(Purpose::Start)
            && self.resizes.first().is_none()
            && self.tty.deferred().len() < MAX_DEFERRED
    }

    /// Whether a resize has moved the rows that are shown, since the last relayout.
    pub(super) fn was_resized(&self) -> bool {
        self.resizes.first().is_some() || self.cover.has_returned()
    }

    /// Whether mode 1010 has yet to be changed, so that a paint does not scroll the view.
    pub(super) fn wants_view(&self) -> bool {
        self.view.is_disturbed(&self.tty) && !self.scanner.in_string()
    }

    pub(super) fn awaits_relayout(&self) -> bool {
        let is_outdated = self.was_resized() || self.cover.frame().layout() != self.layout();
        is_outdated && !self.scanner.in_string()
    }

    fn can_ask(&self) -> bool {
        !self.asker.is_mute() && self.asker.purpose().is_none()
    }

    pub(super) fn wants_cursor(&self) -> bool {
        self.tty.screen().cursor().row_in_doubt && self.can_ask() && !self.scanner.in_string()
    }

    /// Whether a wrap may be pending that stepping away would lose for good.
    fn may_lose_wrap(&self) -> bool {
        let (screen, cursor) = (self.tty.screen(), self.tty.screen().cursor());
        self.tty.deferred().is_empty()
            && cursor.col_doubt > 0
            && cursor.col.saturating_add(cursor.col_doubt) >= screen.size().cols
            && screen.quirks().wrap.saved != SavedWrap::Restored
    }

    fn doubts_wrap(&self) -> bool {
        self.tty.deferred().is_empty() && self.tty.screen().carriage.may_have_wrapped_unseen()
    }

    /// Whether to ask, before a paint, if the child's text has wrapped. Otherwise moving the rows
    /// would lose a pending wrap that is in doubt, and an overlay would send them into history.
    pub(super) fn wants_wrap(&self) -> bool {
        self.doubts_wrap() && self.can_ask() && !self.tty.model().is_synchronized()
    }

    pub(super) fn answer_due(&self) -> Option<Instant> {
        self.asker.due(self.may_go_early() && self.accepts_output())
    }

    pub(super) fn width_due(&self) -> Option<Instant> {
        let awaits = self.forwarder.backlog() == Some(Backlog::AwaitsWidth);
        awaits.then(|| self.last_output + self.asker.patience())
    }

    pub(super) fn transfer_due(&self) -> Option<Instant> {
        self.is_in_transfer().then(|| self.last_transfer + TRANSFER_LIMIT)
    }

    pub(super) fn relayout_due(&self) -> Option<Instant> {
        let may_start = self.phase() == Phase::AwaitsRelayout;
        may_start.then(|| self.resizes.due().unwrap_or(self.last_output))
    }

    pub(super) fn paint_due(&self) -> Option<Instant> {
        let since = self.delayed.filter(|_| !self.scanner.in_string())?;
        let model = self.tty.model();
        let in_update =
            model.is_synchronized() || model.has_unsure_save() && !self.tty.wire.is_in_update();
        let is_asking = self.asker.purpose() == Some(Purpose::Locate) && self.doubts_wrap();
        let in_character = self.scanner.buffer().first().is_some_and(|byte| !byte.is_ascii());

        let in_cluster = in_character || self.forwarder.is_in_cluster() || self.may_lose_wrap();
        let limit = if in_update || is_asking {
            Some(UPDATE_LIMIT)
        } else {
            in_cluster.then_some(CLUSTER_LIMIT)
        };
        Some(self.pace.postpone(since + limit.unwrap_or_default()))
    }
}
