//! A copy of the screen from before a relayout, with ripbar's cells and the child's kept apart.

use crate::compose::cover::{Cover, Damage};
use crate::compose::tty::{Tty, cell_through};
use crate::curses::{Attributes, Cell, Color, Point, Style};
use crate::output::{Row, ScreenCell, Wrap};
use crate::terminals::{Quirks, TrailingBlanks};

pub struct Snapshot {
    pub rows: Vec<Row>,
    /// ripbar's cells in each row.
    covers: Vec<Vec<Option<Cell>>>,
    /// How many bottom lines were surely there.
    pub bottom_lines: u16,
    pub cols: u16,
    pub cursor: Point,
    pub pending_wrap: bool,
    /// Where the terminal's cursor rested, which is in a pop-up if one is open.
    pub resting: Point,
    /// The terminal may have read some of this only after it changed.
    pub in_flight: bool,
}

impl Snapshot {
    pub fn take(tty: &mut Tty, cover: &Cover, in_flight: bool) -> Self {
        let (layout, cursor) = (tty.layout(), tty.screen().cursor().clone());
        let (cols, indices) = (layout.child().cols, 0..tty.screen().child_rows().end);
        let mut rows: Vec<Row> = indices.clone().map(|index| tty.row(index)).collect();
        rows[layout.top().into()..].iter_mut().for_each(|row| row.foreign |= cursor.row_in_doubt);
        let covers = indices.map(|index| match (index < layout.top(), cover.shown_row(index)) {
            (true, _) if tty.is_exposed() => Vec::new(),
            (true, []) => vec![Some(Cell::blank(Style::default())); cols.into()],
            (false, _) if !tty.is_overlaid() => Vec::new(),
            (_, over) => over.to_vec(),
        });
        Self {
            rows,
            covers: covers.collect(),
            bottom_lines: if cover.is_damaged(Damage::BOTTOM) { 0 } else { layout.bottom() },
            cols,
            cursor: tty.screen().cursor_point(),
            pending_wrap: cursor.pending_wrap,
            resting: tty.cursor(),
            in_flight,
        }
    }

    pub fn is_covered(&self, row: usize) -> bool {
        !self.covers[row].is_empty()
    }

    /// The covered rows among the first `count` that have something to lose.
    pub fn covered_text(&self, count: usize) -> Vec<Row> {
        let at_risk = |&row: &usize| self.is_covered(row) && !self.rows[row].cells.is_empty();
        (0..count).filter(at_risk).map(|row| self.rows[row].clone()).collect()
    }

    /// The rows from `first` on, as the terminal had them, and no longer than it surely took
    /// them to be: terminals disagree on which blanks at the end of a row count.
    pub fn as_shown(&self, first: usize, quirks: &Quirks) -> Vec<Row> {
        let visible = Attributes::REVERSE | Attributes::UNDERLINE | Attributes::STRIKE;
        let counts = |cell: &ScreenCell| {
            let Style { fg, bg, attributes, .. } = cell.pen.style;
            let is_styled =
                (fg, bg) != (Color::Default, Color::Default) || attributes.intersects(visible);
            cell.right_half
                || !cell.text.trim().is_empty()
                || (is_styled && quirks.trailing_blanks == TrailingBlanks::Styled)
                || (!cell.text.is_empty() && quirks.trailing_blanks == TrailingBlanks::Printed)
        };
        let show = |(row, over): (&Row, &Vec<Option<Cell>>)| {
            let cells = (0..self.cols).map(|col| cell_through(row, over, col));
            let mut shown = Row { cells: cells.collect(), ..*row };
            if over.last().is_some_and(Option::is_some) && quirks.wrap_lives_in_last_cell {
                shown.wrap = Wrap::No;
            }
            if shown.wrap == Wrap::No {
                let len = shown.cells.iter().rposition(counts).map_or(0, |last| last + 1);
                shown.cells.truncate(len);
            }
            shown
        };
        self.rows.iter().zip(&self.covers).skip(first).map(show).collect()
    }
}
