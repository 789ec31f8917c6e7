//! A copy of the screen from before a relayout, with ripbar's cells and the child's kept apart.

use std::ops::Range;

use super::reflow::Rewrap;
use super::tty::{Tty, cell_through};
use crate::curses::{Attributes, Cell, Color, Point, Size, Style};
use crate::output::{Contents, Row, ScreenCell, Wrap};
use crate::terminals::{Quirks, Reflow, TrailingBlanks};

/// A bound on the sizes that are remembered: more than a drag produces before a relayout.
pub const MAX_SIZES: usize = 256;

/// Who had switched to the alternate screen when the resize came.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hider {
    Child,
    Backdrop,
}

/// Whether the terminal may have read some of the child's output only after the resize.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LateOutput {
    None,
    Possible,
    /// Late output may be on other rows than in the model, so all are to be printed again.
    Smeared,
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
    pub late: LateOutput,
    /// Set if this screen was behind the alternate one during the resize.
    pub hidden_by: Option<Hider>,
    /// The sizes while the child was on the alternate screen. kitty and WezTerm act on each.
    pub hidden_sizes: Vec<Size>,
}

impl Snapshot {
    /// Copies the screen that is shown, or with `Hider::Child` the one behind it.
    pub fn take(
        tty: &mut Tty,
        hidden_by: Option<Hider>,
        mut covers: Vec<Vec<Option<Cell>>>,
        in_flight: bool,
    ) -> Self {
        let is_behind = hidden_by == Some(Hider::Child);
        let Contents { mut rows, cursor, continues_history, overhang } = tty.contents(is_behind);
        let (child, size) = (tty.screen().child_rows(), tty.layout().terminal());
        rows.iter_mut().for_each(|row| row.foreign |= cursor.row_in_doubt);
        rows.splice(..0, vec![Row::default(); child.start.into()]);
        rows.resize(size.rows.into(), Row::default());
        covers.resize(size.rows.into(), Vec::new());
        let (at, depth) = (
            Point::new(child.start + cursor.row.0, cursor.col),
            tty.screen().offscreen.history_depth(),
        );
        Self {
            lacks_history: depth == 0 && !rows.iter().any(|row| row.foreign),
            rows,
            child,
            covers,
            cols: size.cols,
            cursor: at,
            row_in_doubt: cursor.row_in_doubt,
            pending_wrap: cursor.pending_wrap,
            continues_history,
            overhang,
            resting: if is_behind { at } else { tty.cursor() },
            late: if in_flight { LateOutput::Possible } else { LateOutput::None },
            hidden_by,
            hidden_sizes: Vec::new(),
        }
    }

    /// Prepends the overhang to the rows, since the terminal rewraps the first line as a whole. It
    /// is then treated as if this resize had pushed it into history.
    pub fn take_in_overhang(&mut self, quirks: &Quirks) {
        // A top line would stand between the overhang and the rest of its line.
        let may_join =
            matches!(quirks.resize.reflow, Reflow::RewrapsWhole | Reflow::RewrapsPredictably)
                && !quirks.resize.spares_history
                && self.child.start == 0
                && self.late == LateOutput::None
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
