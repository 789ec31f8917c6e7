//! The names of the values that templates can show.

mod table;

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

pub use table::Variable;

use super::diagnostic::{Mistake, suggest};
use table::VALUES;

const MAX_NAME: usize = 128;
const CHART_WIDTHS: RangeInclusive<u8> = 1..=200;
const USUAL_CHART_WIDTH: u8 = 8;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ValueName {
    Plain(Variable),
    Time(String),
    Env(String),
    Var(String),
    Command(String),
    UserVar(String),
    Shell(String),
    /// The file system of an absolute path, or of one that starts with `~`.
    Disk(PathBuf),
    Chart(Box<ValueName>, Chart),
}

/// A picture of a percentage, with its width in cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Chart {
    Meter(u8),
    Graph(u8),
}

/// A row of the table of values.
struct Definition {
    name: &'static str,
    form: Form,
    meaning: &'static str,
}

/// What may follow a value's name.
#[derive(Clone, Copy)]
enum Form {
    Plain(Variable),
    /// Perhaps `:meter` or `:graph`.
    Percentage(Variable),
    /// A dot, and a name of the user's choosing.
    Family(fn(String) -> ValueName),
    /// Perhaps a colon and a format.
    Time,
}

impl Variable {
    /// Every variable, with its name.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        VALUES.iter().filter_map(|value| match value.form {
            Form::Plain(variable) | Form::Percentage(variable) => Some((value.name, variable)),
            Form::Family(_) | Form::Time => None,
        })
    }
}

/// Checks the name of a variable, a command, a line or an overlay, and words what is wrong with it.
pub fn check_name(name: &str) -> Result<(), String> {
    let allowed = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.');
    if (1..=MAX_NAME).contains(&name.len()) && name.chars().all(allowed) {
        return Ok(());
    }
    let name: String = name.escape_debug().take(MAX_NAME).collect();
    Err(format!("`{name}` is not a name: use up to {MAX_NAME} letters, digits, `_`, `-` and `.`"))
}

impl ValueName {
    /// This value, and for a chart also the one that it pictures.
    pub fn with_source(&self) -> impl Iterator<Item = &Self> {
        let source = if let Self::Chart(source, _) = self { Some(&**source) } else { None };
        [self].into_iter().chain(source)
    }

    /// Each row's name in a template, its help, and its value unless it is a family.
    pub fn catalogue() -> impl Iterator<Item = (String, &'static str, Option<Self>)> {
        VALUES.iter().map(|value| {
            let name = Self::with_argument(value, "").ok();
            let member = if name.is_none() { ".NAME" } else { "" };
            (format!("{}{member}", value.name), value.meaning, name)
        })
    }

    /// Whether a shell can have a variable of this name.
    pub fn is_shell_name(name: &str) -> bool {
        name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    }

    fn time(argument: &str) -> Result<Self, String> {
        let Some(format) = argument.strip_prefix(':').or(argument.is_empty().then_some("%H:%M"))
        else {
            return Err("the time format follows a colon: write `{time:%H:%M}`".into());
        };
        let sample = jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC);
        match jiff::fmt::strtime::format(format, &sample) {
            Ok(_) => Ok(Self::Time(format.into())),
            Err(_) => {
                Err(format!("bad time format `{format}`: use strftime's codes, such as %H:%M"))
            }
        }
    }

    fn disk(argument: &str) -> Result<Self, String> {
        let path = PathBuf::from(argument.strip_prefix(':').unwrap_or_default().trim());
        if path.has_root() || path.starts_with("~") {
            return Ok(Self::Disk(path));
        }
        Err("`disk` takes a path that starts with `/` or `~`: write `{disk:/home}`".into())
    }

    fn with_argument(definition: &Definition, argument: &str) -> Result<Self, String> {
        let name = definition.name;
        match definition.form {
            Form::Time => Self::time(argument),
            Form::Plain(variable) | Form::Percentage(variable) if argument.is_empty() => {
                Ok(Self::Plain(variable))
            }
            Form::Percentage(Variable::Disk) => Self::disk(argument),
            Form::Percentage(_) => Err(format!(
                "`{name}` takes only `meter` or `graph`: write `{{{name}}}` or `{{{name}:meter}}`"
            )),
            Form::Plain(_) => Err(format!("`{name}` takes no argument: write `{{{name}}}`")),
            Form::Family(make) => {
                let Some(member) = argument.strip_prefix('.').map(str::trim) else {
                    return Err(format!("`{name}` needs a name: write `{{{name}.NAME}}`"));
                };
                check_name(member)?;
                match make(member.into()) {
                    Self::Shell(_) if !Self::is_shell_name(member) => Err(format!(
                        "a shell has no variable `{member}`: use ASCII letters, digits and `_`"
                    )),
                    value => Ok(value),
                }
            }
        }
    }

    fn parse(definition: &Definition, rest: &str) -> Result<Self, String> {
        let charted = rest.rsplit_once(':').filter(|_| !matches!(definition.form, Form::Time));
        let Some((argument, chart)) =
            charted.and_then(|(argument, last)| Some((argument, Chart::parse(last)?)))
        else {
            return Self::with_argument(definition, rest);
        };
        match Self::with_argument(definition, argument)? {
            _ if matches!(definition.form, Form::Plain(_)) => Err(format!(
                "`{}` is not a percentage, so it has no meter or graph",
                definition.name
            )),
            source => Ok(Self::Chart(Box::new(source), chart?)),
        }
    }
}

impl Chart {
    /// Reads `meter` or `graph`, and perhaps a width. None for text that starts with neither word.
    fn parse(text: &str) -> Option<Result<Self, String>> {
        let (word, width) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
        let make = match word.to_lowercase().as_str() {
            "meter" => Self::Meter,
            "graph" => Self::Graph,
            _ => return None,
        };
        let cells =
            if width.is_empty() { Some(USUAL_CHART_WIDTH) } else { width.trim().parse().ok() };
        Some(cells.filter(|cells| CHART_WIDTHS.contains(cells)).map(make).ok_or_else(|| {
            let (least, most) = CHART_WIDTHS.into_inner();
            format!("`{width}` is not a width: use {least} to {most} cells")
        }))
    }
}

impl FromStr for ValueName {
    type Err = Mistake;

    fn from_str(text: &str) -> Result<Self, Mistake> {
        let (head, rest) = text.split_at(text.find([':', '.']).unwrap_or(text.len()));
        let lower = head.trim().to_lowercase();
        let Some(definition) = VALUES.iter().find(|value| value.name == lower) else {
            let hint = suggest(&lower, VALUES.iter().map(|value| value.name))
                .unwrap_or("`ripbar help values` lists them; `{{` is a literal brace".into());
            return Err(Mistake::new(format!("unknown value `{head}`")).about(head).hint(hint));
        };
        Self::parse(definition, rest).map_err(|message| Mistake::new(message).about(text))
    }
}

/// Every word that the manual of values must have.
#[cfg(test)]
pub fn value_vocabulary() -> Vec<String> {
    let keys = super::command::COMMAND.names();
    let names = VALUES.iter().map(|value| value.name);
    names.chain(["meter", "graph"]).chain(keys).map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_sorted_and_each_meaning_fits_a_line() {
        assert!(VALUES.is_sorted_by(|a, b| a.name < b.name));
        assert!(VALUES.iter().all(|value| (1..=60).contains(&value.meaning.len())));
    }

    #[test]
    fn charts_paths_and_shell_variables_are_read() {
        let chart = |source, chart| ValueName::Chart(Box::new(source), chart);
        for (text, name) in [
            ("cpu:meter", chart(ValueName::Plain(Variable::Cpu), Chart::Meter(8))),
            ("disk:graph 12", chart(ValueName::Plain(Variable::Disk), Chart::Graph(12))),
            ("disk:/a:b c", ValueName::Disk("/a:b c".into())),
            ("disk:~/x:meter 3", chart(ValueName::Disk("~/x".into()), Chart::Meter(3))),
            ("var.a.b:Meter", chart(ValueName::Var("a.b".into()), Chart::Meter(8))),
            ("time:%H:meter", ValueName::Time("%H:meter".into())),
            ("shell.AWS_REGION", ValueName::Shell("AWS_REGION".into())),
        ] {
            assert_eq!(text.parse().ok(), Some(name), "{text}");
        }
    }

    #[test]
    fn a_bad_argument_is_refused_with_its_cause() {
        for (text, cause) in [
            ("host:meter", "not a percentage"),
            ("cpu:metre", "only `meter` or `graph`"),
            ("cpu:meter 0", "not a width"),
            ("cpu:graph wide", "not a width"),
            ("cpu:meter:graph", "only `meter` or `graph`"),
            ("disk:home", "starts with `/`"),
            ("shell.a-b", "no variable"),
            ("shell.1", "no variable"),
        ] {
            let mistake = format!("{:?}", text.parse::<ValueName>().unwrap_err());
            assert!(mistake.contains(cause), "{text}: {mistake}");
        }
    }
}
