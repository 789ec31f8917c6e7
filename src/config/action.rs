//! What a label, a segment or a menu's item does.

use super::VerbCheck;
use super::diagnostic::Mistake;
use super::fields::{Field, Table};
use super::names::Names;

pub const ACTION_KEYS: [&str; 6] = ["send", "run", "popup", "goto", "ctl", "menu"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Send(String),
    Run(String),
    Popup(String),
    Goto(String),
    Ctl(Vec<String>),
    Menu(String),
}

/// Reads actions, which may name only the pages and the menus that the file has.
pub struct ActionReader {
    pages: Names,
    menus: Names,
    check_verb: VerbCheck,
}

impl ActionReader {
    pub fn new(root: &Table, check_verb: VerbCheck) -> Self {
        let pages = root.names_of("page").into_iter().chain([super::MAIN_PAGE]).collect();
        Self { pages, menus: root.names_of("menu").into_iter().collect(), check_verb }
    }

    /// `owner` is what messages call the table.
    pub fn read(&self, table: &Table, owner: &str) -> Option<Action> {
        let mut fields: Vec<Field> =
            ACTION_KEYS.into_iter().filter_map(|name| table.get(name)).collect();
        fields.sort_by_key(|field| field.span().start);
        let field = fields.first()?;
        if let Some(second) = fields.get(1) {
            return second.fail(format!(
                "the {owner} has two actions, `{}` and `{}`: keep one",
                field.name, second.name
            ));
        }
        let text = field.text()?.to_owned();
        let unknown = |what, known| {
            Mistake::new(format!("unknown {what} `{text}`")).hint_among(&text, known, None)
        };
        match field.name {
            "send" => Some(Action::Send(text)),
            "run" => Some(Action::Run(text)),
            "popup" => Some(Action::Popup(text)),
            "goto" if self.pages.contains(&text) => Some(Action::Goto(text)),
            "goto" => field.fail(unknown("page", &self.pages)),
            "menu" if self.menus.contains(&text) => Some(Action::Menu(text)),
            "menu" if self.menus.is_empty() => field.fail(
                Mistake::new(format!("unknown menu `{text}`"))
                    .hint("add a `[[menu]]` with that `name`"),
            ),
            "menu" => field.fail(unknown("menu", &self.menus)),
            _ => {
                let words =
                    field.check(shell_words::split(&text).map_err(|error| error.to_string()))?;
                field.check((self.check_verb)(&words).map_err(Mistake::new))?;
                Some(Action::Ctl(words))
            }
        }
    }
}
