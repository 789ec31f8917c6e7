//! The virtual screen: the cells and the cursor of a bare terminal of the child's size.
//!
//! It also records what it cannot know: which rows are foreign, and whether the cursor is in doubt.

mod doubts;
mod emoji;
mod history;
mod ink;
mod moves;
mod repeat;
mod steady;

use std::ops::Range;

pub(super) use emoji::EMOJI_SELECTOR;
pub(super) use steady::Leeway;

use super::cursor::{Cursor, Margins};
use super::reverse_wrap::ReverseWraps;
use crate::curses::{ChildRow, Layout, Point, Size, TerminalRow};
use crate::output::Row;
use crate::output::grid::Grid;
use crate::output::line::{Line, Wrap};
use crate::output::overhang::Overhang;
use crate::output::pens::{PenId, Pens};
use crate::output::stroke::Stroke;
use crate::terminals::{FullReset, Quirks};

#[derive(getset::CopyGetters, getset::Getters, getset::MutGetters, getset::Setters)]
pub struct Screen {
    /// Where the child's rows are now. `ripped_layout` is where they are under the top lines.
    #[getset(get_copy = "pub")]
    layout: Layout,
    #[getset(get_copy = "pub")]
    ripped_layout: Layout,
    /// How many of the primary screen's rows have been in use, blank or not.
    #[getset(get_copy = "pub", set = "pub")]
    used_rows: u16,
    /// How many rows the child has scrolled into history. Some terminals move a saved cursor by it.
    #[getset(get_copy = "pub")]
    history_depth: u32,
    overhang: Overhang,
    /// The child may rely on the primary screen's row numbers: it has named a row, asked for one,
    /// or drawn an image there.
    #[getset(get_copy = "pub")]
    is_addressed: bool,
    #[getset(get_copy = "pub")]
    size: Size,
    #[getset(get = "pub")]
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
    stroke: Stroke,
    #[getset(get = "pub")]
    cursor: Cursor,
    #[getset(get_copy = "pub", set = "pub(super)")]
    margins: Margins,
    #[getset(get_copy = "pub", set = "pub(super)")]
    autowraps: bool,
    reverse_wraps: ReverseWraps,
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
            history_depth: 0,
            overhang: Overhang::default(),
            is_addressed: false,
            size: layout.child(),
            quirks,
            grid: new_grid(layout),
            hidden_grid: None,
            is_alternate: false,
            pens: Pens::default(),
            pen_id: None,
            stroke: Stroke::default(),
            cursor: Cursor::default(),
            margins: Margins::full(layout.child()),
            autowraps: true,
            reverse_wraps: ReverseWraps::default(),
        }
    }

    pub fn set_quirks(&mut self, quirks: Quirks) {
        self.quirks = quirks;
        self.pens.forget_changes();
    }

    #[inline(always)]
    pub(super) fn reverse_wraps(&self) -> ReverseWraps {
        self.reverse_wraps
    }

    pub(super) fn set_reverse_wraps(&mut self, modes: ReverseWraps) {
        self.reverse_wraps = modes;
    }

    /// Drops the cached `pen_id`, since the caller may change the pen.
    pub(super) fn cursor_mut(&mut self) -> &mut Cursor {
        self.pen_id = None;
        &mut self.cursor
    }

    /// Where the cursor is on the terminal.
    #[inline(always)]
    pub fn cursor_point(&self) -> Point {
        Point::new(self.cursor.row.0 + self.layout.top(), self.cursor.col)
    }

    /// The cell of the child's area that position reports count from, which origin mode can move.
    pub fn origin(&self) -> Point {
        let counts = self.cursor.origin && !self.quirks.cursor.reports_absolute_position;
        if counts { Point::new(self.margins.top.0, self.margins.left) } else { Point::default() }
    }

    #[inline(always)]
    pub fn has_side_margins(&self) -> bool {
        self.margins.left > 0 || self.margins.right < self.size.cols - 1
    }

    #[inline(always)]
    pub(super) fn is_between_sides(&self) -> bool {
        (self.margins.left..=self.margins.right).contains(&self.cursor.col)
    }

    /// The column after the last one that text can reach from the cursor.
    #[inline(always)]
    pub(super) fn text_end(&self) -> u16 {
        if self.cursor.col <= self.margins.right { self.margins.right + 1 } else { self.size.cols }
    }

    /// Whether `len` bytes of text are sure to stay on the cursor's row. A character never takes
    /// more columns than it has bytes.
    #[inline(always)]
    pub fn stays_in_row(&self, len: usize) -> bool {
        let reach = usize::from(self.cursor.col) + usize::from(self.cursor.col_doubt) + len;
        !self.cursor.pending_wrap
            && reach <= usize::from(self.size.cols)
            && !self.has_side_margins()
    }

    /// Whether rows that scroll off the top margin go into the terminal's history.
    #[inline(always)]
    pub fn feeds_history(&self) -> bool {
        !self.is_alternate && self.margins.top == ChildRow(0) && !self.has_side_margins()
    }

    /// Whether the cursor is in the child's first cell, with a top line right above that.
    #[inline(always)]
    pub(super) fn is_under_top_line(&self) -> bool {
        self.layout.top() > 0 && (self.cursor.row, self.cursor.col) == (ChildRow(0), 0)
    }

    /// Whether the cursor is outside the margins, on a terminal where IL and DL act even there.
    #[inline(always)]
    pub fn edits_outside_margins(&self) -> bool {
        self.quirks.edit.lines_leave_margins
            && !(self.margins.top..=self.margins.bottom).contains(&self.cursor.row)
    }

    /// Whether each further line feed scrolls the whole of the child's area.
    #[inline(always)]
    pub fn is_scrolling(&self) -> bool {
        self.cursor.row == self.margins.bottom
            && self.has_full_margins()
            && !self.cursor.row_in_doubt
    }

    #[inline(always)]
    pub(super) fn has_full_margins(&self) -> bool {
        self.margins == Margins::full(self.size)
    }

    /// The child's rows on the terminal.
    pub fn child_rows(&self) -> Range<u16> {
        self.layout.top()..self.layout.top() + self.size.rows
    }

    #[inline(always)]
    pub(super) fn cursor_line(&mut self) -> &mut Line {
        self.grid.line(self.cursor_row())
    }

    #[inline(always)]
    pub(super) fn cursor_row(&self) -> TerminalRow {
        TerminalRow(self.cursor_point().row)
    }

    pub fn is_foreign(&self, row: TerminalRow) -> bool {
        self.grid.is_foreign(row)
    }

    pub fn wraps(&self, row: TerminalRow) -> bool {
        self.grid.wraps(row)
    }

    pub fn row_end(&mut self, row: TerminalRow) -> Wrap {
        self.grid.line(row).wrap
    }

    /// Follows the deletion of the top lines, which moves the child's rows up to the first row.
    pub fn raise(&mut self) {
        self.grid.scroll_up(0..self.child_rows().end, self.layout.top(), PenId::default());
        self.layout = self.layout.raised();
    }

    /// Follows the insertion of rows for the top lines, which moves the child's rows back down.
    pub fn lower(&mut self) {
        self.layout = self.ripped_layout;
        self.grid.scroll_down(0..self.child_rows().end, self.layout.top(), PenId::default());
    }

    pub fn row(&mut self, row: TerminalRow) -> Row {
        self.grid.read(row, &self.pens)
    }

    pub fn write_row(&mut self, row: TerminalRow, source: &Row) {
        self.write_cells(row, source, 0..self.size.cols);
    }

    pub(super) fn write_cells(&mut self, row: TerminalRow, source: &Row, cols: Range<u16>) {
        self.sweep_pens();
        self.grid.write(row, source, cols, &mut self.pens);
    }

    /// The child's area as text, one line a row.
    pub fn text(&mut self) -> String {
        self.child_rows().map(|row| self.row(TerminalRow(row)).text() + "\n").collect()
    }

    /// Records that the terminal's first `count` rows went into its history and are blank now.
    pub fn forget_rows(&mut self, count: u16) {
        self.grid.clear(0..count, PenId::default());
        self.set_continues_history(false);
    }

    /// Follows a scroll of `count` rows into history, in which the cursor moved up with its text.
    pub fn skip_rows(&mut self, count: u16) {
        self.feed_history(count);
        self.grid.scroll_up(self.child_rows(), count, PenId::default());
        self.cursor.row.0 -= count;
    }

    /// Notes that the child may rely on the numbers of its rows from now on.
    #[inline]
    pub fn note_addressed(&mut self) {
        self.is_addressed |= !self.is_alternate;
    }

    /// Counts the cursor's row in `used_rows`. A row is used once it is erased or scrolled, or
    /// output pauses on it.
    #[inline]
    pub fn note_used_row(&mut self) {
        if !self.is_alternate {
            self.used_rows = self.used_rows.max(self.cursor.row.0 + 1);
        }
    }

    /// Erases whole rows with the cursor's background.
    pub(super) fn erase_rows(&mut self, rows: Range<u16>) {
        let pen = self.eraser_id();
        self.note_replaced(rows.start);
        self.grid.clear(rows, pen);
    }

    pub(super) fn switch_grids(&mut self) {
        let shown = self.hidden_grid.take().unwrap_or_else(|| new_grid(self.layout));
        self.hidden_grid = Some(std::mem::replace(&mut self.grid, shown));
        self.is_alternate = !self.is_alternate;
    }

    /// After RIS, takes from the `old` screen whatever this terminal does not reset.
    pub(super) fn keep_through_reset(&mut self, mut old: Self) {
        match self.quirks.modes.full_reset {
            FullReset::BothScreens => return,
            FullReset::PrimaryOnly if old.is_alternate => old.switch_grids(),
            FullReset::PrimaryOnly => {}
            FullReset::ShownOnly => self.is_alternate = old.is_alternate,
        }
        if self.is_alternate {
            (self.overhang, self.is_addressed) = (old.overhang, old.is_addressed);
        }
        (self.hidden_grid, self.pens) = (old.hidden_grid, old.pens);
    }

    /// Starts over, blank, in a new layout. As a best guess, the hidden screen keeps its text,
    /// moved up as far as it takes to keep `hidden_cursor` in view.
    pub(super) fn rebuild(&mut self, layout: Layout, cursor: Point, hidden_cursor: ChildRow) {
        self.sweep_pens();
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
}
