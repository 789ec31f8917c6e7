//! Tells the keys that were typed before a frame showed from those typed after.
//!
//! A cursor query goes out just ahead of the paint. The terminal sends keys and answers in order,
//! so whatever precedes the answer was typed without the frame in view, however slow the link is.

use std::time::{Duration, Instant};

use super::tty::Tty;
use crate::input::Ticket;

/// If the terminal stops answering, keys are kept from a dialog for no longer than this.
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

    /// The current ticket. These count down from `u32::MAX`, to stay clear of the `Asker`'s.
    fn ticket(&self) -> Ticket {
        Ticket(!self.count)
    }

    /// Sends the query if a receipt is wanted and the terminal answers. Call it before each paint.
    pub fn ask(&mut self, tty: &mut Tty, is_mute: bool, now: Instant) {
        match self.state {
            State::Wanted if is_mute => self.state = State::Settled,
            State::Wanted => {
                self.count = self.count.wrapping_add(1);
                tty.wire.ask(self.ticket());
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
