//! Reads the fields that refer to other parts of the config: a template names commands and colours,
//! and an action names a page or a menu.

use std::collections::BTreeSet;

use super::diagnostic::Mistake;
use super::fields::{Field, Table};
use super::names::Names;
use super::{Colors, Condition, MAIN_PAGE, StyleChange, Template, ValueName, VerbCheck, habits};
use crate::curses::LabelFormat;

/// How many regular expressions a config can have, which bounds the time to compile them.
const MAX_PATTERNS: usize = 256;

/// What a config defines, wherever in it that stands, and what its keys have used up so far.
pub struct Scope {
    commands: Names,
    pages: Names,
    menus: Names,
    colors: Colors,
    layout: LabelFormat,
    /// `mouse` in `[labels]`, which overrules the top-level key.
    mouse: Option<bool>,
    check_verb: VerbCheck,
    patterns: usize,
    /// The names that entries have taken, each with its list.
    taken: BTreeSet<(&'static str, String)>,
}

impl Scope {
    pub fn new(root: &Table, check_verb: VerbCheck) -> Self {
        let commands = root.get("command").filter(Field::is_table).map(|field| field.entries());
        Self {
            commands: commands.iter().flatten().map(|field| field.name).collect(),
            pages: root.names_of("page").into_iter().chain([MAIN_PAGE]).collect(),
            menus: root.names_of("menu").into_iter().collect(),
            colors: root.get("colors").map(|field| Colors::read(&field)).unwrap_or_default(),
            layout: LabelFormat::default(),
            mouse: None,
            check_verb,
            patterns: 0,
            taken: BTreeSet::new(),
        }
    }

    pub fn pages(&self) -> &Names {
        &self.pages
    }

    pub fn menus(&self) -> &Names {
        &self.menus
    }

    pub fn colors(&self) -> &Colors {
        &self.colors
    }

    pub fn layout(&self) -> &LabelFormat {
        &self.layout
    }

    pub fn set_layout(&mut self, layout: LabelFormat) {
        self.layout = layout;
    }

    pub fn overrule_mouse(&mut self, mouse: bool) {
        self.mouse = Some(mouse);
    }

    pub fn mouse_or(&self, top_level: bool) -> bool {
        self.mouse.unwrap_or(top_level)
    }

    /// Reads the name of an entry of `[[list]]`, which no earlier entry may have.
    pub fn new_name(&mut self, field: &Field, list: &'static str) -> Option<String> {
        let name = field.string()?;
        if !self.taken.insert((list, name.clone())) {
            return field.fail(format!("another {list} is already named `{name}`: rename one"));
        }
        Some(name)
    }

    /// Reads a verb of `ripbar ctl` and its arguments, which are split as a shell would.
    pub fn verb(&self, field: &Field) -> Option<Vec<String>> {
        let words =
            field.check(shell_words::split(field.text()?).map_err(|why| why.to_string()))?;
        field.check((self.check_verb)(&words).map_err(Mistake::new)).map(|()| words)
    }

    pub fn template(&self, field: &Field) -> Option<Template> {
        let source = field.word()?;
        habits::find(&source).into_iter().for_each(|habit| field.warn(habit));
        let template: Template = field.check(source.parse())?;
        self.check_commands(field, template.values());
        for style in template.styles() {
            field.check(self.colors.check(style));
        }
        Some(template)
    }

    pub fn style(&self, field: &Field) -> Option<StyleChange> {
        let style = field.parse()?;
        field.check(self.colors.check(&style)).map(|()| style)
    }

    pub fn condition(&mut self, field: &Field) -> Option<Condition> {
        if self.patterns > MAX_PATTERNS {
            return None;
        }
        let condition: Condition = field.check(field.text()?.parse())?;
        self.check_commands(field, condition.values());
        condition.warnings().for_each(|warning| field.warn(warning));
        self.patterns += condition.patterns();
        if self.patterns > MAX_PATTERNS {
            return field.fail(format!(
                "the file has more than {MAX_PATTERNS} regular expressions: join some with `|`"
            ));
        }
        Some(condition)
    }

    fn check_commands<'v>(&self, field: &Field, values: impl Iterator<Item = &'v ValueName>) {
        for value in values {
            if let ValueName::Command(name) = value
                && !self.commands.contains(name)
            {
                let otherwise = Some(format!("add `[command.{name}]`"));
                let mistake = Mistake::new(format!("no command is named `{name}`")).about(name);
                field.fail::<()>(mistake.hint_among(name, &self.commands, otherwise));
            }
        }
    }
}
