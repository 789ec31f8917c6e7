//! `[labels]`, `[[label]]` and `[[page]]`.

use serde_json::json;

use super::action::{self, ACTIONS, Action};
use super::diagnostic::Mistake;
use super::fields::{Field, Table};
use super::keys::{BY_MERGE, Keys, keys};
use super::rules::{RULES, Rules};
use super::schema::{Schema, defined, flag, of_type, style, template, text};
use super::scope::Scope;
use super::{MAIN_PAGE, StyleChange, Template};
use crate::curses::{Justify, LabelFormat, MAX_LABELS};
use crate::input::Key;

#[derive(Clone, Debug, PartialEq)]
pub struct Labels {
    pub format: LabelFormat,
    /// None leaves the row's style to the theme.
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

#[derive(Clone, Debug, Default, PartialEq)]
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
    /// A label with no action is only a hint of what its key does in the program.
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

/// The top-level keys, of which any brings the row of labels.
pub const LABEL_ROW: Keys<Labels> = keys! {
    row = Labels::default(), |table, field, scope|
    /// The row of soft labels.
    "labels": LABELS.schema() => {
        row = LABELS.read_field(field, scope)?;
        scope.set_layout(row.format.clone());
    };
    /// The soft labels of the main page. Each can have one action.
    "label": defined("label").list() => row.pages[0].labels = labels(field, scope);
    /// Other sets of labels.
    "page": PAGE.schema().list() => add_pages(&mut row, field, table, scope);
};

const LABELS: Keys<Labels> = keys! {
    row = Labels::default(), |table, field, scope|
    /// Groups of labels, up to 24 in all, or one of curses' formats 0 to 3.
    "layout": text(&["3-2-3", "4-4", "4-4-4", "5-5"])
        .with("pattern", "^[0-9]+(-[0-9]+)*$")
        .or_integer(0, MAX_LABELS) => row.format = field.parse()?;
    /// A row of key names stands above the labels.
    "index": flag(false) => row.format.index |= field.flag()?;
    /// Each label starts with the name of its key.
    "keys": flag(false) => if field.flag()? { show_keys(&mut row.format, field) };
    /// The labels grow to share the width. With `keys` that is the default.
    "stretch": of_type("boolean") => row.format.stretch = field.flag()?;
    /// How the row is drawn.
    "style": style() => row.style = scope.style(field);
    /// As the top-level key, which it overrules.
    "mouse": of_type("boolean") => scope.overrule_mouse(field.flag()?);
    /// Takes away the lower layers' row of labels, with all of its pages.
    "remove": flag(false) => BY_MERGE;
};

const PAGE: Keys<Page> = keys! {
    page = Page::default(), |table, field, scope|
    /// What `goto` calls it.
    "name" (Required): text(&["pager"]) => page.name = scope.new_name(field, "page")?;
    /// It comes up by itself while one of these is in the foreground.
    "programs": text(&["less"]).one_or_list() =>
        page.programs.extend(field.one_or_list().iter().filter_map(Field::string));
    /// Its soft labels. Each can have one action.
    "label": defined("label").list() => page.labels = labels(field, scope);
    /// Takes the lower layers' page of this name away.
    "remove": flag(false) => BY_MERGE;
};

/// Stands in for a `number` that is missing or wrong, while the label's other keys are checked.
const UNNUMBERED: LabelNumber = LabelNumber(0);

pub const LABEL: Keys<Label> = keys! {
    label = Label::blank(UNNUMBERED), |table, field, scope|
    /// Its place in the row.
    "number" (Required): of_type("integer").between(1, MAX_LABELS).with("examples", [1]) =>
        label = Label::blank(field.check(LabelNumber::new(field.number()?, scope.layout()))?);
    /// What the label shows.
    "text": template() => label.text = scope.template(field)?;
    /// Where its text stands.
    "justify": Schema::default()
        .with("enum", json!(["left", "center", "right", "centre", 0, 1, 2]))
        .with("default", "left") => label.justify = field.parse()?;
    /// The key that presses it, by default the function key of its number.
    "key": text(&["f5", "ctrl-g", "alt-x"]) => label.key = field.parse()?;
    ..RULES => label.rules = RULES.read(table, scope);
    /// It keeps its key while the program is on the alternate screen.
    "always": flag(false) => label.always = field.flag()?;
    ..ACTIONS => label.action = action::read(table, scope, "label");
    /// Takes the lower layers' label of this number away.
    "remove": flag(false) => BY_MERGE;
};

pub fn read(root: &Table, scope: &mut Scope) -> Option<Labels> {
    let has_row = LABEL_ROW.names().iter().any(|key| root.get(key).is_some());
    has_row.then(|| LABEL_ROW.read(root, scope))
}

fn show_keys(format: &mut LabelFormat, field: &Field) {
    if format.index {
        let mistake = Mistake::new("`keys` takes the place of the row of key names");
        field.warn(mistake.hint("remove `index`, or write the layout as groups"));
    }
    (format.keys, format.stretch, format.index) = (true, true, false);
}

fn add_pages(row: &mut Labels, field: &Field, root: &Table, scope: &mut Scope) {
    for table in field.tables(&PAGE.names()) {
        let page = PAGE.read(&table, scope);
        if page.name != MAIN_PAGE {
            row.pages.push(page);
        } else if let Some(name) = root.get("label").and(table.get("name")) {
            name.fail::<()>("the `[[label]]` entries are already the page `main`: rename this one");
        } else {
            row.pages[0] = page;
        }
    }
}

fn labels(field: &Field, scope: &mut Scope) -> Vec<Label> {
    let (mut labels, mut taken) = (Vec::new(), Vec::new());
    for table in field.tables(&LABEL.names()) {
        let label = LABEL.read(&table, scope);
        let Some(number) = table.get("number").filter(|_| label.number != UNNUMBERED) else {
            continue;
        };
        if taken.iter().any(|(number, _)| *number == label.number) {
            number.fail::<()>("an earlier label on this page has the same number: renumber one");
        } else if taken.iter().any(|(_, key)| *key == label.key) {
            let why = format!(
                "an earlier label on this page already has the key `{}`: give one another key",
                label.key
            );
            table.get("key").unwrap_or(number).fail::<()>(why);
        } else {
            // A label with a `when` leaves its place and its key to a later one.
            taken.extend(label.rules.when.is_none().then_some((label.number, label.key)));
            labels.push(label);
        }
    }
    labels
}
