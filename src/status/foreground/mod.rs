//! Gathers the signs of what the shell does, and has `shell` make sense of them.
//!
//! A *survey* finds out what has the terminal. It is followed up in two steps, each on a thread.
//! The *scout* finds the shells, their reports and the job. The *locator* then finds where that
//! job's commands will land, which takes files that may hang, and must not hold up the first step.

mod inherit;
mod invocation;
mod job;
mod kubeconfig;
pub mod locator;
mod member;
mod scout;
mod signs;
mod ssh;
mod worker;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

pub use inherit::inherit;
pub use locator::JobValue;

use super::hooks::{Needs, Request};
use super::multiplexer::Multiplexer;
use super::{Update, format, git};
use crate::config::ValueName;
use crate::input::Entering;
use crate::os::mailbox::Sender;
use crate::os::process::Foreground;
use crate::output::Report;
use crate::shell::{Event, Group, Shells, Sign};
use job::Job;
use locator::{Location, Locator};
use scout::{Reports, Scout, Sight, Survey};
use worker::Worker;

/// What a thread has found out.
pub enum Finding {
    Sight(Scout, Option<Sight>),
    Location(Locator, Location),
}

/// How closely the foreground is followed. Each takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interest {
    /// Only marks, and the directory that new tabs open in.
    None,
    /// The directory and the program, also in a pane.
    Place,
    /// The shells and their jobs.
    Jobs,
    /// The hooks' reports of each line.
    Lines,
    /// Every exported variable too.
    Variables,
}

/// How often the values in use must be brought up to date. Each takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cadence {
    /// After input or output.
    OnSigns,
    /// Also now and then while a job runs, since it may hand over to another in silence.
    Polled,
    /// Also each time that the running line's age reads differently.
    Seconds,
}

pub struct Tracker {
    shells: Shells,
    entering: Entering,
    title: String,
    interest: Interest,
    cadence: Cadence,
    /// The values in use that the locator reads. `texts` has what it last found.
    values: Vec<(ValueName, JobValue)>,
    request: Option<Request>,
    scout: Worker<Scout, Survey>,
    locator: Worker<Locator, (Job, Vec<(ValueName, JobValue)>)>,
    foreground: Foreground,
    /// The names of the processes in the active pane, while the keys go to one.
    pane_programs: Option<Vec<String>>,
    pane_asks_for_password: bool,
    texts: BTreeMap<ValueName, String>,
    /// None unless git's values are in use.
    git_environment: Option<git::Environment>,
    may_change_silently: bool,
    /// When `running` next changes.
    due: Option<Instant>,
}

impl Tracker {
    pub fn new(now: Instant) -> Self {
        Self {
            shells: Shells::new(now),
            entering: Entering::default(),
            title: String::new(),
            interest: Interest::None,
            cadence: Cadence::OnSigns,
            values: Vec::new(),
            request: None,
            scout: Worker::new(|mut scout: Scout, survey| {
                let sight = scout.sight(&survey);
                Finding::Sight(scout, sight)
            }),
            locator: Worker::new(|mut locator: Locator, (job, values)| {
                let location = locator.locate(&job, values);
                Finding::Location(locator, location)
            }),
            foreground: Foreground::default(),
            pane_programs: None,
            pane_asks_for_password: false,
            texts: BTreeMap::new(),
            git_environment: None,
            may_change_silently: false,
            due: None,
        }
    }

    pub fn set_socket(&mut self, socket: &Path) {
        self.request.get_or_insert_with(|| Request::new(socket));
    }

    pub fn configure(
        &mut self,
        interest: Interest,
        cadence: Cadence,
        values: Vec<(ValueName, JobValue)>,
        wants_git: bool,
        now: Instant,
    ) {
        self.interest = interest;
        self.cadence = if values.is_empty() { cadence } else { cadence.max(Cadence::Polled) };
        self.texts.retain(|name, _| values.iter().any(|(used, _)| used == name));
        self.values = values;
        let own = || git::Environment::new(|name| std::env::var_os(name));
        self.git_environment = wants_git.then(|| self.git_environment.take().unwrap_or_else(own));
        let of_git = git::Environment::NAMES.iter().copied().filter(|_| wants_git);
        let variables = self.values.iter().flat_map(|(_, value)| value.variables()).chain(of_git);
        let needs = Needs::new(variables.map(String::from));
        let needs = match self.interest {
            Interest::Variables => Some(needs.with_all()),
            Interest::Lines => Some(needs),
            _ => None,
        };
        self.request.iter_mut().for_each(move |request| request.ask(needs.clone(), now));
    }

    pub fn shells(&self) -> &Shells {
        &self.shells
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    /// Takes what the child has said while `holder` had its terminal. None if that has ended.
    pub fn observe(
        &mut self,
        reports: Vec<Report>,
        holder: Option<Group>,
        now: Instant,
    ) -> Vec<Event> {
        let signs = reports.into_iter().filter_map(|report| match report {
            Report::Title(title) => {
                self.title = title;
                None
            }
            report => signs::of(report),
        });
        let signs = [holder.map_or(Sign::HolderEnded, Sign::Holder)].into_iter().chain(signs);
        signs.flat_map(|sign| self.shells.take(sign, now)).collect()
    }

    pub fn note_typing(&mut self, bytes: &[u8], now: Instant) {
        if self.entering.follow(bytes) {
            self.shells.take(Sign::Enter, now);
        }
    }

    /// Whether the foreground's directory is known, and no shell claims one on another host.
    pub fn has_local_directory(&self) -> bool {
        self.shells.directory().is_some()
            && self.shells.claimed_directory().is_none_or(|(host, _)| host.is_none())
    }

    /// The foreground of the session's own terminal, at the last survey.
    pub fn foreground(&self) -> &Foreground {
        &self.foreground
    }

    /// The names of the processes that have the keys, also in a pane. The leader is first.
    pub fn programs(&self) -> &[String] {
        let in_pane = self.pane_programs.as_deref().filter(|_| self.shells.is_in_pane());
        in_pane.unwrap_or(&self.foreground.programs)
    }

    pub fn pane_asks_for_password(&self) -> bool {
        self.pane_asks_for_password && self.shells.is_in_pane()
    }

    pub fn git_environment(&self) -> Option<&git::Environment> {
        self.git_environment.as_ref()
    }

    pub fn text(&self, name: &ValueName) -> Option<String> {
        self.texts.get(name).cloned()
    }

    /// Whether a value in use could change with no input or output to give it away.
    pub fn needs_watching(&self) -> bool {
        self.may_change_silently && self.cadence >= Cadence::Polled
    }

    pub fn survey(
        &mut self,
        foreground: Foreground,
        now: Instant,
        sender: &Sender<Update>,
    ) -> Vec<Event> {
        let holder = foreground.group.map(|group| Sign::Holder(Group::new(group.as_raw())));
        let mut events = holder.map(|sign| self.shells.take(sign, now)).unwrap_or_default();
        // Another user's process, such as sudo, does not show its directory.
        if let Some(directory) = foreground.directory.clone().filter(|_| !self.shells.is_in_pane())
        {
            events.extend(self.shells.take(Sign::Directory(Some(directory)), now));
        }
        let has_client = foreground.programs.iter().any(|name| Multiplexer::named(name).is_some());
        if self.interest >= Interest::Jobs || (self.interest == Interest::Place && has_client) {
            let told = self.shells.last_told_end();
            let reports = match self.request.as_ref().filter(|request| request.is_asking()) {
                None => Reports::Unwanted,
                Some(request) if told.is_none_or(|time| request.was_made_by(time)) => {
                    Reports::Wanted
                }
                Some(_) => Reports::WantedLate,
            };
            let (foreground, busy_shell) = (foreground.clone(), self.shells.busy_shell());
            self.scout.give(Survey { foreground, busy_shell, reports, time: now }, sender);
        }
        self.foreground = foreground;
        events
    }

    pub fn take(&mut self, finding: Finding, sender: &Sender<Update>) -> Vec<Event> {
        match finding {
            Finding::Sight(scout, sight) => {
                self.scout.take_back(scout, sender);
                self.may_change_silently = true;
                sight.map(|sight| self.take_sight(sight, sender)).unwrap_or_default()
            }
            Finding::Location(locator, (texts, git_environment)) => {
                self.locator.take_back(locator, sender);
                self.git_environment = self.git_environment.take().and(Some(git_environment));
                // A shell with no hooks gives no other sign of a prompt after `kubectl config`.
                let is_prompt = std::mem::replace(&mut self.texts, texts) != self.texts
                    && self.shells.command().is_none();
                is_prompt.then_some(Event::Prompt).into_iter().collect()
            }
        }
    }

    fn take_sight(&mut self, sight: Sight, sender: &Sender<Update>) -> Vec<Event> {
        let Sight { signs, job, pane_programs, directories } = sight;
        if let Some(request) = &mut self.request {
            directories.iter().for_each(|directory| request.extend_to(directory));
        }
        self.may_change_silently = job.as_ref().is_some_and(Job::may_change_silently);
        self.pane_asks_for_password = job.as_ref().is_some_and(Job::asks_for_password);
        self.pane_programs = pane_programs;
        if !self.values.is_empty() || self.git_environment.is_some() {
            // A pane that is hidden has no job, and so no values.
            let values = if job.is_some() { self.values.clone() } else { Vec::new() };
            self.locator.give((job.unwrap_or_default(), values), sender);
        }
        signs.into_iter().flat_map(|(sign, time)| self.shells.take(sign, time)).collect()
    }

    /// Sets the timer for `running`. Returns whether its text has changed.
    pub fn tick(&mut self, now: Instant) -> bool {
        let was_due = self.due.is_some_and(|due| due <= now);
        let since = self.shells.running_since().filter(|_| self.cadence == Cadence::Seconds);
        self.due = since.map(|since| now + format::until_next_seconds(now - since));
        was_due
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    pub fn is_complete(&self) -> bool {
        self.scout.is_idle() && self.locator.is_idle()
    }
}
