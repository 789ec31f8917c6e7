//! When a line, a segment, a label or an overlay shows, and in which style.

use super::{Condition, Face, StyleChange, ValueName};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    pub when: Option<Condition>,
    pub style: StyleChange,
    pub restyle: Vec<(Condition, StyleChange)>,
}

impl Rules {
    /// The face that the style, and then each entry of `restyle` that holds, makes of `base`.
    pub fn face(&self, base: &Face, holds: impl Fn(&Condition) -> bool) -> Face {
        let changes = self.restyle.iter().filter(|(when, _)| holds(when));
        changes.fold(self.style.apply(base, base), |face, (_, change)| change.apply(&face, base))
    }

    pub fn values(&self) -> impl Iterator<Item = &ValueName> {
        let conditions = self.when.iter().chain(self.restyle.iter().map(|(when, _)| when));
        conditions.flat_map(Condition::values)
    }
}
