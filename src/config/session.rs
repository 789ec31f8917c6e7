//! `[session]`: what an administrator asks of a session, apart from what it shows.

use std::time::Duration;

use super::keys::{Keys, keys};
use super::schema::{duration_or_off, flag};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SessionRules {
    idle_stop: Option<Duration>,
    forbids_capture: bool,
    logs: bool,
}

pub const SESSION: Keys<SessionRules> = keys! {
    rules = SessionRules::default(), |table, field, scope|
    /// After this long with no key and no output, the bar stops writing to the terminal until there
    /// is some. `false` takes back a lower layer's.
    "idle_stop": duration_or_off("2m") => {
        rules.idle_stop = if field.is_off() { None } else { field.duration() }
    };
    /// Whether `ripbar ctl` may read the program's screen.
    "capture": flag(true) => rules.forbids_capture = !field.flag()?;
    /// One line to syslog when the session starts, and one when it ends.
    "log": flag(false) => rules.logs = field.flag()?;
};

impl SessionRules {
    pub fn idle_stop(&self) -> Option<Duration> {
        self.idle_stop
    }

    pub fn allows_capture(&self) -> bool {
        !self.forbids_capture
    }

    pub fn logs(&self) -> bool {
        self.logs
    }
}
