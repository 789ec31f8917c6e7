//! `[labels]`, `[[label]]` and `[[page]]`.

use super::action::ActionReader;
use super::diagnostic::Mistake;
use super::fields::{Field, Table, names};
use super::markup::Markup;
use super::{Label, LabelNumber, Labels, MAIN_PAGE, Page};
use crate::curses::LabelFormat;

pub const LABELS_KEYS: &[&str] =
    &["layout", "index", "keys", "stretch", "style", "mouse", "remove"];
pub const LABEL_KEYS: &[&str] = &[
    "number", "text", "justify", "key", "when", "style", "restyle", "always", "send", "run",
    "popup", "goto", "ctl", "menu", "remove",
];
pub const PAGE_KEYS: &[&str] = &["name", "programs", "label", "remove"];

struct LabelReader<'a> {
    markup: &'a Markup<'a>,
    format: LabelFormat,
    actions: &'a ActionReader,
}

/// `mouse` is replaced if `[labels]` has that key.
pub fn read(
    root: &Table,
    markup: &Markup,
    actions: &ActionReader,
    mouse: &mut bool,
) -> Option<Labels> {
    ["labels", "label", "page"].into_iter().find_map(|name| root.get(name))?;
    let mut labels = Labels::default();
    if let Some(table) = root.get("labels").and_then(|field| field.table(LABELS_KEYS)) {
        labels.format = table.parse("layout").unwrap_or_default();
        labels.format.index |= table.flag("index").unwrap_or(false);
        labels.format.keys = table.flag("keys").unwrap_or(false);
        if let Some(keys) = table.get("keys").filter(|_| labels.format.keys && labels.format.index)
        {
            let mistake = Mistake::new("`keys` takes the place of the row of key names");
            keys.warn(mistake.hint("remove `index`, or write the layout as groups"));
            labels.format.index = false;
        }
        labels.format.stretch = table.flag("stretch").unwrap_or(labels.format.keys);
        labels.style = table.get("style").and_then(|field| markup.style(&field));
        *mouse = table.flag("mouse").unwrap_or(*mouse);
    }
    let tables = root.tables("page", PAGE_KEYS);
    let names = names(&tables, "page");
    let reader = LabelReader { markup, format: labels.format.clone(), actions };
    labels.pages[0].labels = reader.labels(root);
    for (table, name) in tables.iter().zip(&names) {
        let programs = table
            .get("programs")
            .map(|field| field.items().unwrap_or(vec![field]))
            .unwrap_or_default();
        let programs = programs.iter().filter_map(|field| field.text()).map(String::from).collect();
        let page =
            Page { name: name.clone().unwrap_or_default(), programs, labels: reader.labels(table) };
        match table.require("name") {
            Some(_) if page.name != MAIN_PAGE => labels.pages.push(page),
            Some(_) if root.get("label").is_none() => labels.pages[0] = page,
            Some(field) => drop(field.fail::<()>(
                "the `[[label]]` entries are already the page `main`: rename this one".to_owned(),
            )),
            None => {}
        }
    }
    Some(labels)
}

impl LabelReader<'_> {
    fn labels(&self, owner: &Table) -> Vec<Label> {
        let (mut labels, mut taken) = (Vec::new(), Vec::new());
        for table in owner.tables("label", LABEL_KEYS) {
            let Some((label, number)) = self.label(&table) else { continue };
            if taken.iter().any(|(number, _)| *number == label.number) {
                number.fail::<()>(
                    "an earlier label on this page has the same number: renumber one".to_owned(),
                );
            } else if taken.iter().any(|(_, key)| *key == label.key) {
                let why = format!(
                    "an earlier label on this page already has the key `{}`: give one another key",
                    label.key
                );
                table.get("key").unwrap_or(number).fail::<()>(why);
            } else {
                // One with a `when` leaves its place and its key to a later one.
                taken.extend(label.rules.when.is_none().then_some((label.number, label.key)));
                labels.push(label);
            }
        }
        labels
    }

    /// The label and the field that numbers it. Its other fields are checked even if that is bad.
    fn label<'t>(&self, table: &Table<'t>) -> Option<(Label, Field<'t>)> {
        let text =
            table.get("text").and_then(|field| self.markup.template(&field)).unwrap_or_default();
        let justify = table.parse("justify").unwrap_or_default();
        let rules = self.markup.rules(table);
        let (key, action, always) = (
            table.parse("key"),
            self.actions.read(table, "label"),
            table.flag("always").unwrap_or(false),
        );
        let field = table.require("number")?;
        let number = field.check(LabelNumber::new(field.number()?, &self.format))?;
        Some((
            Label {
                number,
                text,
                justify,
                key: key.unwrap_or(number.default_key()),
                rules,
                action,
                always,
            },
            field,
        ))
    }
}
