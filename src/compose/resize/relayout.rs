//! Moving to a new layout, after a resize or a change in the number of lines.
//!
//! By the time ripbar hears of a resize the terminal has already moved, rewrapped or dropped
//! rows, ripbar's among them. Only the cursor can be asked for, so every row is found by counting
//! from it. First the screen is made to look as if ripbar had never drawn on it, then room is
//! made as at the start. Where a row cannot be found for sure, it is scrolled into history and
//! never erased: a repeated row is a blemish, and a lost one is not acceptable.

use super::overflow;
use super::reflow::{Rewrap, Rewrapped};
use super::snapshot::Snapshot;
use crate::compose::cover::Cover;
use crate::compose::rows;
use crate::compose::tty::{Brush, FAR, Tty};
use crate::curses::{Point, Size};
use crate::output::{Row, Sink, Wrap};
use crate::terminals::Reflow;

/// What is known about the terminal's side of a relayout.
pub struct Evidence {
    /// Where the terminal says that its cursor is.
    pub cursor: Option<Point>,
    /// The terminal may have read some of the child's output only after it changed.
    pub in_flight: bool,
    /// The child was at a prompt that it draws again.
    pub at_prompt: bool,
}

pub fn relayout(tty: &mut Tty, cover: &mut Cover, evidence: Evidence) {
    tty.catch_up();
    tty.begin_frame();
    let old = Snapshot::take(tty, cover, evidence.in_flight);
    tty.screen_mut().set_pending_wrap(false);
    tty.set_overlays(None);
    if tty.screen().is_alternate() {
        relayout_alternate(tty, cover, &old);
    } else {
        relayout_primary(tty, cover, &old, evidence);
    }
    let screen = tty.screen();
    if old.pending_wrap && old.cols == screen.size().cols && !screen.cursor().row_in_doubt {
        tty.place_cursor();
        tty.renew_pending_wrap();
    }
}

/// The alternate screen has no history and is not rewrapped, so it is simply drawn again.
fn relayout_alternate(tty: &mut Tty, cover: &mut Cover, old: &Snapshot) {
    let (new, child_row) = (cover.frame().layout(), tty.screen().cursor().row.0);
    let dropped = (child_row + 1).saturating_sub(new.child().rows);
    let kept = &old.rows[usize::from(tty.layout().top() + dropped)..];
    let kept = Rewrap::Not.rows(kept, old.cols, new.child().cols);
    tty.plain_brush().put(b"\x1b[2J");
    tty.model_mut().rebuild(new, &[], Point::new(new.top() + child_row - dropped, old.cursor.col));
    cover.start_afresh(tty);
    rows::draw(tty, tty.screen().child_rows().zip(kept));
    tty.place_cursor();
}

fn relayout_primary(tty: &mut Tty, cover: &mut Cover, old: &Snapshot, evidence: Evidence) {
    let (new, size) = (cover.frame().layout(), cover.frame().layout().terminal());
    let clamp = |at: Point| Point::new(at.row.min(size.rows - 1), at.col.min(size.cols - 1));
    let (mut reported, mut reflow) = (evidence.cursor.map(clamp), tty.screen().quirks().reflow);
    tty.remove_region();
    match reported.filter(|_| tty.screen().quirks().shrink_keeps_rows_below_cursor) {
        // kitty first blanks a marked prompt and all below it, so nothing overflows. How many
        // rows the prompt then has is not known.
        Some(_) if evidence.at_prompt => reflow = Reflow::Unknown,
        Some(at) => reported = overflow::undo(tty, old, at, size),
        None => {}
    }
    let rewraps = size.cols != old.cols && reflow != Reflow::Truncates;
    let cleaned = Cleaner { tty, old, size, rewraps, cursor_row: None }.clean(reported, reflow);
    let Cleaned { mut rows, mut cursor, rescued, guessed } = cleaned;

    let top = usize::from(new.top());
    let keeps_top = tty.layout().top() == new.top() && cursor.row == old.cursor.row && !guessed;
    let inserted =
        if keeps_top && rows.iter().take(top).all(|row| !row.foreign) { 0 } else { new.top() };
    let room = (inserted + new.bottom()).max((!rescued.is_empty()).into()).min(size.rows - 1);
    rows::make_room(tty, room);
    let scrolled = (cursor.row + room + 1).saturating_sub(size.rows);
    rows = align(tty, rows, scrolled, 0);
    cursor.row -= scrolled;
    if room > 0 || (!guessed && cursor.row + 1 < size.rows) {
        tty.plain_brush().put(b"\x1b[B\r\x1b[J");
    }
    if room > 0 {
        send_to_history(tty, Rewrap::Fully.rows(&rescued, old.cols, size.cols));
    }
    rows::push_down(tty, inserted);
    tty.step_back();
    rows.splice(..0, (0..inserted).map(|_| Row::default()));
    cursor.row += inserted;

    let below = rows.split_off(rows.len().min(usize::from(cursor.row) + 1));
    let continues = tty.screen().continues_history();
    // If the terminal has grown again meanwhile, its first rows are not the ones meant here.
    // As foreign rows they go into history before the top lines are drawn on them.
    rows.iter_mut().take(top).skip(inserted.into()).for_each(|row| row.foreign = true);
    tty.model_mut().rebuild(new, &rows, cursor);
    tty.screen_mut().set_continues_history(continues);
    cover.start_afresh(tty);
    if guessed {
        tty.screen_mut().lose_track(0);
        tty.screen_mut().forget_rows(new.top());
    } else {
        rows::draw(tty, (cursor.row + 1..tty.screen().child_rows().end).zip(below));
    }
}

/// Moves `rows` so that the one at `from` is at `to`. What goes out at the top is history, and
/// what comes in there is foreign.
fn align(tty: &mut Tty, mut rows: Vec<Row>, from: u16, to: u16) -> Vec<Row> {
    let gone = usize::from(from.saturating_sub(to)).min(rows.len());
    if let Some(last) = rows.drain(..gone).next_back() {
        tty.screen_mut().set_continues_history(last.may_wrap());
    }
    rows.splice(..0, (from..to).map(|_| Row::foreign()));
    rows
}

/// Adds rows to the terminal's history, by way of its first row. The last row must be spare.
fn send_to_history(tty: &mut Tty, mut rows: Vec<Row>) {
    if !rows.is_empty() && tty.screen().continues_history() {
        rows.insert(0, Row::default());
        tty.screen_mut().set_continues_history(false);
    }
    for row in rows {
        tty.plain_brush().goto_row(0).times(1, b'L').print_cells(&row.cells);
        tty.plain_brush().goto_row(FAR).line_feeds(1);
    }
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

/// Takes ripbar's cells off a primary screen that may have been resized.
struct Cleaner<'a> {
    tty: &'a mut Tty,
    old: &'a Snapshot,
    size: Size,
    /// Rows may have changed height.
    rewraps: bool,
    /// The row on which the terminal said that the child's cursor is.
    cursor_row: Option<u16>,
}

impl Cleaner<'_> {
    fn clean(mut self, reported: Option<Point>, reflow: Reflow) -> Cleaned {
        let (cursor, resting) = (self.old.cursor, self.old.resting);
        let in_popup = resting != cursor;
        let covered = (0..=cursor.row.max(resting.row)).any(|row| self.old.is_covered(row.into()));
        let guess = Point::new(cursor.row.min(self.size.rows - 1), cursor.col);
        self.cursor_row = reported.filter(|_| !in_popup).map(|at| at.row);
        match reported {
            Some(at) if in_popup || (covered && self.rewraps) => self.repaint(at, reflow),
            Some(at) if covered => self.uncover_in_place(at),
            Some(at) => self.leave_in_place(at),
            None if covered => self.scroll_past_cursor(),
            None => Cleaned { guessed: true, ..self.leave_in_place(guess) },
        }
    }

    /// Nothing at or above the cursor is ripbar's, so only the virtual screen has to follow.
    fn leave_in_place(&mut self, at: Point) -> Cleaned {
        let Self { old, size, rewraps, .. } = *self;
        let mut rows = old.rows.clone();
        if rewraps && self.tty.screen().quirks().reflow != Reflow::RewrapsPredictably {
            let changes =
                |row: &Row| row.wrap != Wrap::No || row.cells.len() > usize::from(size.cols);
            if let Some(last) = rows[..=old.cursor.row.into()].iter().rposition(changes) {
                rows.iter_mut().take(last + 2).for_each(|row| row.foreign = true);
            }
        }
        let how = if rewraps { Rewrap::Fully } else { Rewrap::Not };
        let mut new = how.apply(&rows, old.cols, size.cols, old.cursor);
        if rewraps {
            // A foreign row may have changed height, which moves every row above it.
            let unsure = new.rows[..=new.point.row.into()].iter().rposition(|row| row.foreign);
            new.rows.iter_mut().take(unsure.unwrap_or(0)).for_each(|row| row.foreign = true);
            new.rows[0].foreign |= self.tty.screen().continues_history();
        }
        let rows = align(self.tty, new.rows, new.point.row, at.row);
        Cleaned { rows, cursor: at, ..Cleaned::default() }
    }

    /// Rows have kept their height, so each covered one has moved as far as the cursor has.
    fn uncover_in_place(&mut self, at: Point) -> Cleaned {
        let mut cleaned = self.leave_in_place(at);
        cleaned.rescued = self.old.covered_text(self.old.cursor.row.saturating_sub(at.row).into());
        self.redraw_covered(&cleaned.rows, self.old.cursor.row, at.row);
        cleaned
    }

    /// Steps away to the start of a row, counting from the child's cursor where it can. The
    /// terminal may be resized again before it reads this, and then only the cursor is where it was.
    fn brush_at(&mut self, row: u16) -> Brush<'_> {
        if let Some(distance) = self.cursor_row.and_then(|cursor| cursor.checked_sub(row)) {
            self.tty.step_back();
            self.tty.brush().times(distance, b'A').put(b"\r");
        } else {
            self.tty.plain_brush().goto_row(row);
        }
        self.tty.brush()
    }

    /// Draws the covered rows up to the one that was at `from` and is now at `to`.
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

    /// With no answer, everything above the cursor goes into history, which puts the cursor on a
    /// known row.
    fn scroll_past_cursor(&mut self) -> Cleaned {
        let Self { old, size, .. } = *self;
        self.tty.scroll_for_room(size.rows - 1);
        let first = usize::from(old.cursor.row);
        let cursor = Point::new(0, old.cursor.col.min(size.cols - 1));
        let mut rows = Rewrap::Not.rows(&old.rows[first..], old.cols, size.cols);
        rows[0].foreign |= !old.is_covered(first);
        self.redraw_covered(&rows, old.cursor.row, 0);
        Cleaned { rows, cursor, rescued: old.covered_text(first), guessed: false }
    }

    /// The first of the rows around the cursor whose new places can be worked out.
    fn first_known_row(&self) -> usize {
        let (rows, highest) =
            (&self.old.rows, self.old.cursor.row.min(self.old.resting.row).into());
        let first = rows[..highest].iter().rposition(|row| row.foreign).map_or(0, |last| last + 1);
        // A line that starts in history or in a foreign row is rewrapped in unknown ways too.
        let continued = |row: usize| match row {
            0 => self.tty.screen().continues_history(),
            _ => rows[row - 1].may_wrap(),
        };
        (first..highest).find(|&row| !self.rewraps || !continued(row)).unwrap_or(highest)
    }

    /// Erases the known rows around the cursor, and prints them again for the new width.
    fn repaint(&mut self, at: Point, reflow: Reflow) -> Cleaned {
        let Self { old, size, rewraps, .. } = *self;
        let first = self.first_known_row();
        // If in doubt, assume the fewest rows: erasing too few repeats a row, too many loses one.
        let may_not_split = reflow == Reflow::Unknown && size.cols < old.cols;
        let assumed = if rewraps && !may_not_split { Rewrap::Fully } else { Rewrap::Not };
        let shown = old.as_shown(first, self.tty.screen().quirks());
        let resting = Point::new(old.resting.row - first as u16, old.resting.col);
        let shown = assumed.apply(&shown, old.cols, size.cols, resting);
        let mut start = at.row.saturating_sub(shown.point.row);
        let mut cut = shown.origins[usize::from(shown.point.row.saturating_sub(at.row))];
        cut.row += first as u16;
        if shown.point.row > at.row {
            let row = usize::from(cut.row);
            let splits_line = cut.col > 0 || (row > first && old.rows[row - 1].wrap != Wrap::No);
            self.tty.screen_mut().set_continues_history(splits_line);
        }
        // What history has of a row that is printed again whole must not run on into it.
        let parted = cut.col > 0 && (old.is_covered(cut.row.into()) || cut.row >= old.cursor.row);
        if parted || cut.row > old.cursor.row {
            cut = Point::new(cut.row.min(old.cursor.row), 0);
        }

        let mut cleaned = Cleaned::default();
        if !rewraps && first > 0 && start > 0 {
            let head = Rewrap::Not.rows(&old.rows[..first], old.cols, size.cols);
            cleaned.rows = align(self.tty, head, first as u16, start);
            cleaned.rescued = old.covered_text(first.saturating_sub(start.into()));
            self.redraw_covered(&cleaned.rows, first as u16 - 1, start - 1);
        } else {
            cleaned.rescued = old.covered_text(cut.row.into());
            if (0..first).any(|row| old.is_covered(row)) {
                self.tty.plain_brush().goto_row(FAR).line_feeds(start);
                // The cursor follows its row, so that it can still be counted from.
                self.tty.child().times(self.cursor_row.map_or(0, |_| start), b'A');
                self.cursor_row = self.cursor_row.map(|row| row - start);
                start = 0;
                self.tty.screen_mut().set_continues_history(false);
            }
            cleaned.rows = vec![Row::foreign(); start.into()];
        }
        if parted {
            self.brush_at(0).put(b"\x1b[2K");
            cleaned.rows = vec![Row::default(); (size.rows > 1).into()];
        }
        self.print_tail(cleaned, self.tail(cut))
    }

    /// The child's rows from `cut` on, at the new width.
    fn tail(&self, cut: Point) -> Rewrapped {
        let Self { old, size, rewraps, .. } = *self;
        // At a pending wrap the next character goes after the cursor's cell, not on it.
        let col = old.cursor.col + u16::from(old.pending_wrap && rewraps);
        let (tail, cursor) =
            (&old.rows[cut.row.into()..], Point::new(old.cursor.row - cut.row, col));
        if !rewraps {
            return Rewrap::Not.apply(tail, old.cols, size.cols, cursor);
        }
        // The start of the first line may be in history already.
        let mut lines = Rewrap::Fully.apply(tail, old.cols, u16::MAX, cursor);
        let gone = lines.rows[0].cells.len().min(cut.col.into());
        lines.rows[0].cells.drain(..gone);
        if lines.point.row == 0 {
            lines.point.col = lines.point.col.saturating_sub(cut.col);
        }
        Rewrap::Fully.apply(&lines.rows, u16::MAX, size.cols, lines.point)
    }

    /// Prints rows down to the cursor's after those that `cleaned` has, scrolling if need be.
    fn print_tail(&mut self, mut cleaned: Cleaned, tail: Rewrapped) -> Cleaned {
        let (size, start) = (self.size, cleaned.rows.len() as u16);
        let row = start + tail.point.row;
        cleaned.cursor = Point::new(row.min(size.rows - 1), tail.point.col.min(size.cols - 1));
        let mut brush = self.brush_at(start);
        // From the second column, since tmux takes an erase from its first cell for a clear.
        brush.put(b"\x1b[C\x1b[J\r\x1b[2K");
        brush.print_rows(&tail.rows[..=tail.point.row.into()], size.cols);
        brush.goto_col(cleaned.cursor.col);
        self.tty.step_back_here();
        cleaned.rows.extend(tail.rows.into_iter().map(|row| Row { foreign: false, ..row }));
        cleaned.rows = align(self.tty, cleaned.rows, row, cleaned.cursor.row);
        cleaned
    }
}
