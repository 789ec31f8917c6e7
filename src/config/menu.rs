//! `[[menu]]`.

use std::collections::BTreeSet;

use super::Template;
use super::action::{self, ACTIONS, Action};
use super::diagnostic::Mistake;
use super::fields::Field;
use super::keys::{BY_MERGE, Keys, keys};
use super::rules::{RULES, Rules};
use super::schema::{defined, flag, template, text};
use super::scope::Scope;
use crate::curses::text_width;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Menu {
    pub name: String,
    pub title: Option<Template>,
    pub items: Vec<MenuItem>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct MenuItem {
    pub text: Template,
    pub key: Option<char>,
    pub rules: Rules,
    pub action: Option<Action>,
}

pub const MENU: Keys<Menu> = keys! {
    menu = Menu::default(), |table, field, scope|
    /// What the action `menu` calls it.
    "name" (Required): text(&["git"]) => menu.name = scope.new_name(field, "menu")?;
    /// Its title, by default the text of whatever opened it.
    "title": template().with("examples", ["Git"]) => menu.title = scope.template(field);
    /// Its items. Each can have one action.
    "item" (InSomeLayer): defined("item").list().with("minItems", 1) =>
        menu.items = items(field, scope);
    /// Items that go after those of the lower layers.
    "add_item": defined("item").one_or_list() => BY_MERGE;
    /// Takes the lower layers' menu of this name away.
    "remove": flag(false) => BY_MERGE;
};

pub const ITEM: Keys<MenuItem> = keys! {
    item = MenuItem::default(), |table, field, scope|
    /// What the item shows.
    "text" (Required): template() => item.text = scope.template(field)?;
    /// One character, which chooses it at once.
    "key": text(&["s"]).or_integer(0, 9).with("minLength", 1).with("maxLength", 1) =>
        item.key = key(field);
    ..RULES => item.rules = RULES.read(table, scope);
    ..ACTIONS => item.action = action::read(table, scope, "item");
};

fn items(field: &Field, scope: &mut Scope) -> Vec<MenuItem> {
    if field.items().is_some_and(|items| items.is_empty()) {
        let hint = r#"add one such as `{ text = "Top", popup = "top" }`"#;
        field.fail::<()>(Mistake::new("the menu has no items").hint(hint));
    }
    let (mut items, mut taken) = (Vec::new(), BTreeSet::new());
    for table in field.tables(&ITEM.names()) {
        let item = ITEM.read(&table, scope);
        if let Some((key, field)) = item.key.filter(|key| taken.contains(key)).zip(table.get("key"))
        {
            let why = format!("an earlier item already has the key `{key}`: give one another key");
            field.fail::<()>(why);
        }
        // An item with a `when` leaves its key to a later one.
        taken.extend(item.key.filter(|_| item.rules.when.is_none()));
        items.push(item);
    }
    items
}

fn key(field: &Field) -> Option<char> {
    let word = field.word()?;
    match word.parse::<char>() {
        Ok(key) if text_width(&word) > 0 && !key.is_whitespace() => Some(key),
        _ => field.fail(
            Mistake::new(format!("`{word}` cannot be an item's key"))
                .hint("use one letter, digit or sign"),
        ),
    }
}
