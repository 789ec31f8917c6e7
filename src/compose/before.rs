//! A copy of the screen from before a relayout, with ripbar's cells and the child's kept apart.

use super::draw;
use super::stage::Stage;
use crate::curses::{Attributes, Cell, Color, Point, Style, TerminalRow};
use crate::output::{Row, ScreenCell, Wrap};
use crate::terminals::{Quirks, TrailingBlanks};

pub struct Before {
    pub rows: Vec<Row>,
    /// ripbar's cells in each row.
    pub glass: Vec<Vec<Option<Cell>>>,
    pub cols: u16,
    pub cursor: Point,
    pub pending_wrap: bool,
    /// Where the terminal's cursor was, which is in a pop-up if one is open.
    pub landmark: Point,
}

impl Before {
    pub fn is_covered(&self, row: usize) -> bool {
        !self.glass[row].is_empty()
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
        let show = |(row, glass): (&Row, &Vec<Option<Cell>>)| {
            let cells = (0..self.cols).map(|col| draw::cell_through(row, glass, col));
            let mut shown = Row { cells: cells.collect(), ..*row };
            if glass.last().is_some_and(Option::is_some) && quirks.wrap_lives_in_last_cell {
                shown.wrap = Wrap::No;
            }
            if shown.wrap == Wrap::No {
                shown
                    .cells
                    .truncate(shown.cells.iter().rposition(counts).map_or(0, |last| last + 1));
            }
            shown
        };
        self.rows.iter().zip(&self.glass).skip(first).map(show).collect()
    }
}

impl Stage {
    pub fn before(&mut self) -> Before {
        let (layout, adrift) = (self.layout(), self.screen.cursor().adrift);
        let mut before = Before {
            rows: Vec::new(),
            glass: Vec::new(),
            cols: layout.child().cols,
            cursor: self.screen.cursor_point(),
            pending_wrap: self.screen.cursor().pending_wrap,
            landmark: self.terminal_cursor(),
        };
        for index in self.screen.terminal_rows() {
            let mut row = self.screen.row(TerminalRow(index));
            row.foreign |= adrift && index >= layout.top();
            let glass = match self.shown.window().row(index) {
                [] if index < layout.top() && !self.exposed => {
                    vec![Some(Cell::blank(Style::default())); before.cols.into()]
                }
                glass if index < layout.top() && !self.exposed => glass.to_vec(),
                glass if index >= layout.top() && self.overlaid => glass.to_vec(),
                _ => Vec::new(),
            };
            before.rows.push(row);
            before.glass.push(glass);
        }
        before
    }
}
