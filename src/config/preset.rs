//! The configs that are built into the binary.

use clap::ValueEnum;

use super::Theme;

/// What `config init` writes: `extends`, the theme, and examples that are commented out.
pub fn starter(preset: Option<Preset>, theme: Option<Theme>) -> String {
    let look = |preset: Preset, theme: Theme| {
        format!("extends = \"{}\"\ntheme = \"{}\"", preset.name(), theme.name())
    };
    let chosen = look(preset.unwrap_or(Preset::Default), theme.unwrap_or_default());
    let main_line = if preset == Some(Preset::Server) { "\"health\"" } else { "\"status\"" };
    include_str!("starter.toml")
        .replacen(&look(Preset::Default, Theme::Default), &chosen, 1)
        .replacen("\"status\"", main_line, 1)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Preset {
    /// One line at the bottom: who, where, and the time
    Default,
    /// The same in less, in plain text
    Minimal,
    /// A line and function-key labels, with pages for less, man and vim
    Commander,
    /// A host banner on top, and the machine's health below
    Server,
    /// Git, the environment, and the running command
    Developer,
    /// Where a command will land; the line turns red for production
    Cloud,
}

impl Preset {
    pub(super) fn names() -> Vec<&'static str> {
        Self::value_variants().iter().map(|preset| preset.name()).collect()
    }

    pub fn name(self) -> &'static str {
        self.file().0
    }

    pub fn text(self) -> &'static str {
        self.file().1
    }

    fn file(self) -> (&'static str, &'static str) {
        match self {
            Self::Default => ("default", include_str!("../../config/default.toml")),
            Self::Minimal => ("minimal", include_str!("../../config/minimal.toml")),
            Self::Commander => ("commander", include_str!("../../config/commander.toml")),
            Self::Server => ("server", include_str!("../../config/server.toml")),
            Self::Developer => ("developer", include_str!("../../config/developer.toml")),
            Self::Cloud => ("cloud", include_str!("../../config/cloud.toml")),
        }
    }
}
