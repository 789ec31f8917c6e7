//! When a line, a segment, a label or an overlay shows, and in which style.

use super::fields::Field;
use super::keys::{Keys, keys};
use super::schema::{condition, defined, style};
use super::scope::Scope;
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

pub const RULES: Keys<Rules> = keys! {
    rules = Rules::default(), |table, field, scope|
    /// A condition. This shows only while that holds.
    "when": condition() => rules.when = scope.condition(field);
    /// How this is drawn.
    "style": style() => rules.style = scope.style(field)?;
    /// Each entry whose condition holds is laid over the style, in order.
    "restyle": defined("restyle").one_or_list() =>
        rules.restyle.extend(field.one_or_list().iter().filter_map(|it| restyle(it, scope)));
};

pub const RESTYLE: Keys<Rules> = keys! {
    entry = Rules::default(), |table, field, scope|
    /// A condition. The entry applies only while that holds.
    "when" (Required): condition() => entry.when = scope.condition(field);
    /// What the entry changes.
    "style" (Required): style() => entry.style = scope.style(field)?;
};

fn restyle(entry: &Field, scope: &mut Scope) -> Option<(Condition, StyleChange)> {
    if !entry.is_table() {
        return entry.wrong_type(r#"entries such as `{ when = "cpu > 80", style = "fg=warn" }`"#);
    }
    RESTYLE.read_field(entry, scope).and_then(|entry| Some((entry.when?, entry.style)))
}
