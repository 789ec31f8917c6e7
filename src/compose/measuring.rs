//! From SIGWINCH to the new layout: asking for the cursor and the size, and judging the answers.

use std::time::{Duration, Instant};

use super::Compositor;
use super::asking::{self, Purpose};
use super::cover::Presence;
use super::resize::{self, Evidence};
use crate::curses::Point;
use crate::output::Sink;

/// How long a slow terminal takes to read a byte.
const READ_TIME: Duration = Duration::from_micros(5);

impl Compositor {
    /// Notes that the terminal has changed size, even if it has changed back.
    pub fn terminal_resized(&mut self, now: Instant) {
        self.resizes.note(now);
        if let Some(Purpose::Measure(cursor)) = self.asker.purpose() {
            self.tty.return_to_popup(cursor);
        }
        if self.asker.purpose() != Some(Purpose::Start) {
            self.asker.cancel();
        }
    }

    /// Stops waiting for an answer. A relayout that needed it goes ahead without the cursor.
    pub(super) fn give_up(&mut self, now: Instant) {
        if let Some(Purpose::Relayout | Purpose::Measure(_)) = self.asker.give_up() {
            self.relayout(None, now);
        }
    }

    pub(super) fn begin_relayout(&mut self, now: Instant) {
        self.tty.catch_up();
        self.tty.restore_margin();
        if !self.tty.handover.is_in_popup() || self.tty.is_on_backdrop() {
            self.tty.step_back();
        }
        let is_known = !self.was_resized() && !self.tty.screen().cursor().row_in_doubt;
        if is_known || self.is_alternate() {
            self.relayout(Some(self.tty.cursor()), now);
        } else {
            // A question inside a synchronized update would have to wait, so the child's ends too.
            self.tty.wire.end_update();
            if self.tty.model().is_synchronized() {
                self.tty.wire.put(b"\x1b[?2026l");
            }
            self.asker.ask(&mut self.tty, Purpose::Relayout, now);
        }
    }

    /// Makes the new layout from the reported `cursor`. If `corner`, the terminal's last cell,
    /// shows a size other than the signalled one, the next signal is waited for first.
    pub(super) fn measured(&mut self, cursor: Point, corner: Point, now: Instant) {
        let agrees = asking::is_corner(corner, self.cover.frame().layout());
        if !agrees && self.resizes.wait_for_news(now) {
            return self.tty.return_to_popup(cursor);
        }
        self.relayout(Some(cursor), now);
        self.paint(agrees, now);
    }

    /// Paints. If it `checks_size`, asks whether the terminal still had its size when it read that.
    pub(super) fn paint(&mut self, checks_size: bool, now: Instant) {
        self.receipt.ask(&mut self.tty, self.asker.is_mute(), now);
        self.cover.paint(&mut self.tty);
        let may_move = !self.tty.handover.is_in_popup() && !self.tty.screen().cursor().pending_wrap;
        if checks_size && may_move && (self.layout().top() > 0 || self.cover.has_overlays()) {
            self.asker.check_size(&mut self.tty);
        }
    }

    pub(super) fn relayout(&mut self, cursor: Option<Point>, now: Instant) {
        let read_by = self.last_lines + self.asker.delay() + READ_TIME * self.burst;
        let read_by = read_by.min(self.last_lines + self.asker.patience());
        let is_early = self.resizes.first().is_some_and(|first| first < read_by);
        // A terminal may read a synchronized update only when that ends.
        let is_unread = self.tty.model().is_synchronized()
            && !self.tty.screen().quirks().modes.reads_updates_at_once;
        let in_flight = is_early || self.resizes.expects_news() || is_unread;
        let (sizes, at_prompt) = (self.resizes.follow(now), self.forwarder.is_at_prompt());
        let evidence = Evidence { cursor, sizes, in_flight, at_prompt };
        resize::relayout(&mut self.tty, &mut self.cover, evidence);
        // The alternate screen has no history to push anything into.
        let stays_off = self.resizes.holds() && !self.is_alternate();
        self.cover.set_presence(if stays_off { Presence::Off } else { Presence::On });
    }
}
