//! What the user's shell is doing: the one place that follows where a line starts and ends.
//!
//! [`Shells`] is given [`Sign`]s in the order of the stream and gives [`Event`]s. It does no I/O,
//! and time is passed in. It keeps a stack of *levels*, one for each shell that the keys pass
//! through, so that what an inner or a far shell has said ends with that shell.

mod event;
mod level;
mod line;
mod owner;
mod secrets;
mod sign;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use event::{Ending, Event, Finished};
pub use secrets::Secrets;
pub use sign::{Group, Hook, Idle, LineNumber, Mark, Said, Seat, ShellId, Sign, Typed};
pub use words::{is_list, prefix_assignments};

use crate::output::Progress;
use level::Level;
use owner::Owner;

/// The shells of this many panes that are not shown are remembered.
const MAX_PARKED: usize = 64;

/// The job in the foreground, from when it is first seen until it is gone.
struct Job {
    group: Option<Group>,
    command: String,
    is_far: bool,
    since: Instant,
}

/// The time of a sign, with what the last survey had found by then.
#[derive(Clone, Copy)]
struct Moment<'a> {
    job: Option<&'a Job>,
    suspended: &'a [Group],
    time: Instant,
}

pub struct Shells {
    /// The session's child, which need not be a shell.
    child: Level,
    /// The levels within the child, the innermost last.
    inner: Vec<Level>,
    /// The shells of panes that the user has switched away from.
    parked: Vec<Level>,
    holder: Option<Group>,
    job: Option<Job>,
    suspended: Vec<Group>,
    /// Where the foreground is, as the system has it.
    directory: Option<PathBuf>,
    events: Vec<Event>,
}

impl Shells {
    pub fn new(now: Instant) -> Self {
        Self {
            child: Level::new(Owner::Child, now),
            inner: Vec::new(),
            parked: Vec::new(),
            holder: None,
            job: None,
            suspended: Vec::new(),
            directory: None,
            events: Vec::new(),
        }
    }

    /// Takes a sign that held at `time`, and gives what follows from it.
    pub fn take(&mut self, sign: Sign, time: Instant) -> Vec<Event> {
        match sign {
            Sign::Holder(group) => self.follow_holder(group),
            Sign::HolderEnded => {
                let own = self.inner.iter().take_while(|level| !level.owner().is_pane());
                let shell = own.filter_map(|level| level.owner().group()).last();
                shell.into_iter().for_each(|group| self.follow_holder(group));
            }
            Sign::Mark(mark) => self.follow_mark(mark, time),
            Sign::Said(said) => self.follow_said(said, time),
            Sign::Enter => self.top_mut().enter(time),
            Sign::Seats(seats) => self.follow_seats(&seats, time),
            Sign::Suspended(groups) => self.suspended = groups,
            Sign::Hook(shell, hook) => self.follow_hook(shell, hook, time),
            Sign::Job { group, command, is_far } => {
                self.follow_job(Some(Job { group, command, is_far, since: time }), time)
            }
            Sign::Idle(idle) => {
                self.follow_job(None, time);
                self.follow_idle(idle, time);
            }
            Sign::Directory(directory) => self.follow_directory(directory),
        }
        std::mem::take(&mut self.events)
    }

    fn top(&self) -> &Level {
        self.inner.last().unwrap_or(&self.child)
    }

    fn top_mut(&mut self) -> &mut Level {
        self.inner.last_mut().unwrap_or(&mut self.child)
    }

    /// The levels that have the keys, the innermost first. A pane hides those around it.
    fn shown(&self) -> impl Iterator<Item = &Level> {
        let mut is_hidden = false;
        let levels = self.inner.iter().rev().chain([&self.child]);
        levels.take_while(move |level| !std::mem::replace(&mut is_hidden, level.owner().is_pane()))
    }

    fn push(&mut self, level: Level) {
        let is_first_shell = self.inner.is_empty() && level.owner().shell().is_some();
        self.events.extend((!is_first_shell).then_some(Event::HopEntered));
        self.inner.push(level);
    }

    /// Drops all but the first `kept` inner levels, and parks those that are shells in panes.
    fn truncate(&mut self, kept: usize) {
        let first_pane = self.inner.iter().position(|level| level.owner().is_pane());
        while let Some(level) = (self.inner.len() > kept).then(|| self.inner.pop()).flatten() {
            let is_shell = level.owner().shell().is_some();
            self.events.extend((!(is_shell && self.inner.is_empty())).then_some(Event::HopLeft));
            if is_shell && first_pane.is_some_and(|pane| pane < self.inner.len()) {
                self.parked.drain(..self.parked.len().saturating_sub(MAX_PARKED - 1));
                self.parked.push(level);
            }
        }
    }

    /// A far shell or a pane lasts only while the job that leads there has the terminal.
    fn follow_holder(&mut self, holder: Group) {
        self.holder = Some(holder);
        let is_gone = |level: &Level| level.owner().reached_by().is_some_and(|job| job != holder);
        if let Some(first) = self.inner.iter().position(is_gone) {
            self.truncate(first);
        }
    }

    /// Makes the top level the one that has sent what comes next, which may be a new, far one.
    fn find_sender(&mut self, is_far: impl FnOnce(&Level, Option<&Job>) -> bool, time: Instant) {
        let Some(holder) = self.holder.filter(|_| !self.is_in_pane()) else { return };
        let job = self.job.as_ref().filter(|job| job.group == Some(holder));
        if self.top().owner().group().is_some_and(|own| own != holder) && is_far(self.top(), job) {
            self.push(Level::new(Owner::Far { job: holder }, time));
        }
    }

    fn follow_mark(&mut self, mark: Mark, time: Instant) {
        // A multiplexer keeps its panes' marks to itself, so a mark that comes out is a stray one.
        if self.is_in_pane() {
            return;
        }
        self.find_sender(|level, job| level.is_others_mark(&mark, job.is_some()), time);
        if self.top().owner().is_mute() {
            self.truncate(self.inner.len() - 1);
        }
        let level = self.inner.last_mut().unwrap_or(&mut self.child);
        let at = Moment { job: self.job.as_ref(), suspended: &self.suspended, time };
        self.events.extend(level.mark(mark, at));
        // The next survey would say the same, but until then the line would seem to go on.
        self.job.take_if(|job| level.line().is_none() && job.group != self.holder);
    }

    fn follow_said(&mut self, said: Said, time: Instant) {
        match said {
            // A shell may name its directory in the middle of a line, as fish does after `cd`.
            Said::Directory { host: None, .. } => self.find_sender(|_, job| job.is_some(), time),
            Said::Directory { .. } => self.find_sender(|_, _| true, time),
            // A local command may set one of these for good.
            _ => self.find_sender(|_, job| job.is_some_and(|job| job.is_far), time),
        }
        self.top_mut().hear(said);
    }

    fn follow_seats(&mut self, seats: &[Seat], time: Instant) {
        let seated =
            self.inner.iter().zip(seats).take_while(|(level, seat)| level.owner().sits_in(seat));
        let kept = seated.count();
        let is_unseen = |level: &Level| level.owner().is_far() || level.owner().is_mute();
        if kept == seats.len() && self.inner.get(kept).is_none_or(is_unseen) {
            return;
        }
        // A shell's first prompt comes before it is seen, and was taken for somebody else's.
        let mut early = match (seats.get(kept), self.inner.get_mut(kept)) {
            (Some(Seat::Shell { .. }), None) if kept == 0 => Some(self.child.hand_over(time)),
            (Some(Seat::Shell { group, .. }), Some(far))
                if far.owner() == Owner::Far { job: *group } =>
            {
                Some(far.hand_over(time))
            }
            _ => None,
        };
        self.truncate(kept);
        for &seat in &seats[kept..] {
            let owner = match seat {
                Seat::Shell { id, group } => Owner::Shell { id, group },
                Seat::Pane(pane) => Owner::Pane { pane, client: self.holder },
            };
            let parked = self.parked.iter().position(|level| level.owner().sits_in(&seat));
            let level = match parked.map(|index| self.parked.remove(index)) {
                Some(level) => level.shown_again(time),
                None => early.take().unwrap_or(Level::new(owner, time)).owned_by(owner),
            };
            self.push(level);
        }
    }

    fn follow_hook(&mut self, shell: ShellId, hook: Hook, time: Instant) {
        let Some(index) = self.inner.iter().position(|level| level.owner().shell() == Some(shell))
        else {
            return;
        };
        let at = Moment { job: self.job.as_ref(), suspended: &self.suspended, time };
        let events = self.inner[index].hook(hook, at);
        // The shell has spoken, so it was not mute after all. Whatever else stood within it goes
        // with its job.
        if !events.is_empty() && self.inner.get(index + 1).is_some_and(|it| it.owner().is_mute()) {
            self.truncate(index + 1);
        }
        self.events.extend(events);
    }

    fn follow_job(&mut self, seen: Option<Job>, time: Instant) {
        let is_new = match (&mut self.job, seen) {
            (Some(known), Some(seen)) if known.group == seen.group => {
                // The same job may have a new name, as after `env` has become its command.
                *known = Job { since: known.since, ..seen };
                false
            }
            (known, seen) => {
                let level = self.inner.last_mut().unwrap_or(&mut self.child);
                std::mem::replace(known, seen).inspect(|ended| level.weigh(ended, time));
                true
            }
        };
        let Some(job) = &self.job else { return };
        // A far level's job is its local shell's.
        let level = self.inner.iter_mut().rfind(|level| !level.owner().is_far());
        self.events.extend(level.and_then(|level| level.see(job, is_new, time)));
    }

    fn follow_idle(&mut self, idle: Idle, time: Instant) {
        let level = self.inner.last_mut().unwrap_or(&mut self.child);
        self.events.extend(level.rest(idle, &self.suspended, time));
        if let Some(group) = level.owner().group().filter(|_| level.has_fallen_mute(idle, time)) {
            self.push(Level::new(Owner::Mute { group }, time));
        }
    }

    fn follow_directory(&mut self, directory: Option<PathBuf>) {
        let holder = self.holder;
        for level in self.inner.iter_mut().chain([&mut self.child]) {
            level.anchor_claim(directory.as_deref(), holder);
        }
        if std::mem::replace(&mut self.directory, directory) != self.directory {
            self.events.push(Event::DirectoryChanged);
        }
    }

    /// Whether the keys go to a pane of a multiplexer.
    pub fn is_in_pane(&self) -> bool {
        self.inner.iter().any(|level| level.owner().is_pane())
    }

    /// The group of the innermost shell, if its marks or hooks say that it runs a line.
    pub fn busy_shell(&self) -> Option<Group> {
        let shell = self.inner.iter().rfind(|level| level.owner().group().is_some())?;
        shell.owner().group().filter(|_| shell.line().is_some_and(|line| line.was_announced()))
    }

    /// When the innermost shell last marked the end of a line, or reported it.
    pub fn last_told_end(&self) -> Option<Instant> {
        let shell = self.inner.iter().rfind(|level| level.owner().shell().is_some());
        shell.unwrap_or(&self.child).last_told_end()
    }

    /// The arguments of the foreground's processes. None at a prompt.
    pub fn command(&self) -> Option<&str> {
        self.job.as_ref().map(|job| job.command.as_str())
    }

    /// The running line and when it began. A far shell that does not tell its line is still
    /// within the local one that leads there.
    fn running_line(&self) -> Option<(&str, Instant)> {
        let is_silent = |level: &&Level| {
            level.owner().is_far() && level.line().is_none_or(|line| line.typed().is_none())
        };
        let level = self.shown().find(|level| !is_silent(level))?;
        let line =
            level.line().filter(|line| line.typed().is_some() || level.owner().group().is_some());
        match line {
            Some(line) => Some((line.typed().or(self.command()).unwrap_or_default(), line.since())),
            None => self.job.as_ref().map(|job| (job.command.as_str(), job.since)),
        }
    }

    /// The line that is running, as it was typed. Where the shell does not tell, it is `command`.
    pub fn typed(&self) -> Option<&str> {
        self.running_line().map(|(typed, _)| typed)
    }

    pub fn running_since(&self) -> Option<Instant> {
        self.running_line().map(|(_, since)| since)
    }

    /// The status of the innermost shell's last line. None if that was stopped, or nobody told.
    pub fn exit_status(&self) -> Option<i32> {
        self.top().exit_status()
    }

    pub fn duration(&self) -> Option<Duration> {
        self.top().duration()
    }

    pub fn progress(&self) -> Option<Progress> {
        self.shown().find_map(|level| level.sayings().progress())
    }

    /// What programs have set with `SetUserVar`. An inner level's hide an outer one's.
    pub fn variables(&self) -> BTreeMap<&str, &str> {
        let levels = [&self.child].into_iter().chain(&self.inner);
        levels.flat_map(|level| level.sayings().variables()).collect()
    }

    /// The foreground's directory, as the system has it.
    pub fn directory(&self) -> Option<&Path> {
        self.directory.as_deref()
    }

    /// What a shell calls that directory, or one on the host that it names.
    pub fn claimed_directory(&self) -> Option<(Option<&str>, &Path)> {
        self.shown().find_map(|level| level.sayings().claim(self.directory(), self.holder))
    }
}
