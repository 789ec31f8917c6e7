//! Everything besides the child's output that changes the model.

use super::{Model, Screen};
use crate::curses::{ChildRow, Layout, Point, Size, TerminalRow};
use crate::input::Visibility;
use crate::output::grid::Grid;
use crate::output::pens::PenId;
use crate::output::{Csi, Drawing, Op, Row};
use crate::terminals::Quirks;

/// Something that ripbar has done to the terminal, or has learnt of it. Rows are the terminal's.
pub enum Fact<'a> {
    Identified(&'a Quirks),
    CellHeight(u16),
    Visibility(Visibility),
    /// The terminal was sent other bytes that have the effect of this operation.
    Imitated(Op, &'a Csi),
    /// An OSC 8 was forwarded, whole or not.
    Link(&'a [u8], bool),
    /// The terminal may have drawn this at the cursor.
    Drawn(Drawing),
    OutputPaused,
    AllRowsUsed,
    /// The child may rely on the numbers of its rows from now on.
    Addressed,
    CursorRowIsForeign,
    /// The terminal may have moved the cursor down, and changed any row.
    LostTrack,
    /// Another program has used the terminal: as `LostTrack`, and the cursor may be anywhere.
    Disowned,
    /// The terminal has reported a cursor that was in doubt. The rows above it are foreign.
    Located(Point),
    ColumnDoubt(u16),
    PendingWrap(bool),
    Raised,
    Lowered,
    /// This many rows were scrolled into history, and the cursor went up with its text.
    Skipped(u16),
    /// This many rows went into history and are blank now. The others stayed in place.
    Evicted(u16),
    /// A resize has moved these rows, of this width, into history.
    InHistory(&'a [Row], u16),
    /// Whether the first row continues a line in history, whose text is not known.
    ContinuesHistory(bool),
    RowDrawn(u16, &'a Row),
    /// The terminal has this layout, these rows from its first one down, and its cursor here.
    Rebuilt(Layout, &'a [Row], Point),
}

impl Model {
    pub fn note(&mut self, fact: Fact) {
        let screen = &mut self.screen;
        match fact {
            Fact::Identified(quirks) => screen.set_quirks(*quirks),
            Fact::CellHeight(pixels) => self.cell_height = pixels,
            Fact::Visibility(visibility) => self.modes.set_visibility(visibility),
            Fact::Imitated(op, csi) => self.apply(op, csi),
            Fact::Link(link, whole) => screen.carriage.set_link(link, whole),
            Fact::Drawn(drawing) => follow_drawing(screen, drawing),
            Fact::OutputPaused => screen.note_used_row(),
            Fact::AllRowsUsed => screen.offscreen.note_used(u16::MAX),
            Fact::Addressed => screen.offscreen.note_addressed(),
            Fact::CursorRowIsForeign => screen.mark_cursor_row_foreign(),
            Fact::LostTrack => screen.lose_track(0),
            Fact::Disowned => disown(screen),
            Fact::Located(at) => locate(screen, at),
            Fact::ColumnDoubt(cols) => screen.carriage.doubt_column(cols),
            Fact::PendingWrap(pending) => screen.carriage.set_pending_wrap(pending),
            Fact::Raised => screen.raise(),
            Fact::Lowered => screen.lower(),
            Fact::Skipped(count) => {
                screen.feed_history(count);
                screen.grid.scroll_up(screen.child_rows(), count, PenId::default());
                screen.carriage.step_to_row(ChildRow(screen.cursor().row.0 - count));
            }
            Fact::Evicted(count) => {
                let continues = screen.row(TerminalRow(count - 1)).may_wrap();
                screen.forget_rows(count);
                screen.offscreen.set_continues_history(continues);
            }
            Fact::InHistory(rows, cols) => {
                let mut scratch = Grid::for_layout(Layout::whole(Size::new(1, cols)));
                for row in rows {
                    scratch.write(TerminalRow(0), row, 0..cols, &mut screen.pens);
                    screen.offscreen.take_line(scratch.line(TerminalRow(0)));
                }
            }
            Fact::ContinuesHistory(continues) => screen.offscreen.set_continues_history(continues),
            Fact::RowDrawn(index, row) => {
                screen.write_cells(TerminalRow(index), row, 0..screen.size().cols)
            }
            Fact::Rebuilt(layout, rows, cursor) => self.rebuild(layout, rows, cursor),
        }
    }

    fn rebuild(&mut self, layout: Layout, rows: &[Row], cursor: Point) {
        let (old_cols, cols) = (self.screen.size().cols, layout.child().cols);
        let hidden_cursor = self.hidden_page.saved.as_ref().map(|saved| saved.row);
        self.screen.rebuild(layout, cursor, hidden_cursor.unwrap_or_default());
        for (index, row) in (0..self.screen.child_rows().end).zip(rows) {
            self.screen.write_cells(TerminalRow(index), row, 0..cols);
        }
        self.motion.resize(cols);
        self.hidden_page.margins = None;
        let slots = [&mut self.page.saved, &mut self.hidden_page.saved, &mut self.switch_slot];
        for saved in slots.into_iter().flatten() {
            saved.row = saved.row.min(layout.last_child_row());
            saved.pending_wrap &= cols == old_cols;
            saved.col = saved.col.min(cols - 1);
        }
    }
}

fn follow_drawing(screen: &mut Screen, drawing: Drawing) {
    screen.offscreen.note_addressed();
    let row = screen.cursor_row().0;
    match drawing {
        Drawing::Text { size, is_blank } if screen.carriage.has_room_for(size) => {
            screen.carriage.doubt_column(screen.cursor().col_doubt + size.cols);
            screen.grid.mark_foreign(row..row + if is_blank { 0 } else { size.rows });
        }
        Drawing::Clear => disown(screen),
        _ => screen.lose_track(0),
    }
}

fn disown(screen: &mut Screen) {
    screen.forget_rows(screen.child_rows().end);
    screen.place_cursor(Point::default());
    screen.carriage.set_pending_wrap(false);
    screen.lose_track(screen.layout().top());
}

/// Moves the cursor to `at`, and the rows along with it.
fn locate(screen: &mut Screen, at: Point) {
    let (guess, rows) = (screen.cursor_point(), screen.child_rows());
    screen.place_cursor(at);
    let at = screen.cursor_point();
    match at.row.checked_sub(guess.row) {
        Some(0) => {}
        Some(down) => screen.grid.scroll_down(rows.clone(), down, PenId::default()),
        None => {
            screen.grid.scroll_up(rows.clone(), guess.row - at.row, PenId::default());
            screen
                .offscreen
                .set_continues_history(rows.start == 0 || screen.offscreen.continues_history());
        }
    }
    screen.carriage.step_to_col(at.col, screen.cursor().pending_wrap && at.col == guess.col);
    for row in rows {
        let line = screen.grid.line(TerminalRow(row));
        line.foreign = row < at.row + u16::from(at.col > 0) || !line.is_untouched();
    }
}
