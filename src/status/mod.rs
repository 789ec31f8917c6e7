//! The values that templates show. Only those in use are computed.
//!
//! Whatever could hang, such as a file system or a command, runs on a thread of its own and
//! reports back, so the event loop never waits for a value.

mod chart;
mod clock;
mod command;
mod demand;
mod environment;
mod foreground;
mod format;
mod git;
pub mod hooks;
mod listing;
pub mod multiplexer;
mod place;
mod recipe;
mod system;
mod tool;
mod value;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::Path;
use std::time::{Duration, Instant};

use jiff::Timestamp;

pub use clock::system_zone;
pub use command::{Launch, Lines};
pub use format::duration as format_duration;
pub use recipe::identity;
pub use value::{Span, Value};

use crate::config::{Alerts, Chart, Trigger, ValueName};
use crate::os::mailbox::{Mailbox, Sender};
use crate::os::process::Foreground;
use crate::os::waker::Waker;
use crate::output::Report;
use crate::shell::{Event, Finished, Group};
use chart::{Graphs, Percentage};
use clock::Clock;
use command::Commands;
use foreground::Tracker;
use git::{Checkout, Git};
use place::Place;
use recipe::Recipe;
use system::System;

/// A command waits no longer than this for the values of the last survey of the foreground.
const SETTLE: Duration = Duration::from_millis(300);
const USUAL_COLUMNS: u16 = 80;

/// What `--set` and `ctl set` have set.
pub use crate::config::Vars;

/// What a thread has found out.
enum Update {
    System(system::Readings),
    Visited(place::Visit),
    Foreground(Box<foreground::Finding>),
    Git(git::Counted),
    Command(command::Update),
}

pub struct Status {
    used: BTreeSet<ValueName>,
    mailbox: Mailbox<Update>,
    fixed: BTreeMap<ValueName, String>,
    clock: Clock,
    place: Place,
    tracker: Tracker,
    git: Git,
    alerts: Alerts,
    /// The lines that have ended, for the alerts.
    finished: Vec<Finished>,
    system: System,
    commands: Commands,
    graphs: Graphs,
    /// Until when the commands that are due wait for fresh values.
    held: Option<Instant>,
    /// The width that commands are told of.
    pub columns: u16,
    /// Variables that every command gets beside the values.
    pub extra_env: Vec<(OsString, OsString)>,
}

impl Status {
    pub fn new(waker: Waker, now: Instant) -> Self {
        Self {
            used: BTreeSet::new(),
            mailbox: Mailbox::new(waker),
            fixed: BTreeMap::new(),
            clock: Clock::new(now),
            place: Place::new(Recipe::of_repository()),
            tracker: Tracker::new(now),
            git: Git::default(),
            alerts: Alerts::default(),
            finished: Vec::new(),
            system: System::new(now),
            commands: Commands::default(),
            graphs: Graphs::default(),
            held: None,
            columns: USUAL_COLUMNS,
            extra_env: Vec::new(),
        }
    }

    /// Names the socket beside which the hooks look for a request. Call it before `configure`.
    pub fn set_socket(&mut self, socket: &Path) {
        self.tracker.set_socket(socket);
    }

    /// Has lines followed for the alerts, even if no value needs that. Call it before `configure`.
    pub fn set_alerts(&mut self, alerts: Alerts) {
        self.alerts = alerts;
    }

    pub fn value(&self, name: &ValueName, vars: &Vars) -> Value {
        let text = match name {
            ValueName::Command(name) => return self.commands.value(name),
            ValueName::Plain(_) | ValueName::Shell(_) | ValueName::Disk(_) => {
                self.by_recipe(name).unwrap_or_default()
            }
            ValueName::Time(format) => self.clock.time(format),
            ValueName::Env(name) => {
                std::env::var_os(name).unwrap_or_default().to_string_lossy().into()
            }
            ValueName::Chart(source, Chart::Meter(width)) => {
                let percentage = self.percentage(source, vars);
                return percentage.map(|it| it.meter(*width)).unwrap_or_default();
            }
            ValueName::Chart(source, Chart::Graph(width)) => self.graphs.graph(source, *width),
            ValueName::Var(name) => vars.get(name).cloned().unwrap_or_default(),
            ValueName::UserVar(name) => {
                self.tracker.shells().variables().get(&**name).copied().unwrap_or_default().into()
            }
        };
        Value::text(&text)
    }

    fn percentage(&self, name: &ValueName, vars: &Vars) -> Option<Percentage> {
        let given =
            if let ValueName::Command(name) = name { self.commands.percentage(name) } else { None };
        given.or_else(|| Percentage::find(&self.value(name, vars).plain()))
    }

    fn by_recipe(&self, name: &ValueName) -> Option<String> {
        match Recipe::of(name)? {
            Recipe::Fixed(_) => self.fixed.get(name).cloned(),
            Recipe::Clock(read) => Some(read(&self.clock)),
            Recipe::Shell(_, read) | Recipe::Live(_, read) => read(&self.tracker),
            Recipe::Job(_) => self.tracker.text(name),
            Recipe::Machine(..) => self.system.text(name),
            Recipe::Repository(_) | Recipe::Count(_) if !self.tracker.has_local_directory() => None,
            Recipe::Repository(_) => self.git.text(name),
            Recipe::Count(pick) => self.git.count(name, pick),
        }
    }

    /// The names of the processes that have the keys, also in a pane. The leader is first.
    pub fn programs(&self) -> &[String] {
        self.tracker.programs()
    }

    /// The foreground of the session's own terminal.
    pub fn foreground(&self) -> &Foreground {
        self.tracker.foreground()
    }

    /// Whether the keys go to a pane whose terminal is set up for a password.
    pub fn pane_asks_for_password(&self) -> bool {
        self.tracker.pane_asks_for_password()
    }

    /// The lines that have ended since the last call.
    pub fn take_finished(&mut self) -> Vec<Finished> {
        std::mem::take(&mut self.finished)
    }

    /// The foreground's directory, unless the child has told the terminal where it is.
    pub fn unreported_directory(&self) -> Option<&Path> {
        let shells = self.tracker.shells();
        shells.directory().filter(|_| shells.claimed_directory().is_none() || shells.is_in_pane())
    }

    /// Takes what the child said while `holder` had its terminal. Returns whether a value changed.
    pub fn observe(&mut self, reports: Vec<Report>, holder: Option<Group>, now: Instant) -> bool {
        self.with_tracker(now, |tracker, _| tracker.observe(reports, holder, now))
    }

    /// Acts on the events that `work` brings. Returns whether a value in use has changed.
    fn with_tracker(
        &mut self,
        now: Instant,
        work: impl FnOnce(&mut Tracker, &Sender<Update>) -> Vec<Event>,
    ) -> bool {
        let before = self.tracked_values();
        let mut has_moved = false;
        for event in work(&mut self.tracker, self.mailbox.sender()) {
            match event {
                Event::Prompt => {
                    self.git.recount();
                    self.commands.trigger(Trigger::Prompt, now);
                }
                Event::DirectoryChanged => {
                    self.commands.trigger(Trigger::Directory, now);
                    has_moved = true;
                }
                Event::Finished(line) if self.alerts.finished.is_some() => self.finished.push(line),
                _ => {}
            }
        }
        if has_moved {
            self.visit(false, now);
        }
        self.tracked_values() != before
    }

    fn tracked_values(&self) -> Vec<Value> {
        let tracked = self.used.iter().filter(|name| demand::follows_signs(name));
        tracked.map(|name| self.value(name, &Vars::new())).collect()
    }

    fn visit(&mut self, is_stale: bool, now: Instant) {
        let (directory, git) = (self.tracker.shells().directory(), self.tracker.git_environment());
        self.place.update(directory, git, is_stale, now, self.mailbox.sender());
    }

    /// Takes what was typed for the child. Returns whether `deadline` has moved.
    pub fn note_typing(&mut self, bytes: &[u8], now: Instant) -> bool {
        self.tracker.note_typing(bytes, now);
        self.system.note_typing(now)
    }

    /// Whether the foreground should be surveyed now and then, although all is quiet.
    pub fn needs_watching(&self) -> bool {
        self.tracker.needs_watching()
    }

    /// Starts a survey from this foreground. Returns whether a value or a program changed.
    pub fn set_foreground(&mut self, foreground: Foreground, now: Instant) -> bool {
        let is_other = foreground.programs != self.foreground().programs;
        let has_changed =
            self.with_tracker(now, |tracker, sender| tracker.survey(foreground, now, sender));
        self.visit(true, now);
        // A survey follows all activity, which is the first sign that the machine has woken.
        self.clock.tick(Instant::now(), Timestamp::now()) || has_changed || is_other
    }

    /// Starts whatever is due, and takes what has finished. Returns whether a value changed.
    pub fn tick(&mut self, now: Instant, vars: &Vars) -> bool {
        let mut changed = self.clock.tick(Instant::now(), Timestamp::now());
        if self.place.expire(now) {
            changed |= self.git.follow(Checkout::default());
        }
        while let Some(update) = self.mailbox.take() {
            changed |= self.take(update, now);
        }
        changed |= self.tracker.tick(now);
        self.system.start_due(now, self.mailbox.sender());
        changed |= self.start_commands(now, vars);
        let (mut graphs, is_tick) = (std::mem::take(&mut self.graphs), self.system.take_tick());
        changed |= graphs.follow(is_tick, |source| self.percentage(source, vars));
        self.graphs = graphs;
        changed
    }

    /// Hands a thread's result to the part that started it. Returns whether a value changed.
    fn take(&mut self, update: Update, now: Instant) -> bool {
        match update {
            Update::System(readings) => self.system.take(readings),
            Update::Visited(visit) => {
                let Some(visit) = self.place.take(visit, self.mailbox.sender()) else {
                    return false;
                };
                self.commands.follow(visit.mount, now);
                self.git.follow(visit.checkout)
            }
            Update::Foreground(finding) => {
                let has_changed =
                    self.with_tracker(now, |tracker, sender| tracker.take(*finding, sender));
                self.visit(false, now);
                has_changed
            }
            Update::Git(counted) => self.git.take(counted, now),
            Update::Command(update) => self.commands.update(update),
        }
    }

    /// One `cd` is a new directory, a new repository and a prompt, each found by its own thread.
    /// Waiting for all of them makes it one run, with the right values.
    fn start_commands(&mut self, now: Instant, vars: &Vars) -> bool {
        let has_command = self.commands.deadline().is_some_and(|due| due <= now);
        let is_unsettled = !self.place.is_complete() || !self.tracker.is_complete();
        let must_wait = (has_command || self.git.is_due()) && is_unsettled;
        self.held = self.held.or(Some(now + SETTLE)).filter(|&until| must_wait && until > now);
        if self.held.is_some() {
            return false;
        }
        if has_command {
            self.commands.start_due(now, &self.launch(vars), self.mailbox.sender());
        }
        self.git.start_due(now, self.mailbox.sender())
    }

    pub fn deadline(&self) -> Option<Instant> {
        [
            self.clock.deadline(),
            self.place.deadline(),
            self.tracker.deadline(),
            self.system.deadline(),
            self.held.or(self.commands.deadline()),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    /// Whether these values, which are in use, have been computed.
    pub fn has_computed<'a>(&self, mut names: impl Iterator<Item = &'a ValueName>) -> bool {
        let is_there = |name: &ValueName| match name {
            ValueName::Command(name) => self.commands.has_run(name),
            _ => true,
        };
        self.place.is_complete()
            && self.tracker.is_complete()
            && self.git.is_complete()
            && self.system.is_complete()
            && names.all(is_there)
    }

    /// Starts an action's script in the background. A failure comes out of `take_failures`.
    pub fn run(&mut self, script: &str, vars: &Vars) {
        self.commands.run_action(script, self.launch(vars), self.mailbox.sender());
    }

    /// Ends the commands that never end by themselves. The next `tick` starts them again.
    pub fn end_streams(&mut self, now: Instant) {
        self.commands.restart_streams(now);
    }

    pub fn take_failures(&mut self) -> Vec<String> {
        self.commands.take_failures()
    }
}
