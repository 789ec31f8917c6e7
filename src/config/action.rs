//! What a label, a segment or a menu's item does.

use super::diagnostic::Mistake;
use super::fields::{Field, Table};
use super::keys::{Keys, keys};
use super::names::Names;
use super::schema::text;
use super::scope::Scope;

/// `session` carries these out, in a `match` that has no catch-all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Send(String),
    Run(String),
    Popup(String),
    Goto(String),
    Ctl(Vec<String>),
    Menu(String),
}

impl Action {
    /// The shell command that this runs, which may use values as `RIPBAR_` variables.
    pub fn script(&self) -> Option<&str> {
        match self {
            Self::Run(script) | Self::Popup(script) => Some(script),
            Self::Ctl(words) if words.first()? == "popup" => words.last().map(String::as_str),
            Self::Send(_) | Self::Goto(_) | Self::Ctl(_) | Self::Menu(_) => None,
        }
    }
}

pub const ACTIONS: Keys<Option<Action>> = keys! {
    action = None, |table, field, scope|
    /// An action: types this text to the program.
    "send": text(&["git status\n"]) => action = Some(Action::Send(field.string()?));
    /// An action: starts this shell command in the background.
    "run": text(&["make"]) => action = Some(Action::Run(field.string()?));
    /// An action: runs this shell command in a floating window.
    "popup": text(&["htop"]) => action = Some(Action::Popup(field.string()?));
    /// An action: shows the page of labels of this name.
    "goto": text(&["main"]) => action = Some(Action::Goto(name(field, "page", scope.pages())?));
    /// An action: carries out this verb of `ripbar ctl`.
    "ctl": text(&["labels clear"]) => action = Some(Action::Ctl(scope.verb(field)?));
    /// An action: opens the menu of this name.
    "menu": text(&["git"]) => action = Some(Action::Menu(name(field, "menu", scope.menus())?));
};

/// The one action that a table may have. `owner` is what messages call the table.
pub fn read(table: &Table, scope: &mut Scope, owner: &str) -> Option<Action> {
    let mut fields: Vec<Field> = ACTIONS.names().iter().filter_map(|key| table.get(key)).collect();
    fields.sort_by_key(|field| field.span().start);
    match fields[..] {
        [first, second, ..] => second.fail(format!(
            "the {owner} has two actions, `{}` and `{}`: keep one",
            first.name, second.name
        )),
        _ => ACTIONS.read(table, scope),
    }
}

/// Reads a reference to an entry of `[[list]]`, whose names are `known`.
fn name(field: &Field, list: &str, known: &Names) -> Option<String> {
    let name = field.string()?;
    if known.contains(&name) {
        return Some(name);
    }
    let otherwise = known.is_empty().then(|| format!("add a `[[{list}]]` with that `name`"));
    field.fail(Mistake::new(format!("unknown {list} `{name}`")).hint_among(&name, known, otherwise))
}
