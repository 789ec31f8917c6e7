//! Values read once, outside a session.

use std::collections::BTreeSet;
use std::io;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use super::{Status, USUAL_COLUMNS, Vars};
use crate::config::{Command, ValueName};
use crate::os::process::Foreground;
use crate::os::{wait_readable, waker};

/// A value that takes longer stays empty.
const PATIENCE: Duration = Duration::from_secs(2);

/// A value as `help values` lists it.
pub struct Listed {
    name: String,
    meaning: &'static str,
    now: String,
}

impl Listed {
    /// The name as a template has it: `cpu`, or `var.NAME` for a family.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn meaning(&self) -> &str {
        self.meaning
    }

    /// The value's text. It is empty for a family, and for what only a session knows.
    pub fn now(&self) -> &str {
        &self.now
    }
}

impl Status {
    /// Computes these values as the caller's shell would have them, giving up on slow ones.
    pub fn read_once(
        used: BTreeSet<ValueName>,
        commands: &[Command],
        vars: &Vars,
        columns: u16,
    ) -> io::Result<Self> {
        let ((waker, wakeups), start) = (waker::pair()?, Instant::now());
        let mut status = Self::new(waker, start);
        status.columns = columns;
        status.configure(used, commands, &[], start);
        status.set_foreground(Foreground::of_parent(), start);
        loop {
            wakeups.drain();
            status.tick(start, vars);
            let left = PATIENCE.saturating_sub(start.elapsed());
            if status.has_computed(status.used.iter()) || left.is_zero() {
                return Ok(status);
            }
            wait_readable(wakeups.as_fd(), left);
        }
    }

    /// Every value there is, in the order of their names.
    pub fn listing() -> io::Result<Vec<Listed>> {
        let (used, vars) = (ValueName::catalogue().filter_map(|(_, _, name)| name), Vars::new());
        let status = Self::read_once(used.collect(), &[], &vars, USUAL_COLUMNS)?;
        let list = |(name, meaning, value): (_, _, Option<ValueName>)| {
            let now = value.map(|value| status.value(&value, &vars).plain()).unwrap_or_default();
            Listed { name, meaning, now }
        };
        Ok(ValueName::catalogue().map(list).collect())
    }
}
