//! Gathers the signs of what the shell does, and has `shell` make sense of them.
//!
//! A look at the foreground is followed up in two steps, each on a thread. The *scout* finds the
//! shells, their reports and the job. The *surveyor* then finds where that job's commands will
//! land, which takes files that may hang, and must not hold up the first step.

mod inherit;
mod invocation;
mod job;
mod kubeconfig;
mod member;
mod scout;
mod ssh;
mod survey;
mod worker;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::Instant;

pub use inherit::Inheritance;

use super::hooks::{Needs, Request};
use super::multiplexer::Multiplexer;
use super::{Update, format, git};
use crate::config::{ValueName, Variable};
use crate::os::mailbox::Sender;
use crate::os::process::Foreground;
use crate::shell::{Event, Group, Shells, Sign};
use job::Job;
use scout::{Look, Reports, Scout, Sight};
use survey::{Survey, Surveyor, variables_behind};
use worker::Worker;

/// What a thread has found out.
pub enum Finding {
    Sight(Scout, Option<Sight>),
    Survey(Surveyor, Survey),
}

/// How closely the foreground is followed. Each takes in those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interest {
    /// Only marks, and the directory that new tabs open in.
    #[default]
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

impl Interest {
    pub fn of(name: &ValueName) -> Self {
        use Variable::*;
        match name {
            ValueName::Plain(Command | Duration | ExitStatus | Running | Typed) => Self::Lines,
            ValueName::Plain(Cwd | Program) => Self::Place,
            ValueName::UserVar(_) => Self::Jobs,
            _ => match variables_behind(name) {
                Some(variables) if variables.is_empty() => Self::Jobs,
                Some(_) => Self::Lines,
                None => Self::None,
            },
        }
    }
}

pub struct Tracker {
    shells: Shells,
    interest: Interest,
    /// The values in use that a survey gives.
    names: Vec<ValueName>,
    /// Whether a value is in use that changes with the job, and whether `running` is.
    shows_job: bool,
    shows_time: bool,
    request: Option<Request>,
    scout: Worker<Scout, Look>,
    surveyor: Worker<Surveyor, (Job, Vec<ValueName>)>,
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
        let sight = |mut scout: Scout, look: Look| {
            let sight = scout.sight(&look);
            Finding::Sight(scout, sight)
        };
        let survey = |mut surveyor: Surveyor, (job, names): (Job, Vec<ValueName>)| {
            let survey = surveyor.survey(&job, &names);
            Finding::Survey(surveyor, survey)
        };
        Self {
            shells: Shells::new(now),
            interest: Interest::None,
            names: Vec::new(),
            shows_job: false,
            shows_time: false,
            request: None,
            scout: Worker::new(sight),
            surveyor: Worker::new(survey),
            foreground: Foreground::default(),
            pane_programs: None,
            pane_asks_for_password: false,
            texts: BTreeMap::new(),
            git_environment: None,
            may_change_silently: false,
            due: None,
        }
    }

    /// Says beside which socket the hooks look for a request. It goes before `configure`.
    pub fn set_socket(&mut self, socket: &Path) {
        self.request.get_or_insert_with(|| Request::new(socket));
    }

    /// `least` is what is needed beside the values in `used`.
    pub fn configure(
        &mut self,
        used: &BTreeSet<ValueName>,
        least: Interest,
        wants_git: bool,
        now: Instant,
    ) {
        let is_used = |variable| used.contains(&ValueName::Plain(variable));
        let least = if wants_git { least.max(Interest::Lines) } else { least };
        self.interest = used.iter().map(Interest::of).fold(least, Interest::max);
        self.names = used.iter().filter(|name| variables_behind(name).is_some()).cloned().collect();
        self.shows_time = is_used(Variable::Running);
        self.shows_job = !self.names.is_empty()
            || [Variable::Command, Variable::Running, Variable::Typed].into_iter().any(is_used);
        self.texts.retain(|name, _| used.contains(name));
        let own = || git::Environment::new(|name| std::env::var_os(name));
        self.git_environment = wants_git.then(|| self.git_environment.take().unwrap_or_else(own));
        let of_git = git::Environment::NAMES.iter().copied().filter(|_| wants_git);
        let variables = self.names.iter().filter_map(variables_behind).flatten().chain(of_git);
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

    pub fn take_sign(&mut self, sign: Sign, now: Instant) -> Vec<Event> {
        self.shells.take(sign, now)
    }

    /// That of the session's own terminal, at the last look.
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

    pub fn text(&self, name: &ValueName) -> String {
        self.texts.get(name).cloned().unwrap_or_default()
    }

    /// Whether a value in use could change with no input or output to give it away.
    pub fn needs_watching(&self) -> bool {
        self.may_change_silently && self.shows_job
    }

    pub fn look(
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
            let look = Look::new(foreground.clone(), self.shells.busy_shell(), reports, now);
            self.scout.give(look, sender);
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
            Finding::Survey(surveyor, survey) => {
                self.surveyor.take_back(surveyor, sender);
                let (texts, git_environment) = survey.into_parts();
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
        if !self.names.is_empty() || self.git_environment.is_some() {
            // A pane that is hidden has no job, and so no values.
            let names = if job.is_some() { self.names.clone() } else { Vec::new() };
            self.surveyor.give((job.unwrap_or_default(), names), sender);
        }
        signs.into_iter().flat_map(|(sign, time)| self.shells.take(sign, time)).collect()
    }

    /// Tells whether `running` has changed.
    pub fn tick(&mut self, now: Instant) -> bool {
        let was_due = self.due.is_some_and(|due| due <= now);
        let since = self.shells.running_since().filter(|_| self.shows_time);
        self.due = since.map(|since| now + format::until_next_seconds(now - since));
        was_due
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    pub fn is_complete(&self) -> bool {
        self.scout.is_idle() && self.surveyor.is_idle()
    }
}
