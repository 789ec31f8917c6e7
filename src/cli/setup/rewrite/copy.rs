//! A config that began as the whole text of a preset, which is what earlier releases wrote.
//!
//! To put it on another preset, it is compared with the text that it was copied from, and cut down
//! to the layer that makes that text into this one.

use clap::ValueEnum;
use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, value};

use super::lists::{PARTS, data, entries, retain};
use crate::config::{Preset, merged_lists};

/// The texts that `setup` and `config init` have written. No release adds to them.
const EARLIER: [(Preset, &str); 12] = [
    (Preset::Default, include_str!("earlier/default-1.toml")),
    (Preset::Default, include_str!("earlier/default-2.toml")),
    (Preset::Minimal, include_str!("earlier/minimal-1.toml")),
    (Preset::Minimal, include_str!("earlier/minimal-2.toml")),
    (Preset::Commander, include_str!("earlier/commander-1.toml")),
    (Preset::Commander, include_str!("earlier/commander-2.toml")),
    (Preset::Server, include_str!("earlier/server-1.toml")),
    (Preset::Server, include_str!("earlier/server-2.toml")),
    (Preset::Developer, include_str!("earlier/developer-1.toml")),
    (Preset::Developer, include_str!("earlier/developer-2.toml")),
    (Preset::Cloud, include_str!("earlier/cloud-1.toml")),
    (Preset::Cloud, include_str!("earlier/cloud-2.toml")),
];

/// Each text that a config may have been copied from. The packages install today's as examples.
pub fn sources() -> impl Iterator<Item = (Preset, &'static str)> {
    EARLIER.into_iter().chain(Preset::value_variants().iter().map(|&it| (it, it.text())))
}

/// The comments that came with a copy, and so are not the user's.
pub fn comments() -> Vec<&'static str> {
    sources().flat_map(|(_, text)| super::comments::all(text)).collect()
}

pub struct Copied {
    preset: Preset,
    source: toml::Table,
    own: toml::Table,
}

impl Copied {
    /// Finds the source that a config is most like. One of its lines must be mostly that source's.
    pub fn recognise(text: &str) -> Option<Self> {
        let own: toml::Table = text.parse().ok()?;
        let rate = |source: &toml::Table| {
            let is_related = |line| entries(&own, "line").any(|own| is_mostly(own, line));
            let (theirs, ours) = (all_settings(source), all_settings(&own));
            let shared = theirs.iter().filter(|setting| ours.contains(setting)).count();
            let lacking = std::cmp::Reverse(theirs.len() - shared);
            entries(source, "line").any(is_related).then_some((shared, lacking))
        };
        let parsed = sources().filter_map(|(preset, text)| Some((preset, text.parse().ok()?)));
        let rated = parsed.filter_map(|(preset, source)| Some((rate(&source)?, preset, source)));
        let (_, preset, source) = rated.max_by_key(|(rating, ..)| *rating)?;
        Some(Self { preset, source, own })
    }

    pub fn preset(&self) -> Preset {
        self.preset
    }

    /// The copy without whatever is still as in its source, and with `remove` for what the user took
    /// out.
    pub fn cut_down(&self, copy: &DocumentMut) -> DocumentMut {
        let mut document = copy.clone();
        self.cut_down_lines(&mut document);
        self.note_removals(&mut document);
        self.cut_down_rest(&mut document);
        document
    }

    fn cut_down_lines(&self, document: &mut DocumentMut) {
        let mut unmatched: Vec<&toml::Table> = entries(&self.source, "line").collect();
        retain(document, "line", |line| {
            let own = data(line);
            let by_name = unmatched.iter().position(|it| it.get("name") == own.get("name"));
            let found = by_name.or_else(|| unmatched.iter().position(|it| is_mostly(&own, it)));
            found.is_none_or(|at| cut_down_line(line, &own, unmatched.remove(at)))
        });
        for name in unmatched.into_iter().filter_map(|line| line.get("name")) {
            add_removal(document, "line", "name", name);
        }
    }

    fn note_removals(&self, document: &mut DocumentMut) {
        let has_labels = ["labels", "label", "page"].iter().any(|key| self.own.contains_key(*key));
        if self.source.contains_key("labels") && !has_labels {
            document.insert("labels", Item::Table(Table::from_iter([("remove", true)])));
        }
        let is_wanted = |list: &str| list != "line" && (has_labels || list == "menu");
        for (list, identity) in merged_lists().filter(|(list, _)| is_wanted(list)) {
            for stock in entries(&self.source, list).filter_map(|entry| entry.get(identity)) {
                if entries(&self.own, list).all(|entry| entry.get(identity) != Some(stock)) {
                    add_removal(document, list, identity, stock);
                }
            }
        }
    }

    /// Labels, pages and menus go or stay whole, since the next preset may have none to lay a part on.
    fn cut_down_rest(&self, document: &mut DocumentMut) {
        let is_stock =
            |list, entry: &Table| entries(&self.source, list).any(|it| *it == data(entry));
        for list in ["label", "page", "overlay"] {
            retain(document, list, |entry| !is_stock(list, entry));
        }
        let opened = self.menus_opened(document);
        retain(document, "menu", |menu| {
            !is_stock("menu", menu) || data(menu).get("name").is_some_and(|it| opened.contains(it))
        });
        let has_labels = ["label", "page"].iter().any(|list| document.contains_key(list));
        if !has_labels && self.own.get("labels") == self.source.get("labels") {
            document.remove("labels");
        }
    }

    /// The names of the menus that the user's edits open, directly or through another menu. Those
    /// stay even if they are the source's, since the next preset may lack them.
    fn menus_opened(&self, document: &DocumentMut) -> Vec<toml::Value> {
        let (mut edits, mut names) = (data(document), Vec::new());
        edits.remove("menu");
        note_menus(&edits, &mut names);
        loop {
            let known = names.len();
            for menu in entries(&self.own, "menu") {
                let is_opened = menu.get("name").is_some_and(|name| names.contains(name));
                if is_opened || entries(&self.source, "menu").all(|stock| stock != menu) {
                    note_menus(menu, &mut names);
                }
            }
            if names.len() == known {
                return names;
            }
        }
    }
}

/// Adds the name in each `menu` action at or below a table.
fn note_menus(table: &toml::Table, names: &mut Vec<toml::Value>) {
    for (key, value) in table {
        if key == "menu" && !names.contains(value) {
            names.push(value.clone());
        }
        items(value).iter().filter_map(toml::Value::as_table).for_each(|it| note_menus(it, names));
    }
}

/// The items of an array, or the one value that stands for an array of itself.
fn items(value: &toml::Value) -> &[toml::Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// Each key of a line but its name, once for each item that it has.
fn settings(line: &toml::Table) -> Vec<(&str, &toml::Value)> {
    let keys = line.iter().filter(|(key, _)| *key != "name");
    keys.flat_map(|(key, value)| items(value).iter().map(|item| (key.as_str(), item))).collect()
}

/// The settings of each line, and each entry of the other lists as a whole.
fn all_settings(root: &toml::Table) -> Vec<(&str, &toml::Value)> {
    let others = settings(root).into_iter().filter(|(key, it)| *key != "line" && it.is_table());
    entries(root, "line").flat_map(settings).chain(others).collect()
}

/// Whether a line has more than half of what a source's line has.
fn is_mostly(own: &toml::Table, stock: &toml::Table) -> bool {
    let (own, stock) = (settings(own), settings(stock));
    2 * stock.iter().filter(|setting| own.contains(setting)).count() > stock.len()
}

/// Leaves in a line what differs from the source's. Returns whether anything does.
fn cut_down_line(line: &mut Table, own: &toml::Table, stock: &toml::Table) -> bool {
    for (key, before) in stock.iter().filter(|(key, _)| *key != "name") {
        match own.get(key) {
            Some(now) if now == before => drop(line.remove(key)),
            Some(now) if PARTS.contains(&&**key) => keep_additions(line, key, now, before),
            Some(_) => {}
            None if before.is_array() => line[key] = value(toml_edit::Array::new()),
            None => line[key] = value(if key == "edge" { "bottom" } else { "" }),
        }
    }
    if let Some(name) = stock.get("name").filter(|&name| own.get("name") != Some(name)) {
        line["name"] = value(name.as_str().unwrap_or_default());
    }
    line.len() > 1
}

/// Turns `left` into `add_left`, and so on, if it still has all of the source's segments in order.
/// Otherwise the part is the user's own, and stays whole.
fn keep_additions(line: &mut Table, part: &str, now: &toml::Value, before: &toml::Value) {
    let mut awaited = items(before).iter().peekable();
    let are_added: Vec<bool> =
        items(now).iter().map(|it| awaited.next_if_eq(&it).is_none()).collect();
    let addition = format!("add_{part}");
    if awaited.next().is_some() || line.contains_key(&addition) {
        return;
    }
    if let Some(mut segments) = line.get(part).and_then(Item::as_array).cloned() {
        let mut are_added = are_added.into_iter();
        segments.retain(|_| are_added.next() == Some(true));
        line.remove(part);
        line[&addition] = value(segments);
    }
}

fn add_removal(document: &mut DocumentMut, list: &str, identity: &str, which: &toml::Value) {
    let Ok(which) = which.to_string().parse::<toml_edit::Value>() else { return };
    let entries = document.remove(list).and_then(|item| item.into_array_of_tables().ok());
    let mut entries: ArrayOfTables = entries.unwrap_or_default();
    entries.push(Table::from_iter([(identity, which), ("remove", true.into())]));
    document.insert(list, Item::ArrayOfTables(entries));
}
