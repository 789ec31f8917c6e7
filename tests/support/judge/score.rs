//! The verdicts of one cell of the ledger, as they are compared and written.

use std::fmt;
use std::str::FromStr;

use super::Verdict;

/// How many runs got each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Tally([u32; Verdict::ALL.len()]);

impl Tally {
    fn with(mut self, verdict: Verdict) -> Self {
        self.0[verdict as usize] += 1;
        self
    }

    fn worst(self) -> Verdict {
        Verdict::ALL[self.0.iter().rposition(|&count| count > 0).unwrap_or(0)]
    }

    /// Whether more runs are blank or worse, or stray or worse, or wrong.
    fn exceeds(self, other: Self) -> bool {
        let at_least = |tally: Self, level: usize| tally.0[level..].iter().sum::<u32>();
        (1..self.0.len()).any(|level| at_least(self, level) > at_least(other, level))
    }
}

/// One run is written as its verdict, and several as their counts.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.0.iter().sum::<u32>() == 1 || self.worst() == Verdict::Same {
            self.worst().fmt(f)
        } else {
            f.write_str(&self.0.map(|count| count.to_string()).join(","))
        }
    }
}

impl FromStr for Tally {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = Verdict::ALL.into_iter().find(|verdict| verdict.to_string() == text);
        let counts = || {
            let counts: Option<Vec<u32>> = text.split(',').map(|n| n.parse().ok()).collect();
            counts?.try_into().ok().map(Self)
        };
        named
            .map(|verdict| Self::default().with(verdict))
            .or_else(counts)
            .ok_or_else(|| format!("`{text}` is neither a verdict nor four counts"))
    }
}

/// The verdicts while the session runs, and those after it. The default has none that is bad.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    during: Tally,
    after: Tally,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Better,
    None,
    Worse,
}

impl Score {
    /// Counts one more run.
    pub fn with(self, during: Verdict, after: Verdict) -> Self {
        Self { during: self.during.with(during), after: self.after.with(after) }
    }

    /// As if there had been one run, as bad as the worst.
    pub fn worst(self) -> Self {
        Self::default().with(self.during.worst(), self.after.worst())
    }

    /// A gain in one place does not make up for a loss in another.
    pub fn since(self, known: Self) -> Change {
        let exceeds = |a: Self, b: Self| a.during.exceeds(b.during) || a.after.exceeds(b.after);
        if exceeds(self, known) {
            Change::Worse
        } else if exceeds(known, self) {
            Change::Better
        } else {
            Change::None
        }
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (during, after) = (self.during.to_string(), self.after.to_string());
        if during == after { f.write_str(&during) } else { write!(f, "{during}/{after}") }
    }
}

impl FromStr for Score {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (during, after) = text.split_once('/').unwrap_or((text, text));
        Ok(Self { during: during.parse()?, after: after.parse()? })
    }
}
