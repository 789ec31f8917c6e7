//! Every preset has one line at the bottom, which `server` names differently from the others. What
//! the user has done to that line goes with it from preset to preset.

use toml_edit::{DocumentMut, Item};

use super::keys::replace;
use super::lists::{data, entries, retain};
use crate::config::Preset;

pub struct Renaming {
    old: String,
    new: String,
}

impl Renaming {
    /// None if the two presets use the same name.
    pub fn between(old: Preset, new: Preset) -> Option<Self> {
        let name = |preset: Preset| {
            let root: toml::Table = preset.text().parse().ok()?;
            let line = entries(&root, "line").find(|line| !line.contains_key("edge"))?;
            Some(line.get("name")?.as_str()?.to_owned())
        };
        Some(Self { old: name(old)?, new: name(new)? }).filter(|it| it.old != it.new)
    }

    /// Renames the line. A removal keeps its name, or it would leave most presets nothing to show.
    pub fn apply(&self, document: &mut DocumentMut) {
        let is_new = |line: &toml::Table| line.get("name") == Some(&self.new.as_str().into());
        if entries(&data(document), "line").any(is_new) {
            return;
        }
        retain(document, "line", |line| {
            let is_removal = line.get("remove").and_then(Item::as_bool) == Some(true);
            let name = line.get_mut("name").and_then(Item::as_value_mut);
            if let Some(name) = name.filter(|it| it.as_str() == Some(&self.old) && !is_removal) {
                replace(name, self.new.as_str().into());
            }
            true
        });
    }

    /// Keeps the starter's example true, while that is still a comment.
    pub fn apply_to_example(&self, text: &str) -> String {
        let example = |name| format!("\n# [[line]]\n# name = \"{name}\"\n");
        text.replace(&example(&self.old), &example(&self.new))
    }
}
