//! Predicts how a terminal rewraps its rows at a new width.

use std::ops::RangeInclusive;

use crate::curses::Point;
use crate::output::{Row, ScreenCell, Wrap};

/// Rows at the new width.
#[derive(Debug, Default)]
pub struct Rewrapped {
    pub rows: Vec<Row>,
    /// For each row, the old place of its first cell.
    pub origins: Vec<Point>,
    /// The new place of the point that was followed.
    pub point: Point,
    /// The point has a pending wrap: the next character goes after its cell.
    pub pending_wrap: bool,
}

/// Whether lines are taken to be joined and split for a new width, or only cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrap {
    Fully,
    /// The line that has the point is only cut.
    AllButPoint,
    Not,
}

impl Rewrap {
    pub fn rows(self, rows: &[Row], old_cols: u16, cols: u16) -> Vec<Row> {
        self.apply(rows, old_cols, cols, Point::default()).rows
    }

    /// Lays out rows of `old_cols` columns in `cols` columns, and follows `point` along.
    pub fn apply(self, rows: &[Row], old_cols: u16, cols: u16, point: Point) -> Rewrapped {
        let mut new = Rewrapped::default();
        let mut joined = false;
        let erased = ScreenCell::default();
        let own_line = line_of(rows, point.row);
        for (index, row) in (0..).zip(rows) {
            let is_cut =
                self == Self::Not || self == Self::AllButPoint && own_line.contains(&index);
            let len = match row.wrap {
                Wrap::No if index == point.row => (row.cells.len() as u16).max(point.col + 1),
                Wrap::No => row.cells.len() as u16,
                Wrap::Full => old_cols,
                Wrap::Padded => old_cols - 1,
            };
            if !joined {
                new.start_row(Point::new(index, 0));
            }
            let mut last = new.rows.len() - 1;
            new.rows[last].foreign |= row.foreign;
            let whole = row.cells.last().filter(|last| {
                last.sticks_out() && old_cols != cols && row.cells.len() == usize::from(len)
            });
            let halves = whole.map(ScreenCell::halves);
            for col in 0..len + u16::from(halves.is_some()) {
                let cell = match &halves {
                    Some(halves) if col + 1 >= len => &halves[usize::from(col == len)],
                    _ => row.cells.get(usize::from(col)).unwrap_or(&erased),
                };
                let used = new.rows[last].cells.len() as u16;
                if !cell.right_half && used > 0 && used + 1 + u16::from(cell.wide) > cols {
                    if is_cut {
                        break;
                    }
                    new.rows[last].wrap = if used < cols { Wrap::Padded } else { Wrap::Full };
                    new.start_row(Point::new(index, col));
                    last += 1;
                    new.rows[last].foreign = row.foreign;
                }
                if index == point.row && col <= point.col {
                    new.point = Point::new(last as u16, new.rows[last].cells.len() as u16);
                }
                new.rows[last].cells.push(cell.clone());
            }
            new.rows[last].ends_line = !row.may_wrap();
            joined = !is_cut && row.wrap != Wrap::No;
            if !joined && old_cols == cols {
                new.rows[last].wrap = row.wrap;
            }
        }
        new.rows.iter_mut().for_each(Row::trim);
        new
    }
}

/// The rows of the line that has this one.
fn line_of(rows: &[Row], row: u16) -> RangeInclusive<u16> {
    let wraps = |row: &&Row| row.wrap != Wrap::No;
    let (above, rest) = rows.split_at(rows.len().min(row.into()));
    let (up, down) = (above.iter().rev().take_while(wraps), rest.iter().take_while(wraps));
    row - up.count() as u16..=row + down.count() as u16
}

impl Rewrapped {
    /// Corrects the point to `col`, the column that the terminal reported, if that differs.
    ///
    /// A cursor after text that now exactly fills a row may start the next row, or stay on the full
    /// one. Some terminals also stop it at the edge there when it belongs further on.
    pub fn with_column(mut self, col: Option<u16>, cols: u16) -> Self {
        let row = usize::from(self.point.row);
        if let Some(col) = col.filter(|&col| col != self.point.col)
            && (self.point.col == 0 || col + 1 == cols && self.point.col < cols / 2)
            && row > 0
            && self.rows[row - 1].wrap == Wrap::Full
        {
            self.pending_wrap = self.point.col == 0 && col + 1 == cols;
            if self.pending_wrap && self.rows[row].cells.is_empty() {
                self.rows[row - 1].wrap = self.rows.remove(row).wrap;
                self.origins.remove(row);
            }
            self.point = Point::new(self.point.row - 1, col);
        }
        self
    }

    /// The first row of the line that has the point.
    pub fn start_of_line(&self) -> u16 {
        *line_of(&self.rows, self.point.row).start()
    }

    fn start_row(&mut self, origin: Point) {
        self.rows.push(Row::default());
        self.origins.push(origin);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rows of four columns, where a final `+` stands for a wrap.
    fn rewrap(how: Rewrap, rows: &[&str], cols: u16, point: Point) -> (Vec<String>, Point) {
        let cell = |c: char| ScreenCell { text: c.to_string().into(), ..ScreenCell::default() };
        let row = |text: &&str| Row {
            cells: text.trim_end_matches('+').chars().map(cell).collect(),
            wrap: if text.ends_with('+') { Wrap::Full } else { Wrap::No },
            ..Row::default()
        };
        let new = how.apply(&rows.iter().map(row).collect::<Vec<_>>(), 4, cols, point);
        let text = |row: &Row| row.text() + if row.wrap == Wrap::No { "" } else { "+" };
        (new.rows.iter().map(text).collect(), new.point)
    }

    #[test]
    fn lines_are_joined_split_or_cut() {
        let (rows, point) = (["abcd+", "ef", "g"], Point::new(1, 1));
        assert_eq!(
            rewrap(Rewrap::Fully, &rows, 8, point),
            (vec!["abcdef".into(), "g".into()], Point::new(0, 5))
        );
        assert_eq!(rewrap(Rewrap::Fully, &rows, 3, point).0, ["abc+", "def", "g"]);
        assert_eq!(
            rewrap(Rewrap::Not, &rows, 3, point),
            (vec!["abc".into(), "ef".into(), "g".into()], point)
        );
    }
}
