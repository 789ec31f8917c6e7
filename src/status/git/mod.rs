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

pub use checkout::{Checkout, Read, branch, operation};
pub use environment::Environment;
pub use status::Counts;

use super::tool::Failure;
use super::{Update, format};
use crate::config::{ValueName, Variable};
use crate::os::job::Job;
use crate::os::mailbox::Sender;
use filtered::Sightings;

/// A repository that was too slow is left alone for this long.
const REST: Duration = Duration::from_secs(60);

/// What a run of git has found.
pub struct Counted {
    run: u64,
    outcome: Result<Counts, Failure>,
}

#[derive(Default)]
pub struct Git {
    /// The one count that shows a failure. None while no count is in use.
    first_count: Option<ValueName>,
    checkout: Checkout,
    outcome: Option<Result<Counts, Failure>>,
    is_due: bool,
    /// The run of git that is under way. Dropping it ends the run.
    job: Option<Job>,
    last_run: u64,
    resting_until: BTreeMap<PathBuf, Instant>,
    sightings: Sightings,
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Git {
    /// Takes the counts that are in use. A failure shows in `git_changes`, or else in the first.
    pub fn configure(&mut self, counts: Vec<ValueName>) {
        self.is_due |= self.first_count.is_none();
        let changes = ValueName::Plain(Variable::GitChanges);
        self.first_count = counts.into_iter().min_by_key(|count| *count != changes);
    }

    pub fn text(&self, name: &ValueName) -> Option<String> {
        self.checkout.text(name)
    }

    pub fn count(&self, name: &ValueName, pick: fn(Counts) -> usize) -> Option<String> {
        match self.outcome? {
            Ok(counts) => Some(format::count(pick(counts))),
            Err(_) => (self.first_count.as_ref() == Some(name)).then(|| "?".into()),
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

    /// Makes the counts due, after something that may have changed a file.
    pub fn recount(&mut self) {
        self.is_due = true;
    }

    pub fn is_due(&self) -> bool {
        let can_start = self.job.is_none() && self.checkout.work_tree().is_some();
        self.is_due && can_start && self.first_count.is_some()
    }

    /// Starts git if the counts are due. Returns whether they changed, as a resting tree's do.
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

    /// Takes a run's counts, unless it was cancelled. Returns whether they changed.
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
