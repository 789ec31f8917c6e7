//! The virtual screen: what a bare terminal of the child's size would hold.
//!
//! It also records what it cannot know. A *foreign* row shows something that its cells lack.
//! The cursor is *adrift* when its row is only a lower bound, as after an image, and has *slack*
//! when its column may be off, as after an emoji whose width terminals disagree on.

mod edit;
mod modes;
mod motion;
mod rush;
mod text;

use std::ops::Range;

pub use text::is_irregular;

use super::grid::Grid;
use super::pen::{PenId, Pens};
use super::{Charsets, Csi, Op, Pen, Row};
use crate::curses::{ChildRow, Layout, Point, Size, TerminalRow};
use crate::input::{KeyboardStack, Modes};
use crate::terminals::Quirks;

/// The cursor, with everything that DECSC saves.
#[derive(Clone, Debug, Default)]
pub struct Cursor {
    pub row: ChildRow,
    pub col: u16,
    /// The last column was just written, and the next character goes on the next row.
    pub pending_wrap: bool,
    /// The row was erased at a pending wrap, which xterm then forgets and most others do not.
    pub wrap_in_doubt: bool,
    pub pen: Pen,
    pub charsets: Charsets,
    pub origin: bool,
    pub adrift: bool,
    /// By how many columns the terminal's cursor may differ.
    pub slack: u16,
}

/// Inclusive on all four sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Margins {
    pub top: ChildRow,
    pub bottom: ChildRow,
    pub left: u16,
    pub right: u16,
}

impl Margins {
    fn full(size: Size) -> Self {
        Self { top: ChildRow(0), bottom: ChildRow(size.rows - 1), left: 0, right: size.cols - 1 }
    }
}

/// What each of the two screens has to itself.
#[derive(Default)]
struct Page {
    saved: Option<Cursor>,
    unsure_save: bool,
    keyboard: KeyboardStack,
}

pub struct Screen {
    layout: Layout,
    size: Size,
    pub quirks: Quirks,
    grid: Grid,
    page: Page,
    /// The screen that is not shown. The alternate one has no grid until it is first used.
    hidden_grid: Option<Grid>,
    hidden_page: Page,
    alternate: bool,
    pens: Pens,
    /// The number of the cursor's pen, once something has been written with it.
    pen_id: Option<PenId>,
    cursor: Cursor,
    margins: Margins,
    tabs: Vec<bool>,
    last_char: Option<char>,
    autowrap: bool,
    insert: bool,
    newline_mode: bool,
    allow_132: bool,
    allow_side_margins: bool,
    synchronized: bool,
    pub modes: Modes,
}

/// The size of a grid: the child's rows and those under the top lines.
fn grid_size(layout: Layout) -> Size {
    Size::new(layout.top() + layout.child().rows, layout.child().cols)
}

fn is_default_tab(col: usize) -> bool {
    col.is_multiple_of(8)
}

impl Screen {
    pub fn new(layout: Layout, quirks: Quirks) -> Self {
        let size = layout.child();
        Self {
            layout,
            size,
            quirks,
            grid: Grid::new(grid_size(layout)),
            page: Page::default(),
            hidden_grid: None,
            hidden_page: Page::default(),
            alternate: false,
            pens: Pens::default(),
            pen_id: None,
            cursor: Cursor::default(),
            margins: Margins::full(size),
            tabs: (0..size.cols.into()).map(is_default_tab).collect(),
            last_char: None,
            autowrap: true,
            insert: false,
            newline_mode: false,
            allow_132: false,
            allow_side_margins: false,
            synchronized: false,
            modes: Modes::default(),
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn cursor(&self) -> &Cursor {
        &self.cursor
    }

    /// Where the cursor is on the terminal.
    pub fn cursor_point(&self) -> Point {
        Point::new(self.cursor_row().0, self.cursor.col)
    }

    pub fn margins(&self) -> Margins {
        self.margins
    }

    /// The point of the child's area that positions count from.
    pub fn origin(&self) -> Point {
        if self.cursor.origin && !self.quirks.reports_absolute_position {
            Point::new(self.margins.top.0, self.margins.left)
        } else {
            Point::default()
        }
    }

    pub fn is_alternate(&self) -> bool {
        self.alternate
    }

    pub fn autowraps(&self) -> bool {
        self.autowrap
    }

    pub fn inserts(&self) -> bool {
        self.insert
    }

    /// Whether the child is inside a synchronized frame of its own.
    pub fn is_synchronized(&self) -> bool {
        self.synchronized
    }

    /// Whether the child has saved a cursor that could not be rebuilt exactly, and has not yet
    /// restored it.
    pub fn has_unsure_save(&self) -> bool {
        self.page.unsure_save
    }

    /// How many kitty keyboard modes the child has pushed on the screen that is shown.
    pub fn keyboard_depth(&self) -> u16 {
        self.page.keyboard.depth()
    }

    pub fn last_char(&self) -> Option<char> {
        self.last_char
    }

    #[inline]
    pub fn has_side_margins(&self) -> bool {
        self.margins.left > 0 || self.margins.right < self.size.cols - 1
    }

    /// Whether rows that scroll off the top margin go into the terminal's history.
    #[inline]
    pub fn feeds_history(&self) -> bool {
        !self.alternate && self.margins.top == ChildRow(0) && !self.has_side_margins()
    }

    pub fn continues_history(&self) -> bool {
        self.grid.continues_history
    }

    pub fn set_continues_history(&mut self, continues: bool) {
        self.grid.continues_history = continues;
    }

    /// The rows that have cells: the child's and those under the top lines.
    pub fn terminal_rows(&self) -> Range<u16> {
        0..grid_size(self.layout).rows
    }

    pub fn child_rows(&self) -> Range<u16> {
        self.layout.top()..self.terminal_rows().end
    }

    pub fn is_foreign(&self, row: TerminalRow) -> bool {
        self.grid.is_foreign(row)
    }

    pub fn row(&mut self, row: TerminalRow) -> Row {
        self.grid.read(row, &self.pens)
    }

    /// The child's area as text, one line a row.
    pub fn text(&mut self) -> String {
        self.child_rows().map(|row| self.row(TerminalRow(row)).text() + "\n").collect()
    }

    /// Applies one operation. `csi` is the sequence that it came from, if any.
    pub fn apply(&mut self, op: Op, csi: &Csi) {
        match op {
            Op::Sgr => self.select_graphics(csi),
            Op::Repeat(count) => {
                if let Some(c) = self.last_char {
                    self.repeat(c, count);
                }
            }
            Op::PrivateModes(on) => {
                for &number in csi.params() {
                    self.apply(self.resolve(Op::Mode(number.into(), on)), csi);
                }
            }
            _ => {
                let _handled =
                    self.apply_motion(op) || self.apply_edit(op) || self.apply_mode(op, csi);
            }
        }
    }

    #[inline]
    pub fn select_graphics(&mut self, csi: &Csi) {
        self.cursor.pen.apply_sgr(csi, &self.quirks);
        self.pen_id = None;
    }

    /// Follows an OSC 8. A link too long to hold is remembered as open, with no target.
    pub fn set_link(&mut self, link: &[u8], whole: bool) {
        let has_target =
            link.splitn(2, |&byte| byte == b';').nth(1).is_some_and(|uri| !uri.is_empty());
        self.cursor.pen.link = has_target.then(|| if whole { link } else { b";" }.into());
        self.pen_id = None;
    }

    /// Neither the cursor's row nor its column is sure any more.
    fn set_adrift(&mut self) {
        self.cursor.adrift = true;
        self.cursor.slack = self.cursor.slack.max(1);
    }

    /// Records that the terminal may have moved the cursor and scrolled by an unknown amount.
    pub fn lose_track(&mut self) {
        self.set_adrift();
        self.grid.mark_foreign(self.terminal_rows());
    }

    /// Records that someone else has had the terminal: the cursor may be anywhere.
    pub fn disown(&mut self) {
        self.forget_rows(self.terminal_rows());
        self.cursor = Cursor {
            row: ChildRow(0),
            col: 0,
            pending_wrap: false,
            adrift: true,
            slack: 1,
            ..self.cursor.clone()
        };
        self.grid.mark_foreign(self.child_rows());
    }

    /// At a pending wrap, kitty reports the cursor where the next character will go.
    pub fn before_pending_wrap(&self, reported: Point) -> Point {
        if self.cursor.pending_wrap && self.cursor.slack == 0 && reported.col == 0 {
            Point::new(reported.row.saturating_sub(1), self.cursor.col)
        } else {
            reported
        }
    }

    /// Takes the terminal's word for where an adrift cursor is. What lies above it stays foreign.
    pub fn anchor(&mut self, at: Point) {
        let row = self.layout.nearest_child_row(TerminalRow(at.row));
        let col = at.col.min(self.size.cols - 1);
        let rows = self.child_rows();
        match row.0.checked_sub(self.cursor.row.0) {
            Some(0) => {}
            Some(down) => self.grid.scroll_down(rows.clone(), down, PenId::default()),
            None => self.grid.scroll_up(rows.clone(), self.cursor.row.0 - row.0, PenId::default()),
        }
        self.cursor.pending_wrap &= col == self.cursor.col;
        (self.cursor.row, self.cursor.col, self.cursor.adrift, self.cursor.slack) =
            (row, col, false, 0);
        let known_from = self.cursor_row().0 + u16::from(col > 0);
        for row in rows {
            let line = self.grid.line(TerminalRow(row));
            line.foreign = row < known_from || !line.is_untouched();
        }
    }

    pub fn set_pending_wrap(&mut self, pending: bool) {
        self.cursor.pending_wrap = pending && self.cursor.col + 1 == self.size.cols;
    }

    /// Records that the terminal's rows were moved into its history and are blank now.
    pub fn forget_rows(&mut self, rows: Range<u16>) {
        self.grid.clear(rows, PenId::default());
        self.grid.continues_history = false;
    }

    pub fn write_row(&mut self, row: TerminalRow, source: &Row) {
        self.grid.write(row, source, 0..self.size.cols, &mut self.pens);
    }

    /// Starts over in a new layout with these rows, counted from the terminal's first.
    pub fn rebuild(&mut self, layout: Layout, rows: &[Row], cursor: Point) {
        let (old, size) = (self.layout, layout.child());
        if size != self.size {
            self.margins = Margins::full(size);
        }
        (self.layout, self.size) = (layout, size);
        let known_tabs = self.tabs.len();
        self.tabs.extend((known_tabs..size.cols.into()).map(is_default_tab));
        self.tabs.truncate(size.cols.into());
        self.grid = Grid::new(grid_size(layout));
        for (index, row) in self.terminal_rows().zip(rows) {
            self.write_row(TerminalRow(index), row);
        }
        if layout != old {
            self.rebuild_hidden(old);
        }
        let col = cursor.col.min(size.cols - 1);
        self.cursor.row = layout.nearest_child_row(TerminalRow(cursor.row));
        self.cursor.pending_wrap = false;
        (self.cursor.col, self.cursor.adrift, self.cursor.slack) = (col, false, 0);
        for saved in [&mut self.page.saved, &mut self.hidden_page.saved].into_iter().flatten() {
            saved.row = saved.row.min(layout.last_child_row());
            saved.pending_wrap &= size.cols == old.child().cols;
            saved.col = saved.col.min(size.cols - 1);
        }
    }

    /// Keeps the text of the hidden screen as a best guess.
    fn rebuild_hidden(&mut self, old: Layout) {
        let Some(mut hidden) = self.hidden_grid.take() else { return };
        let mut grid = Grid::new(grid_size(self.layout));
        let cursor_row = self.hidden_page.saved.as_ref().map_or(0, |saved| saved.row.0);
        let first = (cursor_row + 1).saturating_sub(self.size.rows);
        for (to, from) in self.child_rows().zip(first..old.child().rows) {
            let row = hidden.read(old.place(ChildRow(from)), &self.pens);
            grid.write(TerminalRow(to), &row, 0..self.size.cols, &mut self.pens);
        }
        self.hidden_grid = Some(grid);
    }

    #[inline]
    fn cursor_row(&self) -> TerminalRow {
        TerminalRow(self.cursor.row.0 + self.layout.top())
    }

    #[inline]
    fn pen_id(&mut self) -> PenId {
        let id = match self.pen_id.or_else(|| self.pens.find(&self.cursor.pen)) {
            Some(id) => id,
            None => self.intern(&self.cursor.pen.clone()),
        };
        self.pen_id = Some(id);
        id
    }

    #[inline]
    fn eraser_id(&mut self) -> PenId {
        if self.cursor.pen.style.bg == Default::default() {
            return PenId::default();
        }
        self.intern(&self.cursor.pen.eraser())
    }

    #[inline(never)]
    fn intern(&mut self, pen: &Pen) -> PenId {
        if self.pens.wants_sweep() {
            self.pens.sweep(|visit| {
                self.pen_id.into_iter().for_each(&mut *visit);
                self.grid.visit_pens(visit);
                self.hidden_grid.iter().for_each(|grid| grid.visit_pens(visit));
            });
        }
        self.pens.intern(pen)
    }
}
