//! The top-level keys of a config, and so the whole of its JSON schema.

use serde_json::{Value, json};
use toml::de::DeTable;

use super::alerts::ALERTS;
use super::command::{self, COMMAND};
use super::fields::{Field, Table, spellings};
use super::keys::{BY_MERGE, Keys, keys};
use super::labels::{self, LABEL, LABEL_ROW};
use super::line::{self, LINE, SEGMENT};
use super::login::LOGIN;
use super::menu::{ITEM, MENU};
use super::overlay::OVERLAY;
use super::report::Report;
use super::rules::RESTYLE;
use super::schema::{Schema, choice, flag, template, text};
use super::scope::Scope;
use super::session::SESSION;
use super::{Config, Preset, Theme, Themes, VerbCheck, colors, vars};

pub const VERSION: i64 = 1;

pub const ROOT: Keys<Config> = keys! {
    // The labels are read first, because they decide how many lines have room.
    config = Config { labels: labels::read(table, scope), ..Config::default() },
    |table, field, scope|
    /// The version of this format.
    "version": Schema::default().with("enum", [VERSION]) => BY_MERGE;
    /// What this file builds on: a preset, a path (relative to this file, or with ~), or a list of
    /// them.
    "extends": text(&Preset::names()).one_or_list() => BY_MERGE;
    /// The colour of each role: one theme, or one for each kind of terminal.
    "theme": choice(&spellings::<Theme>()).or(THEMES
        .schema()
        .with("examples", json!([{ "dark": "nord", "light": "solarized-light" }]))) =>
        config.themes = themes(field, scope);
    /// What {var.NAME} is until --set or `ripbar ctl set` says otherwise.
    "vars": vars::schema() => config.vars = vars::read(field);
    /// Changes a role or a named colour, or names a new colour.
    "colors": colors::schema() => config.colors = scope.colors().clone();
    /// Each rips one row off the terminal. There can be five, and the labels count as one.
    "line": LINE.schema().removed_by_name().list() => line::read_all(&mut config, field, scope);
    /// Commands whose output is a value: [command.NAME] gives {cmd.NAME}.
    "command": COMMAND.schema()
        .described("A command, which runs only if its value is in use.")
        .with("examples", json!([{ "run": "who | wc -l" }]))
        .by_name() =>
        config.commands.extend(field.entries().iter().filter_map(|it| command::read(it, scope)));
    ..LABEL_ROW => ();
    /// Text that floats over the program. Later ones lie above earlier ones.
    "overlay": OVERLAY.schema()
        .with("allOf", json!([{ "anyOf": [{ "required": ["text"] }, { "required": ["name"] }] }]))
        .with("examples", json!([{ "text": " PRODUCTION " }]))
        .removed_by_name()
        .list() => config.overlays = OVERLAY.read_list(field, scope);
    /// For an account whose shell is ripbar.
    "login": LOGIN.schema() => config.login_shell = LOGIN.read_field(field, scope)?;
    /// Lists to choose from, which the action `menu` opens.
    "menu": MENU.schema()
        .with("examples", json!([
            { "name": "git", "item": [{ "text": "Log", "popup": "git log" }] },
        ]))
        .list() => config.menus = MENU.read_list(field, scope);
    /// Labels and segments always take clicks. This takes away the terminal's own selection and
    /// wheel.
    "mouse": flag(false) => config.mouse = field.flag()?;
    /// What the desktop is told of while the window has no focus.
    "alerts": ALERTS.schema() => config.alerts = ALERTS.read_field(field, scope)?;
    /// What an administrator asks of a session, apart from what it shows.
    "session": SESSION.schema() => config.session = SESSION.read_field(field, scope)?;
};

pub const THEMES: Keys<Themes> = keys! {
    themes = Themes::default(), |table, field, scope|
    /// The theme for a terminal with a dark background.
    "dark" (InSomeLayer): choice(&spellings::<Theme>()) => themes.dark = theme(field)?;
    /// The theme for a terminal with a light background.
    "light" (InSomeLayer): choice(&spellings::<Theme>()) => themes.light = theme(field)?;
};

/// Reads the merged layers. The result is of no use if the report has an error afterwards.
pub fn read(root: &DeTable, check_verb: VerbCheck, report: &Report) -> Config {
    let root = Table::root(root, &ROOT.names(), report);
    let mut scope = Scope::new(&root, check_verb);
    let config = ROOT.read(&root, &mut scope);
    Config { mouse: scope.mouse_or(config.mouse), ..config }
}

/// What `ripbar config schema` prints, and `config/schema.json` is a copy of.
pub fn json_schema() -> Value {
    let segment = "A segment. It vanishes if its values are all empty, and can have one action.";
    let definitions = Schema::default()
        .with("item", ITEM.schema())
        .with("label", LABEL.schema())
        .with("restyle", RESTYLE.schema())
        .with("segment", template().or(SEGMENT.schema().described(segment)));
    let help = "`ripbar help config` has the manual, and `ripbar config check` also checks \
        templates, styles and conditions.";
    ROOT.schema()
        .with("$schema", "http://json-schema.org/draft-07/schema#")
        .with("title", "ripbar's config")
        .with("definitions", definitions)
        .described(help)
        .into()
}

pub fn check_version(field: &Field) {
    if let Some(version) = field.number::<i64>().filter(|&version| version != VERSION) {
        field.fail::<()>(format!(
            "unknown config version {version}: this ripbar reads version {VERSION}"
        ));
    }
}

fn themes(field: &Field, scope: &mut Scope) -> Option<Themes> {
    if field.is_table() { THEMES.read_field(field, scope) } else { theme(field).map(Themes::from) }
}

fn theme(field: &Field) -> Option<Theme> {
    field.named("theme").choice(&spellings())
}
