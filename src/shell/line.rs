//! A line of commands while it runs, and the jobs that are seen of it.

use std::time::{Duration, Instant};

use super::words::{self, Kind};
use super::{Group, Job, LineNumber, Typed};

/// What has told of a line's start, and so can be counted on for its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Survey,
    Mark,
    Hook(LineNumber),
}

/// A line's text and the first job of it that was seen, by which its repetition is known.
#[derive(Debug)]
pub struct Precedent {
    typed: String,
    command: String,
}

#[derive(Clone, Debug)]
pub struct CommandLine {
    source: Source,
    typed: Typed,
    since: Instant,
    first_command: Option<String>,
    last_job: Option<Group>,
    longest: Option<(Duration, String)>,
    /// The jobs that were stopped already when it started.
    stopped_before: Vec<Group>,
}

impl CommandLine {
    pub fn new(source: Source, typed: Typed, suspended: &[Group], since: Instant) -> Self {
        let (first_command, last_job, longest) = (None, None, None);
        let stopped_before = suspended.into();
        Self { source, typed, since, first_command, last_job, longest, stopped_before }
    }

    /// Takes a better account of the start of this same line.
    pub fn retell(&mut self, source: Source, typed: Typed, since: Instant) {
        (self.source, self.since) = (source, since.min(self.since));
        if typed != Typed::Untold {
            self.typed = typed;
        }
    }

    pub fn source(&self) -> Source {
        self.source
    }

    pub fn was_announced(&self) -> bool {
        self.source != Source::Survey
    }

    pub fn since(&self) -> Instant {
        self.since
    }

    pub fn typed(&self) -> Option<&str> {
        if let Typed::Told(text) = &self.typed { Some(text) } else { None }
    }

    /// Notes a job of this line. One that fits a recalled text shows that the text is this line's.
    pub fn see(&mut self, job: &Job, precedent: Option<&Precedent>) {
        self.last_job = job.group;
        self.first_command.get_or_insert_with(|| job.command.clone());
        if let Typed::Recalled(text) = &mut self.typed {
            let repeats =
                precedent.is_some_and(|it| it.typed == *text && it.command == job.command);
            if repeats || has_words_of(text, &job.command) {
                self.typed = Typed::Told(std::mem::take(text));
            }
        }
    }

    /// Notes how long a job ran. The longest names a line whose text is not known.
    pub fn weigh(&mut self, job: &Job, end: Instant) {
        let time = end.saturating_duration_since(job.since);
        self.longest = self.longest.take().max(Some((time, job.command.clone())));
    }

    pub fn precedent(&self) -> Option<Precedent> {
        Some(Precedent { typed: self.typed()?.into(), command: self.first_command.clone()? })
    }

    /// Whether the line left a job stopped. fish then keeps the old status, and Nushell gives 0.
    pub fn has_stopped_job(&self, suspended: &[Group]) -> bool {
        match self.last_job {
            Some(job) => suspended.contains(&job),
            None => suspended.iter().any(|job| !self.stopped_before.contains(job)),
        }
    }

    pub fn name(self) -> String {
        match self.typed {
            Typed::Told(text) => text,
            _ => self.longest.unwrap_or_default().1,
        }
    }
}

/// Whether each word of a job's command stands in a line. A program is known by its last part.
fn has_words_of(line: &str, command: &str) -> bool {
    let words = |text| {
        let words = words::split(text).filter(|token| token.kind() == Kind::Word);
        words.map(|word| word.unquoted().rsplit('/').next().unwrap_or_default().to_owned())
    };
    let typed: std::collections::BTreeSet<String> = words(line).collect();
    words(command).all(|word| typed.contains(&word))
}
