//! When `[command.NAME]` entries and `run` actions run, and what they last showed.

mod lines;
mod output;
mod pango;
mod run;
mod stream;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

pub use lines::Lines;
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
use run::{News, run_action, run_status};

/// Events start a command no more often than this.
const EVENT_PAUSE: Duration = Duration::from_millis(50);
const BAD_JSON: &str = "bad JSON";
const MAX_ACTIONS: usize = 32;
/// Each command has a thread and processes, and is told the values of all the others.
const MAX_COMMANDS: usize = 256;

/// Tells one run from another, so that the news of a cancelled one is ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RunId(u64);

pub enum Update {
    News(RunId, News),
    /// Nothing is left of a run. An action that has failed comes with the reason.
    Ended(RunId, Option<String>),
}

/// A run that has not ended. The next one waits for that, even if this one is cancelled.
struct Run {
    id: RunId,
    /// None once the run is cancelled.
    job: Option<Job>,
}

struct Entry {
    command: Command,
    due: Instant,
    started: Option<Instant>,
    running: Option<Run>,
    line: Option<Shown>,
    failure: Option<String>,
}

impl Entry {
    /// Ends the run if it is a stream's. Returns whether there was one to end.
    fn cancel_stream(&mut self) -> bool {
        let run = self.running.as_mut().filter(|_| self.command.timeout.is_none());
        run.and_then(|run| run.job.take()).is_some()
    }

    /// Takes a run's line or failure. Returns whether the command's value changed.
    fn take(&mut self, News { line, failure }: News) -> bool {
        let is_malformed = matches!(line, Some(Err(Malformed)));
        // The good end of a stream says nothing about its last line.
        let failure = match line {
            Some(_) => failure.or(is_malformed.then(|| BAD_JSON.into())),
            None => failure.or(self.failure.clone().filter(|old| old == BAD_JSON)),
        };
        let line = line.map(Result::unwrap_or_default).or(self.line.clone());
        let line = line.or(Some(Shown::default()));
        let changed = self.line != line || self.failure != failure;
        (self.line, self.failure) = (line, failure);
        changed
    }
}

/// Dropping it ends every command that is still running.
#[derive(Default)]
pub struct Commands {
    entries: BTreeMap<String, Entry>,
    /// The names of the commands in use beyond `MAX_COMMANDS`, which show a refusal.
    surplus: BTreeSet<String>,
    actions: BTreeMap<RunId, Job>,
    last_id: RunId,
    /// Where the foreground is, and so where a running stream may have been started.
    mount: Option<Mount>,
    failures: Vec<String>,
}

impl Commands {
    /// Keeps the commands that have not changed, ends the others and schedules the new.
    pub fn configure(&mut self, commands: &[&Command], now: Instant) {
        let (commands, surplus) = commands.split_at(commands.len().min(MAX_COMMANDS));
        self.surplus = surplus.iter().map(|command| command.name.clone()).collect();
        let mut old = std::mem::take(&mut self.entries);
        for &command in commands {
            let kept = old.remove(&command.name).filter(|entry| entry.command == *command);
            let entry = kept.unwrap_or_else(|| Entry {
                command: command.clone(),
                due: now,
                started: None,
                running: None,
                line: None,
                failure: None,
            });
            self.entries.insert(command.name.clone(), entry);
        }
    }

    /// Restarts the streams when the foreground leaves a file system, so that it can be unmounted.
    pub fn follow(&mut self, mount: Option<Mount>, now: Instant) {
        if std::mem::replace(&mut self.mount, mount).is_some_and(|left| Some(left) != mount) {
            self.restart_streams(now);
        }
    }

    /// Ends the streams that are running, and makes them due.
    pub fn restart_streams(&mut self, now: Instant) {
        for entry in self.entries.values_mut() {
            if entry.cancel_stream() {
                entry.due = now;
            }
        }
    }

    pub fn waits_for(&self, trigger: Trigger) -> bool {
        self.entries.values().any(|entry| entry.command.triggers.contains(&trigger))
    }

    /// Makes the commands due that wait for this trigger. One that is running runs again once it
    /// has ended, and a stream is ended for that.
    pub fn trigger(&mut self, trigger: Trigger, now: Instant) {
        for entry in self.entries.values_mut().filter(|it| it.command.triggers.contains(&trigger)) {
            entry.due = entry.due.min(entry.started.map_or(now, |started| started + EVENT_PAUSE));
            entry.cancel_stream();
        }
    }

    /// The percentage that a command's JSON gave beside its text.
    pub fn percentage(&self, name: &str) -> Option<Percentage> {
        self.entries.get(name)?.line.as_ref()?.percentage
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    pub fn value(&self, name: &str) -> Value {
        let entry = self.entries.get(name);
        let mut value = entry.and_then(|entry| entry.line.clone()).unwrap_or_default().value;
        let refusal = self.surplus.contains(name).then(|| format!("over {MAX_COMMANDS} commands"));
        if let Some(failure) = entry.map_or(refusal, |entry| entry.failure.clone()) {
            let gap = if value.is_empty() { "" } else { " " };
            value.push(
                &format!("{gap}[{name}: {failure}]"),
                Style { attributes: Attributes::BOLD, ..Style::default() },
            );
        }
        value
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.entries.values().filter(|entry| entry.running.is_none()).map(|entry| entry.due).min()
    }

    /// A command that is not in use has nothing to wait for.
    pub fn has_run(&self, name: &str) -> bool {
        self.entries.get(name).is_none_or(|entry| entry.line.is_some() || entry.failure.is_some())
    }

    pub fn start_due(&mut self, now: Instant, launch: &Launch, sender: &Sender<super::Update>) {
        for entry in
            self.entries.values_mut().filter(|entry| entry.running.is_none() && entry.due <= now)
        {
            self.last_id.0 += 1;
            let (id, (job, handle)) = (self.last_id, Job::new());
            let (command, mut launch) = (entry.command.clone(), launch.clone());
            launch.shell.take_if(|_| !command.inherits);
            let started = sender.spawn(move |sender| {
                let tell = |news| _ = sender.send(super::Update::Command(Update::News(id, news)));
                run_status(&command, &launch, handle, tell);
                super::Update::Command(Update::Ended(id, None))
            });
            entry.started = Some(now);
            entry.due = now + entry.command.interval;
            entry.running = started.is_ok().then_some(Run { id, job: Some(job) });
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

    pub fn take_failures(&mut self) -> Vec<String> {
        std::mem::take(&mut self.failures)
    }

    /// Takes what a run's thread has sent. Returns whether a value changed.
    pub fn update(&mut self, update: Update) -> bool {
        let (Update::News(id, _) | Update::Ended(id, _)) = update;
        let is_this_run = |entry: &&mut Entry| entry.running.as_ref().is_some_and(|it| it.id == id);
        match (update, self.entries.values_mut().find(is_this_run)) {
            (Update::News(_, news), Some(entry)) => {
                let is_wanted = entry.running.as_ref().is_some_and(|run| run.job.is_some());
                return is_wanted && entry.take(news);
            }
            (Update::Ended(..), Some(entry)) => entry.running = None,
            (Update::Ended(_, failure), None) => {
                self.failures.extend(self.actions.remove(&id).and(failure));
            }
            (Update::News(..), None) => {}
        }
        false
    }
}
