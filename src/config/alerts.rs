//! `[alerts]`: what the desktop is told of while the window has no focus.

use std::time::Duration;

use super::fields::Table;

pub const ALERTS_KEYS: &[&str] = &["finished", "waiting"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Alerts {
    /// The end of a command that ran at least this long.
    pub finished: Option<Duration>,
    /// A command that asks for a password.
    pub waiting: bool,
}

impl Alerts {
    pub(super) fn read(root: &Table) -> Self {
        let Some(table) = root.get("alerts").and_then(|field| field.table(ALERTS_KEYS)) else {
            return Self::default();
        };
        Self {
            finished: table.get("finished").and_then(|field| field.duration()),
            waiting: table.flag("waiting").unwrap_or(false),
        }
    }
}
