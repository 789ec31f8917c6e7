//! Keeping a wrap on the child's last row soft, on a terminal with `hardened_by_region` (VTE).
//!
//! Such a terminal breaks the line only if the wrap itself scrolls. So the screen is scrolled
//! first and the cursor goes up with its row. All of that is relative, and draws nothing.

use super::Tty;
use crate::curses::{Color, TerminalRow};
use crate::output::{Sink, would_wrap};

impl Tty {
    /// Whether a wrap that scrolls would be made hard, where a bare terminal leaves it soft.
    #[inline]
    pub fn hardens_wraps(&self) -> bool {
        let (screen, layout) = (self.screen(), self.layout());
        screen.quirks().wrap.hardened_by_region
            && layout.bottom() > 0
            && screen.margins().bottom == layout.last_child_row()
    }

    pub(super) fn print_softly(&mut self, mut text: &str) {
        while text.is_ascii() && self.screen().carriage.autowraps() {
            let (cursor, cols) = (self.screen().cursor(), self.screen().size().cols);
            let room = if cursor.pending_wrap { 0 } else { usize::from(cols - cursor.col) };
            if text.len() <= room {
                return self.fence().print(text);
            }
            // Scrolling loses a pending wrap, so it is done before the row fills.
            let (piece, rest) = text.split_at(room + 1);
            self.scroll_ahead();
            self.fence().print(piece);
            text = rest;
        }
        text.chars().for_each(|c| self.print_char_softly(c));
    }

    pub(super) fn print_char_softly(&mut self, c: char) {
        if self.hardens_wraps() && would_wrap(self.screen(), c) {
            self.scroll_ahead();
        }
        self.fence().print_char(c);
    }

    /// Scrolls now if the next wrap would. The model is not told: it scrolls at the wrap itself.
    fn scroll_ahead(&mut self) {
        let (screen, cursor) = (self.screen(), self.screen().cursor());
        let scrolls = cursor.row == screen.margins().bottom && !screen.carriage.has_side_margins();
        let is_foreign = screen.is_foreign(TerminalRow(screen.cursor_point().row));
        let is_unsure = cursor.is_in_doubt() || cursor.wrap_in_doubt || is_foreign;
        let pending_wrap = cursor.pending_wrap;
        if !scrolls || cursor.row_in_doubt || (pending_wrap && is_unsure) {
            return;
        }
        if cursor.pen.style.bg == Color::Default {
            self.child().put(b"\x1bD\x1b[A");
        } else {
            // IND fills the new row with the pen's background, and a wrap does not.
            self.child().put(b"\x1b7\x1b[49m\x1bD\x1b8\x1b[A");
            self.handover.note_save(false);
        }
        if pending_wrap {
            self.renew_pending_wrap();
        }
    }
}
