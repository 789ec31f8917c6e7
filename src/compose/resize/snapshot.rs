//! A copy of the screen from before a relayout, with ripbar's cells and the child's kept apart.

use std::ops::Range;

use super::reflow::Rewrap;
use crate::compose::cover::Cover;
use crate::compose::tty::{Tty, cell_through};
use crate::curses::{Attributes, Cell, Color, Point, Size, Style, TerminalRow};
use crate::output::{Row, Screen, ScreenCell, Wrap};
use crate::terminals::{Quirks, Reflow, TrailingBlanks};

/// Who had switched to the alternate screen when the resize came.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hider {
    Child,
    Backdrop,
}

pub struct Snapshot {
    /// One for each row of the terminal. Those that are not the child's are blank.
    pub rows: Vec<Row>,
    pub child: Range<u16>,
    /// ripbar's cells in each row, where they surely were.
    covers: Vec<Vec<Option<Cell>>>,
    pub cols: u16,
    pub cursor: Point,
    pub row_in_doubt: bool,
    pub pending_wrap: bool,
    pub continues_history: bool,
    /// Nothing is known to have gone into history, or to have been there at the start.
    pub lacks_history: bool,
    /// The rows in history that the first row continues, if they are known.
    overhang: Option<Vec<Row>>,
    /// Where the terminal's cursor rested, which is in a pop-up if one is open.
    pub resting: Point,
    /// The terminal may have read some of the child's output only after the resize.
    pub in_flight: bool,
    /// That late output may be on other rows than in the model, so all are to be printed again.
    pub is_smeared: bool,
    /// Set if this screen was behind the alternate one during the resize.
    pub hidden_by: Option<Hider>,
    /// The sizes while the child was on the alternate screen. kitty and WezTerm act on each.
    pub hidden_sizes: Vec<Size>,
}

impl Snapshot {
    /// A snapshot of the primary screen behind the child's alternate one, with no cell of ripbar's.
    pub fn of_screen(screen: &mut Screen) -> Self {
        let (child, size) = (screen.child_rows(), screen.layout().terminal());
        let (row_in_doubt, pending_wrap) =
            (screen.cursor().row_in_doubt, screen.cursor().pending_wrap);
        let mut rows = vec![Row::default(); size.rows.into()];
        for index in child.clone() {
            let row = screen.row(TerminalRow(index));
            rows[usize::from(index)] = Row { foreign: row.foreign || row_in_doubt, ..row };
        }
        Self {
            lacks_history: screen.history_depth() == 0 && !rows.iter().any(|row| row.foreign),
            rows,
            child,
            covers: vec![Vec::new(); size.rows.into()],
            cols: size.cols,
            cursor: screen.cursor_point(),
            row_in_doubt,
            pending_wrap,
            continues_history: screen.continues_history(),
            overhang: screen.overhang(),
            resting: screen.cursor_point(),
            in_flight: false,
            is_smeared: false,
            hidden_by: Some(Hider::Child),
            hidden_sizes: Vec::new(),
        }
    }

    pub fn take(tty: &mut Tty, cover: &Cover, in_flight: bool) -> Self {
        let covers =
            (0..tty.layout().terminal().rows).map(|row| cover.drawn_row(tty, row).to_vec());
        let (covers, resting) = (covers.collect(), tty.cursor());
        let hidden_by = cover.used_backdrop().then_some(Hider::Backdrop);
        Self { covers, resting, in_flight, hidden_by, ..Self::of_screen(tty.screen_mut()) }
    }

    /// Prepends the overhang to the rows, since the terminal rewraps the first line as a whole. It
    /// is then treated as if this resize had pushed it into history.
    pub fn take_in_overhang(&mut self, quirks: &Quirks) {
        // A top line would stand between the overhang and the rest of its line.
        let may_join =
            matches!(quirks.resize.reflow, Reflow::RewrapsWhole | Reflow::RewrapsPredictably)
                && !quirks.resize.spares_history
                && self.child.start == 0
                && !self.in_flight
                && !self.rows[0].foreign;
        let Some(overhang) = self.overhang.take().filter(|_| may_join) else { return };
        let count = overhang.len() as u16;
        self.covers.splice(..0, vec![Vec::new(); overhang.len()]);
        self.rows.splice(..0, overhang);
        self.child.end += count;
        self.cursor.row += count;
        self.resting.row += count;
        self.continues_history = false;
    }

    /// Whether the first line starts in history, and is rewrapped together with that start.
    pub fn is_joined_to_history(&self, quirks: &Quirks) -> bool {
        self.continues_history && !quirks.resize.spares_history
    }

    /// When they rewrap, some terminals pull a cursor that is beyond its row's text back to the end
    /// of that text, and so need no row for it. Does the same, if the `reported` column shows it.
    pub fn draw_cursor_in(&mut self, reported: u16, cols: u16) {
        let (row, len) =
            (self.cursor.row, self.rows[usize::from(self.cursor.row)].cells.len() as u16);
        let new_col = |col| {
            Rewrap::Fully
                .apply(&self.rows[..=row.into()], self.cols, cols, Point::new(row, col))
                .point
                .col
        };
        if self.resting == self.cursor
            && self.cursor.col > len
            && let Some(col) =
                [self.cursor.col, len].into_iter().find(|&col| new_col(col) == reported)
        {
            self.cursor.col = col;
            self.resting.col = col;
        }
    }

    pub fn has_text_below_cursor(&self) -> bool {
        self.rows[usize::from(self.cursor.row) + 1..].iter().any(|row| !row.cells.is_empty())
    }

    pub fn is_covered(&self, row: usize) -> bool {
        !self.covers[row].is_empty()
    }

    /// Whether ripbar's cells hide any of the child's text in the first `cols` columns of `row`.
    pub fn hides_text(&self, row: usize, cols: u16) -> bool {
        let pairs = self.rows[row].cells.iter().zip(&self.covers[row]).take(cols.into());
        let is_ink = |cell: &ScreenCell| cell.right_half || !cell.text.trim().is_empty();
        pairs.into_iter().any(|(cell, over)| over.is_some() && is_ink(cell))
    }

    /// The rows among the first `count` that would lose text if they stayed covered.
    pub fn covered_text(&self, count: usize) -> Vec<Row> {
        let at_risk = (0..count).filter(|&row| self.hides_text(row, self.cols));
        at_risk.map(|row| self.rows[row].clone()).collect()
    }

    /// The rows as the terminal showed them, ripbar's cells included. Each is cut to its
    /// `least_length`, since terminals disagree on which trailing blanks count.
    pub fn as_shown(&self, quirks: &Quirks) -> Vec<Row> {
        let show = |(row, over): (&Row, &Vec<Option<Cell>>)| {
            let used = row.cells.len().max(over.len()) as u16;
            let end = if row.wrap == Wrap::No { used.min(self.cols) } else { self.cols };
            let cells = (0..end).map(|col| cell_through(row, over, col));
            let mut shown = Row { cells: cells.collect(), ..*row };
            if over.last().is_some_and(Option::is_some) && quirks.wrap.lives_in_last_cell {
                shown.wrap = Wrap::No;
            }
            if shown.wrap == Wrap::No {
                shown.cells.truncate(least_length(&shown, quirks));
            }
            shown
        };
        self.rows.iter().zip(&self.covers).map(show).collect()
    }
}

/// How many cells of a row the terminal surely rewraps.
pub fn least_length(row: &Row, quirks: &Quirks) -> usize {
    let visible = Attributes::REVERSE | Attributes::UNDERLINE | Attributes::STRIKE;
    let counts = |cell: &ScreenCell| {
        let Style { fg, bg, attributes, .. } = cell.pen.style;
        let is_styled =
            (fg, bg) != (Color::Default, Color::Default) || attributes.intersects(visible);
        cell.right_half
            || !cell.text.trim().is_empty()
            || (is_styled && quirks.resize.trailing_blanks == TrailingBlanks::Styled)
            || (!cell.text.is_empty() && quirks.resize.trailing_blanks == TrailingBlanks::Printed)
    };
    row.cells.iter().rposition(counts).map_or(0, |last| last + 1)
}
