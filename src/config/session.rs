//! `[session]`: what an administrator asks of a session, apart from what it shows.

use std::time::Duration;

use super::fields::Table;

pub const SESSION_KEYS: &[&str] = &["idle_stop", "capture", "log"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, getset::CopyGetters)]
#[getset(get_copy = "pub")]
pub struct SessionRules {
    /// After this long with no key and no output, the bar stops writing to the terminal.
    idle_stop: Option<Duration>,
    /// Clients of the control socket may read what the child's screen shows.
    allows_capture: bool,
    /// The session's start and end go to syslog.
    logs: bool,
}

impl Default for SessionRules {
    fn default() -> Self {
        Self { idle_stop: None, allows_capture: true, logs: false }
    }
}

impl SessionRules {
    pub(super) fn read(root: &Table) -> Self {
        let usual = Self::default();
        let Some(table) = root.get("session").and_then(|field| field.table(SESSION_KEYS)) else {
            return usual;
        };
        Self {
            idle_stop: table.get("idle_stop").and_then(|field| field.duration()),
            allows_capture: table.flag("capture").unwrap_or(usual.allows_capture),
            logs: table.flag("log").unwrap_or(usual.logs),
        }
    }
}
