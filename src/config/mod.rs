//! The config file: where it is found, what it may say, and what is wrong with it.

mod action;
mod alerts;
mod colors;
mod command;
mod condition;
mod decode;
mod diagnostic;
mod fields;
mod habits;
mod keys;
mod labels;
mod layer;
mod layers;
mod line;
mod loader;
mod login;
mod lookup;
mod menu;
mod names;
pub mod number;
mod overlay;
mod paint;
mod preset;
mod report;
mod root;
mod rules;
mod schema;
mod scope;
mod separator;
mod session;
mod style;
mod template;
mod theme;
mod value;
mod vars;

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

pub use action::Action;
pub use alerts::Alerts;
pub use colors::Colors;
pub use command::{Command, OutputFormat, Trigger};
pub use condition::Condition;
pub use decode::{ByteOrder, decode_as_saved, plain_text};
pub use diagnostic::Diagnostics;
pub use fields::parse_duration;
pub use labels::{Label, LabelNumber, Labels, Page};
pub use layer::Origin;
pub use layers::{SYSTEM_PATH, merged_lists, user_path};
pub use line::{Segment, StatusLine, room_for};
pub use loader::{IfBroken, Loader};
pub use lookup::{Choice, Loaded, Purpose};
pub use menu::Menu;
pub use overlay::{Anchor, Overlay, Place};
pub use paint::Paint;
pub use preset::{Preset, starter};
pub use root::json_schema;
pub use rules::Rules;
pub use separator::{Separator, Shape};
pub use session::SessionRules;
pub use style::{Face, Newest, StyleChange};
pub use template::{Piece, Template};
pub use theme::{Theme, Themes};
#[cfg(test)]
pub use value::value_vocabulary;
pub use value::{Chart, ValueName, Variable, check_name};
pub use vars::{MAX_VARS, Vars, check_var};

/// The page that the `[[label]]` entries make up.
pub const MAIN_PAGE: &str = "main";

/// Checks the words of a `ctl` action. It is passed in because `control`, which has the verbs,
/// depends on this module.
pub type VerbCheck = fn(&[String]) -> Result<(), String>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    pub themes: Option<Themes>,
    pub colors: Colors,
    pub vars: Vars,
    pub lines: Vec<StatusLine>,
    pub commands: Vec<Command>,
    pub labels: Option<Labels>,
    pub overlays: Vec<Overlay>,
    pub menus: Vec<Menu>,
    /// Labels and segments take clicks even while the program has not asked for the mouse.
    pub mouse: bool,
    pub alerts: Alerts,
    pub session: SessionRules,
    pub login_shell: Option<PathBuf>,
}

/// Who wrote a line or an overlay, which decides whether a verb may take it away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    User,
    /// A layer in `policy.d` wrote at least a part of it.
    Policy,
}

/// How much a notice matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    #[default]
    Info,
    Ok,
    #[value(alias = "warning")]
    Warn,
    #[value(alias = "error")]
    Alert,
}

impl Config {
    /// Whether notices, borders and labels take the theme's colours. They are plain in a config
    /// that has neither `theme` nor `[colors]`.
    pub fn is_themed(&self) -> bool {
        self.themes.is_some() || !self.colors.is_empty()
    }

    /// Whether the config has no effect, which usually means that `extends` was forgotten.
    fn does_nothing(&self) -> bool {
        let has_no_rows = self.lines.is_empty() && self.labels.is_none();
        let has_no_windows = self.overlays.is_empty() && self.menus.is_empty();
        has_no_rows
            && has_no_windows
            && self.commands.is_empty()
            && !self.mouse
            && self.alerts == Alerts::default()
            && self.login_shell.is_none()
    }

    pub fn all_labels(&self) -> impl Iterator<Item = &Label> {
        self.labels.iter().flat_map(|labels| &labels.pages).flat_map(|page| &page.labels)
    }

    pub fn all_actions(&self) -> impl Iterator<Item = &Action> {
        let labels = self.all_labels().map(|label| &label.action);
        let segments =
            self.lines.iter().flat_map(StatusLine::segments).map(|segment| &segment.action);
        let items = self.menus.iter().flat_map(|menu| &menu.items).map(|item| &item.action);
        labels.chain(segments).chain(items).flatten()
    }

    /// Reads a style that a verb gives, which may name this config's colours.
    pub fn parse_style(&self, text: &str) -> Result<StyleChange, String> {
        let checked = text.parse().and_then(|style| self.colors.check(&style).map(|()| style));
        checked.map_err(|mistake| mistake.to_string())
    }

    /// Checks that this config defines each command and colour in a template that a verb gives.
    pub fn check_template(&self, template: &Template) -> Result<(), String> {
        let colors = template.styles().try_for_each(|style| self.colors.check(style));
        colors.map_err(|mistake| mistake.to_string())?;
        let defined: BTreeSet<&String> = self.commands.iter().map(|it| &it.name).collect();
        match template
            .values()
            .find(|value| matches!(value, ValueName::Command(name) if !defined.contains(name)))
        {
            Some(ValueName::Command(name)) => {
                Err(format!("no command is named `{name}`: add [command.{name}] to the config"))
            }
            _ => Ok(()),
        }
    }
}

/// Loads these bytes as the only config file, for tests and fuzzers.
#[cfg(any(test, fuzzing))]
pub fn load_bytes(bytes: &[u8], check_verb: VerbCheck) -> Result<Loaded, Diagnostics> {
    Choice::below("/dev/null".as_ref(), check_verb).load_as_if("config.toml".as_ref(), bytes)
}

#[cfg(any(test, fuzzing))]
pub fn parse_bytes(bytes: &[u8], check_verb: VerbCheck) -> Result<Config, Diagnostics> {
    load_bytes(bytes, check_verb).map(|loaded| loaded.config)
}

#[cfg(test)]
pub mod tests;
