//! Emoji that U+FE0F, the emoji selector, makes wide after they have been printed.

use unicode_width::UnicodeWidthStr;

use super::Screen;
use crate::output::Wrap;

pub const SELECTOR: char = '\u{fe0f}';

/// Widens the character before the cursor for U+FE0F. Returns false if the selector does not
/// widen it, or the model cannot follow that.
#[cold]
pub fn widen(screen: &mut Screen) -> bool {
    let is_at_edge = screen.cursor().pending_wrap;
    let can_follow = screen.quirks().text.selector_widens_emoji
        && !screen.carriage.has_side_margins()
        && screen.size().cols > 2
        && (screen.carriage.autowraps() || !is_at_edge);
    let base = screen.cursor().col.checked_sub((!is_at_edge).into()).filter(|_| can_follow);
    let Some(mut col) = base else { return false };
    let (_, cell) = screen.grid.character(screen.cursor_row(), col, &screen.pens);
    let text = format!("{}{SELECTOR}", cell.text);
    if cell.wide || text.width() != 2 {
        return false;
    }
    screen.sweep_pens();
    if is_at_edge {
        let eraser = screen.pens.intern(&cell.pen.eraser());
        screen.cursor_line().erase(col..col + 1, eraser);
        // kitty 0.41 goes on writing to the old row until its read ends, because
        // `draw_text_loop` in `screen.c` keeps pointers to that row. So both rows are foreign.
        screen.mark_cursor_row_foreign();
        screen.wrap(Wrap::Padded);
        screen.mark_cursor_row_foreign();
        col = 0;
    }
    let (pen, end) = (screen.pens.intern(&cell.pen), screen.size().cols);
    screen.cursor_line().put_cluster(col, &text, true, pen);
    screen.carriage.step_to_col((col + 2).min(end - 1), col + 2 == end);
    true
}
