//! Asking the terminal where its cursor is, and acting on the answer or on the lack of one.

use std::time::{Duration, Instant};

use super::relayout::Resize;
use super::{Compositor, QUIET, RESIZE_LONGEST};
use crate::curses::{Layout, Point};
use crate::input::Ticket;
use crate::output::{Csi, Op};
use crate::terminals;

/// How long the child's output waits for the terminal's answer, nearby and over a network.
const PATIENCE: Duration = Duration::from_millis(250);
const REMOTE_PATIENCE: Duration = Duration::from_secs(1);
/// How long an answer is waited for if the last one came, or if no output waits. Without an
/// answer, an overlay can push the screen into history or be left there itself.
const LONG_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Start,
    Relayout,
    /// The second answer that a relayout needs, with the first.
    Measure(Point),
    /// Finding an adrift cursor. The child's output does not wait for this one.
    Anchor,
    /// Finding one that the child has just saved.
    Save,
}

/// What became of the last question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answering {
    Untried,
    Answered,
    Mute,
}

#[derive(Clone, Copy, Debug)]
pub struct Asked {
    ticket: Ticket,
    pub purpose: Purpose,
    at: Instant,
}

impl Compositor {
    /// Takes the terminal's answer to one of ripbar's own queries. Call `tick` afterwards.
    pub fn position(&mut self, ticket: Ticket, at: Point, now: Instant) {
        self.answering = Answering::Answered;
        if self.probe == Some(ticket) {
            self.stage.screen.quirks = terminals::refine(self.stage.screen.quirks, at);
        }
        if self.check == Some(ticket) && !is_corner(at, self.layout()) {
            self.catch_up();
            self.stage.screen.lose_track();
        }
        match self.asked.take_if(|asked| asked.ticket == ticket).map(|asked| (asked.purpose, asked))
        {
            Some((Purpose::Relayout, asked)) => {
                let (purpose, ticket) = (Purpose::Measure(at), Ticket(ticket.0.wrapping_add(1)));
                self.asked = Some(Asked { ticket, purpose, ..asked });
            }
            Some((Purpose::Measure(cursor), _)) => self.measured(cursor, at, now),
            Some((purpose, _)) => self.conclude(purpose, Some(at)),
            None => {}
        }
    }

    /// Over ssh and under tmux, news of a resize trails the resize. Counting rows in the wrong
    /// size would erase the wrong ones, so the next signal is waited for.
    fn measured(&mut self, cursor: Point, corner: Point, now: Instant) {
        let agrees = is_corner(corner, self.stage.wanted_layout());
        // A size that was set by hand, or never told, stays wrong for good.
        if agrees || now >= *self.disagreeing.get_or_insert(now) + RESIZE_LONGEST {
            self.conclude(Purpose::Relayout, Some(cursor));
            self.stage.paint();
            if agrees && self.covers() && !self.stage.parked && !self.screen().cursor().pending_wrap
            {
                let ticket = self.next_ticket();
                self.stage.ask_corner(ticket);
                self.check = Some(ticket);
            }
        } else {
            self.stage.repark(cursor);
            self.resized = Some((now, now));
        }
    }

    /// How long an answer from this terminal is worth waiting for.
    pub(super) fn patience(&self) -> Duration {
        if self.remote { REMOTE_PATIENCE } else { PATIENCE }
    }

    pub(super) fn begin_relayout(&mut self, now: Instant) {
        self.catch_up();
        self.stage.close_floor();
        if !self.stage.parked {
            self.stage.step_back();
        }
        let known = self.resized.is_none() && !self.screen().cursor().adrift;
        if known || self.screen().is_alternate() {
            let at = self.stage.terminal_cursor();
            self.conclude(Purpose::Relayout, Some(at));
        } else {
            self.ask(Purpose::Relayout, now);
            let ticket = self.next_ticket();
            self.stage.ask_corner(ticket);
        }
    }

    pub(super) fn next_ticket(&mut self) -> Ticket {
        self.last_ticket.0 = self.last_ticket.0.wrapping_add(1);
        self.last_ticket
    }

    pub(super) fn ask(&mut self, purpose: Purpose, now: Instant) {
        let ticket = self.next_ticket();
        self.stage.ask(ticket, purpose != Purpose::Relayout);
        self.asked = Some(Asked { ticket, purpose, at: now });
    }

    /// When the open question is given up.
    pub(super) fn answer_due(&self) -> Option<Instant> {
        let holds_nothing = self.may_go_early() && !self.backlog;
        let patient = self.answering == Answering::Answered || holds_nothing;
        Some(self.asked?.at + if patient { LONG_PATIENCE } else { self.patience() })
    }

    pub(super) fn conclude(&mut self, purpose: Purpose, answer: Option<Point>) {
        if matches!(purpose, Purpose::Relayout | Purpose::Measure(_)) {
            let read_by = (self.last_output + QUIET).max(self.last_lines + self.patience());
            let in_flight = self.resized.is_some_and(|(first, _)| first < read_by);
            (self.resized, self.disagreeing) = (None, None);
            self.stage.catch_up();
            return self.stage.relayout(Resize {
                cursor: answer,
                reflow: self.stage.screen.quirks.reflow,
                in_flight,
            });
        }
        if let Some(at) = answer {
            let at = self.stage.screen.before_pending_wrap(at);
            self.stage.screen.anchor(at);
            self.stage.return_from_bar(at);
            if purpose == Purpose::Save {
                self.stage.screen.apply(Op::SaveCursor, &Csi::default());
            }
        }
    }
}

fn is_corner(at: Point, layout: Layout) -> bool {
    at == Point::new(layout.terminal().rows - 1, layout.terminal().cols - 1)
}
