//! One shell on the stack: its running line, and how its last one went.
//!
//! A line is known from the best source that the shell offers. Its hooks' reports say whose they
//! are and when they were made, and no output can forge them. Marks come from any shell that sends
//! them, also through ssh. Surveys of the foreground work with every shell, and give no status.

mod marks;
mod sayings;

use std::path::Path;
use std::time::{Duration, Instant};

use super::line::{CommandLine, Precedent, Source};
use super::owner::Owner;
use super::{
    Ending, Event, Finished, Group, Hook, Idle, Job, LineNumber, Mark, Moment, Said, Typed,
};
use marks::{End, Marks, Step};
use sayings::Sayings;

/// A shell that sleeps this long after Enter or after a line's start has no more to do for it.
const SETTLING_TIME: Duration = Duration::from_millis(100);

/// How a shell's last line went.
#[derive(Clone, Copy, Debug)]
struct Outcome {
    ending: Ending,
    duration: Option<Duration>,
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
    /// A line that ended before this time gives no event, since nobody was watching it.
    watched_since: Instant,
    marks: Marks,
    reported: Reported,
    /// While the hooks' reports arrive, marks decide nothing.
    follows_reports: bool,
    /// The first end that was marked during the line, for when later lines overtake its report.
    first_end: Option<End>,
    line: Option<CommandLine>,
    outcome: Option<Outcome>,
    precedent: Option<Precedent>,
    /// When a mark or a report last ended a line.
    told_end: Option<Instant>,
    /// When Enter was typed at the prompt, or a line ended, if no prompt has been told of since.
    owes_prompt: Option<Instant>,
    sayings: Sayings,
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
            sayings: Sayings::default(),
        }
    }

    pub fn owned_by(self, owner: Owner) -> Self {
        Self { owner, ..self }
    }

    pub fn shown_again(self, now: Instant) -> Self {
        Self { watched_since: now, ..self }
    }

    /// Returns all that this level knows, for the shell that it turns out to have been. The child
    /// keeps its variables, which a script may have set before it started that shell.
    pub fn hand_over(&mut self, now: Instant) -> Self {
        let mut known = std::mem::replace(self, Self::new(self.owner, now));
        if self.owner == Owner::Child {
            self.sayings.take_variables_of(&mut known.sayings);
        }
        known
    }

    pub fn owner(&self) -> Owner {
        self.owner
    }

    pub fn line(&self) -> Option<&CommandLine> {
        self.line.as_ref()
    }

    pub fn exit_status(&self) -> Option<i32> {
        self.outcome?.ending.status()
    }

    pub fn duration(&self) -> Option<Duration> {
        self.outcome?.duration
    }

    pub fn last_told_end(&self) -> Option<Instant> {
        self.told_end
    }

    pub fn sayings(&self) -> &Sayings {
        &self.sayings
    }

    pub fn anchor_claim(&mut self, actual: Option<&Path>, holder: Option<Group>) {
        self.sayings.anchor_claim(actual, holder);
    }

    pub fn hear(&mut self, said: Said) {
        self.sayings.hear(said);
    }

    pub fn enter(&mut self, time: Instant) {
        self.marks.enter();
        self.sayings.note_start();
        if self.line.is_none() && !self.follows_reports {
            self.owes_prompt = Some(time + SETTLING_TIME);
        }
    }

    /// Whether a mark that is read while a job has the terminal is that job's. The shell's own are
    /// often read that late. `is_job_known` if a survey saw the job before the mark came.
    pub fn is_others_mark(&self, mark: &Mark, is_job_known: bool) -> bool {
        is_job_known || self.marks.is_out_of_turn(mark)
    }

    pub fn mark(&mut self, mark: Mark, at: Moment) -> Option<Event> {
        if matches!(mark, Mark::Start(_)) {
            self.sayings.note_start();
        }
        match self.marks.take(mark, at.time)? {
            Step::End(end) if self.follows_reports => {
                self.sayings.end_progress();
                self.first_end = self.first_end.or(self.line.as_ref().map(|_| end));
                None
            }
            _ if self.follows_reports => None,
            Step::Start { typed, is_repeated } => {
                self.line.take_if(|line| line.was_announced() && !is_repeated);
                self.start(Source::Mark, typed, at)
            }
            Step::End(end) => {
                self.sayings.end_progress();
                let event = self.finish_told(end.ending(), at);
                event.iter().for_each(|_| self.marks.note_told_end());
                self.watched_since = at.time;
                event
            }
            Step::Status(end) => {
                let untold = self.outcome.filter(|outcome| outcome.ending == Ending::Untold);
                self.outcome = Some(Outcome { ending: end.ending(), ..untold? });
                None
            }
        }
    }

    pub fn hook(&mut self, hook: Hook, at: Moment) -> Vec<Event> {
        let mut events = Vec::new();
        match hook {
            Hook::Lost => {
                self.reported = Reported::default();
                return if self.follows_reports { self.turn_to_marks(at) } else { events };
            }
            Hook::Started(number, typed) if number != self.reported.started => {
                self.reported.started = number;
                events.extend(self.finish_missed(number, at));
                events.extend(self.start(Source::Hook(number), typed, at));
            }
            Hook::Ended(number, status) if number != self.reported.ended => {
                self.reported.ended = number;
                events.extend(self.finish_missed(number, at));
                let ending = Ending::exited(status);
                let is_stopped = ending.seems_stopped() && !at.suspended.is_empty();
                let ending = if is_stopped { Ending::Stopped } else { ending };
                self.sayings.end_progress();
                match self
                    .outcome
                    .filter(|_| self.line.is_none() && number == self.reported.started)
                {
                    // Its mark has ended this line already, and only the status can be bettered.
                    Some(marked) if marked.ending == Ending::Stopped => {}
                    Some(marked) => self.outcome = Some(Outcome { ending, ..marked }),
                    None => events.extend(self.finish_told(ending, at)),
                }
            }
            Hook::Prompt { serial, named, actual } if Some(serial) != self.reported.prompt => {
                self.reported.prompt = Some(serial);
                if !self.line.as_ref().is_some_and(CommandLine::was_announced) {
                    // `actual` is read after the report, when a marked line may have left it.
                    if self.marks.open_start().is_none() {
                        self.sayings.name_directory(named, actual);
                    }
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
    fn turn_to_marks(&mut self, at: Moment) -> Vec<Event> {
        self.follows_reports = false;
        let mut events = Vec::new();
        let is_announced = self.line.as_ref().is_some_and(CommandLine::was_announced);
        if let Some(end) = self.marks.unpaired_end().or(self.first_end).filter(|_| is_announced) {
            events.extend(self.finish_told(end.ending(), Moment { time: end.time(), ..at }));
        }
        let marked = self.marks.last_end().map(End::ending);
        let holds = |outcome: &Outcome| match outcome.ending {
            // fish and Nushell mark a line that was stopped with an ordinary status.
            Ending::Stopped if is_announced => true,
            ending => Some(ending) == marked,
        };
        self.outcome =
            self.outcome.filter(holds).or(marked.map(|ending| Outcome { ending, duration: None }));
        if let Some((typed, since)) = self.marks.open_start() {
            // The last line that was reported need not be the one that runs.
            let reported = self.line.take_if(|line| matches!(line.source(), Source::Hook(_)));
            let started = self.start(Source::Mark, typed, Moment { time: since, ..at });
            events.extend(started.filter(|_| reported.is_none()));
        }
        events
    }

    /// Ends a line whose report of its end was replaced before it was read, by a line typed ahead.
    fn finish_missed(&mut self, reported: LineNumber, at: Moment) -> Option<Event> {
        let Source::Hook(running) = self.line.as_ref()?.source() else { return None };
        let (ending, time) =
            self.first_end.map_or((Ending::Untold, at.time), |end| (end.ending(), end.time()));
        (running != reported).then(|| self.finish_told(ending, Moment { time, ..at }))?
    }

    fn start(&mut self, source: Source, typed: Typed, at: Moment) -> Option<Event> {
        match &mut self.line {
            Some(line) => {
                line.retell(source, typed, at.time);
                None
            }
            None => {
                self.line = Some(CommandLine::new(source, typed, at.suspended, at.time));
                self.first_end = None;
                Some(Event::Started)
            }
        }
    }

    /// Ends the line on the shell's own word, which is also all that a line with no start leaves.
    fn finish_told(&mut self, ending: Ending, at: Moment) -> Option<Event> {
        at.job.inspect(|job| self.weigh(job, at.time));
        let line = self.line.as_ref();
        let duration = line.map(|line| at.time.saturating_duration_since(line.since()));
        let is_stopped = line.is_some_and(|line| line.has_stopped_job(at.suspended));
        let ending = if is_stopped { Ending::Stopped } else { ending };
        (self.outcome, self.told_end) = (Some(Outcome { ending, duration }), Some(at.time));
        self.finish(ending, at.time)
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

    /// Takes a job that a survey has found, which starts a line if the shell has told of none.
    pub fn see(&mut self, job: &Job, is_new: bool, time: Instant) -> Option<Event> {
        // A survey takes a while, and its job may have ended meanwhile.
        let is_over = self.told_end.is_some_and(|end| time <= end);
        let starts = is_new && !is_over && self.line.is_none() && self.owner.group().is_some();
        let at = Moment { job: None, suspended: &[], time };
        let event = starts.then(|| self.start(Source::Survey, Typed::Untold, at)).flatten();
        if let Some(line) = self.line.as_mut().filter(|_| !is_over) {
            line.see(job, self.precedent.as_ref());
        }
        event
    }

    /// Takes a survey that has found the shell with no job, which may end a line or show a prompt.
    pub fn rest(&mut self, idle: Idle, suspended: &[Group], time: Instant) -> Vec<Event> {
        let mut events = Vec::new();
        if let Some(line) = &self.line {
            let is_stopped = line.has_stopped_job(suspended);
            let is_settled = line.since() + SETTLING_TIME <= time;
            match (line.source(), idle) {
                (_, Idle::Working) => {}
                (Source::Survey, _) if line.since() < time => {
                    let ending = if is_stopped { Ending::Stopped } else { Ending::Untold };
                    events.extend(self.finish(ending, time));
                }
                // The shell is back in its editor, and no report of the end has come.
                (Source::Hook(_) | Source::Mark, Idle::Editing)
                    if self.marks.unpaired_end().is_some_and(|end| end.time() < time) =>
                {
                    events.extend(self.turn_to_marks(Moment { job: None, suspended, time }));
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

    /// Whether the shell is back in its editor with no word of its line's end. See `Owner::Mute`.
    pub fn has_fallen_mute(&self, idle: Idle, time: Instant) -> bool {
        let is_overdue =
            |line: &CommandLine| line.was_announced() && line.since() + SETTLING_TIME <= time;
        // A survey takes a while, and another line may have started meanwhile.
        idle == Idle::Editing
            && self.marks.open_start().is_none_or(|(_, since)| since < time)
            && self.marks.unpaired_end().is_none()
            && self.line.as_ref().is_some_and(is_overdue)
    }
}
