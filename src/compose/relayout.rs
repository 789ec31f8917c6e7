//! Moving to a new layout, after a resize or a change in the number of lines.
//!
//! By the time ripbar hears of a resize the terminal has already moved, rewrapped or dropped
//! rows, ripbar's among them. The cursor is the one landmark, so every row is found by counting
//! from it. First the screen is made to look as if ripbar had never drawn on it, then room is
//! made as at the start. Where a row cannot be found for sure, it is scrolled into history and
//! never erased: a repeated row is a blemish, and a lost one is not acceptable.

use super::before::Before;
use super::reflow::{Rewrap, Rewrapped};
use super::stage::{FAR, Stage};
use crate::curses::{Point, Size};
use crate::output::{Row, Wrap};
use crate::terminals::Reflow;

/// What is known about the terminal's side of a relayout.
#[derive(Clone, Copy)]
pub struct Resize {
    /// Where the terminal says that its cursor is.
    pub cursor: Option<Point>,
    pub reflow: Reflow,
    /// The terminal may have read some of the child's output only after it changed.
    pub in_flight: bool,
}

/// The screen once nothing of ripbar's is left at or above the cursor.
#[derive(Default)]
struct Cleaned {
    /// From the terminal's first row. Those below the cursor are still to be drawn.
    rows: Vec<Row>,
    cursor: Point,
    /// The child's rows that went into history with ripbar's cells in their place.
    rescued: Vec<Row>,
    /// The cursor was not reported, so its row is a guess.
    guessed: bool,
}

impl Stage {
    /// Moves `rows` so that the one at `from` is at `to`. What goes out at the top is history,
    /// and what comes in there is foreign.
    fn align(&mut self, mut rows: Vec<Row>, from: u16, to: u16) -> Vec<Row> {
        let gone = usize::from(from.saturating_sub(to)).min(rows.len());
        if let Some(last) = rows.drain(..gone).next_back() {
            self.screen.set_continues_history(last.may_wrap());
        }
        rows.splice(..0, (from..to).map(|_| Row::foreign()));
        rows
    }

    pub fn relayout(&mut self, resize: Resize) {
        self.begin_frame();
        let before = self.before();
        self.screen.set_pending_wrap(false);
        if self.screen.is_alternate() {
            self.relayout_alternate(&before);
        } else {
            self.relayout_primary(&before, resize);
        }
        if before.pending_wrap
            && before.cols == self.layout().child().cols
            && !self.screen.cursor().adrift
        {
            self.step_back();
            self.screen.set_pending_wrap(true);
            self.rebuild_cursor(&self.screen.cursor().clone());
        }
    }

    fn relayout_primary(&mut self, before: &Before, mut resize: Resize) {
        let (old, new) = (self.layout(), self.wanted_layout());
        let size = new.terminal();
        resize.cursor = resize
            .cursor
            .map(|at| Point::new(at.row.min(size.rows - 1), at.col.min(size.cols - 1)));
        self.overlaid = false;
        self.step_away();
        self.put(b"\x1b[r");
        if self.screen.quirks.shrink_keeps_rows_below_cursor {
            resize = self.undo_overflow(before, resize, size);
        }
        let Cleaned { mut rows, mut cursor, rescued, guessed } = self.clean(before, resize, size);

        let top = usize::from(new.top());
        let keeps_top = old.top() == new.top() && cursor.row == before.cursor.row && !guessed;
        let inserted =
            if keeps_top && rows.iter().take(top).all(|row| !row.foreign) { 0 } else { new.top() };
        let room = (inserted + new.bottom()).max((!rescued.is_empty()).into()).min(size.rows - 1);
        self.make_room(room);
        let scrolled = (cursor.row + room + 1).saturating_sub(size.rows);
        rows = self.align(rows, scrolled, 0);
        cursor.row -= scrolled;
        if room > 0 || (!guessed && cursor.row + 1 < size.rows) {
            self.plain_pen();
            self.put(b"\x1b[B\r\x1b[J");
        }
        if room > 0 {
            self.send_to_history(&rescued, before.cols, size);
        }
        self.push_down(inserted);
        self.step_back();
        rows.splice(..0, (0..inserted).map(|_| Row::default()));
        cursor.row += inserted;

        let below = rows.split_off(rows.len().min(usize::from(cursor.row) + 1));
        let continues = self.screen.continues_history();
        // If the terminal has grown again meanwhile, its first rows are not the ones meant here.
        // As foreign rows they go into history before the top lines are drawn on them.
        rows.iter_mut().take(top).skip(inserted.into()).for_each(|row| row.foreign = true);
        self.screen.rebuild(new, &rows, cursor);
        self.screen.set_continues_history(continues);
        self.start_afresh();
        if guessed {
            self.screen.lose_track();
            self.screen.forget_rows(0..new.top());
            return;
        }
        let places: Vec<u16> = (cursor.row + 1..self.screen.terminal_rows().end).collect();
        for (&index, row) in places.iter().zip(&below).rev() {
            self.draw_row(index, &Row { foreign: false, ..row.clone() });
        }
    }

    fn clean(&mut self, before: &Before, resize: Resize, size: Size) -> Cleaned {
        let Resize { cursor: reported, reflow, .. } = resize;
        let rigid = size.cols == before.cols || reflow == Reflow::Truncates;
        let parked = before.landmark != before.cursor;
        let lowest = before.cursor.row.max(before.landmark.row).into();
        let covered = (0..=lowest).any(|row| before.is_covered(row));
        self.landmark = reported.filter(|_| !parked).map(|at| at.row);
        match reported {
            Some(at) if parked || (covered && !rigid) => self.repaint(before, at, size, reflow),
            Some(at) if covered => self.uncover_in_place(before, at, size),
            Some(at) => self.leave_in_place(before, at, size, rigid),
            None if covered => self.scroll_past_cursor(before, size),
            None => {
                let guess = Point::new(before.cursor.row.min(size.rows - 1), before.cursor.col);
                Cleaned { guessed: true, ..self.leave_in_place(before, guess, size, rigid) }
            }
        }
    }

    /// Nothing at or above the cursor is ripbar's, so only the virtual screen has to follow.
    fn leave_in_place(&mut self, before: &Before, at: Point, size: Size, rigid: bool) -> Cleaned {
        let mut rows = before.rows.clone();
        if !rigid && self.screen.quirks.reflow != Reflow::RewrapsPredictably {
            let rewraps =
                |row: &Row| row.wrap != Wrap::No || row.cells.len() > usize::from(size.cols);
            if let Some(last) = rows[..=before.cursor.row.into()].iter().rposition(rewraps) {
                rows.iter_mut().take(last + 2).for_each(|row| row.foreign = true);
            }
        }
        let how = if rigid { Rewrap::NOT } else { Rewrap::FULLY };
        let mut new = how.apply(&rows, before.cols, size.cols, before.cursor);
        // A foreign row may have changed height, which moves every row above it.
        let unsure =
            new.rows[..=new.point.row.into()].iter().rposition(|row| row.foreign && !rigid);
        new.rows.iter_mut().take(unsure.unwrap_or(0)).for_each(|row| row.foreign = true);
        if let Some(first) = new.rows.first_mut() {
            first.foreign |= !rigid && self.screen.continues_history();
        }
        Cleaned {
            rows: self.align(new.rows, new.point.row, at.row),
            cursor: at,
            ..Cleaned::default()
        }
    }

    /// Rows have kept their height, so each covered one has moved as far as the cursor has.
    fn uncover_in_place(&mut self, before: &Before, at: Point, size: Size) -> Cleaned {
        let mut cleaned = self.leave_in_place(before, at, size, true);
        cleaned.rescued = before.covered_text(before.cursor.row.saturating_sub(at.row).into());
        self.redraw_covered(before, &cleaned.rows, before.cursor.row, at.row, size);
        cleaned
    }

    /// Moves to the start of a row, counting from the child's cursor where it can. The terminal
    /// may be resized again before it reads this, and then only the cursor is where it was.
    fn reach(&mut self, row: u16) {
        match self.landmark.and_then(|landmark| landmark.checked_sub(row)) {
            Some(distance) => {
                self.step_back();
                self.step_away();
                self.put_csi(distance, b'A');
                self.put(b"\r");
            }
            None => {
                self.plain_pen();
                self.goto(row, 0);
            }
        }
    }

    /// Draws the covered rows up to the one that was at `from` and is now at `to`.
    fn redraw_covered(&mut self, before: &Before, rows: &[Row], from: u16, to: u16, size: Size) {
        for distance in
            (0..=from.min(to)).filter(|distance| before.is_covered((from - distance).into()))
        {
            let index = usize::from(to - distance);
            self.reach(to - distance);
            let (brush, out) = self.brush();
            brush.draw_cells(&rows[index], 0..size.cols, size.cols, out);
            let below = rows.get(index + 1).filter(|below| !below.foreign && distance > 0);
            if let Some(below) = below {
                brush.wrap_again(to - distance, &rows[index], below, size.cols, out);
            }
        }
    }

    /// With no landmark, everything above the cursor goes into history, which puts the cursor on
    /// a known row.
    fn scroll_past_cursor(&mut self, before: &Before, size: Size) -> Cleaned {
        self.step_back();
        self.scroll_for_room(size.rows - 1);
        let first = usize::from(before.cursor.row);
        let cursor = Point::new(0, before.cursor.col.min(size.cols - 1));
        let mut rows =
            Rewrap::NOT.apply(&before.rows[first..], before.cols, size.cols, Point::default()).rows;
        rows[0].foreign |= !before.is_covered(first);
        self.redraw_covered(before, &rows, before.cursor.row, 0, size);
        Cleaned { rows, cursor, rescued: before.covered_text(first), guessed: false }
    }

    /// Erases the known rows around the landmark, and prints them again for the new width.
    fn repaint(&mut self, before: &Before, at: Point, size: Size, reflow: Reflow) -> Cleaned {
        let rigid = size.cols == before.cols || reflow == Reflow::Truncates;
        let highest = usize::from(before.cursor.row.min(before.landmark.row));
        let foreign = before.rows[..highest].iter().rposition(|row| row.foreign);
        let mut first = foreign.map_or(0, |last| last + 1);
        // A line that starts in history or in a foreign row is rewrapped in unknown ways too.
        let continued = |row: usize| match row {
            0 => self.screen.continues_history(),
            _ => before.rows[row - 1].may_wrap(),
        };
        while !rigid && first < highest && continued(first) {
            first += 1;
        }
        let from_first = |point: Point| Point::new(point.row - first as u16, point.col);

        // If in doubt, assume the fewest rows: erasing too few repeats a row, too many loses one.
        let assumed = match reflow {
            _ if rigid => Rewrap::NOT,
            Reflow::Unknown if size.cols < before.cols => Rewrap::NOT,
            _ => Rewrap::FULLY,
        };
        let shown = before.as_shown(first, &self.screen.quirks);
        let shown = assumed.apply(&shown, before.cols, size.cols, from_first(before.landmark));
        let mut start = at.row.saturating_sub(shown.point.row);
        let mut cut = shown.origins[usize::from(shown.point.row.saturating_sub(at.row))];
        cut.row += first as u16;
        let splits_line = cut.col > 0
            || (usize::from(cut.row) > first
                && before.rows[usize::from(cut.row) - 1].wrap != Wrap::No);
        if shown.point.row > at.row {
            self.screen.set_continues_history(splits_line);
        }
        // What history has of a row that is printed again whole must not run on into it.
        let parted =
            cut.col > 0 && (before.is_covered(cut.row.into()) || cut.row >= before.cursor.row);
        if parted || cut.row > before.cursor.row {
            cut = Point::new(cut.row.min(before.cursor.row), 0);
        }

        let mut cleaned = Cleaned::default();
        let head_is_covered = (0..first).any(|row| before.is_covered(row));
        if rigid && first > 0 && start > 0 {
            let head =
                Rewrap::NOT.apply(&before.rows[..first], before.cols, size.cols, Point::default());
            cleaned.rows = self.align(head.rows, first as u16, start);
            cleaned.rescued = before.covered_text(first.saturating_sub(start.into()));
            self.redraw_covered(before, &cleaned.rows, first as u16 - 1, start - 1, size);
        } else {
            cleaned.rescued = before.covered_text(cut.row.into());
            if head_is_covered {
                self.plain_pen();
                self.goto(FAR - 1, 0);
                self.line_feeds(start);
                self.step_back();
                // The cursor follows its row, so that it can still be counted from.
                self.put_csi(self.landmark.map_or(0, |_| start), b'A');
                self.landmark = self.landmark.map(|row| row - start);
                start = 0;
                self.screen.set_continues_history(false);
            }
            cleaned.rows = self.align(Vec::new(), 0, start);
        }

        if parted {
            self.reach(0);
            self.put(b"\x1b[2K");
            cleaned.rows = vec![Row::default(); (size.rows > 1).into()];
        }
        // At a pending wrap the next character goes after the cursor's cell, not on it.
        let col = before.cursor.col + u16::from(before.pending_wrap && !rigid);
        let (tail, cursor) =
            (&before.rows[cut.row.into()..], Point::new(before.cursor.row - cut.row, col));
        if rigid {
            return self.print_tail(
                cleaned,
                Rewrap::NOT.apply(tail, before.cols, size.cols, cursor),
                size,
            );
        }
        // The start of the first line may be in history already.
        let mut lines = Rewrap::FULLY.apply(tail, before.cols, u16::MAX, cursor);
        let gone = lines.rows[0].cells.len().min(cut.col.into());
        lines.rows[0].cells.drain(..gone);
        lines.point.col =
            lines.point.col.saturating_sub(if lines.point.row == 0 { cut.col } else { 0 });
        self.print_tail(
            cleaned,
            Rewrap::FULLY.apply(&lines.rows, u16::MAX, size.cols, lines.point),
            size,
        )
    }

    /// Prints rows down to the cursor's after those that `cleaned` has, scrolling if need be.
    fn print_tail(&mut self, mut cleaned: Cleaned, tail: Rewrapped, size: Size) -> Cleaned {
        let start = cleaned.rows.len() as u16;
        self.reach(start);
        // From the second column, since tmux takes an erase from its first cell for a clear.
        self.put(b"\x1b[C\x1b[J\r\x1b[2K\x1b[?7h");
        let (brush, out) = self.brush();
        brush.print_rows(&tail.rows[..=tail.point.row.into()], size.cols, out);
        let row = start + tail.point.row;
        cleaned.cursor = Point::new(row.min(size.rows - 1), tail.point.col.min(size.cols - 1));
        cleaned.rows.extend(tail.rows.into_iter().map(|row| Row { foreign: false, ..row }));
        cleaned.rows = self.align(cleaned.rows, row, cleaned.cursor.row);
        self.put(b"\x1b[?7l");
        self.put_csi(cleaned.cursor.col + 1, b'G');
        self.step_back_here();
        cleaned
    }

    /// Adds rows to the terminal's history, by way of its first row. The last row must be spare.
    fn send_to_history(&mut self, rows: &[Row], old_cols: u16, size: Size) {
        let mut rows = Rewrap::FULLY.apply(rows, old_cols, size.cols, Point::default()).rows;
        if !rows.is_empty() && self.screen.continues_history() {
            rows.insert(0, Row::default());
            self.screen.set_continues_history(false);
        }
        for row in rows {
            self.plain_pen();
            self.goto(0, 0);
            self.put_csi(1, b'L');
            let (brush, out) = self.brush();
            brush.print_cells(&row.cells, out);
            self.plain_pen();
            self.goto(FAR - 1, 0);
            self.line_feeds(1);
        }
    }

    /// The alternate screen has no history and is not rewrapped, so it is simply drawn again.
    fn relayout_alternate(&mut self, before: &Before) {
        let new = self.wanted_layout();
        let child_row = self.screen.cursor().row.0;
        let dropped = (child_row + 1).saturating_sub(new.child().rows);
        let rows = &before.rows[usize::from(self.layout().top() + dropped)..];
        let rows = Rewrap::NOT.apply(rows, before.cols, new.child().cols, Point::default()).rows;
        self.overlaid = false;
        self.plain_pen();
        self.put(b"\x1b[2J");
        self.screen.rebuild(
            new,
            &[],
            Point::new(new.top() + child_row - dropped, before.cursor.col),
        );
        self.start_afresh();
        let places: Vec<u16> = self.screen.child_rows().collect();
        for (&index, row) in places.iter().zip(&rows).rev() {
            self.draw_row(index, &Row { foreign: false, ..row.clone() });
        }
        self.step_back();
        let at = self.screen.cursor_point();
        self.goto(at.row, at.col);
        self.primary_is_stale = true;
    }
}
