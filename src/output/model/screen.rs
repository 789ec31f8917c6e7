//! The virtual screen: the cells and the cursor of a bare terminal of the child's size.
//!
//! It also records what it cannot know: which rows are foreign, and whether the cursor is in doubt.

mod doubts;
mod ink;
mod moves;

use std::ops::Range;

use super::carriage::Carriage;
use super::cursor::{Cursor, Margins};
use super::offscreen::Offscreen;
use crate::curses::{ChildRow, Layout, Point, Size, TerminalRow};
use crate::output::Row;
use crate::output::grid::Grid;
use crate::output::line::{Line, Wrap};
use crate::output::pens::{PenId, Pens};
use crate::output::stroke::Stroke;
use crate::terminals::{FullReset, Quirks};

/// Each part guards its own state. Only `Model` can change the screen: others get it by `&`.
pub struct Screen {
    /// Where the child's rows are now. `ripped_layout` is where they are under the top lines.
    layout: Layout,
    ripped_layout: Layout,
    quirks: Quirks,
    pub carriage: Carriage,
    pub offscreen: Offscreen,
    pub(super) grid: Grid,
    pub(super) pens: Pens,
    pub(super) stroke: Stroke,
}

impl Screen {
    pub fn new(layout: Layout, quirks: Quirks) -> Self {
        Self {
            layout,
            ripped_layout: layout,
            quirks,
            carriage: Carriage::new(layout.child(), quirks.wrap),
            offscreen: Offscreen::default(),
            grid: Grid::for_layout(layout),
            pens: Pens::default(),
            stroke: Stroke::default(),
        }
    }

    #[inline(always)]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn ripped_layout(&self) -> Layout {
        self.ripped_layout
    }

    #[inline(always)]
    pub fn quirks(&self) -> &Quirks {
        &self.quirks
    }

    #[inline(always)]
    pub fn size(&self) -> Size {
        self.carriage.size()
    }

    #[inline(always)]
    pub fn cursor(&self) -> &Cursor {
        self.carriage.cursor()
    }

    #[inline(always)]
    pub fn margins(&self) -> Margins {
        self.carriage.margins()
    }

    #[inline(always)]
    pub fn is_alternate(&self) -> bool {
        self.offscreen.is_alternate()
    }

    pub fn set_quirks(&mut self, quirks: Quirks) {
        self.quirks = quirks;
        self.carriage.assume(quirks.wrap);
        self.pens.forget_changes();
    }

    /// Where the cursor is on the terminal.
    #[inline(always)]
    pub fn cursor_point(&self) -> Point {
        Point::new(self.cursor().row.0 + self.layout.top(), self.cursor().col)
    }

    /// The cell of the child's area that position reports count from, which origin mode can move.
    pub fn origin(&self) -> Point {
        let counts = self.cursor().origin && !self.quirks.cursor.reports_absolute_position;
        if counts {
            Point::new(self.margins().top.0, self.margins().left)
        } else {
            Point::default()
        }
    }

    /// Whether rows that scroll off the top margin go into the terminal's history.
    #[inline(always)]
    pub fn feeds_history(&self) -> bool {
        !self.is_alternate()
            && self.margins().top == ChildRow(0)
            && !self.carriage.has_side_margins()
    }

    /// Whether the cursor is in the child's first cell, with a top line right above that.
    #[inline(always)]
    pub fn is_under_top_line(&self) -> bool {
        self.layout.top() > 0 && (self.cursor().row, self.cursor().col) == (ChildRow(0), 0)
    }

    /// Whether the cursor is outside the margins, on a terminal where IL and DL act even there.
    #[inline(always)]
    pub fn edits_outside_margins(&self) -> bool {
        self.quirks.edit.lines_leave_margins
            && !(self.margins().top..=self.margins().bottom).contains(&self.cursor().row)
    }

    /// The child's rows on the terminal.
    pub fn child_rows(&self) -> Range<u16> {
        self.layout.top()..self.layout.top() + self.size().rows
    }

    #[inline(always)]
    pub fn cursor_line(&mut self) -> &mut Line {
        self.grid.line(self.cursor_row())
    }

    #[inline(always)]
    pub fn cursor_row(&self) -> TerminalRow {
        TerminalRow(self.cursor_point().row)
    }

    pub fn is_foreign(&self, row: TerminalRow) -> bool {
        self.grid.is_foreign(row)
    }

    pub fn wraps(&self, row: TerminalRow) -> bool {
        self.row_end(row) != Wrap::No
    }

    pub fn row_end(&self, row: TerminalRow) -> Wrap {
        self.grid.row_end(row)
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

    pub fn write_cells(&mut self, row: TerminalRow, source: &Row, cols: Range<u16>) {
        self.sweep_pens();
        self.grid.write(row, source, cols, &mut self.pens);
    }

    /// Records that the terminal's first `count` rows went into its history and are blank now.
    pub fn forget_rows(&mut self, count: u16) {
        self.grid.clear(0..count, PenId::default());
        self.offscreen.set_continues_history(false);
    }

    /// Erases whole rows with the cursor's background.
    pub fn erase_rows(&mut self, rows: Range<u16>) {
        let pen = self.eraser_id();
        self.note_replaced(rows.start);
        self.grid.clear(rows, pen);
    }

    /// Puts the overhang in doubt if `row`, just erased or replaced, is the child's first.
    #[inline(always)]
    pub fn note_replaced(&mut self, row: u16) {
        if row == self.layout.top() {
            self.offscreen.doubt_overhang();
        }
    }

    #[inline]
    pub fn note_used_row(&mut self) {
        self.offscreen.note_used(self.cursor().row.0 + 1);
    }

    pub fn switch_grids(&mut self) {
        self.offscreen.switch(&mut self.grid, self.layout);
    }

    /// After RIS, takes from the `old` screen whatever this terminal does not reset.
    pub fn keep_through_reset(&mut self, mut old: Self) {
        match self.quirks.modes.full_reset {
            FullReset::BothScreens => return,
            FullReset::PrimaryOnly if old.is_alternate() => old.switch_grids(),
            FullReset::PrimaryOnly | FullReset::ShownOnly => {}
        }
        (self.offscreen, self.pens) = (old.offscreen.after_partial_reset(), old.pens);
    }

    /// Starts over, blank, in a new layout. `hidden_cursor` is the hidden screen's.
    pub fn rebuild(&mut self, layout: Layout, cursor: Point, hidden_cursor: ChildRow) {
        self.sweep_pens();
        self.offscreen.rebuild(self.layout, layout, hidden_cursor, &mut self.pens);
        (self.layout, self.ripped_layout) = (layout, layout);
        self.grid = Grid::for_layout(layout);
        self.carriage.resize(layout.child());
        self.place_cursor(cursor);
        self.carriage.set_pending_wrap(false);
    }
}
