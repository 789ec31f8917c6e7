//! The repository that the foreground is in. Its counts are taken after events, never on a timer.

mod checkout;
mod config;
mod discovery;
mod drivers;
mod environment;
mod files;
mod filtered;
mod references;
mod reftable;
mod runner;
mod status;
mod submodules;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use checkout::Checkout;
pub use environment::Environment;

use super::tool::Failure;
use super::{Update, format};
use crate::config::Variable;
use crate::os::job::Job;
use crate::os::mailbox::Sender;
use filtered::Sightings;
use status::Counts;

/// A repository that was too slow is left alone for this long.
const REST: Duration = Duration::from_secs(60);
const COUNTS: [Variable; 3] = [Variable::GitChanges, Variable::GitAhead, Variable::GitBehind];

/// What a run of git has found.
pub struct Counted {
    run: u64,
    outcome: Result<Counts, Failure>,
}

#[derive(Default)]
pub struct Git {
    wants_checkout: bool,
    /// The first count in use, which is the one that shows a failure.
    first_count: Option<Variable>,
    checkout: Checkout,
    outcome: Option<Result<Counts, Failure>>,
    is_due: bool,
    /// Dropping it ends the run.
    job: Option<Job>,
    last_run: u64,
    resting_until: BTreeMap<PathBuf, Instant>,
    sightings: Sightings,
}

fn hexadecimal(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}

impl Git {
    pub fn configure(&mut self, is_used: impl Fn(Variable) -> bool) {
        self.is_due |= !self.wants_counts();
        self.first_count = COUNTS.into_iter().find(|&count| is_used(count));
        self.wants_checkout =
            self.wants_counts() || is_used(Variable::GitBranch) || is_used(Variable::GitState);
    }

    pub fn wants_checkout(&self) -> bool {
        self.wants_checkout
    }

    pub fn wants_counts(&self) -> bool {
        self.first_count.is_some()
    }

    pub fn text(&self, variable: Variable) -> String {
        match (variable, self.outcome) {
            (Variable::GitBranch, _) => self.checkout.branch().into(),
            (Variable::GitState, _) => self.checkout.state().into(),
            (Variable::GitChanges, Some(Ok(counts))) => format::count(counts.changes),
            (Variable::GitAhead, Some(Ok(counts))) => format::count(counts.ahead),
            (Variable::GitBehind, Some(Ok(counts))) => format::count(counts.behind),
            (_, Some(Err(_))) if Some(variable) == self.first_count => "?".into(),
            _ => String::new(),
        }
    }

    /// Takes what is checked out now. Returns whether it differs, so the bar needs a repaint.
    pub fn follow(&mut self, checkout: Checkout) -> bool {
        if checkout.work_tree() != self.checkout.work_tree() {
            self.job = None;
            self.outcome = None;
        }
        let is_new = checkout != self.checkout;
        self.is_due |= is_new;
        self.checkout = checkout;
        is_new
    }

    /// Something has happened that may have changed a file.
    pub fn recount(&mut self) {
        self.is_due = true;
    }

    pub fn is_due(&self) -> bool {
        let can_start = self.job.is_none() && self.checkout.work_tree().is_some();
        self.is_due && can_start && self.wants_counts()
    }

    /// Tells whether a value changed.
    pub fn start_due(&mut self, now: Instant, sender: &Sender<Update>) -> bool {
        let Some(work_tree) = self.checkout.work_tree().filter(|_| self.is_due()).cloned() else {
            return false;
        };
        self.is_due = false;
        self.resting_until.retain(|_, until| *until > now);
        if self.resting_until.contains_key(work_tree.path()) {
            return self.set(Err(Failure::TooSlow));
        }
        self.last_run += 1;
        let (run, (job, handle)) = (self.last_run, Job::new());
        let sightings = self.sightings.clone();
        let started = sender.spawn(move |_| {
            Update::Git(Counted { run, outcome: status::count(&work_tree, &sightings, &handle) })
        });
        self.job = started.is_ok().then_some(job);
        false
    }

    /// Tells whether a value changed.
    pub fn take(&mut self, counted: Counted, now: Instant) -> bool {
        if counted.run != self.last_run || self.job.take().is_none() {
            return false;
        }
        if let (Err(Failure::TooSlow), Some(tree)) = (counted.outcome, self.checkout.work_tree()) {
            self.resting_until.insert(tree.path().into(), now + REST);
        }
        self.set(counted.outcome)
    }

    fn set(&mut self, outcome: Result<Counts, Failure>) -> bool {
        self.outcome.replace(outcome) != Some(outcome)
    }

    pub fn is_complete(&self) -> bool {
        self.job.is_none() && !self.is_due()
    }
}
