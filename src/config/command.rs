//! `[command.NAME]`: a command whose output is a value.

use std::time::Duration;

use super::check_name;
use super::fields::Field;
use super::keys::{BY_MERGE, Keys, keys};
use super::schema::{choice, duration, flag, text};
use super::scope::Scope;

const DEFAULT_INTERVAL: Duration = Duration::from_secs(10);
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const MIN_INTERVAL: Duration = Duration::from_millis(50);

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
    Json,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Command {
    pub name: String,
    pub run: String,
    /// From one start to the next. A stream is started again only after it has ended.
    pub interval: Duration,
    /// None for a stream, which keeps running.
    pub timeout: Option<Duration>,
    pub triggers: Vec<Trigger>,
    pub format: OutputFormat,
    /// The command gets the shell's exported variables in place of ripbar's.
    pub inherits: bool,
}

pub const COMMAND: Keys<Command> = keys! {
    command = Command {
        interval: DEFAULT_INTERVAL,
        timeout: Some(DEFAULT_TIMEOUT),
        ..Command::default()
    },
    |table, field, scope|
    /// The command, for /bin/sh. Its first line that is not blank is shown.
    "run" (InSomeLayer): text(&["who | wc -l"]) => command.run = field.string()?;
    /// The time from one start to the next, at least 50 ms.
    "interval": duration("10s").with("minimum", MIN_INTERVAL.as_secs_f64()) =>
        command.interval = interval(field)?;
    /// It keeps running, and its newest line is shown.
    "stream": flag(false) => if field.flag()? { command.timeout = None };
    /// When it is killed, unless it is a stream.
    "timeout": duration("10s") => command.timeout = command.timeout.and(Some(field.duration()?));
    /// Events on which it also runs: the end of a command, or a change of directory.
    "on": choice(&TRIGGERS).one_or_list() =>
        command.triggers.extend(field.one_or_list().iter().filter_map(|it| it.choice(&TRIGGERS)));
    /// With json, it prints the object of a waybar module or an i3 block.
    "format": choice(&FORMATS).with("default", "text") => command.format = field.choice(&FORMATS)?;
    /// It gets the shell's exported variables as they are now, in place of those that ripbar was
    /// started with.
    "shell_env": flag(false) => command.inherits = field.flag()?;
    /// Takes the lower layers' command of this name away.
    "remove": flag(false) => BY_MERGE;
};

pub fn read(field: &Field, scope: &mut Scope) -> Option<Command> {
    let table = field.table(&COMMAND.names())?;
    field.check(check_name(field.name))?;
    Some(Command { name: field.name.into(), ..COMMAND.read(&table, scope) })
}

fn interval(field: &Field) -> Option<Duration> {
    match field.duration()? {
        interval if interval < MIN_INTERVAL => {
            field.fail("the interval is too short: use 50ms or more, or `stream = true`")
        }
        interval => Some(interval),
    }
}
