//! One shell on the stack: its running line, how its last one went, and what it has said.
//!
//! A line is known from the best source that the shell offers. Its hooks' reports say whose they
//! are and when they were made, and no output can forge them. Marks come from any shell that sends
//! them, also through ssh. Looks at the foreground work with every shell, and give no status.

mod claim;
mod marks;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, Instant};

use super::line::{Job, Line, Outcome, Precedent, Source};
use super::{
    Ending, Event, Finished, Group, Hook, Idle, LineNumber, Mark, Said, Seat, ShellId, Typed,
};
use crate::output::Progress;
use claim::Claim;
use marks::{End, Marks, Step};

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
    reported: Reported,
    /// While the hooks' reports arrive, marks decide nothing.
    follows_reports: bool,
    /// The first end that was marked during the line, for when later lines overtake its report.
    first_end: Option<End>,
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
            marks: Marks::default(),
            reported: Reported::default(),
            follows_reports: false,
            first_end: None,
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
        self.marks.enter();
        if self.line.is_none() && !self.follows_reports {
            self.owes_prompt = Some(time + SETTLING_TIME);
        }
    }

    /// Whether a mark that is read while a job has the terminal is that job's. The shell's own are
    /// often read that late. `is_job_known` if a look saw the job before the mark came.
    pub fn is_others_mark(&self, mark: &Mark, is_job_known: bool) -> bool {
        is_job_known || self.marks.is_out_of_turn(mark)
    }

    pub fn mark(
        &mut self,
        mark: Mark,
        job: Option<&Job>,
        suspended: &[Group],
        time: Instant,
    ) -> Option<Event> {
        match self.marks.take(mark, time)? {
            Step::End(end) if self.follows_reports => {
                self.progress = None;
                self.first_end = self.first_end.or(self.line.as_ref().map(|_| end));
                None
            }
            _ if self.follows_reports => None,
            Step::Start { typed, is_repeated } => {
                self.line.take_if(|line| line.was_announced() && !is_repeated);
                self.start(Source::Mark, typed, suspended, time)
            }
            Step::End(end) => {
                self.progress = None;
                let event = self.finish_told(end.ending(), job, suspended, time);
                event.iter().for_each(|_| self.marks.note_told_end());
                self.watched_since = time;
                event
            }
            Step::Status(end) => {
                let untold = self.outcome.filter(|outcome| outcome.ending() == Ending::Untold);
                self.outcome = Some(Outcome::new(end.ending(), untold?.duration()));
                None
            }
        }
    }

    pub fn hook(
        &mut self,
        hook: Hook,
        job: Option<&Job>,
        suspended: &[Group],
        time: Instant,
    ) -> Vec<Event> {
        let mut events = Vec::new();
        match hook {
            Hook::Lost => {
                self.reported = Reported::default();
                return if self.follows_reports {
                    self.turn_to_marks(job, suspended)
                } else {
                    events
                };
            }
            Hook::Started(number, typed) if number != self.reported.started => {
                self.reported.started = number;
                events.extend(self.finish_missed(number, job, suspended, time));
                events.extend(self.start(Source::Hook(number), typed, suspended, time));
            }
            Hook::Ended(number, status) if number != self.reported.ended => {
                self.reported.ended = number;
                events.extend(self.finish_missed(number, job, suspended, time));
                let ending = Ending::exited(status);
                let is_stopped = ending.looks_stopped() && !suspended.is_empty();
                let ending = if is_stopped { Ending::Stopped } else { ending };
                self.progress = None;
                match self
                    .outcome
                    .filter(|_| self.line.is_none() && number == self.reported.started)
                {
                    // Its mark has ended this line already, and only the status can be bettered.
                    Some(marked) if marked.ending() == Ending::Stopped => {}
                    Some(marked) => self.outcome = Some(Outcome::new(ending, marked.duration())),
                    None => events.extend(self.finish_told(ending, job, suspended, time)),
                }
            }
            Hook::Prompt { serial, named, actual } if Some(serial) != self.reported.prompt => {
                self.reported.prompt = Some(serial);
                if !self.line.as_ref().is_some_and(Line::was_announced) {
                    self.claim = Some(Claim::about(named, actual));
                    self.owes_prompt = None;
                    events.push(Event::Prompt);
                }
            }
            _ => return events,
        }
        self.follows_reports = true;
        events
    }

    /// The reports have stopped, so the line and the status become what the marks alone would have
    /// made them. Marks that are still on their way then put right whatever this takes amiss.
    fn turn_to_marks(&mut self, job: Option<&Job>, suspended: &[Group]) -> Vec<Event> {
        self.follows_reports = false;
        let mut events = Vec::new();
        let is_announced = self.line.as_ref().is_some_and(Line::was_announced);
        if let Some(end) = self.marks.unpaired_end().or(self.first_end).filter(|_| is_announced) {
            events.extend(self.finish_told(end.ending(), job, suspended, end.time()));
        }
        let marked = self.marks.last_end().map(End::ending);
        let holds = |outcome: &Outcome| match outcome.ending() {
            // fish and Nushell mark a line that was stopped with an ordinary status.
            Ending::Stopped if is_announced => true,
            ending => Some(ending) == marked,
        };
        self.outcome = self.outcome.filter(holds).or(marked.map(|it| Outcome::new(it, None)));
        if let Some((typed, since)) = self.marks.open_start() {
            // The last line that was reported need not be the one that runs.
            let reported = self.line.take_if(|line| matches!(line.source(), Source::Hook(_)));
            let started = self.start(Source::Mark, typed, suspended, since);
            events.extend(started.filter(|_| reported.is_none()));
        }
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
        let (ending, end) =
            self.first_end.map_or((Ending::Untold, time), |end| (end.ending(), end.time()));
        (running != reported).then(|| self.finish_told(ending, job, suspended, end))?
    }

    fn start(
        &mut self,
        source: Source,
        typed: Typed,
        suspended: &[Group],
        time: Instant,
    ) -> Option<Event> {
        match &mut self.line {
            Some(line) => {
                line.retell(source, typed, time);
                None
            }
            None => {
                self.line = Some(Line::new(source, typed, suspended, time));
                self.first_end = None;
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
        self.owes_prompt = Some(time);
        let line = self.line.take()?;
        self.precedent = line.precedent().or(self.precedent.take());
        let duration = time.saturating_duration_since(line.since());
        let is_told = line.was_announced() && self.marks.has_told_end();
        (time >= self.watched_since && !is_told).then(|| match ending {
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
                // The shell is back in its editor, and no report of the end has come.
                (Source::Hook(_) | Source::Mark, Idle::Editing)
                    if self.marks.unpaired_end().is_some_and(|end| end.time() < time) =>
                {
                    events.extend(self.turn_to_marks(None, suspended));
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
        if self.line.is_none() {
            self.marks.note_no_line(time);
        }
        let is_due = |due: &mut Instant| *due <= time && idle != Idle::Working;
        if self.line.is_none() && self.owes_prompt.take_if(is_due).is_some() {
            events.push(Event::Prompt);
        }
        events
    }

    pub fn has_fallen_mute(&self, idle: Idle, time: Instant) -> bool {
        let is_overdue = |line: &Line| line.was_announced() && line.since() + SETTLING_TIME <= time;
        // A look takes a while, and another line may have started meanwhile.
        idle == Idle::Editing
            && self.marks.open_start().is_none_or(|(_, since)| since < time)
            && self.marks.unpaired_end().is_none()
            && self.line.as_ref().is_some_and(is_overdue)
    }
}
