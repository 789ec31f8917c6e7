//! `[alerts]`: what the desktop is told of while the window has no focus.

use std::time::Duration;

use super::keys::{Keys, keys};
use super::schema::{duration, flag};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Alerts {
    pub finished: Option<Duration>,
    pub waiting: bool,
}

pub const ALERTS: Keys<Alerts> = keys! {
    alerts = Alerts::default(), |table, field, scope|
    /// The end of a command that ran at least this long.
    "finished": duration("30s") => alerts.finished = field.duration();
    /// A command that asks for a password.
    "waiting": flag(false) => alerts.waiting = field.flag()?;
};
