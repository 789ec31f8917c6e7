//! What the model knows of the rows out of sight: the screen that is not shown, and history.
//!
//! History is the primary screen's, so nothing that happens on the alternate one counts for it.

use crate::curses::{ChildRow, Layout};
use crate::output::Row;
use crate::output::grid::Grid;
use crate::output::line::Line;
use crate::output::overhang::Overhang;
use crate::output::pens::{LivePens, Pens};

#[derive(Default)]
pub struct Offscreen {
    /// The screen that is not shown. The alternate one has no grid until it is first used.
    grid: Option<Grid>,
    is_alternate: bool,
    overhang: Overhang,
    depth: u32,
    used_rows: u16,
    is_addressed: bool,
}

impl Offscreen {
    /// Whether the alternate screen is the one that is shown.
    #[inline(always)]
    pub fn is_alternate(&self) -> bool {
        self.is_alternate
    }

    /// How many rows the child has scrolled into history. Some terminals move a saved cursor by it.
    pub fn history_depth(&self) -> u32 {
        self.depth
    }

    /// How many of the primary screen's rows have been in use, blank or not.
    pub fn used_rows(&self) -> u16 {
        self.used_rows
    }

    /// Whether the child may rely on the primary screen's row numbers: it has named a row, asked
    /// for one, or drawn an image there.
    pub fn is_addressed(&self) -> bool {
        self.is_addressed
    }

    #[inline]
    pub fn note_addressed(&mut self) {
        self.is_addressed |= !self.is_alternate;
    }

    /// Counts the first `rows` as used. A row is used once it is erased or scrolled, or output
    /// pauses on it.
    #[inline(always)]
    pub fn note_used(&mut self, rows: u16) {
        if !self.is_alternate {
            self.used_rows = self.used_rows.max(rows);
        }
    }

    /// Whether the first row continues one that has gone into the terminal's history.
    pub fn continues_history(&self) -> bool {
        !self.is_alternate && !self.overhang.is_empty()
    }

    /// Records whether the first row continues a line in history, and forgets that line's text.
    pub fn set_continues_history(&mut self, continues: bool) {
        if !self.is_alternate {
            self.overhang = if continues { Overhang::Unknown } else { Overhang::default() };
        }
    }

    /// The rows in history that the first row continues, if they are known.
    pub fn overhang(&mut self, pens: &Pens) -> Option<Vec<Row>> {
        self.overhang.rows(pens).filter(|_| !self.is_alternate)
    }

    /// Follows `line` into history. Its contents may be moved out, so the caller must clear it.
    #[inline(always)]
    pub fn take_line(&mut self, line: &mut Line) {
        self.overhang.take(line);
    }

    #[inline(always)]
    pub fn deepen_history(&mut self, rows: u32) {
        self.depth = self.depth.saturating_add(rows);
    }

    pub fn forget_history_depth(&mut self) {
        self.depth = 0;
    }

    /// Notes that the child's first row was erased or replaced, which may end the line above.
    #[inline(always)]
    pub fn doubt_overhang(&mut self) {
        if !self.is_alternate {
            self.overhang.doubt();
        }
    }

    /// Swaps the `shown` screen's grid for the other's.
    pub fn switch(&mut self, shown: &mut Grid, layout: Layout) {
        std::mem::swap(shown, self.grid.get_or_insert_with(|| Grid::for_layout(layout)));
        self.is_alternate = !self.is_alternate;
    }

    /// What is left after an RIS that clears only one screen, and stays on that.
    pub fn after_partial_reset(self) -> Self {
        if self.is_alternate {
            Self { depth: 0, used_rows: 0, ..self }
        } else {
            Self { grid: self.grid, ..Self::default() }
        }
    }

    /// Follows a change of layout. As a best guess the hidden screen keeps its text, moved up as
    /// far as it takes to keep its `cursor` in view.
    pub fn rebuild(&mut self, old: Layout, new: Layout, cursor: ChildRow, pens: &mut Pens) {
        let Some(hidden) = self.grid.as_mut().filter(|_| new != old) else { return };
        let (mut source, size) = (std::mem::replace(hidden, Grid::for_layout(new)), new.child());
        let first = (cursor.0 + 1).saturating_sub(size.rows);
        for (to, from) in (0..size.rows).zip(first..old.child().rows) {
            let row = source.read(old.place(ChildRow(from)), pens);
            hidden.write(new.place(ChildRow(to)), &row, 0..size.cols, pens);
        }
    }

    pub fn mark_pens(&self, live: &mut LivePens) {
        self.overhang.mark_pens(live);
        self.grid.iter().for_each(|grid| grid.mark_pens(live));
    }
}
