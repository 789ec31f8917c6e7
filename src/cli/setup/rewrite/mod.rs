//! Gives a config's text another look, and keeps all else that it says. Nothing here reads a file.

mod comments;
mod copy;
mod keys;
mod lists;
mod main_line;
mod shelf;
#[cfg(test)]
mod tests;

use toml_edit::{DocumentMut, TomlError};

use crate::config::{Preset, Theme, starter};
use copy::Copied;
pub use keys::{Terminals, ThemeChange};
use main_line::Renaming;

/// What setup writes where there is no config: the starter, up to the end of its first example.
pub fn fresh(preset: Preset, theme: Theme) -> String {
    const EXAMPLE: &str = "\n## ";
    let starter = starter(Some(preset), Some(theme));
    starter.split(EXAMPLE).take(2).collect::<Vec<_>>().join(EXAMPLE)
}

/// A config's text, with plain newlines, and what it is built on.
pub struct Original {
    text: String,
    document: DocumentMut,
    /// Set if it has no `extends` and began as the whole text of a preset.
    copied: Option<Copied>,
}

/// Whether edits that were shelved for the new preset come back into use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shelved {
    Restore,
    Leave,
}

#[derive(Default)]
pub struct Rewritten {
    pub text: String,
    /// What has happened besides the change of look, for the user to read.
    pub notes: Vec<String>,
    /// An edited copy was cut down to its edits, which cannot be undone from the new text.
    pub is_cut_down: bool,
}

impl Original {
    pub fn parse(text: &str) -> Result<Self, TomlError> {
        let document: DocumentMut = text.parse()?;
        let copied = if document.contains_key("extends") { None } else { Copied::recognise(text) };
        Ok(Self { text: text.into(), document, copied })
    }

    /// The preset that the file itself extends or was copied from.
    pub fn preset(&self) -> Option<Preset> {
        self.copied.as_ref().map(Copied::preset).or_else(|| keys::preset(&self.document))
    }

    /// Gives the text this preset and this theme. Whichever is none stays as it is.
    pub fn rewrite(
        &self,
        preset: Option<Preset>,
        theme: Option<ThemeChange>,
        shelved: Shelved,
    ) -> Result<Rewritten, TomlError> {
        let (old, new) = (self.preset(), preset.or(self.preset()));
        let mut rewritten = Rewritten { text: self.text.clone(), ..Rewritten::default() };
        let mut document = self.document.clone();
        let mut is_moved = new != old;
        let mut stock_comments = Vec::new();
        if let Some(copied) = &self.copied {
            let edits = copied.cut_down(&document);
            let is_edited = edits.iter().any(|(key, _)| !matches!(key, "version" | "theme"));
            // An edited copy that keeps its preset has no reason to change.
            is_moved |= !is_edited;
            if is_moved {
                (document, stock_comments) = (edits, copy::comments());
                rewritten.is_cut_down = is_edited;
                let sequel = match is_edited {
                    true => "Your edits stay, and its text is backed up.",
                    false => "With `extends` it gets later fixes.",
                };
                let name = copied.preset().name();
                rewritten.notes.push(format!("Your config is a copy of `{name}`. {sequel}"));
            }
        }
        let Some(new) = new.filter(|_| is_moved) else {
            if let Some(theme) = theme {
                keys::set_theme(&mut document, theme);
                rewritten.text = document.to_string();
            }
            return Ok(rewritten);
        };
        let renaming = old.and_then(|old| Renaming::between(old, new));
        renaming.iter().for_each(|renaming| renaming.apply(&mut document));
        let notes = &mut rewritten.notes;
        let shelf = old.map(|old| shelf::put_away(&mut document, old, new, notes)).transpose()?;
        let text = document.to_string() + &shelf.unwrap_or_default();
        let mut document = comments::without(&text, &stock_comments).parse()?;
        keys::set_preset(&mut document, new);
        theme.into_iter().for_each(|theme| keys::set_theme(&mut document, theme));
        let text = comments::with_lost(document.to_string(), &self.text, &stock_comments);
        let text = renaming.map(|it| it.apply_to_example(&text)).unwrap_or(text);
        let has_nothing_own =
            self.copied.is_some() && !rewritten.is_cut_down && comments::all(&text).count() == 0;
        rewritten.text = match keys::single_theme(&document) {
            Some(theme) if has_nothing_own => fresh(new, theme),
            _ if shelved == Shelved::Restore => shelf::take_down(text, new, notes),
            _ => text,
        };
        Ok(rewritten)
    }
}
