//! Reads the fields that hold templates, which may name only the commands that the file has.

use super::diagnostic::{Mistake, suggest};
use super::fields::Field;
use super::{Template, ValueName};

pub struct Templates<'a> {
    commands: Vec<&'a str>,
}

impl<'a> Templates<'a> {
    pub fn new(commands: Vec<&'a str>) -> Self {
        Self { commands }
    }

    pub fn read(&self, field: &Field) -> Option<Template> {
        let template: Template = field.parse()?;
        for value in template.values() {
            if let ValueName::Command(name) = value
                && !self.commands.contains(&name.as_str())
            {
                let hint = suggest(name, self.commands.iter().copied());
                let mistake = Mistake::new(format!("no command is named `{name}`")).about(name);
                field.fail::<()>(mistake.hint(hint.unwrap_or(format!("add `[command.{name}]`"))));
            }
        }
        Some(template)
    }
}
