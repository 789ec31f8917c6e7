//! Covering the child's cells with ripbar's, and putting them back.
//!
//! The rows under the top lines are covered cells too. They are *exposed* to let the terminal
//! scroll them into its history, and *concealed* again for the top lines to be drawn.

use std::ops::Range;

use super::draw::is_unsure;
use super::floor::Floor;
use super::stage::{FAR, Intact, Stage};
use crate::curses::{Cell, TerminalRow};
use crate::input::Modes;
use crate::output::fence::{Hazard, write_csi};
use crate::output::{Row, ScreenCell, Wrap, is_irregular};

/// An overlay this close to the top moves only the rows under it into history, not every foreign
/// row. That keeps earlier output in view at the price of a few blank rows in history.
const SHALLOW_ROWS: u16 = 2;

/// How much of the screen scrolls up and comes down again, to move its first rows into history.
enum Reach {
    Least,
    /// Only so do kitty's images go along, and they do not come down again.
    Screen,
}

impl Stage {
    pub fn wanted_modes(&self) -> Modes {
        let frame = self.frame();
        match frame.popup {
            Some(popup) => {
                Modes { resize_reports: self.screen.modes.resize_reports, ..popup.modes }
            }
            None if frame.wants_clicks => self.screen.modes.with_clicks(),
            None => self.screen.modes,
        }
    }

    pub fn needs_paint(&self) -> bool {
        self.wanted.is_some()
            || self.intact != Intact::ALL
            || self.synchronizing
            || self.away.is_some() != self.parked
            || self.parked != self.shown.popup.is_some()
            || self.terminal_modes != self.wanted_modes()
    }

    pub fn damage_all(&mut self) {
        self.intact = Intact::default();
    }

    /// Whether any output could disturb ripbar's cells, or the other way round.
    #[inline]
    pub fn is_guarded(&self) -> bool {
        self.overlaid || self.away.is_some() || self.hides_history() || self.must_open_floor()
    }

    #[inline]
    fn hides_history(&self) -> bool {
        !self.exposed && self.layout().top() > 0 && !self.screen.is_alternate()
    }

    /// Clears the way for an operation, and gives the cursor back to the child.
    pub fn prepare(&mut self, hazard: Hazard) {
        match hazard {
            Hazard::None => {}
            Hazard::Row => {
                let row = self.screen.cursor_point().row;
                if self.screen.cursor().adrift || !self.shown.window().row(row).is_empty() {
                    self.uncover();
                }
            }
            Hazard::Cells => self.uncover(),
            Hazard::Unknown => {
                self.uncover();
                self.expose();
            }
            Hazard::ScrollsUp => {
                self.uncover();
                self.expose();
                self.open_floor();
            }
            Hazard::ReachesTop => {
                self.uncover();
                self.conceal();
            }
            Hazard::Clears | Hazard::Wipes => {
                self.strip();
                // These rows are history, which a bare terminal would not lose here.
                let kept = hazard == Hazard::Clears && self.screen.quirks.clear_feeds_history;
                if !kept && self.holds_history() {
                    self.evict(self.layout().top(), Reach::Least);
                }
            }
            Hazard::Switches => self.strip(),
        }
        self.step_back();
    }

    /// Whether anything lies under the top lines.
    fn holds_history(&mut self) -> bool {
        let rows = if self.screen.is_alternate() { 0 } else { self.layout().top() };
        (0..rows)
            .map(|row| self.screen.row(TerminalRow(row)))
            .any(|row| row.foreign || !row.cells.is_empty())
    }

    /// Takes everything of ripbar's off the screen.
    pub fn strip(&mut self) {
        self.uncover();
        let layout = self.layout();
        if self.screen.is_alternate() {
            self.erase_rows(0..layout.top());
        } else {
            self.expose();
        }
        self.erase_bottom_lines();
        self.intact = Intact::default();
    }

    pub fn erase_bottom_lines(&mut self) {
        self.erase_rows(self.screen.child_rows().end..self.layout().terminal().rows);
        self.intact.bottom = false;
    }

    fn erase_rows(&mut self, rows: Range<u16>) {
        for row in rows {
            self.begin_frame();
            self.plain_pen();
            self.goto_row(row);
            self.put(b"\x1b[2K");
        }
    }

    /// Moves to the start of a row. Bottom lines are found from the bottom, so that they cannot
    /// land on the child's text when the terminal has grown and has not said so yet.
    fn goto_row(&mut self, row: u16) {
        self.step_away();
        let below = self.layout().terminal().rows - 1 - row;
        if below < self.layout().bottom() {
            self.goto(FAR - 1, 0);
            self.put_csi(below, b'A');
        } else {
            self.goto(row, 0);
        }
    }

    /// Puts back the child's cells under the overlays.
    pub fn uncover(&mut self) {
        if !std::mem::take(&mut self.overlaid) {
            return;
        }
        self.intact.overlays = false;
        self.begin_frame();
        // From the bottom, because making a row wrap again writes to the row below it.
        let mut below = None;
        for index in self.screen.child_rows().rev() {
            let glass = self.shown.window().row(index);
            let Some(first) = glass.iter().position(Option::is_some) else {
                below = None;
                continue;
            };
            let last = glass.iter().rposition(Option::is_some).unwrap_or(first);
            let row = self.screen.row(TerminalRow(index));
            let irregular = glass.iter().flatten().any(is_unsure)
                || row
                    .cells
                    .iter()
                    .any(|cell| cell.text.len() > 2 && cell.text.chars().any(is_irregular));
            let cols = if irregular {
                0..self.layout().child().cols
            } else {
                let is = |col: usize, test: fn(&ScreenCell) -> bool| {
                    u16::from(row.cells.get(col).is_some_and(test))
                };
                first as u16 - is(first, |cell| cell.right_half)
                    ..last as u16 + 1 + is(last, |cell| cell.wide)
            };
            self.restore(index, &row, cols, below.as_ref());
            below = Some(row);
        }
    }

    fn expose(&mut self) {
        if !self.hides_history() {
            return;
        }
        self.begin_frame();
        (self.exposed, self.intact.top) = (true, false);
        self.set_region();
        for index in (0..self.layout().top()).rev() {
            let row = self.screen.row(TerminalRow(index));
            if index == 0 && !self.screen.continues_history() {
                // A row that tmux thinks is full would come back as two when the window narrows.
                self.erase_rows(0..1);
            }
            self.restore(index, &row, 0..self.layout().child().cols, None);
        }
    }

    fn conceal(&mut self) {
        if !self.exposed {
            return;
        }
        let top = self.layout().top();
        if (0..top).any(|row| self.screen.is_foreign(TerminalRow(row))) {
            self.evict(top, Reach::Least);
        }
        self.exposed = false;
        self.set_region();
    }

    /// Draws part of one of the child's rows, and makes the row wrap again if it did.
    fn restore(&mut self, index: u16, row: &Row, cols: Range<u16>, below: Option<&Row>) {
        let width = self.layout().child().cols;
        let bottom = self.layout().place(self.screen.margins().bottom).0;
        let next = TerminalRow(index + 1);
        let wraps = row.wrap != Wrap::No
            && cols.end == width
            && index != bottom
            && self.screen.terminal_rows().contains(&next.0)
            && !self.screen.is_foreign(next);
        let fetched = (wraps && below.is_none()).then(|| self.screen.row(next));
        self.goto_row(index);
        let (brush, out) = self.brush();
        brush.draw_cells(row, cols, width, out);
        if let Some(below) = below.or(fetched.as_ref()).filter(|_| wraps) {
            brush.wrap_again(index, row, below, width, out);
        }
    }

    /// Moves the terminal's first `rows` rows into its history, and leaves the rest in place.
    fn evict(&mut self, rows: u16, reach: Reach) {
        let all = rows == self.layout().terminal().rows;
        self.begin_frame();
        self.plain_pen();
        let last = match reach {
            // A region needs two rows, so it takes in one more, which goes up and comes down again.
            Reach::Least => rows - u16::from(all),
            Reach::Screen => self.layout().terminal().rows - 1,
        };
        write_csi(&mut self.out, &[1, last + 1], b"r");
        self.goto(last, 0);
        self.line_feeds(rows);
        if !all {
            self.goto(0, 0);
            self.put_csi(rows, b'L');
        }
        self.intact.bottom &= rows < self.screen.terminal_rows().end;
        let continues = self.screen.row(TerminalRow(rows - 1)).may_wrap();
        self.screen.forget_rows(0..rows);
        self.screen.set_continues_history(continues);
        self.set_region();
    }

    /// Moves into history the foreign rows that overlays are about to cover.
    fn rescue_foreign_rows(&mut self) {
        let foreign = |row: &u16| self.screen.is_foreign(TerminalRow(*row));
        let covered = |row: &u16| !self.shown.window().row(*row).is_empty();
        let rows = self.screen.child_rows();
        let deepest = rows.clone().filter(covered).rfind(foreign);
        let Some(deepest) =
            deepest.filter(|_| !self.screen.is_alternate() && self.layout().terminal().rows > 1)
        else {
            return;
        };
        let has_images = self.floor != Floor::Fixed;
        let shallow = deepest < rows.start + SHALLOW_ROWS && !has_images;
        let last = if shallow { deepest } else { rows.clone().rfind(foreign).unwrap_or(deepest) };
        // What the child can still address stays on the screen as well.
        let cursor_row = self.screen.cursor_point().row;
        let kept: Vec<(u16, Row)> = (rows.start..=last)
            .map(|index| (index, self.screen.row(TerminalRow(index))))
            .filter(|(index, row)| !row.foreign || *index >= cursor_row)
            .collect();
        self.expose();
        self.evict(last + 1, if has_images { Reach::Screen } else { Reach::Least });
        for (index, row) in kept.into_iter().rev() {
            self.draw_row(index, &Row { foreign: false, ..row });
        }
    }

    /// Puts a row on a blank row of the terminal and into the virtual screen.
    pub fn draw_row(&mut self, index: u16, row: &Row) {
        self.screen.write_row(TerminalRow(index), row);
        let row = self.screen.row(TerminalRow(index));
        if !row.cells.is_empty() {
            self.restore(index, &row, 0..self.layout().child().cols, None);
        }
    }

    /// Brings the terminal up to date with the wanted frame.
    pub fn paint(&mut self) {
        self.catch_up();
        let rows = self.screen.child_rows();
        let reshaped = self.wanted.as_ref().is_some_and(|wanted| {
            rows.clone()
                .any(|row| !same_shape(self.shown.window().row(row), wanted.window().row(row)))
        });
        if reshaped {
            self.uncover();
            self.intact.overlays = false;
        }
        let old = self.wanted.take().map(|wanted| std::mem::replace(&mut self.shown, wanted));
        let overlaid = rows.clone().any(|row| !self.shown.window().row(row).is_empty());
        if overlaid && !self.overlaid {
            self.begin_frame();
            self.rescue_foreign_rows();
        }
        self.draw_bars(old.as_ref());
        if overlaid {
            self.draw_rows(rows, old.as_ref(), self.intact.overlays && self.overlaid);
        }
        (self.intact, self.overlaid) = (Intact::ALL, overlaid);
        match self.shown.popup {
            Some(popup) => {
                self.step_away();
                self.goto(popup.cursor.row, popup.cursor.col);
                self.parked = true;
            }
            None => self.step_back(),
        }
        self.set_terminal_modes(self.wanted_modes());
        self.end_frame();
    }

    /// Draws the ripped-off rows alone, which needs no knowledge of where the cursor is.
    pub fn paint_bars(&mut self) {
        let rows = self.screen.child_rows();
        if rows.into_iter().all(|row| self.frame().window().row(row).is_empty()) {
            self.paint();
        }
        self.step_back();
    }

    fn draw_bars(&mut self, old: Option<&super::Frame>) {
        let layout = self.layout();
        self.conceal();
        self.draw_rows(0..layout.top(), old, self.intact.top);
        self.draw_rows(
            self.screen.child_rows().end..layout.terminal().rows,
            old,
            self.intact.bottom,
        );
    }

    /// Draws these rows of the shown frame. If they are `intact`, only what differs from `old`.
    fn draw_rows(&mut self, rows: Range<u16>, old: Option<&super::Frame>, intact: bool) {
        for row in rows {
            let before = match (intact, old) {
                (true, None) => return,
                (true, Some(old)) => old.window().row(row),
                (false, _) => &[],
            };
            if before != self.shown.window().row(row) {
                if self.overlaid {
                    self.begin_frame();
                }
                self.goto_row(row);
                if !intact && row < self.layout().top() && self.screen.quirks.pads_before_wide_wrap
                {
                    // Printing over a wide character here would put a blank into the line above.
                    self.plain_pen();
                    self.put(b"\x1b[K");
                }
                let brush = self.away.get_or_insert_default();
                brush.draw_changes(before, self.shown.window().row(row), &mut self.out);
            }
        }
    }
}

/// Whether the same cells are covered in both rows, by characters of sure widths.
fn same_shape(old: &[Option<Cell>], new: &[Option<Cell>]) -> bool {
    old == new
        || (old.len() == new.len()
            && old.iter().zip(new).all(|(old, new)| old.is_some() == new.is_some())
            && !old.iter().flatten().any(is_unsure))
}
