//! Tells the keys that were typed before a frame showed from those typed after.
//!
//! A question goes out just ahead of the paint. The terminal sends keys and answers in order, so
//! whatever comes before the answer was typed without the frame in view, however slow the line is.

use std::time::{Duration, Instant};

use super::tty::Tty;
use crate::input::Ticket;

/// A terminal that has stopped answering keeps keys from a window for no longer than this.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Settled,
    Wanted,
    Asked(Instant),
}

#[derive(Default)]
pub struct Receipt {
    state: State,
    count: u32,
}

impl Receipt {
    pub fn request(&mut self) {
        self.state = State::Wanted;
    }

    pub fn is_wanted(&self) -> bool {
        matches!(self.state, State::Wanted)
    }

    /// These count down from the top, and so stay clear of the asker's.
    fn ticket(&self) -> Ticket {
        Ticket(!self.count)
    }

    /// Goes before each paint.
    pub fn ask(&mut self, tty: &mut Tty, is_mute: bool, now: Instant) {
        match self.state {
            State::Wanted if is_mute => self.state = State::Settled,
            State::Wanted => {
                self.count = self.count.wrapping_add(1);
                tty.ask(self.ticket());
                self.state = State::Asked(now);
            }
            State::Settled | State::Asked(_) => {}
        }
    }

    pub fn take_answer(&mut self, ticket: Ticket) {
        if matches!(self.state, State::Asked(_)) && ticket == self.ticket() {
            self.state = State::Settled;
        }
    }

    pub fn is_awaited(&self, now: Instant) -> bool {
        match self.state {
            State::Settled => false,
            State::Wanted => true,
            State::Asked(time) => now < time + PATIENCE,
        }
    }
}
