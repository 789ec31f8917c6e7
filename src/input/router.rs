//! Routes the terminal's input: to the child, to a pop-up, or to ripbar itself.
//!
//! The start of a sequence is held only while it could become something that must not reach the
//! child, and only briefly. After that it is sent on but remembered, so that a paste or a report
//! that straddles a long pause is still recognised.

mod eight_bit;
mod pointer;
mod reports;

use std::time::{Duration, Instant};

use zeroize::Zeroize;

use super::answer::Reading;
use super::awaited::{Awaited, Query, Ticket};
use super::key::Stroke;
use super::mouse::Mouse;
use super::requests::Requests;
use super::sequence::{self, BEL, Csi, ESC, OldMouse, Sequence};
use super::{Context, Key, SizeReport, reply};
use crate::curses::Point;
use crate::terminals::Answer;
use eight_bit::Utf8;
pub use reports::is_only_reports;

const PASTE_END: &[u8] = b"\x1b[201~";

/// How long a lone escape is held back. A longer unfinished sequence gets `SEQUENCE_HOLD`.
const ESCAPE_HOLD: Duration = Duration::from_millis(25);
const SEQUENCE_HOLD: Duration = Duration::from_millis(150);
/// Both holds are this many times longer while the answer to one of ripbar's queries is due.
const ANSWER_FACTOR: u32 = 4;
/// How long the start of an awaited answer is held back, once it is too long to be a key.
const ANSWER_HOLD: Duration = Duration::from_secs(2);
/// After a pause this long, an open reply string is taken to have been a key such as Alt-].
const STRING_PAUSE: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// Input for whichever program has the keyboard.
    Typed(Vec<u8>),
    /// A reply for the child, even while a pop-up has the keyboard.
    Reply(Vec<u8>),
    Key(Key),
    /// A click outside the area of the program or window that has the mouse, at this terminal cell.
    Click(Point),
    Position(Ticket, Point),
    /// What the terminal says about itself, because ripbar asked.
    Answer(Answer),
    /// The terminal's report of its size, which the child must not get before it has its own.
    Resized(SizeReport),
    /// The terminal's colours may have changed, and ripbar follows them.
    SchemeChanged,
    /// The window has gained (true) or lost the focus. It is sent only with `follows_focus`.
    Focus(bool),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Ground,
    /// Inside a bracketed paste, with this many bytes of `PASTE_END` seen.
    Paste(usize),
    /// Inside a reply string. `escaped` is set just after an escape, which may be the start of ST.
    String { escaped: bool },
}

#[derive(Debug, Default)]
pub struct Router {
    state: State,
    /// An unfinished sequence, of which the first `sent` bytes have already been passed on.
    pending: Vec<u8>,
    sent: usize,

    deadline: Option<Instant>,
    last_input: Option<Instant>,
    awaited: Awaited,
    requests: Requests,
    utf8: Utf8,
    /// Bound keys whose press was withheld from the program, so that their release is withheld too.
    taken: Vec<Key>,
    /// A cell's height and width in pixels, as the terminal has answered.
    answered_cell: (u16, u16),
    /// The last press of a mouse button did not reach the program.
    press_withheld: bool,

    is_interrupted: bool,
    /// ripbar has asked for focus reports. One may still come after the mode has been reset.
    follows_focus: bool,
    /// A secret is being typed, so no copy of the input may be left in memory.
    is_discreet: bool,
    /// The capacity of a new `Event::Typed`, so that growing leaves no copy of a secret behind.
    room: usize,
    events: Vec<Event>,
}

impl Router {
    pub fn expect(&mut self, query: Query, now: Instant) {
        self.awaited.push(query, now);
    }

    /// Scans the child's output for `Requests`, which matter only under a top line or in mode 2031.
    pub fn follow_output(&mut self, output: &[u8], context: &Context) {
        if context.layout.top() > 0 || context.terminal_modes.scheme_reports {
            self.requests.follow(output);
        }
    }

    /// When `expire` must be called.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Whether the last `feed` stopped at a bound key or a click, and has more input to route.
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }

    pub fn set_follows_focus(&mut self, follows: bool) {
        self.follows_focus = follows;
    }

    pub fn set_is_discreet(&mut self, is_discreet: bool) {
        self.is_discreet = is_discreet;
    }

    /// When ripbar last asked something that has not been answered.
    pub fn unanswered_since(&self) -> Option<Instant> {
        self.awaited.unanswered_since()
    }

    /// Passes on the bytes that were held back, if their deadline has come.
    pub fn expire(&mut self, now: Instant) -> Vec<Event> {
        if self.deadline.is_some_and(|deadline| deadline <= now) {
            self.release();
        }
        std::mem::take(&mut self.events)
    }

    /// Routes `bytes` up to the first bound key or click, whose action may change how the rest is
    /// routed. `is_interrupted` then tells the caller to feed again.
    pub fn feed(&mut self, bytes: &[u8], now: Instant, context: &Context) -> Vec<Event> {
        let paused = self.last_input.replace(now).is_some_and(|last| now >= last + STRING_PAUSE);
        if paused && matches!(self.state, State::String { .. }) {
            self.state = State::Ground;
        }
        let mut buffer = std::mem::take(&mut self.pending);
        buffer.extend_from_slice(bytes);
        self.room = if self.is_discreet { buffer.len() } else { 0 };
        let mut at = 0;
        self.is_interrupted = false;
        while at < buffer.len() {
            if matches!(self.events.last(), Some(Event::Key(_) | Event::Click(_))) {
                self.is_interrupted = true;
                break;
            }
            let Some(len) = self.step(&buffer[at..], context) else { break };
            at += len;
        }
        buffer.drain(..at);
        if self.is_discreet {
            buffer.spare_capacity_mut().zeroize();
        }
        self.pending = buffer;
        match self.hold_time(now, context) {
            _ if self.is_interrupted => {}
            Some(time) => self.deadline = Some(now + time),
            None => self.release(),
        }
        std::mem::take(&mut self.events)
    }

    /// Routes the start of `bytes`. Returns the length taken, or `None` if it is incomplete.
    fn step(&mut self, bytes: &[u8], context: &Context) -> Option<usize> {
        match self.state {
            State::Paste(matched) => Some(self.paste(bytes, matched)),
            State::String { escaped } => Some(self.string(bytes, escaped)),
            State::Ground if bytes[0] == ESC => {
                self.utf8 = Utf8::default();
                self.escape(bytes, context)
            }
            State::Ground if self.utf8.may_start_control(bytes[0]) => {
                self.eight_bit(bytes, context)
            }
            State::Ground => Some(self.plain(bytes, context)),
        }
    }

    fn hold_time(&self, now: Instant, context: &Context) -> Option<Duration> {
        let answer_due = self.awaited.is_due(now);
        let may_be_taken = answer_due
            || self.follows_focus
            || !context.bound.is_empty()
            || context.terminal_modes.tracking.is_some();
        let time = match self.pending.len() {
            0 => return None,
            1 | 2 if self.sent > 0 || !may_be_taken => return None,
            1 => ESCAPE_HOLD,
            3.. if self.awaited.is_start_of_answer(&self.pending) => return Some(ANSWER_HOLD),
            _ => SEQUENCE_HOLD,
        };
        Some(if answer_due { time * ANSWER_FACTOR } else { time })
    }

    fn release(&mut self) {
        let pending = std::mem::take(&mut self.pending);
        self.typed(&pending[self.sent..]);
        self.sent = pending.len();
        self.pending = pending;
        self.deadline = None;
    }

    fn typed(&mut self, bytes: &[u8]) {
        match self.events.last_mut() {
            Some(Event::Typed(last)) => last.extend_from_slice(bytes),
            _ if bytes.is_empty() => {}
            _ => {
                let mut typed = Vec::with_capacity(self.room.max(bytes.len()));
                typed.extend_from_slice(bytes);
                self.events.push(Event::Typed(typed));
            }
        }
    }

    fn paste(&mut self, bytes: &[u8], mut matched: usize) -> usize {
        let mut len =
            if matched == 0 { memchr::memchr(ESC, bytes).unwrap_or(bytes.len()) } else { 0 };
        if let Some(&byte) = bytes.get(len) {
            matched =
                if byte == PASTE_END[matched] { matched + 1 } else { usize::from(byte == ESC) };
            len += 1;
        }
        self.state = if matched == PASTE_END.len() { State::Ground } else { State::Paste(matched) };
        self.typed(&bytes[..len]);
        len
    }

    fn string(&mut self, bytes: &[u8], escaped: bool) -> usize {
        let body = bytes.iter().position(|&byte| byte < 0x20).unwrap_or(bytes.len());
        let (len, state) = match bytes[body..] {
            _ if escaped => (usize::from(bytes[0] == b'\\'), State::Ground),
            [] => (body, self.state),
            [ESC] => (body + 1, State::String { escaped: true }),
            [ESC, b'\\', ..] => (body + 2, State::Ground),
            [BEL, ..] => (body + 1, State::Ground),
            _ => (body, State::Ground),
        };
        self.state = state;
        self.events.push(Event::Reply(bytes[..len].to_vec()));
        len
    }

    fn plain(&mut self, bytes: &[u8], context: &Context) -> usize {
        let stops = |&byte: &u8| {
            let is_bound = byte < 0x20 && context.bound.contains(&Key::control(byte));
            let stops = byte == ESC || is_bound || self.utf8.may_start_control(byte);
            if !stops {
                self.utf8.follow(byte);
            }
            stops
        };
        match bytes.iter().position(stops).unwrap_or(bytes.len()) {
            0 => {
                self.events.push(Event::Key(Key::control(bytes[0])));
                1
            }
            len => {
                self.typed(&bytes[..len]);
                len
            }
        }
    }

    /// Routes the escape sequence that starts `bytes`. Returns its length, or `None` if incomplete.
    fn escape(&mut self, bytes: &[u8], context: &Context) -> Option<usize> {
        match self.awaited.take_answer(bytes) {
            Reading::Whole(answer, len) => {
                self.note_cell(&answer, context);
                self.events.push(Event::Answer(answer));
                return Some(len.max(std::mem::take(&mut self.sent)));
            }
            Reading::Partial => return None,
            Reading::Other => {}
        }
        let old_mouse = context.old_mouse();
        let (sequence, len) = sequence::parse(bytes, old_mouse);
        if sequence == Sequence::Incomplete {
            return None;
        }
        let sent = std::mem::take(&mut self.sent);
        let unsent = &bytes[sent.min(len)..len];
        let reply = match &sequence {
            Sequence::Csi(csi) if csi.starts_paste() => {
                self.state = State::Paste(0);
                self.typed(unsent);
                return Some(len);
            }
            Sequence::Csi(csi) => self.report(csi, &bytes[..len], unsent, context),
            Sequence::Setting(setting) => {
                self.state = State::String { escaped: false };
                reply::translate_setting(setting, context).or(Some(bytes[..len].to_vec()))
            }
            Sequence::StringStart => {
                self.state = State::String { escaped: false };
                Some(bytes[..len].to_vec())
            }
            _ => None,
        };
        if let Some(reply) = reply {
            let otherwise = if reply.is_empty() { &[] } else { unsent };
            let rest = reply.strip_prefix(&bytes[..sent]).unwrap_or(otherwise);
            self.events.push(Event::Reply(rest.to_vec()));
            return Some(len.max(sent));
        }
        if sent > 0 {
            // The bytes already passed on were a key of their own, such as Escape.
            return Some(sent);
        }
        if sequence == Sequence::Escape && bytes[1] == ESC {
            return self.doubled_escape(bytes, context);
        }
        match (Mouse::decode(&sequence, old_mouse), Key::decode(&sequence)) {
            (Some(mouse), _) if self.mouse(mouse, context) => {}
            (_, Some((key, stroke))) if self.key(key, stroke, context) => {}
            _ => self.typed(unsent),
        }
        Some(len)
    }

    /// rxvt and PuTTY send Alt with a function key as an escape before the key.
    fn doubled_escape(&mut self, bytes: &[u8], context: &Context) -> Option<usize> {
        let (sequence, len) = sequence::parse(&bytes[1..], OldMouse::Off);
        match (&sequence, Key::decode(&sequence)) {
            (Sequence::Csi(Csi { last: b'~' | b'^' | b'$' | b'@', .. }), Some((key, stroke))) => {
                if !self.key(key.with_alt(), stroke, context) {
                    self.typed(&bytes[..=len]);
                }
                Some(len + 1)
            }
            _ => {
                self.typed(&[ESC]);
                Some(1)
            }
        }
    }

    /// Takes the press of a bound key, or its release. Returns whether the program must not get it.
    fn key(&mut self, key: Key, stroke: Stroke, context: &Context) -> bool {
        let was_taken = self.taken.iter().any(|taken| taken.is_same_cap(key));
        self.taken.retain(|taken| !taken.is_same_cap(key));
        if stroke == Stroke::Release {
            return was_taken;
        }
        let bound = context.bound.contains(&key);
        if bound {
            self.taken.push(key);
            self.events.push(Event::Key(key));
        }
        bound
    }
}

#[cfg(test)]
mod tests;
