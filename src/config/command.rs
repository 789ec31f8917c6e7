//! `[command.NAME]`: a command whose output is a value.

use std::time::Duration;

use super::check_name;
use super::fields::Field;

const DEFAULT_INTERVAL: Duration = Duration::from_secs(10);
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const MIN_INTERVAL: Duration = Duration::from_millis(50);

pub const COMMAND_KEYS: &[&str] = &["run", "interval", "stream", "timeout"];

#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub name: String,
    pub run: String,
    /// From one start to the next. For a stream, that is only after it has ended.
    pub interval: Duration,
    /// None for a stream, which keeps running.
    pub timeout: Option<Duration>,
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
    Some(Command {
        name: field.name.into(),
        run: table.require("run")?.text()?.into(),
        interval: interval.unwrap_or(DEFAULT_INTERVAL),
        timeout: (!stream).then(|| timeout.unwrap_or(DEFAULT_TIMEOUT)),
    })
}
