//! Edits to a part of one preset that the next one lacks, such as the banner of `server`.
//!
//! Left in use, such an edit would make a stray line or a label that does nothing. So it is
//! *shelved*: each of its lines becomes a comment that names the preset, until that is chosen again.

use toml_edit::{ArrayOfTables, DocumentMut, Item, RawString, Table, TomlError};

use super::lists::{PARTS, data, entries, retain};
use crate::config::{Preset, merged_lists};

const ACTIONS: [&str; 6] = ["send", "run", "popup", "goto", "ctl", "menu"];

fn mark(preset: Preset) -> String {
    format!("#{}|", preset.name())
}

/// Whether an entry works with nothing below it. A line takes its edge and its style from there, and
/// would be a second bar without them.
fn stands_alone(list: &str, entry: &toml::Table) -> bool {
    let has = |key: &str| entry.contains_key(key);
    match list {
        "line" => has("edge") && PARTS.into_iter().any(has),
        "label" => has("text") && ACTIONS.into_iter().any(has),
        "menu" => has("item"),
        "page" => has("programs"),
        _ => has("text"),
    }
}

/// Takes off a table the comments above it that are not about it: those before a blank line, and an
/// example that is commented out.
fn take_loose_comments(table: &mut Table) -> String {
    let above = table.decor().prefix().and_then(RawString::as_str).unwrap_or_default().to_owned();
    let (loose, own) = match above.rsplit_once("\n\n").unwrap_or(("", &above)) {
        (_, last) if last.contains("# [") => (above.as_str(), ""),
        parts => parts,
    };
    table.decor_mut().set_prefix(format!("\n{}", own.trim_start()));
    if loose.trim().is_empty() { String::new() } else { format!("\n{}\n", loose.trim()) }
}

/// Takes the edits that need the old preset out of a document, and gives them as comments.
pub fn put_away(
    document: &mut DocumentMut,
    old: Preset,
    new: Preset,
    notes: &mut Vec<String>,
) -> Result<String, TomlError> {
    let (before, after) = (old.text().parse::<DocumentMut>()?, new.text().parse::<DocumentMut>()?);
    let (before, after) = (data(&before), data(&after));
    let (mut shelf, mut names, mut loose) = (DocumentMut::new(), Vec::new(), String::new());
    for (list, identity) in merged_lists() {
        let mut shelved = ArrayOfTables::new();
        retain(document, list, |entry: &mut Table| {
            let own = data(entry);
            let Some(which) = own.get(identity) else { return true };
            let is_in = |preset| entries(preset, list).any(|it| it.get(identity) == Some(which));
            let stays = !is_in(&before) || is_in(&after) || stands_alone(list, &own);
            if !stays {
                names.push(format!("{list} {which}"));
                loose += &take_loose_comments(entry);
                shelved.push(entry.clone());
            }
            stays
        });
        shelf.insert(list, Item::ArrayOfTables(shelved));
    }
    // `[labels]` alone would rip off a row of blank labels.
    let has_labels = ["label", "page"].iter().any(|list| document.contains_key(list));
    if before.contains_key("labels")
        && !(after.contains_key("labels") || has_labels)
        && let Some(Ok(mut labels)) = document.remove("labels").map(Item::into_table)
    {
        names.push("[labels]".into());
        labels.set_dotted(false);
        loose += &take_loose_comments(&mut labels);
        shelf.insert("labels", Item::Table(labels));
    }
    if names.is_empty() {
        return Ok(String::new());
    }
    notes.push(format!(
        "`{}` has no {}. What you changed there is a comment until you choose `{}` again.",
        new.name(),
        names.join(", "),
        old.name()
    ));
    let text = shelf.to_string();
    let lines = text.trim().lines().map(|line| match line {
        "" => format!("{}\n", mark(old)),
        line => format!("{} {line}\n", mark(old)),
    });
    Ok(format!("{loose}\n{}", lines.collect::<String>()))
}

/// Brings what was shelved for a preset back into use. It goes at the end, where it cannot take
/// over a key that the user has written below it.
pub fn take_down(text: String, preset: Preset, notes: &mut Vec<String>) -> String {
    let (mark, mut rest, mut shelved) = (mark(preset), String::new(), String::new());
    for line in text.split_inclusive('\n') {
        match line.strip_prefix(&mark) {
            Some(line) => shelved += line.strip_prefix(' ').unwrap_or(line),
            None => rest += line,
        }
    }
    if shelved.is_empty() {
        return text;
    }
    notes.push(format!("What you had changed in `{}` is in use again.", preset.name()));
    format!("{}\n\n{shelved}", rest.trim_end())
}
