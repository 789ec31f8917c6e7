//! What the compositor is waiting for, and until when.

use std::time::{Duration, Instant};

use super::asking::Purpose;
use super::forward::{Backlog, MAX_DEFERRED};
use super::{Compositor, QUIET};

/// A paint waits this long for the end of the child's synchronized frame, or for an answer.
const FRAME_LIMIT: Duration = Duration::from_millis(300);
/// A paint waits this long for the rest of a grapheme cluster.
const CLUSTER_LIMIT: Duration = Duration::from_millis(15);
/// A ZMODEM transfer is dead after this long without a ZDLE (0x18), as it is to its peer.
const TRANSFER_LIMIT: Duration = Duration::from_secs(10);

impl Compositor {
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
        let running = running.into_iter().filter(|_| !self.holds_output());
        waiting.into_iter().chain(running).flatten().min()
    }

    /// Whether plain text may be forwarded before the first answer. It needs no cursor position.
    pub(super) fn may_go_early(&self) -> bool {
        self.asker.purpose() == Some(Purpose::Start)
            && self.resizes.first().is_none()
            && self.tty.deferred_len() < MAX_DEFERRED
    }

    /// Whether a resize has moved the rows that are shown, since the last relayout.
    pub(super) fn was_resized(&self) -> bool {
        self.resizes.first().is_some() || self.cover.primary().is_returned()
    }

    /// Whether mode 1010 has yet to be changed, so that a paint does not scroll the view.
    pub(super) fn wants_view(&self) -> bool {
        self.tty.disturbs_view() && !self.scanner.in_string()
    }

    pub(super) fn awaits_relayout(&self) -> bool {
        let is_outdated = self.was_resized() || self.cover.frame().layout() != self.layout();
        is_outdated && !self.scanner.in_string()
    }

    pub(super) fn holds_output(&self) -> bool {
        self.asker.holds_output() || self.width_due().is_some() || self.awaits_relayout()
    }

    fn can_ask(&self) -> bool {
        !self.asker.is_mute() && self.asker.purpose().is_none()
    }

    pub(super) fn wants_cursor(&self) -> bool {
        self.tty.screen().cursor().row_in_doubt && self.can_ask() && !self.scanner.in_string()
    }

    fn doubts_wrap(&self) -> bool {
        self.tty.deferred_len() == 0 && self.tty.screen().may_have_wrapped_unseen()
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
        let may_start = self.awaits_relayout() && !self.asker.holds_output();
        may_start.then(|| self.resizes.due().unwrap_or(self.last_output))
    }

    pub(super) fn paint_due(&self) -> Option<Instant> {
        let since = self.delayed.filter(|_| !self.scanner.in_string())?;
        let model = self.tty.model();
        let in_frame =
            model.is_synchronized() || model.has_unsure_save() && !self.tty.is_mid_frame();
        let is_asking = self.asker.purpose() == Some(Purpose::Locate) && self.doubts_wrap();
        let in_character = self.scanner.buffer().first().is_some_and(|byte| !byte.is_ascii());
        let may_lose_wrap = self.tty.deferred_len() == 0 && self.tty.may_lose_wrap();
        let in_cluster = in_character || self.forwarder.is_in_cluster() || may_lose_wrap;
        let limit = if in_frame || is_asking {
            Some(FRAME_LIMIT)
        } else {
            in_cluster.then_some(CLUSTER_LIMIT)
        };
        Some(self.pace.postpone(since + limit.unwrap_or_default()))
    }
}
