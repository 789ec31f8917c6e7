//! Cuts the child's output into tokens, however it was split into reads.
//!
//! A token is always whole and contiguous: an unfinished one is held for the next read. The
//! exceptions are a long sequence and a protocol that has taken over, which stream through in
//! pieces. Every byte is part of one token.

mod takeover;
mod tangle;
mod text;

pub use takeover::Protocol;
pub(super) use text::{ascii_length, decode, run_length};

use super::csi::{Csi, Parsed};
use crate::terminals::Quirks;
use takeover::{Takeover, starts_zmodem};
use tangle::{Tangle, untangle};
use text::text;

const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
const CAN: u8 = 0x18;
const SUB: u8 = 0x1a;
const DEL: u8 = 0x7f;

/// The most bytes of an unfinished sequence that are held back. A longer one streams.
pub(super) const MAX_HELD: usize = 4096;

const CONTROL_MODE: &[u8] = b"\x1bP1000p";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StringKind {
    Osc,
    Dcs,
    Apc,
    /// tmux's `DCS tmux;`, in which an escape is doubled and does not end the string.
    Passthrough,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub enum Token<'a> {
    /// Printable ASCII.
    Ascii(&'a [u8]),
    /// Text with no C0 control or DEL in it.
    Unicode(&'a str),
    /// Bytes that are not UTF-8.
    Invalid,
    /// A C0 control, or DEL.
    Control(u8),
    /// An escape sequence that starts neither a CSI nor a string.
    Escape { intermediate: u8, last: u8 },
    /// A well-formed control sequence.
    Csi(&'a Csi),
    /// A control string, or with `whole` unset only the start of one.
    String { kind: StringKind, body: &'a [u8], whole: bool },
    /// The end of a string that was released early, with the whole of its body.
    StringEnd { kind: StringKind, body: &'a [u8] },
    /// Bytes that mean nothing to ripbar, such as the rest of a long string.
    Opaque,
    /// Sequences that are cut off or have stray bytes in them. `plain` is the well-formed output
    /// that a terminal takes them for.
    Tangle { plain: &'a [u8] },
    /// The start of output that the model cannot follow: a protocol that takes over, or a sequence
    /// that is too long. The rest of it comes as `Opaque`.
    Lost(Option<Protocol>),
    /// The last bytes of what `Lost` began.
    Regained,
}

/// How a terminal reads sequences, where terminals differ.
#[derive(Clone, Copy, Debug, Default)]
struct Syntax {
    has_multiplexer_strings: bool,
    swallows_stray_escape: bool,
    stray_character_ends_sequence: bool,
}

impl Syntax {
    fn string_kind(self, introducer: u8) -> Option<StringKind> {
        match introducer {
            b']' => Some(StringKind::Osc),
            b'P' => Some(StringKind::Dcs),
            b'_' => Some(StringKind::Apc),
            b'X' | b'^' => Some(StringKind::Other),
            b'k' if self.has_multiplexer_strings => Some(StringKind::Other),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Ground,
    InString(StringKind),
    InLongCsi,
    TakenOver(Protocol),
}

#[derive(Debug, Default)]
pub struct Scanner {
    buffer: Vec<u8>,
    position: usize,
    state: State,
    csi: Csi,
    syntax: Syntax,
    releasing: bool,
    /// The body so far of a string that streams, while it is short enough to keep.
    streamed: Vec<u8>,
    untangled: Vec<u8>,
    takeover: Takeover,
    /// A zmodem session went silent without ending.
    has_lapsed: bool,
}

impl Scanner {
    /// `multiplexer` turns on the strings that only tmux and screen know.
    pub fn new(multiplexer: bool) -> Self {
        let syntax = Syntax { has_multiplexer_strings: multiplexer, ..Syntax::default() };
        Self { syntax, ..Self::default() }
    }

    /// A scanner for the `plain` form of a `Token::Tangle`, which may end in the start of a string.
    pub fn of_plain(plain: &[u8], quirks: &Quirks) -> Self {
        Self { buffer: plain.into(), releasing: true, ..Self::new(quirks.has_multiplexer_strings) }
    }

    /// Makes the scanner read malformed sequences as a terminal with these quirks does.
    pub fn assume(&mut self, quirks: &Quirks) {
        self.syntax.swallows_stray_escape = quirks.text.swallows_stray_escape;
        self.syntax.stray_character_ends_sequence = quirks.text.stray_character_ends_sequence;
    }

    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    /// Everything that was pushed and not yet discarded.
    pub fn buffer(&self) -> &[u8] {
        &self.buffer
    }

    /// Where in `buffer` the next token starts.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The bytes left to scan, or `None` in the middle of something that streams.
    pub fn rest(&self) -> Option<&[u8]> {
        (self.state == State::Ground).then(|| &self.buffer[self.position..])
    }

    /// Passes over `len` bytes of `rest`, which must be whole tokens.
    pub fn skip(&mut self, len: usize) {
        self.position += len;
    }

    /// Forgets the tokens that were taken, and keeps an unfinished one.
    pub fn discard_scanned(&mut self) {
        self.buffer.drain(..self.position);
        self.position = 0;
        self.releasing = false;
    }

    /// Whether the terminal is in the middle of a string or of anything else that streams, where
    /// nothing else may be written.
    pub fn in_string(&self) -> bool {
        self.state != State::Ground
    }

    /// The protocol that has taken over the output, if any.
    pub fn protocol(&self) -> Option<Protocol> {
        if let State::TakenOver(protocol) = self.state { Some(protocol) } else { None }
    }

    /// Treats the output after the last token as `protocol`'s, until that ends.
    pub fn hand_over(&mut self, protocol: Protocol) {
        self.state = State::TakenOver(protocol);
        self.takeover = Takeover::default();
        self.has_lapsed = false;
    }

    /// Gives up on a zmodem session that has gone silent, until another of its headers comes.
    pub fn lapse(&mut self) {
        self.state = State::Ground;
        self.has_lapsed = true;
    }

    /// The bytes that take the terminal out of whatever streams. CAN aborts any sequence.
    pub fn terminator(&self) -> &'static [u8] {
        self.protocol().map_or(&[CAN], Protocol::terminator)
    }

    /// Whether the start of a string or of a zmodem header is being held back. It must not be held
    /// for long: what one terminal takes for a string, another shows.
    pub fn holds_string(&self) -> bool {
        self.state == State::Ground
            && match self.buffer[..] {
                [ESC, introducer, ..] => self.syntax.string_kind(introducer).is_some(),
                [first, ..] => first == CAN,
                [] => false,
            }
    }

    /// Lets a held string stream from here on.
    pub fn release_string(&mut self) {
        self.releasing = true;
    }

    /// The next token and its bytes.
    #[inline(always)]
    pub fn next(&mut self) -> Option<(Token<'_>, &[u8])> {
        let start = self.position;
        let first = *self.buffer.get(start)?;
        let token = if self.state != State::Ground {
            return self.continue_long();
        } else if first == ESC {
            if self.buffer.get(start + 1) == Some(&b'[')
                && let Parsed::Complete(end) = self.csi.parse(&self.buffer, start + 2)
                && end - start <= MAX_HELD
            {
                self.position = end;
                Token::Csi(&self.csi)
            } else {
                return self.escape();
            }
        } else if first == CAN {
            return self.cancel();
        } else if first < 0x20 || first == DEL {
            self.position += 1;
            Token::Control(first)
        } else {
            let (token, len) = text(&self.buffer[start..])?;
            self.position += len;
            token
        };
        Some((token, &self.buffer[start..self.position]))
    }

    /// Takes `len` bytes as a token.
    fn take(&mut self, len: usize) -> &[u8] {
        self.position += len;
        &self.buffer[self.position - len..self.position]
    }

    #[inline(never)]
    fn cancel(&mut self) -> Option<(Token<'_>, &[u8])> {
        let is_header = starts_zmodem(&self.buffer[self.position + 1..], self.has_lapsed);
        if !is_header.or(self.releasing.then_some(false))? {
            return Some((Token::Control(CAN), self.take(1)));
        }
        self.hand_over(Protocol::Zmodem);
        Some((Token::Lost(Some(Protocol::Zmodem)), &[]))
    }

    /// Scans whatever starts with an escape, other than a well-formed CSI.
    #[inline(never)]
    fn escape(&mut self) -> Option<(Token<'_>, &[u8])> {
        let start = self.position;
        let rest = &self.buffer[start..];
        if let Some(kind) = self.syntax.string_kind(*rest.get(1)?) {
            return self.string(kind);
        }
        if let Some((token, len)) = plain_escape(rest) {
            return Some((token, self.take(len)));
        }
        let len = match untangle(rest, self.syntax, &mut self.untangled)? {
            Tangle::Ends(len) => len,
            Tangle::Opens(len, kind) => {
                self.state = State::InString(kind);
                self.streamed.clear();
                len
            }
            Tangle::TooLong(len) => {
                self.state = State::InLongCsi;
                return Some((Token::Lost(None), self.take(len)));
            }
        };
        self.position += len;
        Some((Token::Tangle { plain: &self.untangled }, &self.buffer[start..self.position]))
    }

    fn string(&mut self, mut kind: StringKind) -> Option<(Token<'_>, &[u8])> {
        let start = self.position;
        if kind == StringKind::Dcs && self.buffer[start..].starts_with(CONTROL_MODE) {
            self.hand_over(Protocol::ControlMode);
            return Some((Token::Lost(Some(Protocol::ControlMode)), self.take(CONTROL_MODE.len())));
        }
        if kind == StringKind::Osc
            && let Some(len) = palette_length(&self.buffer[start + 2..])
        {
            return Some((Token::Opaque, self.take(2 + len)));
        }
        let rest = &self.buffer[start + 2..];
        if self.syntax.has_multiplexer_strings
            && kind == StringKind::Dcs
            && rest.starts_with(b"tmux;")
        {
            kind = StringKind::Passthrough;
        }
        let (len, terminator) = string_end(kind, rest);
        if terminator.is_none() {
            if len <= MAX_HELD && !self.releasing {
                return None;
            }
            self.state = State::InString(kind);
            self.streamed = rest[..len.min(MAX_HELD + 1)].to_vec();
        }
        self.position = start + 2 + len + terminator.unwrap_or(0);
        let whole = terminator.is_some() && len <= MAX_HELD;
        let token = Token::String { kind, body: &rest[..len.min(MAX_HELD)], whole };
        Some((token, &self.buffer[start..self.position]))
    }

    #[inline(never)]
    fn continue_long(&mut self) -> Option<(Token<'_>, &[u8])> {
        let start = self.position;
        let rest = &self.buffer[start..];
        if let State::InString(kind) = self.state {
            let (len, terminator) = string_end(kind, rest);
            match terminator {
                Some(_) => self.state = State::Ground,
                None if len == 0 => return None,
                None => {}
            }
            self.position += len + terminator.unwrap_or(0);
            self.streamed.extend_from_slice(&rest[..len.min(MAX_HELD + 1 - self.streamed.len())]);
            let kept = terminator.is_some() && self.streamed.len() <= MAX_HELD;
            let token =
                if kept { Token::StringEnd { kind, body: &self.streamed } } else { Token::Opaque };
            return Some((token, &self.buffer[start..self.position]));
        }
        let end = match self.state {
            State::TakenOver(protocol) => self.takeover.end(protocol, rest),
            _ => {
                let last =
                    rest.iter().position(|byte| matches!(*byte, ESC | CAN | SUB | 0x40..DEL));
                last.map(|last| last + usize::from(rest[last] != ESC))
            }
        };
        let len = end.unwrap_or(rest.len());
        if end.is_some() {
            let sequel = self.protocol().map_or(&[][..], |protocol| self.takeover.sequel(protocol));
            self.buffer.splice(start + len..start + len, sequel.iter().copied());
            self.state = State::Ground;
        }
        Some((if end.is_some() { Token::Regained } else { Token::Opaque }, self.take(len)))
    }
}

/// The escape sequence at the start of `bytes` and its length, if it is whole and well-formed.
fn plain_escape(bytes: &[u8]) -> Option<(Token<'static>, usize)> {
    let count =
        bytes[1..].iter().take(MAX_HELD).take_while(|byte| (0x20..0x30).contains(*byte)).count();
    let last = *bytes.get(1 + count).filter(|last| (0x30..DEL).contains(*last))?;
    let intermediate = match count {
        0 if last == b'[' => return None,
        0 => 0,
        1 => bytes[1],
        _ => 0xff,
    };
    Some((Token::Escape { intermediate, last }, count + 2))
}

/// The body's length if it is the Linux console's `OSC R` or `OSC P`, which reset and set the
/// palette and have no terminator (console_codes(4)).
fn palette_length(body: &[u8]) -> Option<usize> {
    match body.split_first()? {
        (b'R', _) => Some(1),
        (b'P', digits) => digits.get(..7)?.iter().all(u8::is_ascii_hexdigit).then_some(8),
        _ => None,
    }
}

/// The length of a string's body in `bytes`, and that of its terminator if the string ends there.
///
/// An escape that starts another sequence also ends a string, and is not part of it.
fn string_end(kind: StringKind, bytes: &[u8]) -> (usize, Option<usize>) {
    let mut from = 0;
    loop {
        let rest = &bytes[from..];
        let stop = memchr::memchr3(ESC, CAN, SUB, rest).unwrap_or(rest.len());
        if kind == StringKind::Osc
            && let Some(bell) = memchr::memchr(BEL, &rest[..stop])
        {
            return (from + bell, Some(1));
        }
        let terminator = match rest[stop..] {
            [] | [ESC] => None,
            [ESC, b'\\', ..] => Some(2),
            [ESC, ..] if kind == StringKind::Passthrough => {
                from += stop + 2;
                continue;
            }
            [ESC, ..] => Some(0),
            _ => Some(1),
        };
        return (from + stop, terminator);
    }
}

/// The OSC body that starts `bytes`, and its length with the terminator, if it is whole and short.
pub(super) fn whole_osc_body(bytes: &[u8]) -> Option<(&[u8], usize)> {
    // The first control is nearly always the terminator, and this finds it faster.
    let text = run_length::<false>(bytes);
    let (len, terminator) = match bytes[text..] {
        [BEL, ..] => (text, Some(1)),
        [ESC, b'\\', ..] => (text, Some(2)),
        _ => string_end(StringKind::Osc, bytes),
    };
    (len <= MAX_HELD).then_some((&bytes[..len], len + terminator?))
}

#[cfg(test)]
mod tests;
