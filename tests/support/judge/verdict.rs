//! How far a wrapped terminal is from a bare one.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;

use super::side_by_side::side_by_side;
use super::view::{Image, Row, View};
use super::{Outcome, is_kept};

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Every row is equal in text, style and wrap, and so is the cursor's place.
    Same,
    /// Only blank rows differ.
    Blank,
    /// The numbered lines are right, but something else is not.
    Stray,
    /// A numbered line is lost, repeated or out of order, or a bar or an overlay is missing.
    Wrong,
}

impl Verdict {
    pub const ALL: [Self; 4] = [Self::Same, Self::Blank, Self::Stray, Self::Wrong];
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What ripbar should be showing. Rows are the terminal's.
#[derive(Debug, Default)]
pub struct Decor {
    lines: BTreeMap<usize, String>,
    overlay: Option<(usize, Range<usize>, String)>,
}

impl Decor {
    pub fn line(&mut self, row: u16, text: &str) {
        self.lines.insert(row.into(), text.trim_end().into());
    }

    /// An overlay of one row, in characters that are one column wide.
    pub fn overlay(&mut self, row: u16, col: u16, text: &str) {
        let cols = col.into()..usize::from(col) + text.chars().count();
        self.overlay = Some((row.into(), cols, text.into()));
    }

    /// The wrapped terminal without any of this, or nothing if some of it is not there.
    fn take_off(&self, wrapped: &View, bare: &View) -> Option<Sheet> {
        let mut sheet = Sheet::of(wrapped);
        let (top, cursor_row) = (wrapped.history().len(), usize::from(wrapped.cursor().0));
        if let Some((row, cols, text)) = &self.overlay {
            // What it covers cannot be seen. It is taken to be what the bare terminal has at the
            // same distance from the cursor, and nothing else.
            let twin = (row + usize::from(bare.cursor().0)).checked_sub(cursor_row);
            let under = twin.and_then(|twin| bare.screen().get(twin)).cloned().unwrap_or_default();
            let covered = &mut sheet.rows[top + row];
            let mut cells = covered.cells(cols.end);
            let shown = cells.splice(cols.clone(), under.cells(cols.end)[cols.clone()].to_vec());
            if shown.map(|(text, _)| text).collect::<String>() != *text {
                return None;
            }
            *covered = Row::new(cells, covered.wraps());
        }
        for (&row, text) in self.lines.iter().rev() {
            if sheet.rows.remove(top + row).text() != *text || row == cursor_row {
                return None;
            }
            sheet.cursor_row -= usize::from(row < cursor_row);
        }
        Some(sheet)
    }
}

/// History and screen as one run of rows.
#[derive(PartialEq)]
struct Sheet {
    rows: Vec<Row>,
    cursor_row: usize,
    cursor_col: u16,
    images: Vec<Image>,
}

impl Sheet {
    fn of(view: &View) -> Self {
        Self {
            rows: view.rows().cloned().collect(),
            cursor_row: view.history().len() + usize::from(view.cursor().0),
            cursor_col: view.cursor().1,
            images: view.images().to_vec(),
        }
    }

    /// Some cores note a wrap in the row below, so they have none to tell for the last.
    fn ended(mut self) -> Self {
        self.rows.last_mut().into_iter().for_each(Row::end_line);
        self
    }

    /// Without the empty rows at the end, of which a taller terminal has more.
    fn trimmed(mut self) -> Self {
        while self.rows.pop_if(|row| *row == Row::default()).is_some() {}
        self
    }

    /// Without blank rows, other than the cursor's and those in the middle of a line.
    fn squeezed(&self) -> Self {
        let continues = |index: usize| index > 0 && self.rows[index - 1].wraps();
        let counts = |&index: &usize| {
            index == self.cursor_row || continues(index) || !self.rows[index].text().is_empty()
        };
        let kept: Vec<usize> = (0..self.rows.len()).filter(counts).collect();
        Self {
            rows: kept.iter().map(|&index| self.rows[index].clone()).collect(),
            cursor_row: kept.partition_point(|&index| index < self.cursor_row),
            cursor_col: self.cursor_col,
            images: self.images.clone(),
        }
    }

    fn verdict(&self, wrapped: &Self) -> Verdict {
        if self == wrapped {
            Verdict::Same
        } else if self.squeezed() == wrapped.squeezed() {
            Verdict::Blank
        } else if is_kept(&self.rows, &wrapped.rows, &BTreeSet::new()) {
            Verdict::Stray
        } else {
            Verdict::Wrong
        }
    }
}

/// A verdict with its evidence, which it displays.
#[derive(Clone, Debug)]
pub struct Comparison {
    verdict: Verdict,
    /// Some of the child's cells are out of sight under an overlay that is where it should be.
    is_covered: bool,
    moment: String,
    bare: View,
    wrapped: View,
}

impl Comparison {
    /// While ripbar runs, the child's area must be the bare terminal's screen.
    pub fn during(moment: String, bare: View, wrapped: View, decor: &Decor) -> Self {
        let sheet = decor.take_off(&wrapped, &bare);
        let is_covered = sheet.is_some() && decor.overlay.is_some();
        let verdict =
            sheet.map_or(Verdict::Wrong, |sheet| Sheet::of(&bare).ended().verdict(&sheet.ended()));
        Self { verdict, is_covered, moment, bare, wrapped }
    }

    /// Where the rows are not as far from the cursor as on the bare terminal, the wrong cells are
    /// taken to be under an overlay. So a `wrong` gives way to a `look` at the same run without it,
    /// which can prove that nothing is lost but not that nothing is stray.
    pub fn or_uncovered(self, look: impl FnOnce() -> Outcome) -> Self {
        if self.verdict < Verdict::Wrong || !self.is_covered {
            return self;
        }
        Self { verdict: look().gravity().1.max(Verdict::Stray), ..self }
    }

    /// Afterwards the two differ in height, so it does not count where history ends.
    pub fn after(bare: View, wrapped: View) -> Self {
        let [expected, found] = [&bare, &wrapped].map(|view| Sheet::of(view).trimmed().ended());
        let verdict = expected.verdict(&found);
        Self { verdict, is_covered: false, moment: "the session".into(), bare, wrapped }
    }

    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The worse of two, or the earlier of two that are alike, since it is nearer to the cause.
    pub fn or_worse(self, later: Self) -> Self {
        if later.verdict > self.verdict { later } else { self }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{} after {}", self.verdict, self.moment)?;
        f.write_str(&side_by_side(&self.bare, &self.wrapped))
    }
}
