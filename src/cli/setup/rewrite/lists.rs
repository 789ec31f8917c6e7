//! A config's `[[lists]]`, as `toml_edit` spells them and as plain data.

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table};

pub const PARTS: [&str; 3] = ["left", "center", "right"];

/// Keeps the entries of a list that `keep` accepts, as it may have changed them. The list can be in
/// either of TOML's spellings.
pub fn retain(document: &mut DocumentMut, list: &str, mut keep: impl FnMut(&mut Table) -> bool) {
    let Some(entries) = document.get(list).and_then(|it| it.clone().into_array_of_tables().ok())
    else {
        return;
    };
    let kept: ArrayOfTables =
        entries.clone().into_iter().filter_map(|mut it| keep(&mut it).then_some(it)).collect();
    if kept.is_empty() {
        document.remove(list);
    } else if !kept.iter().map(data).eq(entries.iter().map(data)) {
        document.insert(list, Item::ArrayOfTables(kept));
    }
}

/// What a table says, whatever its spelling and its comments.
pub fn data(table: &Table) -> toml::Table {
    let document = DocumentMut::from(Table::from_iter([("it", Item::Table(table.clone()))]));
    let root = document.to_string().parse::<toml::Table>().unwrap_or_default();
    root.get("it").and_then(toml::Value::as_table).cloned().unwrap_or_default()
}

/// The entries of a list in a config's data.
pub fn entries<'a>(
    root: &'a toml::Table,
    list: &str,
) -> impl Iterator<Item = &'a toml::Table> + use<'a> {
    let entries = root.get(list).and_then(toml::Value::as_array);
    entries.into_iter().flatten().filter_map(toml::Value::as_table)
}
