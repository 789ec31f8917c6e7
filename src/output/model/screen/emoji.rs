//! Emoji that U+FE0F, the emoji selector, makes wide after they have been printed.

use unicode_width::UnicodeWidthStr;

use super::Screen;
use crate::output::Wrap;

pub const EMOJI_SELECTOR: char = '\u{fe0f}';

impl Screen {
    /// Widens the character before the cursor for U+FE0F. Returns false if the selector does not
    /// widen it, or the model cannot follow that.
    #[cold]
    pub(in crate::output) fn widen_emoji(&mut self) -> bool {
        let is_at_edge = self.cursor.pending_wrap;
        let can_follow = self.quirks.text.selector_widens_emoji
            && !self.has_side_margins()
            && self.size.cols > 2
            && (self.autowraps || !is_at_edge);
        let base = self.cursor.col.checked_sub((!is_at_edge).into()).filter(|_| can_follow);
        let Some(mut col) = base else { return false };
        let (_, cell) = self.character(self.cursor_row(), col);
        let text = format!("{}{EMOJI_SELECTOR}", cell.text);
        if cell.wide || text.width() != 2 {
            return false;
        }
        self.sweep_pens();
        if is_at_edge {
            let eraser = self.pens.intern(&cell.pen.eraser());
            self.cursor_line().erase(col..col + 1, eraser);
            // kitty 0.41 goes on writing to the old row until its read ends, because
            // `draw_text_loop` in `screen.c` keeps pointers to that row. So both rows are foreign.
            self.mark_cursor_row_foreign();
            self.wrap(Wrap::Padded);
            self.mark_cursor_row_foreign();
            col = 0;
        }
        let (pen, end) = (self.pens.intern(&cell.pen), self.size.cols);
        self.cursor_line().put_cluster(col, &text, true, pen);
        self.step_to_col((col + 2).min(end - 1), col + 2 == end);
        true
    }
}
