//! `[command.NAME]`: a command whose output is a value.

use std::time::Duration;

use super::check_name;
use super::fields::Field;

const DEFAULT_INTERVAL: Duration = Duration::from_secs(10);
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const MIN_INTERVAL: Duration = Duration::from_millis(50);

pub const COMMAND_KEYS: &[&str] =
    &["run", "interval", "stream", "timeout", "on", "format", "shell_env", "remove"];
const TRIGGERS: [(&str, Trigger); 2] = [("prompt", Trigger::Prompt), ("cwd", Trigger::Directory)];
const FORMATS: [(&str, OutputFormat); 2] =
    [("text", OutputFormat::Text), ("json", OutputFormat::Json)];

/// An event on which a command runs, whether or not its interval is up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    Prompt,
    Directory,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OutputFormat {
    #[default]
    Text,
    /// The object of a waybar module or an i3 block.
    Json,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub name: String,
    pub run: String,
    /// From one start to the next. For a stream, that is only after it has ended.
    pub interval: Duration,
    /// None for a stream, which keeps running.
    pub timeout: Option<Duration>,
    pub triggers: Vec<Trigger>,
    pub format: OutputFormat,
    /// It gets the shell's exported variables in place of ripbar's.
    pub inherits: bool,
}

pub fn read(field: &Field) -> Option<Command> {
    let table = field.table(COMMAND_KEYS)?;
    field.check(check_name(field.name))?;
    let stream = table.flag("stream").unwrap_or(false);
    let interval = table.get("interval").and_then(|field| match field.duration()? {
        interval if interval < MIN_INTERVAL => {
            field.fail("the interval is too short: use 50ms or more, or `stream = true`".to_owned())
        }
        interval => Some(interval),
    });
    let timeout = table.get("timeout").and_then(|field| field.duration());
    let triggers = table.get("on").map(|field| field.items().unwrap_or(vec![field]));
    let triggers = triggers.iter().flatten().filter_map(|item| item.choice(&TRIGGERS)).collect();
    let format = table.get("format").and_then(|field| field.choice(&FORMATS));
    Some(Command {
        name: field.name.into(),
        run: table.require("run")?.text()?.into(),
        interval: interval.unwrap_or(DEFAULT_INTERVAL),
        timeout: (!stream).then(|| timeout.unwrap_or(DEFAULT_TIMEOUT)),
        triggers,
        format: format.unwrap_or_default(),
        inherits: table.flag("shell_env").unwrap_or(false),
    })
}
