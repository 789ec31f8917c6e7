//! The types that a key can have, in the keywords of JSON Schema's draft 7. Only editors use them:
//! ripbar itself checks a config in each key's effect, and tests keep the two in step.

use serde_json::{Map, Value, json};

#[derive(Clone, Default)]
pub struct Schema(Map<String, Value>);

impl From<Schema> for Value {
    fn from(schema: Schema) -> Self {
        schema.0.into()
    }
}

impl Schema {
    pub fn with(mut self, keyword: &str, value: impl Into<Value>) -> Self {
        self.0.insert(keyword.into(), value.into());
        self
    }

    /// Puts `help` before whatever the type says of itself.
    pub fn described(self, help: &str) -> Self {
        let own = self.0.get("description").and_then(Value::as_str).unwrap_or_default();
        let description = format!("{help} {own}");
        self.with("description", description.trim())
    }

    pub fn between(self, least: usize, most: usize) -> Self {
        self.with("minimum", least).with("maximum", most)
    }

    /// For text that can also be a whole number in this range.
    pub fn or_integer(self, least: usize, most: usize) -> Self {
        self.with("type", ["string", "integer"]).between(least, most)
    }

    pub fn or(self, other: Self) -> Self {
        Self::default().with("anyOf", [self, other])
    }

    pub fn list(self) -> Self {
        of_type("array").with("items", self)
    }

    pub fn one_or_list(self) -> Self {
        self.clone().or(self.list())
    }

    /// A table of these, under names of the user's choosing.
    pub fn by_name(self) -> Self {
        of_type("object").with("additionalProperties", self)
    }

    /// For an entry whose `name` is optional: `remove = true` needs it.
    pub fn removed_by_name(self) -> Self {
        self.with(
            "if",
            json!({ "required": ["remove"], "properties": { "remove": { "const": true } } }),
        )
        .with("then", json!({ "required": ["name"] }))
    }
}

pub fn of_type(names: impl Into<Value>) -> Schema {
    Schema::default().with("type", names)
}

/// Refers to one of the definitions in `root::json_schema`, which are for tables that several keys
/// hold. Draft 7 ignores whatever stands beside a `$ref`, so put this in a list or in `or`.
pub fn defined(name: &str) -> Schema {
    Schema::default().with("$ref", format!("#/definitions/{name}"))
}

pub fn flag(default: bool) -> Schema {
    of_type("boolean").with("default", default)
}

pub fn text(examples: &[&str]) -> Schema {
    of_type("string").with("examples", examples)
}

/// Text, or a number without quotes.
pub fn word(examples: &[&str]) -> Schema {
    text(examples).with("type", ["string", "number"])
}

pub fn choice<T>(choices: &[(impl AsRef<str>, T)]) -> Schema {
    Schema::default().with("enum", Value::from_iter(choices.iter().map(|(name, _)| name.as_ref())))
}

pub fn duration(example: &str) -> Schema {
    let help = r#"A number of seconds, or text such as "500ms" or "5m"."#;
    word(&[example]).with("exclusiveMinimum", 0).described(help)
}

/// A duration, or `false` for none.
pub fn duration_or_off(example: &str) -> Schema {
    duration(example).or(Schema::default().with("const", false).with("examples", [false]))
}

pub fn template() -> Schema {
    let help = "Text in which {name} inserts a value and #[style] changes the style. \
        `ripbar help values` lists the values.";
    word(&[" {cwd} "]).described(help)
}

pub fn condition() -> Schema {
    text(&["exit_status != 0", "kube_context ~ 'prod'"])
}

pub fn style() -> Schema {
    let help = "Colours and attributes, with commas between them. `ripbar help styles` lists them.";
    text(&["fg=text,bg=surface", "bg=alert,bold"]).described(help)
}
