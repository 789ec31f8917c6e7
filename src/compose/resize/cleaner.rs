//! Takes ripbar's cells off a primary screen that may have been resized.
//!
//! By the time ripbar hears of a resize the terminal has already moved, rewrapped or dropped
//! rows, ripbar's among them. Only the cursor can be asked for, so every row is found by counting
//! from it. Where a row cannot be found for sure, it is scrolled into history and never erased: a
//! repeated row is a blemish, and a lost one is not acceptable.

mod repaint;

use crate::compose::reflow::{Rewrap, Rewrapped};
use crate::compose::rows::ERASE_ROW;
use crate::compose::snapshot::{LateOutput, Snapshot, least_length};
use crate::compose::tty::{Brush, FAR, Tty};
use crate::curses::{Layout, Point, Size};
use crate::output::{Fact, Row, Sink, Wrap};
use crate::terminals::{Reflow, RowsBelow};

/// The screen once nothing of ripbar's is left at or above the cursor.
#[derive(Default)]
pub struct Cleaned {
    /// From the terminal's first row. Those below the cursor are still to be drawn.
    pub rows: Vec<Row>,
    pub cursor: Point,
    /// The child's rows that went into history with ripbar's cells in their place.
    pub rescued: Vec<Row>,
    /// The terminal did not report the cursor, so its row is a guess.
    pub guessed: bool,
    pub pending_wrap: bool,
    /// How many rows at the top are still those of the top lines: all or none.
    pub top: u16,
    /// The first row is a blank that ends a line which starts in history, and is to go there too.
    pub has_spacer: bool,
}

impl Cleaned {
    /// How many rows below the cursor's it takes to hold all text.
    pub fn text_below(&self) -> u16 {
        let below = self.rows.get(usize::from(self.cursor.row) + 1..).unwrap_or_default();
        below.iter().rposition(|row| !row.cells.is_empty()).map_or(0, |last| last as u16 + 1)
    }
}

/// Shifts `rows` so that the one at `from` is at `to`. Rows that leave at the top are noted as
/// history, and rows that come in there are foreign.
pub fn align(tty: &mut Tty, mut rows: Vec<Row>, from: u16, to: u16, cols: u16) -> Vec<Row> {
    let gone = usize::from(from.saturating_sub(to)).min(rows.len());
    tty.note(Fact::InHistory(rows.drain(..gone).as_slice(), cols));
    let starts_line = !tty.screen().offscreen.continues_history();
    let from_history = |row| Row { ends_line: starts_line && row + 1 == to, ..Row::foreign() };
    rows.splice(..0, (from..to).map(from_history));
    rows
}

pub struct Cleaner<'a> {
    tty: &'a mut Tty,
    old: &'a Snapshot,
    new: Layout,
    size: Size,
    reflow: Reflow,
    /// The width has changed and the terminal may rewrap, so lines may take more or fewer rows.
    rewraps: bool,
    /// The row on which the terminal said that the child's cursor is.
    cursor_row: Option<u16>,
    cursor_col: Option<u16>,
}

impl<'a> Cleaner<'a> {
    pub fn new(tty: &'a mut Tty, old: &'a Snapshot, new: Layout, reflow: Reflow) -> Self {
        let size = new.terminal();
        let rewraps = size.cols != old.cols && reflow != Reflow::Truncates;
        Self { tty, old, new, size, reflow, rewraps, cursor_row: None, cursor_col: None }
    }

    /// Picks a way to clean by what is known. `reported` is the terminal's cursor, if it answered.
    pub fn clean(mut self, reported: Option<Point>) -> Cleaned {
        let Self { old, size, rewraps, .. } = self;
        let (cursor, top) = (old.cursor, old.child.start);
        let in_popup = old.resting != cursor;
        let covered = (0..=cursor.row.max(old.resting.row)).any(|row| old.is_covered(row.into()));
        let guess = Point::new(cursor.row.min(size.rows - 1), cursor.col);
        self.cursor_row = reported.filter(|_| !in_popup).map(|at| at.row);
        // kitty 0.26 moves a cursor inside text one column on, and one beyond text to its end, but
        // never to another row (`rewrap_inner` in `rewrap.h`). So only its last column is evidence.
        let is_loose = self.tty.screen().quirks().resize.misplaces_column;
        let tells = |col: &u16| !in_popup && rewraps && (!is_loose || col + 1 == size.cols);
        self.cursor_col = reported.map(|at| at.col).filter(tells);
        match reported {
            Some(at) if in_popup || old.late == LateOutput::Smeared => self.repaint(at),
            Some(at) if self.has_lost_cursor(at) => self.start_over(at),
            Some(at) if !covered && (top == 0 || old.row_in_doubt) => self.leave_in_place(at),
            Some(_) if old.row_in_doubt => self.scroll_past_cursor(),
            Some(at) if rewraps && self.is_in_unknown_line() => self.scroll_to_own_row(at),
            Some(at) if self.may_have_split() => self.scroll_to_own_row(at),
            Some(at) if rewraps || self.can_reprint_top(at) => self.repaint(at),
            Some(at) => self.uncover_in_place(at),
            None if covered || old.has_text_below_cursor() => self.scroll_past_cursor(),
            None => Cleaned { guessed: true, ..self.leave_in_place(guess) },
        }
    }

    /// Whether the top lines are where they were, and may stay there.
    fn keeps_top(&self, at: Point) -> bool {
        !self.rewraps
            && at.row == self.old.cursor.row
            && self.new.top() == self.old.child.start
            && at.row + self.new.bottom() < self.size.rows
    }

    /// Whether to print the rows again from the top: the top lines must go or covered rows must
    /// come back from history, and every row from there to the cursor is known.
    fn can_reprint_top(&self, at: Point) -> bool {
        let Self { old, .. } = *self;
        let gone = usize::from(old.cursor.row.saturating_sub(at.row));
        let recalls = self.can_unscroll() && (0..gone).any(|row| self.is_own(row));
        let has_top = usize::from(old.child.start) > gone && !self.keeps_top(at);
        (recalls || has_top) && self.first_known_row() <= self.first_needed_row()
    }

    /// Whether a row above the bottom lines has something of ripbar's in it.
    fn is_own(&self, row: usize) -> bool {
        row < usize::from(self.old.child.start) || self.old.is_covered(row)
    }

    fn can_unscroll(&self) -> bool {
        self.tty.screen().quirks().scroll.can_unscroll
            && self.reflow != Reflow::Unknown
            && self.old.late == LateOutput::None
    }

    /// Whether the terminal has pushed the cursor's row into history, to keep a bottom line.
    fn has_lost_cursor(&self, at: Point) -> bool {
        let quirks = self.tty.screen().quirks();
        if quirks.resize.rows_below != RowsBelow::Kept || at.row > 0 {
            return false;
        }
        let Self { old, size, .. } = *self;
        let new = Rewrap::Fully.apply(&old.as_shown(quirks), old.cols, size.cols, old.cursor);
        let last = new.rows.iter().rposition(|row| !row.cells.is_empty()).unwrap_or(0);
        last >= usize::from(new.point.row) + usize::from(size.rows)
    }

    /// Continues on an empty row, since the cursor's own has gone into history.
    fn start_over(&mut self, at: Point) -> Cleaned {
        let Self { old, size, .. } = *self;
        let below = &old.rows[usize::from(old.cursor.row) + 1..old.child.end.into()];
        let rescued = old.covered_text(usize::from(old.cursor.row) + 1);
        let mut cleaned = Cleaned { cursor: at, rescued, ..Cleaned::default() };
        self.tty.note(Fact::ContinuesHistory(false));
        if below.iter().all(Row::is_blank) {
            self.brush_at(0).put(ERASE_ROW);
        } else {
            // It is not known which rows below the cursor are still shown, so all go into history.
            self.tty.plain_brush().goto_row(FAR).line_feeds(size.rows);
            cleaned.rescued = old.covered_text(old.child.end.into());
        }
        cleaned
    }

    /// The first `end` rows as the terminal has rewrapped them. Unsure ones are marked foreign.
    fn follow(&self, end: u16, point: Point) -> Rewrapped {
        let Self { old, size, rewraps, .. } = *self;
        let mut rows = old.rows[..end.into()].to_vec();
        if !rewraps {
            return Rewrap::Not.apply(&rows, old.cols, size.cols, point);
        }
        let quirks = self.tty.screen().quirks();
        let is_predictable = self.is_predictable();
        let mut start = 0;
        for line in rows.split_inclusive_mut(|row| row.wrap == Wrap::No) {
            let Some(last) = line.last() else { continue };
            let changes = line.len() > 1 || last.cells.len() > usize::from(size.cols);
            let has_cursor = (start..start + line.len()).contains(&usize::from(old.cursor.row));
            let is_unsure = !is_predictable
                || least_length(last, quirks) != last.cells.len()
                || (has_cursor && quirks.resize.spares_cursor_line);
            let ends_line = !last.may_wrap();
            start += line.len();
            line.last_mut().into_iter().for_each(|last| last.ends_line = ends_line);
            line.iter_mut().for_each(|row| row.foreign |= changes && is_unsure);
        }
        let spares = quirks.resize.spares_cursor_line && point == old.cursor;
        let how = if spares { Rewrap::AllButPoint } else { Rewrap::Fully };
        let mut new = how.apply(&rows, old.cols, size.cols, point);
        // A foreign row may have changed height, which moves every row above it.
        let unsure = new.rows[..=new.point.row.into()].iter().rposition(|row| row.foreign);
        new.rows.iter_mut().take(unsure.unwrap_or(0)).for_each(|row| row.foreign = true);
        // A line that starts in history may have changed height too.
        if old.is_joined_to_history(quirks) {
            let rest = new.rows.iter().position(|row| row.wrap == Wrap::No).unwrap_or(0);
            new.rows[..=rest].iter_mut().for_each(|row| row.foreign = true);
        }
        new
    }

    /// Cleans where nothing at or above the cursor is ripbar's, so that only the model must follow.
    fn leave_in_place(&mut self, at: Point) -> Cleaned {
        let new = self
            .follow(self.old.child.end, self.old.cursor)
            .with_column(self.cursor_col, self.size.cols);
        let pending_wrap = new.pending_wrap && !new.rows[usize::from(new.point.row)].foreign;
        let rows = align(self.tty, new.rows, new.point.row, at.row, self.size.cols);
        Cleaned { rows, cursor: at, pending_wrap, ..Cleaned::default() }
    }

    /// Cleans where no line was rewrapped, so that every row has moved as far as the cursor.
    fn uncover_in_place(&mut self, at: Point) -> Cleaned {
        let Self { old, .. } = *self;
        let mut cleaned = self.leave_in_place(at);
        cleaned.rescued = old.covered_text(old.cursor.row.saturating_sub(at.row).into());
        self.redraw_covered(&cleaned.rows, old.cursor.row, at.row);
        let top = [0, old.child.start].map(|row| (row + at.row).saturating_sub(old.cursor.row));
        let count = top[1] - top[0];
        if self.keeps_top(at) && cleaned.rescued.is_empty() {
            cleaned.top = count;
        } else if count > 0 {
            // DL on the first row may move it into history, so the top lines are erased first.
            (top[0]..top[1]).for_each(|row| _ = self.brush_at(row).put(ERASE_ROW));
            self.brush_at(top[0]).times(count, b'M');
            self.tty.child().times(count, b'A');
            cleaned.rows.drain(usize::from(top[0])..top[1].into());
            cleaned.cursor.row -= count;
        }
        cleaned
    }

    /// Steps away to the start of a row, counting from the child's cursor where it can. If the
    /// terminal is resized again before it reads this, only the cursor is still with its text.
    fn brush_at(&mut self, row: u16) -> Brush<'_> {
        if let Some(distance) = self.cursor_row.and_then(|cursor| cursor.checked_sub(row)) {
            self.tty.step_back();
            self.tty.brush().times(distance, b'A').put(b"\r");
        } else {
            self.tty.plain_brush().goto_row(row);
        }
        self.tty.brush()
    }

    /// Redraws the covered rows at and above the one that was at `from` and is now at `to`.
    fn redraw_covered(&mut self, rows: &[Row], from: u16, to: u16) {
        let (old, cols) = (self.old, self.size.cols);
        for distance in
            (0..=from.min(to)).filter(|distance| old.is_covered((from - distance).into()))
        {
            let index = usize::from(to - distance);
            let mut brush = self.brush_at(to - distance);
            brush.draw_cells(&rows[index], 0..cols, cols);
            if let Some(below) = rows.get(index + 1).filter(|below| !below.foreign && distance > 0)
            {
                brush.wrap_again(to - distance, &rows[index], below, cols);
            }
        }
    }

    /// Cleans where the cursor's row is not known. Everything above it is scrolled into history,
    /// which puts the cursor on the first row.
    fn scroll_past_cursor(&mut self) -> Cleaned {
        let Self { old, size, .. } = *self;
        self.scroll_cursor_to_top(false);
        let first = usize::from(old.cursor.row);
        let cursor = Point::new(0, old.cursor.col.min(size.cols - 1));
        let mut rows = Rewrap::Not.rows(&old.rows[first..=first], old.cols, size.cols);
        let how = if self.rewraps { Rewrap::Fully } else { Rewrap::Not };
        rows.extend(how.rows(&old.rows[first + 1..old.child.end.into()], old.cols, size.cols));
        rows[0].foreign |= !old.is_covered(first);
        self.redraw_covered(&rows, old.cursor.row, 0);
        Cleaned { rows, cursor, rescued: old.covered_text(first), ..Cleaned::default() }
    }

    fn scroll_cursor_to_top(&mut self, continues_history: bool) {
        self.tty.scroll_for_room(self.size.rows - 1);
        self.tty.note(Fact::ContinuesHistory(continues_history));
        self.cursor_row = None;
    }

    /// Whether the rewrap may have moved text onto the cursor's row that ripbar cannot print again.
    fn is_in_unknown_line(&self) -> bool {
        let row = usize::from(self.old.cursor.row);
        let is_unknown = self.old.rows[row].foreign || self.is_continued(self.first_known_row());
        is_unknown && !self.old.is_covered(row) && !self.old.rows[row].is_blank()
    }

    /// Whether lines down to the cursor would have split, on a terminal that is not known to rewrap
    /// or not to. Printing them again could then repeat rows.
    fn may_have_split(&self) -> bool {
        let Self { old, size, .. } = *self;
        let rows = &old.rows[old.child.start.into()..=old.cursor.row.into()];
        let last = old.rows[usize::from(old.cursor.row)].cells.len().saturating_sub(1) as u16;
        let cursor = Point::new(old.cursor.row - old.child.start, old.cursor.col.min(last));
        // An overlay that went into history would cost more than a repeated row.
        !self.tty.screen().quirks().resize.reflow.is_known()
            && !(old.child.start..=old.cursor.row).any(|row| old.is_covered(row.into()))
            && Rewrap::Fully.apply(rows, old.cols, size.cols, cursor).point.row > cursor.row
    }

    /// As `scroll_past_cursor`, where the terminal has rewrapped the cursor's row and reported
    /// `at`.
    fn scroll_to_own_row(&mut self, at: Point) -> Cleaned {
        let own = usize::from(self.old.cursor.row);
        self.scroll_cursor_to_top(self.is_continued(own));
        let mut new = self.follow(self.old.child.end, self.old.cursor);
        let rows = new.rows.split_off(new.point.row.into());
        let rows = Vec::from_iter(rows.into_iter().map(|row| Row { foreign: true, ..row }));
        let (cursor, rescued) = (Point::new(0, at.col), self.old.covered_text(own));
        Cleaned { rows, cursor, rescued, ..Cleaned::default() }
    }

    /// The first of the rows around the cursor whose new places can be worked out.
    fn first_known_row(&self) -> usize {
        let (rows, highest) =
            (&self.old.rows, self.old.cursor.row.min(self.old.resting.row).into());
        let first = rows[..highest].iter().rposition(|row| row.foreign).map_or(0, |last| last + 1);
        (first..highest).find(|&row| !self.rewraps || !self.is_continued(row)).unwrap_or(highest)
    }

    /// Whether `row` may continue a line. One that starts in history or in a foreign row is
    /// rewrapped in ways that cannot be predicted.
    fn is_continued(&self, row: usize) -> bool {
        match row {
            0 => self.old.is_joined_to_history(self.tty.screen().quirks()),
            _ => self.old.rows[row - 1].may_wrap(),
        }
    }

    fn is_predictable(&self) -> bool {
        self.tty.screen().quirks().resize.reflow == Reflow::RewrapsPredictably
    }

    /// The start of the first line that has something of ripbar's in it, or else the cursor's.
    fn first_needed_row(&self) -> usize {
        let Self { old, .. } = *self;
        let highest = usize::from(old.cursor.row.min(old.resting.row));
        let first = (0..highest)
            .find(|&row| old.late == LateOutput::Smeared || self.is_own(row))
            .unwrap_or(highest);
        old.rows[..first].iter().rposition(|row| row.wrap == Wrap::No).map_or(0, |last| last + 1)
    }
}
