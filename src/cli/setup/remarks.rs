//! Where the user's own settings keep a bar from being just the preset and the theme that were chosen.

use std::path::Path;

use super::rewrite::{Terminals, ThemeChange};
use crate::cli::args::BarFlags;
use crate::cli::messages::short;
use crate::config::{Config, Preset, StatusLine, Themes};

/// How the lines of a config differ from those of the preset that it has just been put on.
pub fn on_lines(preset: Preset, config: &Config) -> Vec<String> {
    let bare = BarFlags { preset: Some(preset), ..BarFlags::default() }.choice().load();
    let stock = bare.map(|loaded| loaded.config.lines).unwrap_or_default();
    let (preset, mut remarks) = (preset.name(), Vec::new());
    for line in &stock {
        let name = line.name.as_deref().unwrap_or_default();
        let Some(own) = config.lines.iter().find(|own| own.name == line.name) else {
            remarks.push(format!("Your config still removes the line `{name}`."));
            continue;
        };
        let parts = ["left", "center", "right"].into_iter().zip(own.parts.iter().zip(&line.parts));
        for (part, _) in parts.filter(|(_, (own, stock))| !own.starts_with(stock)) {
            remarks.push(format!(
                "Your own `{part}` of the line `{name}` shows in place of the preset's."
            ));
        }
    }
    let is_own = |own: &&StatusLine| stock.iter().all(|line| line.name != own.name);
    match config.lines.iter().filter(is_own).count() {
        0 => {}
        1 => remarks.push(format!("Your own line stays, beside what `{preset}` shows.")),
        n => remarks.push(format!("Your {n} own lines stay, beside what `{preset}` shows.")),
    }
    remarks
}

/// A remark if the config at `path` does not come to simply the theme that was chosen.
pub fn on_theme(change: ThemeChange, themes: Themes, path: &Path) -> Option<String> {
    let Themes { dark, light } = themes;
    let shown: &[_] = match change.terminals {
        Terminals::All => &[dark, light],
        Terminals::Dark => &[dark],
        Terminals::Light => &[light],
    };
    if let Some(other) = shown.iter().find(|theme| **theme != change.theme) {
        let culprit = drop_in_with_theme(path).unwrap_or("A file in conf.d".into());
        let (other, chosen) = (other.name(), change.theme.name());
        return Some(format!(
            "{culprit} sets the theme {other}, which wins. Take that out for {chosen}."
        ));
    }
    (dark != light)
        .then(|| format!("Dark terminals get {}, and light ones {}.", dark.name(), light.name()))
}

/// The name of the last file in the `conf.d` beside a config that has a `theme` key.
fn drop_in_with_theme(config: &Path) -> Option<String> {
    let entries = config.with_file_name("conf.d").read_dir().ok()?;
    let has_theme = |path: &std::path::PathBuf| {
        let is_layer = path.is_file() && path.extension().is_some_and(|ending| ending == "toml");
        let text = is_layer.then(|| std::fs::read_to_string(path).ok()).flatten();
        let table = text.and_then(|text| text.parse::<toml::Table>().ok());
        table.is_some_and(|table| table.contains_key("theme"))
    };
    entries.flatten().map(|entry| entry.path()).filter(has_theme).max().map(|path| short(&path))
}
