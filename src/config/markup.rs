//! Reads the fields that hold templates, styles and conditions, which may name only the commands
//! and the colours that the file has.

use std::cell::Cell;

use super::diagnostic::Mistake;
use super::fields::{Field, Table};
use super::names::Names;
use super::{Colors, Condition, Rules, StyleChange, Template, ValueName, habits};

pub const RESTYLE_KEYS: &[&str] = &["when", "style"];
/// The regular expressions of one file.
const MAX_PATTERNS: usize = 256;

pub struct Markup<'a> {
    commands: Names,
    colors: &'a Colors,
    patterns: Cell<usize>,
}

impl<'a> Markup<'a> {
    pub fn new(commands: Names, colors: &'a Colors) -> Self {
        Self { commands, colors, patterns: Cell::new(0) }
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

    /// A table's `when`, `style` and `restyle`.
    pub fn rules(&self, table: &Table) -> Rules {
        let entries = table.get("restyle").map(|field| field.items().unwrap_or(vec![field]));
        Rules {
            when: table.get("when").and_then(|field| self.condition(&field)),
            style: table.get("style").and_then(|field| self.style(&field)).unwrap_or_default(),
            restyle: entries.iter().flatten().filter_map(|entry| self.restyle(entry)).collect(),
        }
    }

    fn restyle(&self, entry: &Field) -> Option<(Condition, StyleChange)> {
        if !entry.is_table() {
            return entry
                .wrong_type(r#"entries such as `{ when = "cpu > 80", style = "fg=warn" }`"#);
        }
        let table = entry.table(RESTYLE_KEYS)?;
        let when = table.require("when").and_then(|field| self.condition(&field));
        when.zip(table.require("style").and_then(|field| self.style(&field)))
    }

    fn condition(&self, field: &Field) -> Option<Condition> {
        if self.patterns.get() > MAX_PATTERNS {
            return None;
        }
        let condition: Condition = field.check(field.text()?.parse())?;
        self.check_commands(field, condition.values());
        condition.warnings().for_each(|warning| field.warn(warning));
        self.patterns.update(|count| count + condition.patterns());
        if self.patterns.get() > MAX_PATTERNS {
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
