//! Which conditions held when the scene was last evaluated.
//!
//! The rows that lines take, and the keys that labels take, are needed between frames too.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::painter::Lookup;
use crate::config::Rules;

#[derive(Clone, Default)]
pub struct Verdicts(BTreeSet<Arc<str>>);

impl Verdicts {
    pub fn reach<'a>(rules: impl Iterator<Item = &'a Rules>, lookup: Lookup) -> Self {
        let conditions = rules.filter_map(|rules| rules.when.as_ref());
        let holding = conditions.filter(|when| when.holds(&|name| lookup(name).plain()));
        Self(holding.map(|when| when.source().clone()).collect())
    }

    pub fn shows(&self, rules: &Rules) -> bool {
        rules.when.as_ref().is_none_or(|when| self.0.contains(when.source()))
    }
}
