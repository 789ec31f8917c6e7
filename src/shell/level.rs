//! One shell on the stack: its running line, how its last one went, and what it has said.
//!
//! A line is known from the best source that the shell offers. Its hooks' reports say whose they
//! are and when they were made, and no output can forge them. Marks come from any shell that sends
//! them, also through ssh. Looks at the foreground work with every shell, and give no status.

mod claim;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, Instant};

use super::line::{Job, Line, Outcome, Precedent, Source};
use super::{
    Ending, Event, Finished, Group, Hook, Idle, LineNumber, Mark, Said, Seat, ShellId, Typed,
};
use crate::output::Progress;
use claim::Claim;

/// A shell that sleeps this long after Enter or after a line's start has no more to do for it.
pub const SETTLING_TIME: Duration = Duration::from_millis(100);
/// Output chooses the names of these variables, so their number is bounded.
const MAX_VARIABLES: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// The session's child, until a shell is seen in it.
    Child,
    Shell {
        id: ShellId,
        group: Group,
    },
    /// A shell that is known only from what comes out of a job, such as ssh.
    Far {
        job: Group,
    },
    Pane {
        pane: Option<i32>,
        client: Option<Group>,
    },
    /// The shell below, which edits a line although it has told of no end. Its hooks may be gone,
    /// or it runs `read -e`.
    Mute {
        group: Group,
    },
}

/// Where a shell's own marks stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Marks {
    /// It has marked no start, and an end would count.
    NoStart,
    /// It has marked no start, and the end since the last Enter has come.
    NoStartEnded,
    Open,
    /// As `Open`, and Enter has been typed since, perhaps at a far prompt.
    OpenEntered,
    Closed,
}

/// The last reports of a shell's hooks that were followed.
#[derive(Clone, Copy, Debug, Default)]
struct Reported {
    started: LineNumber,
    ended: LineNumber,
    prompt: Option<u64>,
}

#[derive(Debug)]
pub struct Level {
    owner: Owner,
    /// A line that ended before this time is no news.
    watched_since: Instant,
    marks: Marks,
    /// None unless the hooks report, and so marks decide nothing.
    reported: Option<Reported>,
    /// The end of the running line as a mark had it, for when the hooks' report of it is missed.
    marked_end: Option<(Option<i32>, Instant)>,
    line: Option<Line>,
    outcome: Option<Outcome>,
    precedent: Option<Precedent>,
    /// When a mark or a report last ended a line.
    told_end: Option<Instant>,
    /// When Enter was typed at the prompt, or a line ended, if no prompt has been told of since.
    owes_prompt: Option<Instant>,
    claim: Option<Claim>,
    variables: BTreeMap<String, String>,
    progress: Option<Progress>,
}

impl Level {
    pub fn new(owner: Owner, now: Instant) -> Self {
        Self {
            owner,
            watched_since: now,
            marks: Marks::NoStart,
            reported: None,
            marked_end: None,
            line: None,
            outcome: None,
            precedent: None,
            told_end: None,
            owes_prompt: None,
            claim: None,
            variables: BTreeMap::new(),
            progress: None,
        }
    }

    pub fn owned_by(self, owner: Owner) -> Self {
        Self { owner, ..self }
    }

    pub fn shown_again(self, now: Instant) -> Self {
        Self { watched_since: now, ..self }
    }

    /// Gives all that it knows to the shell that it turns out to have been. The child keeps its
    /// variables, which a script may have set before it started that shell.
    pub fn hand_over(&mut self, now: Instant) -> Self {
        let mut known = std::mem::replace(self, Self::new(self.owner, now));
        if self.owner == Owner::Child {
            self.variables = std::mem::take(&mut known.variables);
        }
        known
    }

    pub fn owner(&self) -> Owner {
        self.owner
    }

    pub fn shell(&self) -> Option<ShellId> {
        if let Owner::Shell { id, .. } = self.owner { Some(id) } else { None }
    }

    /// The group of a shell that can be seen among the processes.
    pub fn group(&self) -> Option<Group> {
        match self.owner {
            Owner::Shell { group, .. } | Owner::Mute { group } => Some(group),
            _ => None,
        }
    }

    /// The job that must have the session's terminal for the keys to get here.
    pub fn reached_by(&self) -> Option<Group> {
        match self.owner {
            Owner::Far { job } => Some(job),
            Owner::Pane { client, .. } => client,
            _ => None,
        }
    }

    pub fn is_pane(&self) -> bool {
        matches!(self.owner, Owner::Pane { .. })
    }

    pub fn is_far_through(&self, job: Group) -> bool {
        self.owner == Owner::Far { job }
    }

    /// Whether no look could find it.
    pub fn is_unseated(&self) -> bool {
        matches!(self.owner, Owner::Far { .. } | Owner::Mute { .. })
    }

    pub fn sits_in(&self, seat: &Seat) -> bool {
        match (self.owner, *seat) {
            (Owner::Shell { id, .. }, Seat::Shell { id: seated, .. }) => id == seated,
            (Owner::Pane { pane, .. }, Seat::Pane(seated)) => pane == seated,
            _ => false,
        }
    }

    pub fn line(&self) -> Option<&Line> {
        self.line.as_ref()
    }

    pub fn outcome(&self) -> Option<Outcome> {
        self.outcome
    }

    pub fn last_told_end(&self) -> Option<Instant> {
        self.told_end
    }

    pub fn progress(&self) -> Option<Progress> {
        self.progress
    }

    pub fn variables(&self) -> impl Iterator<Item = (&str, &str)> {
        self.variables.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn claim(
        &self,
        actual: Option<&Path>,
        holder: Option<Group>,
    ) -> Option<(Option<&str>, &Path)> {
        self.claim.as_ref()?.if_current(actual, holder)
    }

    pub fn anchor_claim(&mut self, actual: Option<&Path>, holder: Option<Group>) {
        self.claim.iter_mut().for_each(|claim| claim.anchor(actual, holder));
    }

    pub fn hear(&mut self, said: Said) {
        match said {
            Said::Directory { host, path } => self.claim = Some(Claim::new(host, path)),
            Said::Progress(progress) => self.progress = Some(progress),
            Said::Variable { name, value } if value.is_empty() => {
                drop(self.variables.remove(&name))
            }
            Said::Variable { name, value } => {
                if self.variables.len() < MAX_VARIABLES || self.variables.contains_key(&name) {
                    self.variables.insert(name, value);
                }
            }
        }
    }

    pub fn enter(&mut self, time: Instant) {
        match self.marks {
            Marks::Open => self.marks = Marks::OpenEntered,
            Marks::NoStartEnded => self.marks = Marks::NoStart,
            _ => {}
        }
        if self.line.is_none() && self.reported.is_none() {
            self.owes_prompt = Some(time + SETTLING_TIME);
        }
    }

    /// Whether a mark that is read while a job has the terminal is that job's. The shell's own are
    /// often read that late. `is_job_known` if a look saw the job before the mark came.
    pub fn is_others_mark(&self, mark: &Mark, is_job_known: bool) -> bool {
        is_job_known
            || match mark {
                Mark::Prompt => self.marks != Marks::Closed,
                Mark::Start(_) => self.marks == Marks::OpenEntered,
                Mark::End(_) => false,
            }
    }

    pub fn mark(
        &mut self,
        mark: Mark,
        job: Option<&Job>,
        suspended: &[Group],
        time: Instant,
    ) -> Option<Event> {
        let is_open = matches!(self.marks, Marks::Open | Marks::OpenEntered);
        let status = match mark {
            // Two tools mark the same start, unless Enter has begun another line in between.
            Mark::Start(typed) => {
                let is_repeated = std::mem::replace(&mut self.marks, Marks::Open) == Marks::Open;
                if self.reported.is_some() {
                    self.marked_end.take_if(|_| self.line.is_none());
                    return None;
                }
                self.line.take_if(|line| line.was_announced() && !is_repeated);
                return self.start(Source::Mark, typed, suspended, time);
            }
            // kitty's script for bash marks no ends, and its next prompt stands for one.
            Mark::Prompt if is_open => None,
            Mark::End(status) if is_open || self.marks == Marks::NoStart => status,
            Mark::Prompt => return None,
            Mark::End(status) => {
                let untold = self.outcome.filter(|outcome| outcome.ending() == Ending::Untold);
                if let (Some(outcome), Some(status), None) = (untold, status, self.reported) {
                    self.outcome = Some(Outcome::new(Ending::exited(status), outcome.duration()));
                }
                return None;
            }
        };
        self.marks = if is_open { Marks::Closed } else { Marks::NoStartEnded };
        self.progress = None;
        if self.reported.is_some() {
            self.marked_end.get_or_insert((status, time));
            return None;
        }
        let ending = status.map_or(Ending::Untold, Ending::exited);
        let ending = if ending.looks_stopped() { Ending::Stopped } else { ending };
        let event = self.finish_told(ending, job, suspended, time);
        self.watched_since = time;
        event
    }

    pub fn hook(
        &mut self,
        hook: Hook,
        job: Option<&Job>,
        suspended: &[Group],
        time: Instant,
    ) -> Vec<Event> {
        let mut reported = self.reported.unwrap_or_default();
        let mut events = Vec::new();
        match hook {
            Hook::Lost => {
                if self.reported.take().is_some() && self.line.is_none() {
                    // From here on only marks can keep the status true.
                    let marked = self.marked_end.take().and_then(|(status, _)| status);
                    let kept = self.outcome.filter(|_| self.marks != Marks::NoStart);
                    let is_other =
                        |status: &i32| kept.is_none_or(|it| it.ending().status() != Some(*status));
                    self.outcome = marked
                        .filter(is_other)
                        .map(|it| Outcome::new(Ending::exited(it), None))
                        .or(kept);
                }
                return events;
            }
            Hook::Started(number, typed) if number != reported.started => {
                reported.started = number;
                events.extend(self.finish_missed(number, job, suspended, time));
                events.extend(self.start(Source::Hook(number), typed, suspended, time));
            }
            Hook::Ended(number, status) if number != reported.ended => {
                reported.ended = number;
                events.extend(self.finish_missed(number, job, suspended, time));
                let ending = Ending::exited(status);
                let is_stopped = ending.looks_stopped() && !suspended.is_empty();
                let ending = if is_stopped { Ending::Stopped } else { ending };
                self.progress = None;
                events.extend(self.finish_told(ending, job, suspended, time));
            }
            Hook::Prompt { serial, named, actual } if Some(serial) != reported.prompt => {
                reported.prompt = Some(serial);
                if !self.line.as_ref().is_some_and(Line::was_announced) {
                    self.claim = Some(Claim::about(named, actual));
                    self.owes_prompt = None;
                    events.push(Event::Prompt);
                }
            }
            _ => {}
        }
        self.reported = Some(reported);
        events
    }

    /// Ends a line whose report of its end was replaced before it was read, by a line typed ahead.
    fn finish_missed(
        &mut self,
        reported: LineNumber,
        job: Option<&Job>,
        suspended: &[Group],
        time: Instant,
    ) -> Option<Event> {
        let Source::Hook(running) = self.line.as_ref()?.source() else { return None };
        (running != reported).then(|| self.finish_by_mark(job, suspended, time))?
    }

    fn finish_by_mark(
        &mut self,
        job: Option<&Job>,
        suspended: &[Group],
        time: Instant,
    ) -> Option<Event> {
        let (status, end) = self.marked_end.unwrap_or((None, time));
        self.finish_told(status.map_or(Ending::Untold, Ending::exited), job, suspended, end)
    }

    fn start(
        &mut self,
        source: Source,
        typed: Typed,
        suspended: &[Group],
        time: Instant,
    ) -> Option<Event> {
        self.marked_end.take_if(|(_, end)| *end < time);
        match &mut self.line {
            Some(line) => {
                line.retell(source, typed, time);
                None
            }
            None => {
                self.line = Some(Line::new(source, typed, suspended, time));
                Some(Event::Started)
            }
        }
    }

    /// Ends the line on the shell's own word, which is also all that a line with no start leaves.
    fn finish_told(
        &mut self,
        ending: Ending,
        job: Option<&Job>,
        suspended: &[Group],
        time: Instant,
    ) -> Option<Event> {
        job.inspect(|job| self.weigh(job, time));
        let line = self.line.as_ref();
        let duration = line.map(|line| time.saturating_duration_since(line.since()));
        let is_stopped = line.is_some_and(|line| line.has_stopped_job(suspended));
        let ending = if is_stopped { Ending::Stopped } else { ending };
        (self.outcome, self.told_end) = (Some(Outcome::new(ending, duration)), Some(time));
        self.finish(ending, time)
    }

    fn finish(&mut self, ending: Ending, time: Instant) -> Option<Event> {
        (self.marked_end, self.owes_prompt) = (None, Some(time));
        let line = self.line.take()?;
        self.precedent = line.precedent().or(self.precedent.take());
        let duration = time.saturating_duration_since(line.since());
        (time >= self.watched_since).then(|| match ending {
            Ending::Stopped => Event::Stopped,
            _ => Event::Finished(Finished::new(line.name(), ending.status(), duration)),
        })
    }

    pub fn weigh(&mut self, job: &Job, end: Instant) {
        self.line.iter_mut().for_each(|line| line.weigh(job, end));
    }

    /// Takes a sight of a job, which starts a line if the shell has told of none.
    pub fn see(&mut self, job: &Job, is_new: bool, time: Instant) -> Option<Event> {
        // A look takes a while, and its job may have ended meanwhile.
        let is_over = self.told_end.is_some_and(|end| time <= end);
        let starts = is_new && !is_over && self.line.is_none() && self.group().is_some();
        let event = starts.then(|| self.start(Source::Look, Typed::Untold, &[], time)).flatten();
        if let Some(line) = self.line.as_mut().filter(|_| !is_over) {
            line.see(job, self.precedent.as_ref());
        }
        event
    }

    /// Takes a sight of the shell with no job.
    pub fn rest(&mut self, idle: Idle, suspended: &[Group], time: Instant) -> Vec<Event> {
        let mut events = Vec::new();
        if let Some(line) = &self.line {
            let is_stopped = line.has_stopped_job(suspended);
            let is_settled = line.since() + SETTLING_TIME <= time;
            match (line.source(), idle) {
                (_, Idle::Working) => {}
                (Source::Look, _) if line.since() < time => {
                    let ending = if is_stopped { Ending::Stopped } else { Ending::Untold };
                    events.extend(self.finish(ending, time));
                }
                (Source::Hook(_), Idle::Editing)
                    if self.marked_end.is_some_and(|it| it.1 < time) =>
                {
                    events.extend(self.finish_by_mark(None, suspended, time));
                }
                // A start with no end may be stray output, in a shell that sends no marks.
                (Source::Mark, _)
                    if self.told_end.is_none() && is_settled && idle == Idle::Editing =>
                {
                    events.extend(self.finish(Ending::Untold, time));
                }
                _ => {}
            }
        }
        let is_due = |due: &mut Instant| *due <= time && idle != Idle::Working;
        if self.line.is_none() && self.owes_prompt.take_if(is_due).is_some() {
            events.push(Event::Prompt);
        }
        events
    }

    pub fn has_fallen_mute(&self, idle: Idle, time: Instant) -> bool {
        let is_overdue = |line: &Line| line.was_announced() && line.since() + SETTLING_TIME <= time;
        idle == Idle::Editing
            && self.marked_end.is_none()
            && self.line.as_ref().is_some_and(is_overdue)
    }
}
