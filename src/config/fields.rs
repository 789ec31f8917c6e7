//! Reads typed fields out of TOML tables, and reports every one that is wrong.

use std::ops::Range;
use std::str::FromStr;
use std::time::Duration;

use clap::ValueEnum;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Author;
use super::decode::single_brackets;
use super::diagnostic::{Mistake, suggest};
use super::report::Report;

/// Longer than any key needs, and short enough that adding it to an `Instant` cannot overflow.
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

/// One value in the config. A method that cannot read it reports why and gives `None`.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub name: &'a str,
    value: &'a Spanned<DeValue<'a>>,
    report: &'a Report<'a>,
}

/// A table whose unknown keys have been reported.
#[derive(Clone)]
pub struct Table<'a> {
    entries: &'a DeTable<'a>,
    span: Range<usize>,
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

    pub fn apply(&self, name: &'a str, effect: impl FnOnce(&Field<'a>) -> Option<()>) {
        self.get(name).as_ref().and_then(effect);
    }

    pub fn require(&self, name: &str) {
        if !self.entries.contains_key(name) {
            let mistake = Mistake::new(format!("`{name}` is missing"));
            self.report.error(self.span.clone(), mistake.hint(format!("add `{name} = ...` here")));
        }
    }

    pub fn warn(&self, mistake: Mistake) {
        self.report.warn(self.span.clone(), mistake);
    }

    /// Whose this entry of a list is. Its span is that of the last layer to have a part in it.
    pub fn author(&self) -> Author {
        if self.report.is_policy(&self.span) { Author::Policy } else { Author::User }
    }

    /// The `name` of each entry of `[[key]]`, for what refers to one. It reports no mistakes.
    pub fn names_of(&self, key: &str) -> Vec<&'a str> {
        let entries = self.entries.get(key).and_then(|value| value.get_ref().as_array());
        let name = |entry: &'a Spanned<DeValue>| entry.get_ref().get("name")?.get_ref().as_str();
        entries.into_iter().flat_map(|entries| entries.iter()).filter_map(name).collect()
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

    /// The entries of a `[[list]]`.
    pub fn tables(&self, keys: &[&str]) -> Vec<Table<'a>> {
        let items = match self.items() {
            None if self.is_table() => self.fail(single_brackets(self.name)),
            None => self.wrong_type(&format!("tables, each headed `[[{}]]`", self.name)),
            items => items,
        };
        items.iter().flatten().filter_map(|item| item.table(keys)).collect()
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

    /// As `entries`, for a table of plain values. It reports a surplus, but still gives them all.
    pub fn entries_up_to(&self, most: usize) -> Vec<Self> {
        let name = self.name;
        if !self.is_table() {
            return self.wrong_type(&format!("a table headed `[{name}]`")).unwrap_or_default();
        }
        let entries = self.entries();
        if let Some(extra) = entries.get(most) {
            extra.fail::<()>(format!("[{name}] has more than {most} entries: remove some"));
        }
        entries
    }

    /// The items of an array. Any other type gives `None`, and is not reported.
    pub fn items(&self) -> Option<Vec<Self>> {
        Some(self.value.get_ref().as_array()?.iter().map(|value| Self { value, ..*self }).collect())
    }

    /// The items of an array, or else this value as the only one.
    pub fn one_or_list(&self) -> Vec<Self> {
        self.items().unwrap_or_else(|| vec![*self])
    }

    pub fn string(&self) -> Option<String> {
        self.text().map(String::from)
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

    /// Whether this is `false`, which switches off a key that otherwise takes a value.
    pub fn is_off(&self) -> bool {
        matches!(self.value.get_ref(), DeValue::Boolean(false))
    }

    /// Text, or a number written without quotes.
    pub fn word(&self) -> Option<String> {
        match self.value.get_ref() {
            DeValue::Integer(n) => Some(
                i64::from_str_radix(n.as_str(), n.radix())
                    .map_or(n.as_str().into(), |n| n.to_string()),
            ),
            DeValue::Float(number) => Some(number.as_str().into()),
            _ => self.string(),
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

    /// One of a few words, in any letter case, and with `_` or a blank for `-`.
    pub fn choice<T: Copy>(&self, choices: &[(impl AsRef<str>, T)]) -> Option<T> {
        let word = self.text()?;
        let plain = word.trim().to_lowercase().replace(['_', ' '], "-");
        let names = choices.iter().map(|(name, _)| name.as_ref());
        let found = names.clone().position(|name| name == plain).map(|index| choices[index].1);
        found.or_else(|| self.fail(Mistake::unknown(self.name, word, names)))
    }
}

/// The names and aliases that the command line takes for an enum, as choices for a key.
pub fn spellings<T: ValueEnum + Copy>() -> Vec<(String, T)> {
    let mut all = Vec::new();
    for (value, names) in
        T::value_variants().iter().filter_map(|it| Some((*it, it.to_possible_value()?)))
    {
        all.extend(names.get_name_and_aliases().map(|name| (name.into(), value)));
    }
    all
}
