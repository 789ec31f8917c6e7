//! The start of the screen's first line, where that has gone into the terminal's history.
//!
//! A terminal rewraps the line as a whole, so where its cells go depends on the part that is out of
//! sight.

use super::line::{Line, Row};
use super::pens::{LivePens, Pens};

/// An overhang of more rows becomes `Unknown`.
const MAX_ROWS: usize = 64;

pub(super) enum Overhang {
    /// The line's rows in history. With none, the screen's first row starts a line.
    Known(Vec<Line>),
    /// The first row may continue a line whose text is not known.
    Unknown,
}

impl Default for Overhang {
    fn default() -> Self {
        Self::Known(Vec::new())
    }
}

impl Overhang {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Known(lines) if lines.is_empty())
    }

    /// Follows `line` into history. Its contents may be moved out, so the caller must clear it.
    #[inline(always)]
    pub fn take(&mut self, line: &mut Line) {
        if line.may_wrap() || !self.is_empty() {
            self.change(line);
        }
    }

    #[inline(never)]
    fn change(&mut self, line: &mut Line) {
        match self {
            _ if !line.may_wrap() => *self = Self::default(),
            Self::Known(lines) if !line.foreign && lines.len() < MAX_ROWS => {
                lines.push(line.take())
            }
            _ => *self = Self::Unknown,
        }
    }

    /// Notes that the first row was erased or replaced, which may or may not end the line above.
    #[inline(always)]
    pub fn doubt(&mut self) {
        if !self.is_empty() {
            *self = Self::Unknown;
        }
    }

    pub fn rows(&mut self, pens: &Pens) -> Option<Vec<Row>> {
        let Self::Known(lines) = self else { return None };
        Some(lines.iter_mut().map(|line| line.read(pens)).collect())
    }

    pub fn mark_pens(&self, live: &mut LivePens) {
        if let Self::Known(lines) = self {
            lines.iter().for_each(|line| line.mark_pens(live));
        }
    }
}
