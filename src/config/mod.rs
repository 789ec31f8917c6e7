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
mod labels;
mod layers;
mod loader;
mod lookup;
mod markup;
mod menu;
mod names;
pub mod number;
mod paint;
mod preset;
mod rules;
mod schema;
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
pub use diagnostic::Diagnostics;
pub use fields::parse_duration;
pub use layers::Origin;
pub use loader::{IfBroken, Loader};
pub use lookup::{Choice, Loaded, Purpose, SYSTEM_PATH, user_path};
pub use menu::Menu;
pub use paint::Paint;
pub use preset::{Preset, starter};
pub use rules::Rules;
pub use schema::room_for;
pub use separator::{Separator, Shape};
pub use session::SessionRules;
pub use style::{Face, Newest, StyleChange};
pub use template::{Piece, Template};
pub use theme::{Theme, Themes};
#[cfg(test)]
pub use value::value_vocabulary;
pub use value::{Chart, ValueName, Variable, check_name};
pub use vars::{MAX_VARS, Vars, check_var};

use crate::curses::{CopyMode, Edge, Justify, LabelFormat, Point};
use crate::input::Key;

/// The page that the `[[label]]` entries make up.
pub const MAIN_PAGE: &str = "main";

/// Tells what is wrong with the words of a `ctl` action. The verbs belong to a higher layer.
pub type VerbCheck = fn(&[String]) -> Result<(), String>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    pub themes: Option<Themes>,
    pub colors: Colors,
    pub vars: Vars,
    pub lines: Vec<Line>,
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

/// Whose a line or an overlay is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    User,
    /// A layer in `policy.d` has a part in it, so no verb takes it away.
    Policy,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub name: Option<String>,
    pub author: Author,
    pub edge: Edge,
    pub rules: Rules,
    pub fill: String,
    pub separator: Option<Separator>,
    /// Left, center and right.
    pub parts: [Vec<Segment>; 3],
}

impl Line {
    /// A line that is one template.
    pub fn simple(edge: Edge, template: Template) -> Self {
        let parts = [vec![Segment::fixed(template)], Vec::new(), Vec::new()];
        Self {
            name: None,
            author: Author::User,
            edge,
            rules: Rules::default(),
            fill: " ".into(),
            separator: None,
            parts,
        }
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.parts.iter().flatten()
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        let separator = match &self.separator {
            Some(Separator::Text(template)) => Some(template),
            _ => None,
        };
        self.segments().map(|segment| &segment.template).chain(separator)
    }

    /// The values that it shows, and those that decide how.
    pub fn values(&self) -> impl Iterator<Item = &ValueName> {
        let rules = self.segments().map(|segment| &segment.rules).chain([&self.rules]);
        self.templates().flat_map(Template::values).chain(rules.flat_map(Rules::values))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub template: Template,
    pub rules: Rules,
    /// None for a part that is one template, which neither vanishes nor gives way.
    pub priority: Option<i64>,
    /// The width down to which its longest value is cut before any segment gives way.
    pub min_width: Option<u16>,
    /// What a click on it does.
    pub action: Option<Action>,
}

impl Segment {
    pub fn fixed(template: Template) -> Self {
        Self { template, rules: Rules::default(), priority: None, min_width: None, action: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Labels {
    pub format: LabelFormat,
    /// None leaves it to the theme.
    pub style: Option<StyleChange>,
    /// The first is the main page.
    pub pages: Vec<Page>,
}

impl Default for Labels {
    fn default() -> Self {
        let main = Page { name: MAIN_PAGE.into(), programs: Vec::new(), labels: Vec::new() };
        Self { format: LabelFormat::default(), style: None, pages: vec![main] }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    pub name: String,
    pub programs: Vec<String>,
    pub labels: Vec<Label>,
}

/// A label's place in its row, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LabelNumber(u8);

impl std::fmt::Display for LabelNumber {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl From<LabelNumber> for i64 {
    fn from(number: LabelNumber) -> Self {
        number.0.into()
    }
}

impl LabelNumber {
    pub fn new(number: i64, format: &LabelFormat) -> Result<Self, String> {
        let count = format.count();
        let valid = u8::try_from(number).ok().filter(|&n| (1..=count).contains(&usize::from(n)));
        valid.map(Self).ok_or(format!(
            "label number {number} is out of range: this layout has labels 1 to {count}"
        ))
    }

    pub fn all(format: &LabelFormat) -> impl Iterator<Item = Self> + use<> {
        (1..=format.count() as u8).map(Self)
    }

    /// The function key of the same number.
    pub fn default_key(self) -> Key {
        Key::numbered(self.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub number: LabelNumber,
    pub text: Template,
    pub justify: Justify,
    pub key: Key,
    pub rules: Rules,
    /// A label with none is a hint.
    pub action: Option<Action>,
    pub always: bool,
}

impl Label {
    pub fn blank(number: LabelNumber) -> Self {
        Self {
            number,
            text: Template::default(),
            justify: Justify::default(),
            key: number.default_key(),
            rules: Rules::default(),
            action: None,
            always: false,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Anchor {
    TopLeft,
    #[value(alias = "top-center")]
    Top,
    TopRight,
    #[value(alias = "center-left")]
    Left,
    #[default]
    #[value(alias = "centre")]
    Center,
    #[value(alias = "center-right")]
    Right,
    BottomLeft,
    #[value(alias = "bottom-center")]
    Bottom,
    BottomRight,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Anchored(Anchor),
    At(Point),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Overlay {
    pub name: Option<String>,
    pub author: Author,
    pub text: Template,
    pub place: Place,
    pub mode: CopyMode,
    pub border: bool,
    pub rules: Rules,
}

impl Config {
    /// Whether notices, frames and labels take the theme. They are plain in a config that says
    /// nothing of one.
    pub fn is_themed(&self) -> bool {
        self.themes.is_some() || !self.colors.is_empty()
    }

    /// Whether it has nothing to show, and nothing else that would give it a point.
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
        let segments = self.lines.iter().flat_map(Line::segments).map(|segment| &segment.action);
        let items = self.menus.iter().flat_map(|menu| &menu.items).map(|item| &item.action);
        labels.chain(segments).chain(items).flatten()
    }

    /// Reads a style from elsewhere, which may name this config's colours.
    pub fn parse_style(&self, text: &str) -> Result<StyleChange, String> {
        let checked = text.parse().and_then(|style| self.colors.check(&style).map(|()| style));
        checked.map_err(|mistake| mistake.to_string())
    }

    /// Tells which command or colour in a template from elsewhere this config lacks, if any.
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

/// Loads a file that is nowhere on the disk.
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
