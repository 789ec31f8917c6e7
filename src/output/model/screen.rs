//! The virtual screen: the cells and the cursor that a bare terminal of the child's size would have.
//!
//! It also records what it cannot know: which rows are foreign, and whether the cursor is in doubt.

use std::mem::take;
use std::ops::Range;

use super::cursor::{Cursor, Margins};
use crate::curses::{ChildRow, Layout, Point, Size, TerminalRow};
use crate::output::grid::Grid;
use crate::output::line::Line;
use crate::output::pen::{PenId, Pens, SgrKey};
use crate::output::{Csi, Drawing, Pen, Row, Wrap};
use crate::terminals::Quirks;

#[derive(getset::CopyGetters, getset::Getters, getset::MutGetters, getset::Setters)]
pub struct Screen {
    /// Where the child's rows are now, and where they are when the top lines are shown.
    #[getset(get_copy = "pub")]
    layout: Layout,
    #[getset(get_copy = "pub")]
    ripped_layout: Layout,
    /// How many of the primary screen's rows have been in use, blank or not.
    #[getset(get_copy = "pub", set = "pub")]
    used_rows: u16,
    /// The child has named a row of the primary screen, asked for one, or drawn an image there.
    #[getset(get_copy = "pub")]
    is_addressed: bool,
    #[getset(get_copy = "pub")]
    size: Size,
    #[getset(get = "pub", set = "pub")]
    quirks: Quirks,
    #[getset(get_mut = "pub(super)")]
    grid: Grid,
    /// The screen that is not shown. The alternate one has no grid until it is first used.
    hidden_grid: Option<Grid>,
    #[getset(get_copy = "pub")]
    is_alternate: bool,
    pens: Pens,
    /// The number of the cursor's pen, once something has been written with it.
    pen_id: Option<PenId>,
    #[getset(get = "pub")]
    cursor: Cursor,
    #[getset(get_copy = "pub", set = "pub(super)")]
    margins: Margins,
    #[getset(get_copy = "pub", set = "pub(super)")]
    autowraps: bool,
}

/// A grid has the child's rows and a spare one for each top line.
fn new_grid(layout: Layout) -> Grid {
    Grid::new(Size::new(layout.top() + layout.child().rows, layout.child().cols))
}

impl Screen {
    pub(super) fn new(layout: Layout, quirks: Quirks) -> Self {
        Self {
            layout,
            ripped_layout: layout,
            used_rows: 0,
            is_addressed: false,
            size: layout.child(),
            quirks,
            grid: new_grid(layout),
            hidden_grid: None,
            is_alternate: false,
            pens: Pens::default(),
            pen_id: None,
            cursor: Cursor::default(),
            margins: Margins::full(layout.child()),
            autowraps: true,
        }
    }

    /// The pen may be changed through this, so its number is looked up again afterwards.
    pub(super) fn cursor_mut(&mut self) -> &mut Cursor {
        self.pen_id = None;
        &mut self.cursor
    }

    /// Where the cursor is on the terminal.
    pub fn cursor_point(&self) -> Point {
        Point::new(self.cursor.row.0 + self.layout.top(), self.cursor.col)
    }

    /// The point of the child's area that reported positions count from.
    pub fn origin(&self) -> Point {
        let counts = self.cursor.origin && !self.quirks.reports_absolute_position;
        if counts { Point::new(self.margins.top.0, self.margins.left) } else { Point::default() }
    }

    #[inline]
    pub fn has_side_margins(&self) -> bool {
        self.margins.left > 0 || self.margins.right < self.size.cols - 1
    }

    #[inline]
    pub(super) fn is_between_sides(&self) -> bool {
        (self.margins.left..=self.margins.right).contains(&self.cursor.col)
    }

    /// The column after the last one that text can reach from the cursor.
    #[inline]
    pub(super) fn text_end(&self) -> u16 {
        if self.cursor.col <= self.margins.right { self.margins.right + 1 } else { self.size.cols }
    }

    /// Whether so many bytes of text surely stay on the cursor's row. A character never takes more
    /// columns than it has bytes.
    #[inline]
    pub fn stays_in_row(&self, len: usize) -> bool {
        let reach = usize::from(self.cursor.col) + usize::from(self.cursor.col_doubt) + len;
        !self.cursor.pending_wrap
            && reach <= usize::from(self.size.cols)
            && !self.has_side_margins()
    }

    /// Whether rows that scroll off the top margin go into the terminal's history.
    #[inline]
    pub fn feeds_history(&self) -> bool {
        !self.is_alternate && self.margins.top == ChildRow(0) && !self.has_side_margins()
    }

    /// Whether the first row continues one that has gone into the terminal's history.
    pub fn continues_history(&self) -> bool {
        self.grid.continues_history
    }

    pub fn set_continues_history(&mut self, continues: bool) {
        self.grid.continues_history = continues;
    }

    /// The child's rows on the terminal.
    pub fn child_rows(&self) -> Range<u16> {
        self.layout.top()..self.layout.top() + self.size.rows
    }

    #[inline(always)]
    pub(super) fn cursor_line(&mut self) -> &mut Line {
        self.grid.line(self.cursor_row())
    }

    #[inline]
    pub(super) fn cursor_row(&self) -> TerminalRow {
        TerminalRow(self.cursor_point().row)
    }

    pub fn is_foreign(&self, row: TerminalRow) -> bool {
        self.grid.is_foreign(row)
    }

    pub fn wraps(&self, row: TerminalRow) -> bool {
        self.grid.wraps(row)
    }

    /// Follows the deletion of the top lines.
    pub fn raise(&mut self) {
        let continues = self.grid.continues_history;
        self.grid.scroll_up(0..self.child_rows().end, self.layout.top(), PenId::default());
        self.grid.continues_history = continues;
        self.layout = self.layout.raised();
    }

    /// Follows the insertion of rows for the top lines.
    pub fn lower(&mut self) {
        self.layout = self.ripped_layout;
        self.grid.scroll_down(0..self.child_rows().end, self.layout.top(), PenId::default());
    }

    pub fn row(&mut self, row: TerminalRow) -> Row {
        self.grid.read(row, &self.pens)
    }

    pub fn write_row(&mut self, row: TerminalRow, source: &Row) {
        self.grid.write(row, source, 0..self.size.cols, &mut self.pens);
    }

    /// The child's area as text, one line a row.
    pub fn text(&mut self) -> String {
        self.child_rows().map(|row| self.row(TerminalRow(row)).text() + "\n").collect()
    }

    /// Records that the terminal's first rows were moved into its history and are blank now.
    pub fn forget_rows(&mut self, count: u16) {
        self.grid.clear(0..count, PenId::default());
        self.grid.continues_history = false;
    }

    /// Follows a scroll into history that the cursor went along with.
    pub fn skip_rows(&mut self, count: u16) {
        self.grid.scroll_up(self.child_rows(), count, PenId::default());
        self.cursor.row.0 -= count;
    }

    /// Notes that the child may rely on the numbers of its rows from now on.
    #[inline]
    pub fn note_addressed(&mut self) {
        self.is_addressed |= !self.is_alternate;
    }

    #[inline]
    pub(super) fn note_used_row(&mut self) {
        if !self.is_alternate {
            self.used_rows = self.used_rows.max(self.cursor.row.0 + 1);
        }
    }

    pub(super) fn doubt_column(&mut self, cols: u16) {
        self.cursor.col_doubt = cols;
    }

    pub fn mark_cursor_row_foreign(&mut self) {
        self.cursor_line().foreign = true;
    }

    /// Records that the cell under the cursor may not be the terminal's. It is then not printed
    /// again to make a wrap pending.
    pub(super) fn doubt_cursor_cell(&mut self) {
        self.cursor.col_doubt = self.cursor.col_doubt.max(self.cursor.pending_wrap.into());
    }

    /// Whether something of this size fits from the cursor on, with no wrap and no scroll.
    pub fn has_room_for(&self, size: Size) -> bool {
        let cursor = &self.cursor;
        let end = cursor.col.saturating_add(cursor.col_doubt).saturating_add(size.cols);
        !cursor.row_in_doubt
            && end < self.text_end()
            && cursor.row.0 + size.rows <= self.margins.bottom.0 + 1
    }

    /// Records that the terminal may have drawn this at the cursor, and tells whether that lost
    /// track of the cursor's row.
    pub fn follow_drawing(&mut self, drawing: Drawing) -> bool {
        self.note_addressed();
        let row = self.cursor_row().0;
        match drawing {
            Drawing::Text { size, is_blank } if self.has_room_for(size) => {
                self.cursor.col_doubt += size.cols;
                self.grid.mark_foreign(row..row + if is_blank { 0 } else { size.rows });
                false
            }
            Drawing::Clear => {
                self.disown();
                true
            }
            _ => {
                self.lose_track(0);
                true
            }
        }
    }

    /// Records that the terminal may have moved the cursor, and changed the rows from `first` on.
    pub fn lose_track(&mut self, first: u16) {
        self.cursor.row_in_doubt = true;
        self.cursor.col_doubt = self.cursor.col_doubt.max(1);
        self.grid.mark_foreign(first..self.child_rows().end);
    }

    /// As `lose_track` of the child's rows, where the cursor may also have moved up.
    pub(super) fn lose_track_upward(&mut self) {
        let top = self.margins.top;
        self.cursor.row = if self.cursor.row >= top { top } else { ChildRow(0) };
        self.lose_track(self.layout.top());
    }

    /// Records that someone else has had the terminal: the cursor may be anywhere.
    pub fn disown(&mut self) {
        self.forget_rows(self.child_rows().end);
        self.place_cursor(Point::default());
        self.cursor.pending_wrap = false;
        self.lose_track(self.layout.top());
    }

    fn place_cursor(&mut self, at: Point) {
        self.cursor.row = self.layout.nearest_child_row(TerminalRow(at.row));
        self.cursor.col = at.col.min(self.size.cols - 1);
        self.cursor.row_in_doubt = false;
        self.cursor.col_doubt = 0;
    }

    /// Takes the terminal's word for where a cursor in doubt is. What lies above it stays foreign.
    pub fn locate(&mut self, at: Point) {
        let (guess, rows) = (self.cursor_point(), self.child_rows());
        self.place_cursor(at);
        let at = self.cursor_point();
        match at.row.checked_sub(guess.row) {
            Some(0) => {}
            Some(down) => self.grid.scroll_down(rows.clone(), down, PenId::default()),
            None => self.grid.scroll_up(rows.clone(), guess.row - at.row, PenId::default()),
        }
        self.cursor.pending_wrap &= at.col == guess.col;
        for row in rows {
            let line = self.grid.line(TerminalRow(row));
            line.foreign = row < at.row + u16::from(at.col > 0) || !line.is_untouched();
        }
    }

    /// The row is about to be known again, but not where the rows written meanwhile went.
    #[inline]
    pub(super) fn settle_row(&mut self) {
        if take(&mut self.cursor.row_in_doubt) {
            self.grid.mark_foreign(self.child_rows());
        }
    }

    /// The column is about to be known again. If the text ended near an edge, the terminal may
    /// have wrapped where the virtual screen did not, or the other way round.
    #[cold]
    fn settle_column(&mut self) {
        let (col, doubt) = (self.cursor.col, self.cursor.col_doubt);
        let near_right = col.saturating_add(doubt) > self.size.cols;
        let just_wrapped = col <= doubt && self.cursor_line().foreign && {
            let above = self.cursor_row().0.checked_sub(1);
            above.is_some_and(|row| self.grid.line(TerminalRow(row)).wrap != Wrap::No)
        };
        if self.autowraps && (near_right || just_wrapped) {
            self.lose_track(0);
        }
        self.cursor.col_doubt = 0;
    }

    pub fn set_pending_wrap(&mut self, pending: bool) {
        self.cursor.pending_wrap = pending && self.cursor.col + 1 == self.size.cols;
    }

    /// xterm forgets a pending wrap here. Some terminals that otherwise follow it do not.
    #[inline]
    pub(super) fn end_pending_wrap(&mut self) {
        if self.cursor.pending_wrap && !self.quirks.keeps_pending_wrap {
            self.cursor.pending_wrap = false;
            self.cursor.col_doubt = self.cursor.col_doubt.max(1);
        }
    }

    /// Notes that the cursor's row was erased.
    pub(super) fn doubt_pending_wrap(&mut self) {
        self.cursor.wrap_in_doubt =
            self.cursor.pending_wrap && !self.quirks.erase_keeps_pending_wrap;
    }

    /// Ends a relative move along the row, which leaves any doubt as it was.
    #[inline]
    pub(super) fn step_to_col(&mut self, col: u16, pending_wrap: bool) {
        self.cursor.col = col;
        self.cursor.pending_wrap = pending_wrap;
    }

    /// Ends a relative move up or down, which leaves any doubt and a pending wrap as they were.
    pub(super) fn step_to_row(&mut self, row: ChildRow) {
        self.cursor.row = row;
    }

    #[inline]
    pub(super) fn goto(&mut self, to: Point) {
        self.goto_col(to.col);
        self.goto_row(to.row);
    }

    #[inline]
    pub(super) fn goto_row(&mut self, row: u16) {
        self.note_addressed();
        self.settle_row();
        self.cursor.pending_wrap = false;
        self.cursor.row = if self.cursor.origin {
            ChildRow(row.saturating_add(self.margins.top.0)).min(self.margins.bottom)
        } else {
            ChildRow(row.min(self.size.rows - 1))
        };
    }

    #[inline]
    pub(super) fn goto_col(&mut self, col: u16) {
        self.set_col(if self.cursor.origin {
            col.saturating_add(self.margins.left).min(self.margins.right)
        } else {
            col.min(self.size.cols - 1)
        });
    }

    #[inline]
    pub(super) fn carriage_return(&mut self) {
        self.set_col(self.left_stop());
    }

    #[inline]
    pub(super) fn left_stop(&self) -> u16 {
        if self.cursor.col >= self.margins.left { self.margins.left } else { 0 }
    }

    #[inline]
    fn set_col(&mut self, col: u16) {
        if self.cursor.col_doubt > 0 {
            self.settle_column();
        }
        self.step_to_col(col, false);
        self.cursor.wrap_in_doubt = false;
    }

    /// Moves down a row, and scrolls at the bottom margin.
    #[inline]
    pub(super) fn index(&mut self) {
        if self.cursor.row != self.margins.bottom {
            self.cursor.row.0 = (self.cursor.row.0 + 1).min(self.size.rows - 1);
        } else if self.is_between_sides() {
            // A lower bound that has reached the margin is the true row.
            self.settle_row();
            self.note_used_row();
            self.scroll_up(self.margins.top, 1, self.feeds_history());
        }
    }

    pub(super) fn wrap(&mut self, how: Wrap) {
        let wrap_in_doubt = take(&mut self.cursor.wrap_in_doubt);
        self.cursor.col_doubt = self.cursor.col_doubt.max(wrap_in_doubt.into());
        let doubtful = self.cursor.col_doubt > 0;
        self.cursor_line().wrap = if self.has_side_margins() { Wrap::No } else { how };
        self.cursor_line().foreign |= doubtful;
        self.index();
        self.step_to_col(self.margins.left, false);
        self.cursor_line().foreign |= doubtful;
    }

    /// The rows from `first` to the bottom margin, and `count` cut down to their number.
    #[inline]
    fn scrolled_rows(&self, first: ChildRow, count: u16) -> (Range<u16>, u16) {
        let (top, end) = (self.layout.top(), self.margins.bottom.0 + 1);
        (first.0 + top..end + top, count.min(end - first.0))
    }

    #[inline]
    pub(super) fn scroll_up(&mut self, first: ChildRow, count: u16, into_history: bool) {
        let ((rows, count), pen) = (self.scrolled_rows(first, count), self.eraser_id());
        if self.has_side_margins() {
            return self.scroll_between_sides(&rows.collect::<Vec<_>>(), count, pen);
        }
        let continues = self.grid.continues_history;
        self.grid.scroll_up(rows, count, pen);
        if !into_history {
            self.grid.continues_history = continues;
        }
    }

    pub(super) fn scroll_down(&mut self, first: ChildRow, count: u16) {
        let ((rows, count), pen) = (self.scrolled_rows(first, count), self.eraser_id());
        if self.has_side_margins() {
            return self.scroll_between_sides(&rows.rev().collect::<Vec<_>>(), count, pen);
        }
        if rows.start > 0 && !self.quirks.wrap_lives_in_last_cell {
            self.grid.line(TerminalRow(rows.start - 1)).wrap = Wrap::No;
        }
        self.grid.scroll_down(rows, count, pen);
    }

    /// Moves the cells between the side margins toward the first of `rows`.
    #[cold]
    fn scroll_between_sides(&mut self, rows: &[u16], count: u16, pen: PenId) {
        let cols = self.margins.left..self.margins.right + 1;
        for (index, &to) in rows.iter().enumerate() {
            match rows.get(index + usize::from(count)) {
                Some(&from) => {
                    let source = self.row(TerminalRow(from));
                    self.grid.write(TerminalRow(to), &source, cols.clone(), &mut self.pens);
                }
                None => self.grid.erase(TerminalRow(to), cols.clone(), pen),
            }
        }
    }

    /// Erases whole rows with the cursor's background.
    pub(super) fn erase_rows(&mut self, rows: Range<u16>) {
        let pen = self.eraser_id();
        self.grid.clear(rows, pen);
    }

    pub(super) fn switch_grids(&mut self) {
        let shown = self.hidden_grid.take().unwrap_or_else(|| new_grid(self.layout));
        self.hidden_grid = Some(std::mem::replace(&mut self.grid, shown));
        self.is_alternate = !self.is_alternate;
    }

    /// Starts over, blank, in a new layout. As a best guess, the hidden screen keeps its text,
    /// moved up as far as it takes to keep `hidden_cursor` in view.
    pub(super) fn rebuild(&mut self, layout: Layout, cursor: Point, hidden_cursor: ChildRow) {
        let old = std::mem::replace(&mut self.layout, layout);
        self.ripped_layout = layout;
        self.size = layout.child();
        if self.size != old.child() {
            self.margins = Margins::full(self.size);
        }
        self.grid = new_grid(layout);
        self.place_cursor(cursor);
        self.cursor.pending_wrap = false;
        if let Some(hidden) = self.hidden_grid.as_mut().filter(|_| layout != old) {
            let mut source = std::mem::replace(hidden, new_grid(layout));
            let first = (hidden_cursor.0 + 1).saturating_sub(self.size.rows);
            for (to, from) in (0..self.size.rows).zip(first..old.child().rows) {
                let row = source.read(old.place(ChildRow(from)), &self.pens);
                hidden.write(layout.place(ChildRow(to)), &row, 0..self.size.cols, &mut self.pens);
            }
        }
    }

    #[inline]
    pub(super) fn select_graphics(&mut self, csi: &Csi) {
        self.cursor.pen.apply_sgr(csi, &self.quirks);
        self.pen_id = None;
    }

    #[inline]
    pub(super) fn pen_id(&mut self) -> PenId {
        let id = match self.pen_id.or_else(|| self.pens.find(&self.cursor.pen)) {
            Some(id) => id,
            None => self.intern(&self.cursor.pen.clone()),
        };
        *self.pen_id.insert(id)
    }

    /// The number of the cursor's pen, for a character from another set than ASCII.
    #[cold]
    pub(super) fn pen_id_through(&mut self, charset: u8) -> PenId {
        let id = self.pen_id();
        let mut pen = self.pens.get(id).clone();
        pen.extras.charset = Some(charset);
        self.intern(&pen)
    }

    #[inline]
    pub(super) fn eraser_id(&mut self) -> PenId {
        if self.cursor.pen.style.bg == Default::default() {
            return PenId::default();
        }
        self.intern(&self.cursor.pen.eraser())
    }

    #[inline(never)]
    fn intern(&mut self, pen: &Pen) -> PenId {
        if self.pens.wants_sweep() {
            self.pens.sweep(|visit| {
                visit(self.pen_id.unwrap_or_default());
                self.grid.visit_pens(visit);
                if let Some(hidden) = &self.hidden_grid {
                    hidden.visit_pens(visit);
                }
            });
        }
        self.pens.intern(pen)
    }

    /// Follows an SGR that has been seen with `pen` before. Only the pen's number changes, and
    /// the cursor's pen itself is out of date until `load_pen`.
    #[inline(always)]
    pub(super) fn recall_sgr(&mut self, pen: PenId, key: SgrKey) -> Option<PenId> {
        self.pens.after(pen, key).map(|next| *self.pen_id.insert(next))
    }

    /// Follows an SGR, and remembers under any `key` what it did to `pen`.
    #[inline(never)]
    pub(super) fn learn_sgr(&mut self, pen: PenId, csi: &Csi, key: Option<SgrKey>) -> PenId {
        self.load_pen(pen);
        self.select_graphics(csi);
        // A sweep could free the old pen's number, so then the change is not remembered.
        let key = key.filter(|_| !self.pens.wants_sweep() && self.cursor.pen.is_exact());
        let next = self.pen_id();
        if let Some(key) = key {
            self.pens.remember(pen, key, next);
        }
        next
    }

    pub(super) fn load_pen(&mut self, pen: PenId) {
        self.cursor.pen.clone_from(self.pens.get(pen));
    }

    /// Erasing and scrolling look only at the background of the cursor's pen.
    #[inline]
    pub(super) fn load_background(&mut self, pen: PenId) {
        self.cursor.pen.style.bg = self.pens.get(pen).style.bg;
    }
}
