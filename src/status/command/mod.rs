//! When `[command.NAME]` entries and `run` actions run, and what they last showed.

mod output;
mod run;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

pub use run::Launch;

use super::Value;
use super::chart::Percentage;
use crate::config::{Command, Trigger};
use crate::curses::{Attributes, Style};
use crate::os::describe;
use crate::os::job::Job;
use crate::os::mailbox::Sender;
use crate::os::mount::Mount;
use output::{Malformed, Shown};
use run::{run_action, run_status};

/// Events start a command no more often than this.
const EVENT_PAUSE: Duration = Duration::from_millis(50);
const MAX_ACTIONS: usize = 32;

/// Tells one run from another, so that the news of a cancelled one is ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RunId(u64);

pub enum Update {
    Line(RunId, Result<Shown, Malformed>),
    /// Its line, unless it is a stream, and why it failed.
    Ended(RunId, Option<Result<Shown, Malformed>>, Option<String>),
}

struct Entry {
    command: Command,
    due: Instant,
    started: Option<Instant>,
    running: Option<(RunId, Job)>,
    line: Option<Shown>,
    failure: Option<String>,
}

/// Dropping it ends every command that is still running.
#[derive(Default)]
pub struct Commands {
    entries: Vec<Entry>,
    actions: BTreeMap<RunId, Job>,
    last_id: RunId,
    /// Where the foreground is, and so where a running stream may have been started.
    mount: Option<Mount>,
    pub failures: Vec<String>,
}

impl Commands {
    /// Keeps the commands that have not changed, ends the others and schedules the new.
    pub fn configure(&mut self, commands: &[&Command], now: Instant) {
        self.entries.retain(|entry| commands.contains(&&entry.command));
        for &command in commands {
            if !self.entries.iter().any(|entry| entry.command == *command) {
                self.entries.push(Entry {
                    command: command.clone(),
                    due: now,
                    started: None,
                    running: None,
                    line: None,
                    failure: None,
                });
            }
        }
    }

    /// Starts the streams again when the foreground leaves a file system, so that it can be unmounted.
    pub fn follow(&mut self, mount: Option<Mount>, now: Instant) {
        if std::mem::replace(&mut self.mount, mount).is_some_and(|left| Some(left) != mount) {
            for entry in self.entries.iter_mut().filter(|entry| entry.command.timeout.is_none()) {
                if entry.running.take().is_some() {
                    entry.due = now;
                }
            }
        }
    }

    pub fn waits_for(&self, trigger: Trigger) -> bool {
        self.entries.iter().any(|entry| entry.command.triggers.contains(&trigger))
    }

    /// A command that is running runs again once it has ended. A stream is ended for that.
    pub fn trigger(&mut self, trigger: Trigger, now: Instant) {
        for entry in self.entries.iter_mut().filter(|it| it.command.triggers.contains(&trigger)) {
            entry.due = entry.due.min(entry.started.map_or(now, |started| started + EVENT_PAUSE));
            if entry.command.timeout.is_none() {
                entry.running = None;
            }
        }
    }

    /// One that the command gave beside its text.
    pub fn percentage(&self, name: &str) -> Option<Percentage> {
        self.entries.iter().find(|entry| entry.command.name == name)?.line.as_ref()?.percentage
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.command.name.as_str())
    }

    pub fn value(&self, name: &str) -> Value {
        let Some(entry) = self.entries.iter().find(|entry| entry.command.name == name) else {
            return Value::default();
        };
        let mut value = entry.line.clone().unwrap_or_default().value;
        if let Some(failure) = &entry.failure {
            let gap = if value.is_empty() { "" } else { " " };
            value.push(
                &format!("{gap}[{name}: {failure}]"),
                Style { attributes: Attributes::BOLD, ..Style::default() },
            );
        }
        value
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.entries.iter().filter(|entry| entry.running.is_none()).map(|entry| entry.due).min()
    }

    pub fn is_complete(&self) -> bool {
        self.entries.iter().all(|entry| entry.line.is_some() || entry.failure.is_some())
    }

    pub fn start_due(&mut self, now: Instant, launch: &Launch, sender: &Sender<super::Update>) {
        for entry in
            self.entries.iter_mut().filter(|entry| entry.running.is_none() && entry.due <= now)
        {
            self.last_id.0 += 1;
            let (id, (job, handle)) = (self.last_id, Job::new());
            let (command, launch) = (entry.command.clone(), launch.clone());
            let started = sender.spawn(move |sender| {
                let mut line = None;
                let ended = run_status(&command, &launch, handle, &mut line, |value| {
                    sender.send(super::Update::Command(Update::Line(id, value)));
                });
                super::Update::Command(Update::Ended(
                    id,
                    line,
                    ended.unwrap_or_else(|error| Some(describe(&error))),
                ))
            });
            entry.started = Some(now);
            entry.due = now + entry.command.interval;
            entry.running = started.is_ok().then_some((id, job));
        }
    }

    pub fn run_action(&mut self, script: &str, launch: Launch, sender: &Sender<super::Update>) {
        if self.actions.len() >= MAX_ACTIONS {
            return self.failures.push(format!(
                "`{script}` was not started: {MAX_ACTIONS} actions are still running"
            ));
        }
        self.last_id.0 += 1;
        let (id, (job, handle), owned) = (self.last_id, Job::new(), script.to_owned());
        let started = sender.spawn(move |_| {
            let failure =
                run_action(&owned, &launch, handle).unwrap_or_else(|error| Some(describe(&error)));
            super::Update::Command(Update::Ended(
                id,
                None,
                failure.map(|why| format!("`{owned}` failed: {why}")),
            ))
        });
        match started {
            Ok(()) => drop(self.actions.insert(id, job)),
            Err(error) => {
                self.failures.push(format!("`{script}` was not started: {}", describe(&error)))
            }
        }
    }

    /// Tells whether a value changed.
    pub fn update(&mut self, update: Update) -> bool {
        let (id, line, failure, ended) = match update {
            Update::Line(id, line) => (id, Some(line), None, false),
            Update::Ended(id, line, failure) => (id, line, failure, true),
        };
        if self.actions.remove(&id).is_some() {
            self.failures.extend(failure);
            return false;
        }
        let is_this_run =
            |entry: &&mut Entry| entry.running.as_ref().is_some_and(|(running, _)| *running == id);
        let Some(entry) = self.entries.iter_mut().find(is_this_run) else { return false };
        if ended {
            entry.running = None;
        }
        let failure = failure.or(matches!(line, Some(Err(Malformed))).then(|| "bad JSON".into()));
        let line = line.map(Result::unwrap_or_default).or(entry.line.clone());
        let line = line.or(Some(Shown::default()));
        let changed = entry.line != line || entry.failure != failure;
        (entry.line, entry.failure) = (line, failure);
        changed
    }
}
