//! The questions that the terminal has been sent and has not answered, and who asked each.
//!
//! Answers come in the order of the questions. So the child and ripbar can ask the same thing at
//! once, and each gets its own answer.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::answer::{self, Reading};
use crate::curses::Point;
use crate::terminals::Topic;

/// How long an answer counts as on its way. A later answer to ripbar is still kept from the child.
const ANSWER_DUE: Duration = Duration::from_secs(4);
const MAX_QUERIES: usize = 1024;

/// Tells one of ripbar's own queries from the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ticket(pub u32);

/// A question that has gone to the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    /// ripbar's request for the cursor's position.
    Own(Ticket),
    /// The child's request for the cursor's position, which is to be counted from `origin`.
    Child { origin: Point },
    /// ripbar's question about the terminal, which may go unanswered. An `Own` always follows, and
    /// its answer ends the wait.
    About(Topic),
}

#[derive(Debug, Default)]
pub struct Awaited(VecDeque<(Query, Instant)>);

impl Awaited {
    pub fn push(&mut self, query: Query, now: Instant) {
        let is_childs = |query: &Query| matches!(query, Query::Child { .. });
        if is_childs(&query) {
            // Drop ripbar's overdue questions, or one of them would take the child's answer.
            self.0.retain(|(query, at)| is_childs(query) || now < *at + ANSWER_DUE);
        }
        if self.0.len() == MAX_QUERIES {
            self.0.pop_front();
        }
        self.0.push_back((query, now));
    }

    /// When ripbar last asked something that has not been answered.
    pub fn unanswered_since(&self) -> Option<Instant> {
        self.0.iter().rfind(|(query, _)| matches!(query, Query::Own(_))).map(|(_, at)| *at)
    }

    /// Whether the answer to one of ripbar's questions should be on its way.
    pub fn is_due(&self, now: Instant) -> bool {
        self.unanswered_since().is_some_and(|at| now < at + ANSWER_DUE)
    }

    /// Takes the question that a position report answers, and drops the ignored topics before it.
    pub fn take_position(&mut self) -> Option<Query> {
        self.0.drain(..self.topics().count());
        self.0.pop_front().map(|(query, _)| query)
    }

    /// Takes an answer about the terminal from the start of `bytes`, if one is awaited.
    pub fn take_answer(&mut self, bytes: &[u8]) -> Reading {
        let (index, reading) = self.read(bytes);
        if matches!(reading, Reading::Whole(..)) {
            self.0.drain(..=index);
        }
        reading
    }

    /// Whether `bytes` are the start of an awaited answer about the terminal.
    pub fn is_start_of_answer(&self, bytes: &[u8]) -> bool {
        self.read(bytes).1 == Reading::Partial
    }

    fn read(&self, bytes: &[u8]) -> (usize, Reading) {
        let mut readings = self.topics().map(|topic| answer::read(bytes, topic)).enumerate();
        readings.find(|(_, reading)| *reading != Reading::Other).unwrap_or((0, Reading::Other))
    }

    /// The topics asked ahead of the next position request. Only these can be answered now.
    fn topics(&self) -> impl Iterator<Item = Topic> {
        self.0.iter().map_while(|(query, _)| match query {
            Query::About(topic) => Some(*topic),
            _ => None,
        })
    }
}
