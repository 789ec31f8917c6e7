//! Conditions, such as `cpu > 80 and not root`. A value is only ever compared, never parsed as one.

mod parser;
mod quantity;
mod token;

use std::cmp::Ordering;
use std::str::FromStr;
use std::sync::Arc;

use regex_lite::Regex;

use super::ValueName;
use super::diagnostic::Mistake;
use quantity::Quantity;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }

    fn is_ordering(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }
}

/// What is asked of one value.
#[derive(Debug)]
enum Test {
    NotEmpty,
    Text(Comparison, String),
    Quantity(Comparison, Quantity),
    Matches(Regex),
}

impl Test {
    fn passes(&self, value: &str) -> bool {
        match self {
            Self::NotEmpty => !value.is_empty(),
            Self::Text(comparison, _) if comparison.is_ordering() => false,
            Self::Text(comparison, text) => comparison.accepts(value.cmp(text)),
            Self::Quantity(comparison, limit) => {
                let ordering = Quantity::read(value).and_then(|found| found.compare(*limit));
                ordering.map_or(*comparison == Comparison::Unequal, |it| comparison.accepts(it))
            }
            Self::Matches(pattern) => pattern.is_match(value),
        }
    }
}

#[derive(Debug)]
enum Expression {
    Test(ValueName, Test),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl Expression {
    fn holds(&self, text_of: &dyn Fn(&ValueName) -> String) -> bool {
        match self {
            Self::Test(name, test) => test.passes(&text_of(name)),
            Self::Not(inner) => !inner.holds(text_of),
            Self::All(parts) => parts.iter().all(|part| part.holds(text_of)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(text_of)),
        }
    }

    fn tests(&self) -> Vec<(&ValueName, &Test)> {
        match self {
            Self::Test(name, test) => vec![(name, test)],
            Self::Not(inner) => inner.tests(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::tests).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Condition {
    source: Arc<str>,
    expression: Arc<Expression>,
}

impl Condition {
    pub fn source(&self) -> &Arc<str> {
        &self.source
    }

    pub fn holds(&self, text_of: &dyn Fn(&ValueName) -> String) -> bool {
        self.expression.holds(text_of)
    }

    pub fn values(&self) -> impl Iterator<Item = &ValueName> {
        self.expression.tests().into_iter().flat_map(|(name, _)| name.with_source())
    }

    /// The number of regular expressions, of which a config can have only so many.
    pub fn patterns(&self) -> usize {
        self.expression.tests().iter().filter(|(_, test)| matches!(test, Test::Matches(_))).count()
    }

    /// A warning for each test that is valid but can never be true.
    pub fn warnings(&self) -> impl Iterator<Item = Mistake> {
        self.expression.tests().into_iter().filter_map(|(_, test)| match test {
            Test::Text(comparison, text) if comparison.is_ordering() => Some(
                Mistake::new("an ordering is never true of text")
                    .about(&format!("'{text}'"))
                    .hint("compare with a number, a percentage or a duration, or use `~`"),
            ),
            _ => None,
        })
    }
}

impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl FromStr for Condition {
    type Err = Mistake;

    fn from_str(source: &str) -> Result<Self, Mistake> {
        Ok(Self { expression: parser::parse(source)?.into(), source: source.into() })
    }
}

#[cfg(test)]
mod tests;
