//! The config that setup writes or changes: what look it has, and what another would make of it.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::encoding::Encoding;
use super::remarks;
use super::rewrite::{Original, Rewritten, Shelved, Terminals, ThemeChange, fresh};
use crate::cli::args::BarFlags;
use crate::cli::messages::short;
use crate::cli::save::{self, Readers};
use crate::config::{Loaded, Preset, Theme, Themes};
use crate::os::describe;

/// A preset and a theme. As a wish, whichever is none stays as the file has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Look {
    pub preset: Option<Preset>,
    pub theme: Option<Theme>,
}

/// A file that was there, and that loads.
struct Saved {
    bytes: Vec<u8>,
    encoding: Encoding,
    text: String,
    original: Original,
    /// The themes that result from every layer, which need not be the file's own.
    themes: Themes,
}

pub struct ConfigFile {
    path: PathBuf,
    saved: Option<Saved>,
}

impl ConfigFile {
    /// Fails, with the reason, for a file that setup must leave alone.
    pub fn read(path: &Path) -> Result<Self, String> {
        let unreadable = |why: &str| format!("cannot read {}: {why}", short(path));
        let Some(bytes) = save::read(path).map_err(|error| unreadable(&describe(&error)))? else {
            return Ok(Self { path: path.into(), saved: None });
        };
        let broken =
            |why| format!("mend the config first; `ripbar config check` tells more: {why}");
        let themes = load(path, &bytes).map_err(broken)?.config.themes.unwrap_or_default();
        let (encoding, text) =
            Encoding::split(&bytes).ok_or_else(|| unreadable("it is not text"))?;
        let original = Original::parse(&text).map_err(|error| unreadable(error.message()))?;
        let saved = Some(Saved { bytes, encoding, text, original, themes });
        Ok(Self { path: path.into(), saved })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// None if there is no file yet.
    pub fn text(&self) -> Option<&str> {
        self.saved.as_ref().map(|saved| saved.text.as_str())
    }

    pub fn themes(&self) -> Themes {
        self.saved.as_ref().map(|saved| saved.themes).unwrap_or_default()
    }

    /// The look that it has. There is no preset in a config of the user's own, and no one theme
    /// where dark and light terminals have their own.
    pub fn look(&self) -> Look {
        let preset = self.saved.as_ref().map_or(Some(Preset::Default), |it| it.original.preset());
        let Themes { dark, light } = self.themes();
        Look { preset, theme: (dark == light).then_some(dark) }
    }

    /// The text that gives this look. It has been through the loader, with every other layer.
    pub fn plan(&self, wish: Look) -> Result<Rewritten, String> {
        let look = self.look();
        let change = wish.theme.map(|theme| ThemeChange {
            theme,
            terminals: look.theme.map_or(Terminals::suiting(theme), |_| Terminals::All),
        });
        let attempt = |shelved| {
            let plan = match &self.saved {
                Some(saved) => (saved.original)
                    .rewrite(wish.preset, change.filter(|_| wish.theme != look.theme), shelved)
                    .map_err(|error| error.message().to_owned())?,
                None => {
                    let preset = wish.preset.unwrap_or(Preset::Default);
                    let text = fresh(preset, wish.theme.unwrap_or_default());
                    Rewritten { text, ..Rewritten::default() }
                }
            };
            load(&self.path, plan.text.as_bytes()).map(|loaded| (plan, loaded))
        };
        // What was shelved may clash with what the user has written since.
        let (mut plan, Loaded { config, warnings }) =
            attempt(Shelved::Restore).or_else(|_| attempt(Shelved::Leave))?;
        if let Some(preset) = wish.preset.filter(|_| wish.preset != look.preset) {
            plan.notes.extend(remarks::on_lines(preset, &config));
            plan.notes.extend((!warnings.is_empty()).then(|| warnings.summary()));
        }
        let themes = config.themes.unwrap_or_default();
        plan.notes.extend(change.and_then(|it| remarks::on_theme(it, themes, &self.path)));
        Ok(plan)
    }

    /// Saves a plan. Returns what the user should know about the files.
    pub fn write(&self, plan: &Rewritten) -> io::Result<Vec<String>> {
        let Some(saved) = &self.saved else {
            return save::create(&self.path, plan.text.as_bytes(), Readers::Usual).map(|()| vec![]);
        };
        let backup = plan.is_cut_down.then(|| self.back_up(&saved.bytes)).transpose()?;
        let links = save::replace(&self.path, &saved.bytes, &saved.encoding.encode(&plan.text))
            .inspect_err(|_| drop(backup.as_ref().map(std::fs::remove_file)))?;
        let backup = backup.map(|path| format!("The old text is in {}.", short(&path)));
        Ok(backup.into_iter().chain(links.remark(short(&self.path))).collect())
    }

    /// Saves the bytes under the first name that is free of `config.toml.old`, `.old.2` and so on.
    fn back_up(&self, bytes: &[u8]) -> io::Result<PathBuf> {
        let (mut path, mut number) = (self.path.with_added_extension("old"), 1);
        loop {
            match save::create(&path, bytes, Readers::Owner) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                outcome => return outcome.map(|()| path),
            }
            path = self.path.with_added_extension(format!("old.{number}"));
        }
    }
}

fn load(path: &Path, bytes: &[u8]) -> Result<Loaded, String> {
    BarFlags::default().choice().load_as_if(path, bytes).map_err(|problems| problems.summary())
}
