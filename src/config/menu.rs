//! `[[menu]]`.

use std::collections::BTreeSet;

use super::action::{Action, ActionReader};
use super::diagnostic::Mistake;
use super::fields::{Field, Table, names};
use super::markup::Markup;
use super::{Rules, Template};
use crate::curses::text_width;

pub const MENU_KEYS: &[&str] = &["name", "title", "item", "add_item", "remove"];
pub const ITEM_KEYS: &[&str] =
    &["text", "key", "when", "style", "restyle", "send", "run", "popup", "goto", "ctl", "menu"];

#[derive(Clone, Debug, PartialEq)]
pub struct Menu {
    pub name: String,
    /// Without one it has the text of whatever opened it.
    pub title: Option<Template>,
    pub items: Vec<MenuItem>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MenuItem {
    pub text: Template,
    pub key: Option<char>,
    pub rules: Rules,
    pub action: Option<Action>,
}

pub fn read(root: &Table, markup: &Markup, actions: &ActionReader) -> Vec<Menu> {
    let tables = root.tables("menu", MENU_KEYS);
    let menu = |(table, name): (&Table, Option<String>)| {
        let title = table.get("title").and_then(|field| markup.template(&field));
        let items = items(table, markup, actions);
        table.require("name")?;
        Some(Menu { name: name?, title, items })
    };
    tables.iter().zip(names(&tables, "menu")).filter_map(menu).collect()
}

fn items(menu: &Table, markup: &Markup, actions: &ActionReader) -> Vec<MenuItem> {
    if let Some(field) = menu.require("item")
        && field.items().is_some_and(|items| items.is_empty())
    {
        let hint = r#"add one such as `{ text = "Top", popup = "top" }`"#;
        field.fail::<()>(Mistake::new("the menu has no items").hint(hint));
    }
    let (mut items, mut taken) = (Vec::new(), BTreeSet::new());
    for table in menu.tables("item", ITEM_KEYS) {
        let key = table.get("key").and_then(|field| key(&field, &taken));
        let (rules, action) = (markup.rules(&table), actions.read(&table, "item"));
        let text = table.require("text").and_then(|field| markup.template(&field));
        // An item with a `when` leaves its key to a later one.
        taken.extend(key.filter(|_| rules.when.is_none()));
        items.extend(text.map(|text| MenuItem { text, key, rules, action }));
    }
    items
}

fn key(field: &Field, taken: &BTreeSet<char>) -> Option<char> {
    let word = field.word()?;
    match word.parse::<char>() {
        Ok(key) if taken.contains(&key) => {
            field.fail(format!("an earlier item already has the key `{key}`: give one another key"))
        }
        Ok(key) if text_width(&word) > 0 && !key.is_whitespace() => Some(key),
        _ => field.fail(
            Mistake::new(format!("`{word}` cannot be an item's key"))
                .hint("use one letter, digit or sign"),
        ),
    }
}
