//! `config show`: the merged layers as one config that stands alone.
//!
//! Each string and number is copied as it was written, so it reads back the same.

use std::collections::BTreeMap;
use std::fmt::Write;

use toml::de::{DeTable, DeValue};

use super::merge::{Node, merge, parts};
use super::{Layer, Origin, Report};
use crate::config::root::{ROOT, VERSION};

/// The text of a config that says the same as these layers, which must have no errors.
pub fn show(layers: &[Layer]) -> Option<String> {
    let report = Report::new(layers);
    let root = merge(&report)?;
    let newlines = |layer: &Layer| memchr::memchr_iter(b'\n', layer.text().as_bytes()).collect();
    let newlines = layers.iter().map(newlines).collect();
    let mut writer = Writer { report: &report, newlines, out: format!("version = {VERSION}\n") };
    let entries: Vec<_> =
        ROOT.names().iter().filter_map(|&key| Some((key, root.get(key)?))).collect();
    // TOML puts a key that follows a header into that header's table, so the plain ones come first.
    for (key, node) in entries.iter().filter(|(key, node)| !has_header(key, node)) {
        writer.comment(node);
        writer.pair(key, node);
    }
    for (key, node) in entries.iter().filter(|(key, node)| has_header(key, node)) {
        match node.get_ref() {
            DeValue::Array(tables) => {
                tables.iter().for_each(|table| writer.table(&format!("[{key}]"), table));
            }
            DeValue::Table(commands) if *key == "command" => {
                for (name, table) in in_order(commands) {
                    writer.table(&format!("{key}.{}", quoted(name)), table);
                }
            }
            _ => writer.table(key, node),
        }
    }
    Some(writer.out)
}

fn has_header(key: &str, node: &Node) -> bool {
    match node.get_ref() {
        DeValue::Array(tables) => !tables.is_empty(),
        value => value.is_table() && key != "theme",
    }
}

/// The entries in the order in which they were written, after the one that names the table.
fn in_order<'t, 'a>(table: &'t DeTable<'a>) -> Vec<(&'t str, &'t Node<'a>)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries
        .sort_by_key(|(key, _)| (!matches!(&**key.get_ref(), "name" | "number"), key.span().start));
    entries.into_iter().map(|(key, node)| (&**key.get_ref(), node)).collect()
}

/// A key as TOML 1.0 wants it under "Keys": bare if it can be.
fn quoted(key: &str) -> String {
    let is_bare = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    match !key.is_empty() && key.bytes().all(is_bare) {
        true => key.into(),
        false => toml::Value::from(key).to_string(),
    }
}

struct Writer<'r, 'a> {
    report: &'r Report<'a>,
    /// Where the lines of each layer end.
    newlines: Vec<Vec<usize>>,
    out: String,
}

impl Writer<'_, '_> {
    fn table(&mut self, header: &str, node: &Node) {
        self.out.push('\n');
        self.comment(node);
        let _ = writeln!(self.out, "[{header}]");
        for (key, node) in node.get_ref().as_table().map(in_order).unwrap_or_default() {
            self.pair(key, node);
        }
    }

    /// Names each layer that has a part in a node, with the line at which that part starts.
    fn comment(&mut self, node: &Node) {
        let mut starts = BTreeMap::new();
        for part in parts(node) {
            let (layer, span) = self.report.locate(&part.span());
            let start = starts.entry(layer).or_insert(span.start);
            *start = span.start.min(*start);
        }
        for (index, start) in starts {
            let layer = self.report.layer(index);
            let line = self.newlines[index].partition_point(|&newline| newline < start) + 1;
            let _ = match layer.origin() {
                Origin::File(_) => writeln!(self.out, "# From {}:{line}", layer.source().name()),
                _ => writeln!(self.out, "# From {}", layer.source().name()),
            };
        }
    }

    /// A list that holds tables gets a line for each.
    fn pair(&mut self, key: &str, node: &Node) {
        let value = match node.get_ref() {
            DeValue::Array(items) if items.iter().any(|item| item.get_ref().is_table()) => {
                let lines = items.iter().map(|item| format!("  {},\n", self.inline(item)));
                format!("[\n{}]", lines.collect::<String>())
            }
            _ => self.inline(node),
        };
        let _ = writeln!(self.out, "{} = {value}", quoted(key));
    }

    fn inline(&self, node: &Node) -> String {
        match node.get_ref() {
            DeValue::Array(items) => {
                let items: Vec<_> = items.iter().map(|item| self.inline(item)).collect();
                format!("[{}]", items.join(", "))
            }
            DeValue::Table(table) => {
                let pair = |(key, node)| format!("{} = {}", quoted(key), self.inline(node));
                let pairs: Vec<_> = in_order(table).into_iter().map(pair).collect();
                format!("{{ {} }}", pairs.join(", "))
            }
            _ => self.report.text(&node.span()).into(),
        }
    }
}
