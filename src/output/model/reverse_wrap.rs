//! Reverse wraparound: a move left that goes on from the left margin to the end of another row.
//!
//! On the real terminal that row could be one of ripbar's lines, so the move is worked out here and
//! sent as an absolute one.

use super::{Model, Screen};
use crate::curses::{ChildRow, Point};
use crate::output::Op;
use crate::terminals::ReverseWrap;

/// Whether the terminal is known to wrap in reverse with its present modes.
fn is_in_force(screen: &Screen) -> bool {
    screen.carriage.autowraps()
        && match screen.quirks().wrap.reverse {
            ReverseWrap::Unknown => false,
            ReverseWrap::Anywhere => screen.carriage.reverse_wraps().plain,
            ReverseWrap::WithinLine => screen.carriage.reverse_wraps().any(),
        }
}

/// Whether the first step to the left only ends a pending wrap.
#[inline]
pub fn wrap_takes_step(screen: &Screen) -> bool {
    screen.cursor().pending_wrap && is_in_force(screen)
}

impl Model {
    /// Resolves a move of `count` columns to the left. Returns `None` if it cannot wrap in reverse.
    pub(super) fn resolve_reverse_wrap(&self, count: u16) -> Option<Op> {
        let (screen, cursor, quirks) = (&self.screen, self.screen.cursor(), self.screen.quirks());
        let count = count - u16::from(wrap_takes_step(screen));
        let beyond = count.saturating_sub(cursor.col - screen.carriage.left_stop());
        let end = match quirks.wrap.reverse {
            _ if beyond == 0 || !screen.carriage.reverse_wraps().any() => return None,
            ReverseWrap::Unknown => None,
            _ if !is_in_force(screen) => return None,
            _ if cursor.is_in_doubt() => None,
            ReverseWrap::Anywhere => Some(self.wrap_anywhere(count)),
            ReverseWrap::WithinLine => self.wrap_row_by_row(beyond),
        };
        Some(end.map_or(Op::Unsure, Op::StepTo))
    }

    /// Where a move of `count` cells left ends under `ReverseWrap::Anywhere`: the cells between the
    /// side margins form one ring, from the screen's first row to its last.
    fn wrap_anywhere(&self, count: u16) -> Point {
        let (screen, cursor, margins) = (&self.screen, self.screen.cursor(), self.screen.margins());
        let left = screen.carriage.left_stop();
        if (cursor.row, cursor.col) == (margins.top, margins.left) {
            return Point::new(margins.bottom.0, margins.right);
        }
        let width = i64::from(margins.right - left) + 1;
        let place = i64::from(cursor.row.0) * width + i64::from(cursor.col - left);
        let place = (place - i64::from(count)).rem_euclid(width * i64::from(screen.size().rows));
        Point::new((place / width) as u16, (place % width) as u16 + left)
    }

    /// Where a move of `count` cells beyond the left margin ends under `ReverseWrap::WithinLine`.
    /// Returns `None` if that depends on a wrap that is not known, or leaves the screen.
    fn wrap_row_by_row(&self, mut count: u16) -> Option<Point> {
        let (screen, margins) = (&self.screen, self.screen.margins());
        let (left, mut row) = (screen.carriage.left_stop(), screen.cursor().row);
        loop {
            let above = row.0.checked_sub(1).map(ChildRow);
            if screen.carriage.reverse_wraps().extended {
                row = if row == margins.top { margins.bottom } else { above? };
            } else if row <= margins.top {
                return Some(Point::new(margins.top.0, left));
            } else {
                let place = screen.layout().place(above?);
                if screen.is_foreign(place) || screen.carriage.has_side_margins() {
                    return None;
                } else if !screen.wraps(place) {
                    return Some(Point::new(row.0, left));
                }
                row = above?;
            }
            match count.checked_sub(margins.right + 1 - left) {
                Some(rest @ 1..) => count = rest,
                _ => return Some(Point::new(row.0, margins.right + 1 - count)),
            }
        }
    }
}
