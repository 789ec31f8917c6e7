//! Reads typed fields out of TOML tables, and reports every one that is wrong.

use std::ops::Range;
use std::str::FromStr;
use std::time::Duration;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::decode::single_brackets;
use super::diagnostic::{Mistake, suggest};
use super::layers::Report;

/// Longer than anything needs, and short enough to add to any instant.
const MAX_DURATION: Duration = Duration::from_secs(366 * 24 * 3600);

/// Reads `5s`, `250ms` or `1m 30s`. A bare number is seconds.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let duration = match text.trim().parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(&text.trim().to_lowercase()).ok(),
    };
    let duration = duration.filter(|duration| !duration.is_zero() && *duration <= MAX_DURATION);
    duration.ok_or(format!("`{text}` is not a duration above zero and up to a year: write one such as \"500ms\", \"30s\" or \"5m\""))
}

/// One value in the file.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub name: &'a str,
    value: &'a Spanned<DeValue<'a>>,
    report: &'a Report<'a>,
}

/// A table whose keys have been checked.
#[derive(Clone)]
pub struct Table<'a> {
    entries: &'a DeTable<'a>,
    pub span: Range<usize>,
    report: &'a Report<'a>,
}

impl<'a> Table<'a> {
    pub fn root(entries: &'a DeTable<'a>, keys: &[&str], report: &'a Report<'a>) -> Self {
        Self { entries, span: 0..0, report }.checked(keys)
    }

    fn checked(self, keys: &[&str]) -> Self {
        for key in self.entries.keys().filter(|key| !keys.contains(&key.get_ref().as_ref())) {
            let mut mistake = Mistake::unknown("key", key.get_ref(), keys.iter().copied());
            if suggest(key.get_ref(), keys.iter().copied()).is_none() {
                let hint =
                    format!("expected one of: {}; see `ripbar help config`", keys.join(", "));
                mistake = mistake.hint(hint);
            }
            self.report.error(key.span(), mistake);
        }
        self
    }

    pub fn get(&self, name: &'a str) -> Option<Field<'a>> {
        self.entries.get(name).map(|value| Field { name, value, report: self.report })
    }

    pub fn require(&self, name: &'a str) -> Option<Field<'a>> {
        self.get(name).or_else(|| {
            let mistake = Mistake::new(format!("`{name}` is missing"))
                .hint(format!("add `{name} = ...` here"));
            self.report.error(self.span.clone(), mistake);
            None
        })
    }

    pub fn parse<T: FromStr<Err: Into<Mistake>>>(&self, name: &'a str) -> Option<T> {
        self.get(name)?.parse()
    }

    pub fn flag(&self, name: &'a str) -> Option<bool> {
        self.get(name)?.flag()
    }

    /// Whether a layer of the policy has a part in this entry of a list.
    pub fn is_policy(&self) -> bool {
        self.report.is_policy(&self.span)
    }

    /// The `name` of each entry of `[[key]]`, for what refers to one. It reports no mistakes.
    pub fn names_of(&self, key: &str) -> Vec<&'a str> {
        let entries = self.entries.get(key).and_then(|value| value.get_ref().as_array());
        let name = |entry: &'a Spanned<DeValue>| entry.get_ref().get("name")?.get_ref().as_str();
        entries.into_iter().flat_map(|entries| entries.iter()).filter_map(name).collect()
    }

    /// The entries of `[[name]]`.
    pub fn tables(&self, name: &'a str, keys: &[&str]) -> Vec<Self> {
        let Some(field) = self.get(name) else { return Vec::new() };
        if field.is_table() {
            return field.fail(single_brackets(name)).unwrap_or_default();
        }
        let items = field
            .items()
            .or_else(|| field.wrong_type(&format!("tables, each headed `[[{name}]]`")));
        items.unwrap_or_default().iter().filter_map(|item| item.table(keys)).collect()
    }
}

impl<'a> Field<'a> {
    pub fn new(name: &'a str, value: &'a Spanned<DeValue<'a>>, report: &'a Report<'a>) -> Self {
        Self { name, value, report }
    }

    pub fn span(&self) -> Range<usize> {
        self.value.span()
    }

    pub fn fail<T>(&self, mistake: impl Into<Mistake>) -> Option<T> {
        self.report.error(self.span(), mistake.into());
        None
    }

    pub fn warn(&self, mistake: Mistake) {
        self.report.warn(self.span(), mistake);
    }

    /// The same field, which messages call by another name.
    pub fn named(&self, name: &'a str) -> Self {
        Self { name, ..*self }
    }

    pub fn check<T>(&self, result: Result<T, impl Into<Mistake>>) -> Option<T> {
        result.map_or_else(|mistake| self.fail(mistake), Some)
    }

    pub fn wrong_type<T>(&self, expected: &str) -> Option<T> {
        let found = self.value.get_ref().type_str();
        let article = if found.starts_with(['a', 'i']) { "an" } else { "a" };
        self.fail(
            Mistake::new(format!("`{}` cannot be {article} {found}", self.name))
                .hint(format!("expected {expected}")),
        )
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn table(&self, keys: &[&str]) -> Option<Table<'a>> {
        match self.value.get_ref() {
            DeValue::Table(entries) => {
                Some(Table { entries, span: self.span(), report: self.report }.checked(keys))
            }
            _ => self.wrong_type(&format!("one table, such as `[{}]` makes", self.name)),
        }
    }

    /// The fields of a table whose keys are names of the user's choosing.
    pub fn entries(&self) -> Vec<Self> {
        let field = |(key, value): (&'a Spanned<std::borrow::Cow<str>>, _)| Self {
            name: key.get_ref(),
            value,
            ..*self
        };
        match self.value.get_ref() {
            DeValue::Table(entries) => entries.iter().map(field).collect(),
            _ => self
                .wrong_type(&format!("tables, each headed `[{}.NAME]`", self.name))
                .unwrap_or_default(),
        }
    }

    /// The items, if this is an array.
    pub fn items(&self) -> Option<Vec<Self>> {
        Some(self.value.get_ref().as_array()?.iter().map(|value| Self { value, ..*self }).collect())
    }

    pub fn text(&self) -> Option<&'a str> {
        self.value.get_ref().as_str().or_else(|| self.wrong_type("text in quotes"))
    }

    pub fn flag(&self) -> Option<bool> {
        match self.value.get_ref() {
            DeValue::Boolean(value) => Some(*value),
            DeValue::String(_) => {
                self.choice(&[("true", true), ("false", false), ("yes", true), ("no", false)])
            }
            _ => self.wrong_type("true or false"),
        }
    }

    /// Text, or a number written without quotes.
    pub fn word(&self) -> Option<String> {
        match self.value.get_ref() {
            DeValue::Integer(n) => Some(
                i64::from_str_radix(n.as_str(), n.radix())
                    .map_or(n.as_str().into(), |n| n.to_string()),
            ),
            DeValue::Float(number) => Some(number.as_str().into()),
            _ => self.text().map(String::from),
        }
    }

    pub fn parse<T: FromStr<Err: Into<Mistake>>>(&self) -> Option<T> {
        self.check(self.word()?.parse())
    }

    pub fn number<T: FromStr>(&self) -> Option<T> {
        let word = self.word()?;
        word.trim().parse().ok().or_else(|| {
            self.fail(
                Mistake::new(format!("`{word}` is not a number that `{}` can be", self.name))
                    .hint("expected a small whole number"),
            )
        })
    }

    pub fn duration(&self) -> Option<Duration> {
        self.check(parse_duration(&self.word()?))
    }

    /// One of a few words, in any letter case.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Option<T> {
        let word = self.text()?;
        let plain = word.trim().to_lowercase().replace(['_', ' '], "-");
        let found = choices.iter().find(|(name, _)| *name == plain).map(|(_, value)| *value);
        found.or_else(|| {
            self.fail(Mistake::unknown(self.name, word, choices.iter().map(|(name, _)| *name)))
        })
    }
}

/// The name of each table, where it has one that no earlier table has.
pub fn names(tables: &[Table], what: &str) -> Vec<Option<String>> {
    let mut seen = std::collections::BTreeSet::new();
    let name = |table: &Table| {
        let field = table.get("name")?;
        let name = field.text()?.to_owned();
        if seen.insert(name.clone()) {
            Some(name)
        } else {
            field.fail(format!("another {what} is already named `{name}`: rename one"))
        }
    };
    tables.iter().map(name).collect()
}
