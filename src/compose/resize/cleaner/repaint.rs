//! Erases the rows whose new places can be worked out, and prints the child's again in their place.

use super::{Cleaned, Cleaner, align};
use crate::compose::reflow::{Rewrap, Rewrapped};
use crate::compose::rows::ERASE_ROW;
use crate::compose::tty::FAR;
use crate::curses::Point;
use crate::output::{Fact, Row, Sink, Wrap};

impl Cleaner<'_> {
    /// The rows from `first` on as the terminal shows them now. In doubt it predicts the fewest,
    /// since erasing too few repeats a row, and too many loses one.
    fn predict(&self, first: usize) -> Rewrapped {
        let Self { old, size, rewraps, reflow, .. } = *self;
        let quirks = self.tty.screen().quirks();
        let may_not_split = !reflow.is_known() && size.cols < old.cols;
        let assumed = if rewraps && !may_not_split { Rewrap::Fully } else { Rewrap::Not };
        let mut shown = old.as_shown(quirks).split_off(first);
        let mut resting = Point::new(old.resting.row - first as u16, old.resting.col);
        if quirks.resize.spares_cursor_line {
            let (above, rest) = shown.split_at_mut(resting.row.into());
            let line = above.iter_mut().rev().take_while(|row| row.wrap != Wrap::No);
            for row in line.chain(rest.first_mut()) {
                *row = Row::default();
            }
            resting.col = 0;
        }
        let col = self.cursor_col.filter(|_| !quirks.resize.spares_cursor_line);
        let follow = |point| assumed.apply(&shown, old.cols, size.cols, point);
        // At a pending wrap, some terminals take the cursor for the place after its cell.
        let after = old.pending_wrap.then(|| follow(Point::new(resting.row, resting.col + 1)));
        let after = after.filter(|after| assumed == Rewrap::Fully && Some(after.point.col) == col);
        let mut new = after.unwrap_or_else(|| follow(resting).with_column(col, size.cols));
        if col.is_some_and(|col| col != new.point.col) && assumed == Rewrap::Fully {
            // The prediction missed the reported column. So the cursor is taken to be on its line's
            // first row, which erases the fewest.
            new.point.row = new.start_of_line();
        }
        new
    }

    /// Advances `first` past a line that the resize has pushed partly into history. With
    /// `moves_whole_lines`, the rest of such a line is not on the screen as predicted.
    fn skip_pushed_line(&self, first: usize, at: Point) -> usize {
        let Self { old, .. } = *self;
        if !self.tty.screen().quirks().resize.moves_whole_lines {
            return first;
        }
        let shown = self.predict(first);
        let gone = usize::from(shown.point.row.saturating_sub(at.row));
        let starts_line = |&row: &usize| row == 0 || shown.rows[row - 1].wrap == Wrap::No;
        match (gone..=shown.point.row.into()).find(starts_line) {
            Some(next) if next > gone => {
                (first + usize::from(shown.origins[next].row)).min(old.cursor.row.into())
            }
            _ => first,
        }
    }

    /// Erases the known rows around the cursor, and prints them again for the new width.
    pub(super) fn repaint(&mut self, at: Point) -> Cleaned {
        let Self { old, size, rewraps, .. } = *self;
        let first = self.skip_pushed_line(self.first_known_row().max(self.first_needed_row()), at);
        let shown = self.predict(first);
        let mut start = at.row.saturating_sub(shown.point.row);
        let mut gone = shown.point.row.saturating_sub(at.row);
        let is_marked_above = (0..first).any(|row| old.is_covered(row));
        if gone > 0 && self.can_unscroll() {
            self.tty.plain_brush().csi(&[gone], b"+T");
            self.cursor_row = None;
            gone = 0;
        }
        let mut cut = shown.origins[usize::from(gone)];
        cut.row += first as u16;
        let row = usize::from(cut.row);
        if gone > 0 || first > 0 {
            let splits_line = cut.col > 0 || (row > 0 && old.rows[row - 1].may_wrap());
            let is_known = gone > 0
                && !(first..row).any(|row| self.is_own(row))
                && !(cut.col > 0 && self.is_own(row))
                && self.is_predictable()
                && !self.is_continued(first);
            self.tty.note(Fact::ContinuesHistory(splits_line && !is_known));
            if is_known {
                self.tty.note(Fact::InHistory(&shown.rows[..gone.into()], size.cols));
            }
        }
        // If the part of a row that went into history is spoilt, as by ripbar's cells, it must not
        // wrap into what is printed now.
        let is_spoilt = cut.row < old.child.start
            || (cut.row, cut.col) > (old.cursor.row, old.cursor.col)
            || old.hides_text(row, cut.col)
            || (old.is_covered(row) && old.rows[row].cells.len() <= usize::from(cut.col));
        let parted = cut.col > 0 && is_spoilt;
        if parted && cut.row < old.cursor.row && !old.hides_text(row, cut.col) {
            cut = Point::new(cut.row + 1, 0);
        } else if parted || cut.row > old.cursor.row {
            cut = Point::new(cut.row.min(old.cursor.row), 0);
        }
        cut.row = cut.row.max(old.child.start);

        let mut cleaned =
            Cleaned { rescued: old.covered_text(cut.row.into()), ..Cleaned::default() };
        if start > 0 && is_marked_above && rewraps {
            self.tty.plain_brush().goto_row(FAR).line_feeds(start);
            self.tty.hold_saved_row(at.row);
            // The cursor follows its row, so that it can still be counted from.
            self.tty.child().times(self.cursor_row.map_or(0, |_| start), b'A');
            self.cursor_row = self.cursor_row.map(|row| row - start);
            self.tty.note(Fact::ContinuesHistory(false));
            start = 0;
        } else if start > 0 {
            self.tty.note(Fact::ContinuesHistory(old.continues_history));
            let mut head = self.follow(first as u16 + 1, Point::new(first as u16, 0));
            head.rows.truncate(head.point.row.into());
            cleaned.rows = align(self.tty, head.rows, head.point.row, start, size.cols);
            if is_marked_above {
                cleaned.rescued = old.covered_text(first.saturating_sub(start.into()));
                self.redraw_covered(&cleaned.rows, first as u16 - 1, start - 1);
            }
        }
        if parted && start == 0 {
            self.brush_at(0).put(ERASE_ROW);
            cleaned.has_spacer = size.rows > 1;
            cleaned.rows = vec![Row::default(); cleaned.has_spacer.into()];
        }
        self.print_tail(cleaned, self.tail(cut))
    }

    /// The child's rows from `cut` on, at the new width.
    fn tail(&self, cut: Point) -> Rewrapped {
        let Self { old, size, rewraps, .. } = *self;
        // At a pending wrap the next character goes after the cursor's cell, not on it.
        let col = old.cursor.col + u16::from(old.pending_wrap && rewraps);
        let tail = &old.rows[cut.row.into()..old.child.end.into()];
        let cursor = Point::new(old.cursor.row - cut.row, col);
        if !rewraps {
            return Rewrap::Not.apply(tail, old.cols, size.cols, cursor);
        }
        // The start of the first line may be in history already.
        let spares = self.tty.screen().quirks().resize.spares_cursor_line && size.cols > old.cols;
        let how = if spares { Rewrap::AllButPoint } else { Rewrap::Fully };
        let mut lines = how.apply(tail, old.cols, u16::MAX, cursor);
        let gone = lines.rows[0].cells.len().min(cut.col.into());
        lines.rows[0].cells.drain(..gone);
        if lines.point.row == 0 {
            lines.point.col = lines.point.col.saturating_sub(cut.col);
        }
        Rewrap::Fully
            .apply(&lines.rows, u16::MAX, size.cols, lines.point)
            .with_column(self.cursor_col, self.size.cols)
    }

    /// Prints rows down to the cursor's after those that `cleaned` has, scrolling if need be.
    fn print_tail(&mut self, mut cleaned: Cleaned, tail: Rewrapped) -> Cleaned {
        let (size, start) = (self.size, cleaned.rows.len() as u16);
        let row = start + tail.point.row;
        cleaned.cursor = Point::new(row.min(size.rows - 1), tail.point.col.min(size.cols - 1));
        cleaned.pending_wrap = tail.pending_wrap;
        cleaned.has_spacer &= row < size.rows;
        let continues = match cleaned.rows.last() {
            Some(above) => above.may_wrap(),
            None => self.tty.screen().offscreen.continues_history(),
        };
        let mut brush = self.brush_at(start);
        // From the second column, since tmux takes an ED from the home position for a clear.
        brush.put(b"\x1b[C\x1b[J\r").put(if continues { b"\x1b[X" } else { ERASE_ROW });
        brush.print_rows(&tail.rows[..=tail.point.row.into()], size.cols);
        brush.goto_cell(&tail.rows[usize::from(tail.point.row)], cleaned.cursor.col);
        self.tty.step_back_here();
        cleaned.rows.extend(tail.rows.into_iter().map(|row| Row { foreign: false, ..row }));
        cleaned.rows = align(self.tty, cleaned.rows, row, cleaned.cursor.row, size.cols);
        cleaned
    }
}
