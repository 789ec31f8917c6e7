//! `extends` and `theme`, the two keys that make a config's look.

use clap::ValueEnum;
use toml_edit::{DocumentMut, InlineTable, Item, RawString, Value};

use crate::config::{Preset, Theme};

/// The terminals that a theme is set for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminals {
    All,
    Dark,
    Light,
}

impl Terminals {
    /// The terminals whose background a theme was made for.
    pub fn suiting(theme: Theme) -> Self {
        match theme {
            Theme::CatppuccinLatte | Theme::SolarizedLight => Self::Light,
            _ => Self::Dark,
        }
    }

    /// Their keys in a `theme` table.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::All => &["dark", "light"],
            Self::Dark => &["dark"],
            Self::Light => &["light"],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ThemeChange {
    pub theme: Theme,
    pub terminals: Terminals,
}

fn named<T: ValueEnum>(value: &Value) -> Option<T> {
    T::from_str(value.as_str()?.trim(), true).ok()
}

/// The last preset in `extends`, which lies over any other.
pub fn preset(document: &DocumentMut) -> Option<Preset> {
    match document.get("extends")?.as_value()? {
        Value::Array(list) => list.iter().filter_map(named).last(),
        value => named(value),
    }
}

/// The file's theme, unless it has one for each kind of terminal.
pub fn single_theme(document: &DocumentMut) -> Option<Theme> {
    document.get("theme").map_or(Some(Theme::default()), |item| named(item.as_value()?))
}

/// Puts the preset in place of the old one in `extends`. Beside paths alone it goes first, so that
/// those files still lie over it.
pub fn set_preset(document: &mut DocumentMut, preset: Preset) {
    let Some(value) = document.get_mut("extends").and_then(Item::as_value_mut) else {
        return insert(document, "extends", preset.name().into());
    };
    match value {
        Value::Array(list) => {
            let presets: Vec<Option<Preset>> = list.iter().map(named).collect();
            match presets.iter().rposition(Option::is_some) {
                Some(last) if presets[..last].contains(&Some(preset)) => drop(list.remove(last)),
                Some(last) => drop(list.replace(last, preset.name())),
                None => {
                    let mut first = Value::from(preset.name());
                    if let Some(second) = list.get_mut(0) {
                        let indent = text(second.decor().prefix()).rsplit_once('\n');
                        match indent.map(|(_, indent)| format!("\n{indent}")) {
                            Some(indent) => first.decor_mut().set_prefix(indent),
                            None => second.decor_mut().set_prefix(" "),
                        }
                    }
                    list.insert_formatted(0, first);
                }
            }
        }
        name if named::<Preset>(name).is_some() => replace(name, preset.name().into()),
        path => {
            let list = [preset.name().into(), path.clone().decorated(" ", "")];
            replace(path, Value::from_iter(list));
        }
    }
}

pub fn set_theme(document: &mut DocumentMut, change: ThemeChange) {
    let name = || Value::from(change.theme.name());
    match document.get_mut("theme") {
        Some(Item::Value(value)) if value.is_str() => replace(value, name()),
        Some(item) => {
            let Some(table) = item.as_table_like_mut() else { return };
            let mut has_grown = false;
            for key in change.terminals.keys() {
                match table.get_mut(key).and_then(Item::as_value_mut) {
                    Some(value) => replace(value, name()),
                    None => {
                        table.insert(key, Item::Value(name()));
                        has_grown = true;
                    }
                }
            }
            // The blank before its closing brace would stand before the new comma.
            if let Some(inline) = item.as_inline_table_mut().filter(|_| has_grown) {
                inline.fmt();
            }
        }
        None if change.terminals == Terminals::All => insert(document, "theme", name()),
        None => {
            let table: InlineTable =
                change.terminals.keys().iter().map(|&it| (it, name())).collect();
            insert(document, "theme", table.into());
        }
    }
}

fn text(raw: Option<&RawString>) -> &str {
    raw.and_then(RawString::as_str).unwrap_or_default()
}

/// Changes a value, and keeps the blanks and the comment around it.
pub fn replace(old: &mut Value, mut new: Value) {
    *new.decor_mut() = old.decor().clone();
    *old = new;
}

/// Adds a key above the first table. In a file with no such key yet it goes below the opening
/// comments, unless they are about that table. An editor's `#:schema` must stay first in any case.
fn insert(document: &mut DocumentMut, key: &str, value: Value) {
    if !document.get_values().is_empty() {
        document.insert(key, Item::Value(value));
        return;
    }
    let whole = document.to_string();
    let length = |is_counted: fn(&&str) -> bool| {
        whole.split_inclusive('\n').take_while(is_counted).map(str::len).sum::<usize>()
    };
    let opening = length(|line| line.starts_with('#') && line.ends_with('\n'));
    let is_paragraph = opening > 0 && !whole[opening..].trim_start_matches(' ').starts_with('[');
    let directives = length(|line| line.starts_with("#:") && line.ends_with('\n'));
    let (above, below) = whole.split_at(if is_paragraph { opening } else { directives });
    let gap = if below.is_empty() || below.starts_with('\n') { "" } else { "\n" };
    match format!("{above}{key} = {value}\n{gap}{below}").parse() {
        Ok(longer) => *document = longer,
        Err(_) => drop(document.insert(key, Item::Value(value))),
    }
}
