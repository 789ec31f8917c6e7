//! One case under one layout on one terminal, and what came of it.

use std::cmp::Reverse;
use std::fmt;

use super::{Comparison, Hint, Judge, Score, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suite {
    /// Real programs under the real binary.
    Situations,
    Recordings,
    /// Seeded random runs.
    Random,
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layout {
    Bottom,
    Top,
    /// A bottom line and an overlay.
    Overlay,
    /// A line at each edge, and an overlay.
    Crowded,
}

impl Layout {
    pub const ALL: [Self; 4] = [Self::Bottom, Self::Top, Self::Overlay, Self::Crowded];

    /// How many lines it has at the top and at the bottom.
    pub fn lines(self) -> (u16, u16) {
        match self {
            Self::Bottom | Self::Overlay => (0, 1),
            Self::Top => (1, 0),
            Self::Crowded => (1, 1),
        }
    }

    pub fn has_overlay(self) -> bool {
        matches!(self, Self::Overlay | Self::Crowded)
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    pub suite: Suite,
    pub case: &'a str,
    pub layout: Layout,
    pub hint: Hint,
    pub judge: &'static Judge,
}

/// It is written as the setting that runs it alone.
impl fmt::Display for Trial<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "JUDGE={},{},{},{}", self.case, self.layout, self.hint, self.judge.name())
    }
}

/// What came of one run.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The worst moment while ripbar ran.
    during: Comparison,
    after: Comparison,
    /// What was run, where the name of the case does not tell.
    script: String,
    /// The terminal has been proven to be the cause of its `wrong`.
    is_excused: bool,
    /// What is still wrong when all that the terminal has caused is taken away.
    rest: Option<Box<Self>>,
}

impl Outcome {
    pub fn new(during: Comparison, after: Comparison) -> Self {
        Self { during, after, script: String::new(), is_excused: false, rest: None }
    }

    pub fn with_rest(self, rest: Self) -> Self {
        Self { rest: Some(rest.into()), ..self }
    }

    pub fn excused(self) -> Self {
        Self { is_excused: true, ..self }
    }

    /// Whether it is `wrong` with no cause proven in the terminal.
    pub fn is_fault(&self) -> bool {
        self.worst() == Verdict::Wrong && !self.is_excused
    }

    pub fn worst(&self) -> Verdict {
        self.after.verdict().max(self.during.verdict())
    }

    pub fn of_script(self, script: impl fmt::Debug) -> Self {
        Self { script: format!("{script:?}\n"), ..self }
    }

    /// A fault that stays weighs more than one that passes, so `after` comes first.
    pub fn gravity(&self) -> (Verdict, Verdict) {
        (self.after.verdict(), self.during.verdict())
    }

    /// Of two runs that are equally bad, the one with the shorter script is easier to follow.
    pub fn most_telling(runs: &[Self]) -> &Self {
        runs.iter()
            .max_by_key(|run| (run.is_fault(), run.gravity(), Reverse(run.script.len())))
            .unwrap()
    }

    pub fn count(score: Score, run: &Self) -> Score {
        score.with(run.during.verdict(), run.after.verdict())
    }

    pub fn score(runs: &[Self]) -> Score {
        runs.iter().fold(Score::default(), Self::count)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.rest.as_ref().filter(|rest| rest.script != self.script) {
            Some(rest) => write!(f, "{}of which ripbar's own is {rest}", self.script),
            None => write!(f, "{}{}\n{}", self.script, self.during, self.after),
        }
    }
}
