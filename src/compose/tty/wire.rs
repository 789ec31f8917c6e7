//! The bytes on their way to the terminal, and the state that they leave it in: the questions that
//! it has to answer, its modes, and whether a synchronized update is open.

use std::ops::Range;

use crate::curses::Point;
use crate::input::{Modes, Query, Ticket};
use crate::output::Sink;
use crate::terminals::Topic;

/// Bytes that are put here directly must leave the cursor alone, since either side may hold it.
/// Others go through `Tty::brush` or `Tty::child`.
#[derive(Default)]
pub struct Wire {
    out: Vec<u8>,
    queries: Vec<Query>,
    modes: Modes,
    is_in_update: bool,
}

impl Sink for Wire {
    #[inline(always)]
    fn bytes(&mut self) -> &mut Vec<u8> {
        &mut self.out
    }
}

impl Wire {
    pub fn take_queries(&mut self) -> Vec<Query> {
        std::mem::take(&mut self.queries)
    }

    /// Asks for a cursor position report (CPR), and records that the answer is ripbar's.
    pub fn ask(&mut self, ticket: Ticket) {
        self.out.put(b"\x1b[6n");
        self.queries.push(Query::Own(ticket));
    }

    /// Asks the terminal about itself. `ask` must follow, since its answer marks the end of these.
    pub fn ask_about(&mut self, topic: Topic) {
        self.out.put(topic.question());
        self.queries.push(Query::About(topic));
    }

    pub fn end_update(&mut self) {
        if std::mem::take(&mut self.is_in_update) {
            self.out.put(b"\x1b[?2026l");
        }
    }

    /// Replaces `range` of the output with `bytes`, outside any synchronized update of ripbar's. In
    /// one, kitty 0.26 would act on a control within a sequence at once, ahead of earlier bytes.
    pub fn replace_outside_update(&mut self, range: Range<usize>, bytes: &[u8], reads_split: bool) {
        let is_held = self.is_in_update && !reads_split;
        let (end, begin): (&[u8], &[u8]) =
            if is_held { (b"\x1b[?2026l", b"\x1b[?2026h\0") } else { (b"", b"") };
        self.out.splice(range, [end, bytes, begin].concat());
    }

    /// Whether ripbar has a synchronized update open.
    #[inline(always)]
    pub fn is_in_update(&self) -> bool {
        self.is_in_update
    }

    pub fn modes(&self) -> Modes {
        self.modes
    }

    pub fn set_modes(&mut self, modes: Modes) {
        self.modes.write_change(&modes, &mut self.out);
        self.modes = modes;
    }

    /// Follows output of the child's that has changed the terminal's modes.
    #[inline(always)]
    pub(super) fn note_modes(&mut self, change: impl FnOnce(&mut Modes)) {
        change(&mut self.modes);
    }

    /// Records that the child has asked for its cursor, whose place counts from `origin`.
    pub(super) fn note_childs_query(&mut self, origin: Point) {
        self.queries.push(Query::Child { origin });
    }

    /// Notes whether the terminal is in a synchronized update that is ripbar's to end.
    #[inline(always)]
    pub(super) fn own_update(&mut self, owns: bool) {
        self.is_in_update = owns;
    }
}
