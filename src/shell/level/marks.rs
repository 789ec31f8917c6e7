//! Where one shell's marks of OSC 133 stand. They are followed also while its reports decide,
//! since those can stop in the middle of any line.
//!
//! Marks come through the terminal and reports through files, so either may be seen first. Nor do
//! their times tell which was made first: a mark has that of the turn in which it was read, which
//! may have begun before it was written. So an end is paired with a line by its place among the
//! marks, and never by its time.

use std::time::Instant;

use crate::shell::{Ending, Mark, Typed};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    /// The shell has marked no start, and an end would count.
    #[default]
    NoStart,
    /// The shell has marked no start, and the end since the last Enter has come.
    NoStartEnded,
    Open,
    /// As `Open`, and Enter has been typed since, perhaps at a far prompt.
    OpenEntered,
    Closed,
}

/// The end of a line, as a mark had it.
#[derive(Clone, Copy, Debug)]
pub struct End {
    status: Option<i32>,
    time: Instant,
}

impl End {
    pub fn ending(self) -> Ending {
        let ending = self.status.map_or(Ending::Untold, Ending::exited);
        if ending.seems_stopped() { Ending::Stopped } else { ending }
    }

    pub fn time(self) -> Instant {
        self.time
    }
}

/// Whether the last end may be that of a line which a report announces, before it or after.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Pairing {
    #[default]
    Over,
    Possible,
    /// As `Possible`, and it has given an event, which the report must not repeat.
    Told,
}

/// What a mark amounts to.
pub enum Step {
    /// A start `is_repeated` if two tools mark it, with no Enter in between to begin another line.
    Start {
        typed: Typed,
        is_repeated: bool,
    },
    End(End),
    /// A second tool has given the status that the first left out.
    Status(End),
}

#[derive(Debug, Default)]
pub struct Marks {
    state: State,
    start: Option<(Typed, Instant)>,
    end: Option<End>,
    pairing: Pairing,
}

impl Marks {
    /// Follows a mark, and returns what it amounts to. None for a mark that adds nothing.
    pub fn take(&mut self, mark: Mark, time: Instant) -> Option<Step> {
        let is_open = matches!(self.state, State::Open | State::OpenEntered);
        let status = match mark {
            Mark::Start(typed) => {
                let is_repeated = std::mem::replace(&mut self.state, State::Open) == State::Open;
                (self.start, self.pairing) = (Some((typed.clone(), time)), Pairing::Over);
                return Some(Step::Start { typed, is_repeated });
            }
            // kitty's script for bash marks no ends, and its next prompt stands for one.
            Mark::Prompt if is_open => None,
            Mark::End(status) if is_open || self.state == State::NoStart => status,
            Mark::Prompt => return None,
            Mark::End(status) => {
                let end = self.end.as_mut().filter(|end| end.status.is_none())?;
                end.status = Some(status?);
                return Some(Step::Status(*end));
            }
        };
        let end = End { status, time };
        self.state = if is_open { State::Closed } else { State::NoStartEnded };
        (self.start, self.end, self.pairing) = (None, Some(end), Pairing::Possible);
        Some(Step::End(end))
    }

    pub fn enter(&mut self) {
        match self.state {
            State::Open => self.state = State::OpenEntered,
            State::NoStartEnded => self.state = State::NoStart,
            _ => {}
        }
    }

    /// Whether this shell would not send that mark next.
    pub fn is_out_of_turn(&self, mark: &Mark) -> bool {
        match mark {
            Mark::Prompt => self.state != State::Closed,
            Mark::Start(_) => self.state == State::OpenEntered,
            Mark::End(_) => false,
        }
    }

    /// The start that no end has followed.
    pub fn open_start(&self) -> Option<(Typed, Instant)> {
        self.start.clone()
    }

    pub fn last_end(&self) -> Option<End> {
        self.end
    }

    /// The last end, while it may be that of a line which a report announces.
    pub fn unpaired_end(&self) -> Option<End> {
        self.end.filter(|_| self.pairing != Pairing::Over)
    }

    pub fn has_told_end(&self) -> bool {
        self.pairing == Pairing::Told
    }

    pub fn note_told_end(&mut self) {
        self.pairing = Pairing::Told;
    }

    /// Takes a survey that has found no line. A start is reported before its end is marked, so a
    /// line that is reported from now on is a later one than any whose end was read by then.
    pub fn note_no_line(&mut self, survey: Instant) {
        if self.end.is_some_and(|end| end.time < survey) {
            self.pairing = Pairing::Over;
        }
    }
}
