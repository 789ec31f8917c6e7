//! Cuts the child's output into tokens, however it was split into reads.
//!
//! A token is always whole and contiguous: an unfinished one is held for the next read. The
//! exception is a long string, which streams through in pieces.

use super::csi::{Csi, Parsed};

const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
const CAN: u8 = 0x18;
const SUB: u8 = 0x1a;

/// How much of one sequence is held. A longer string streams, and a longer CSI is dropped.
const MAX_HELD: usize = 4096;

/// Text is validated in runs of this length at most, which keeps invalid input linear.
const MAX_RUN: usize = 512;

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
    /// Text with no C0 control in it.
    Unicode(&'a str),
    /// Bytes that are not UTF-8.
    Invalid,
    /// A C0 control, or DEL.
    Control(u8),
    /// An escape sequence that starts neither a CSI nor a string.
    Escape { intermediate: u8, last: u8 },
    /// A well-formed control sequence.
    Csi(&'a Csi),
    /// A string, or the start of a long one.
    String { kind: StringKind, body: &'a [u8], whole: bool },
    /// The end of a string that was released early, with the whole of its body.
    StringEnd { kind: StringKind, body: &'a [u8] },
    /// Bytes that mean nothing to ripbar, such as the rest of a long string.
    Opaque,
    /// A sequence that was abandoned or is too long to follow. It must not reach the terminal.
    Void,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Ground,
    InString(StringKind),
    InLongCsi,
}

#[derive(Debug, Default, getset::CopyGetters)]
pub struct Scanner {
    buffer: Vec<u8>,
    /// Where the next token starts.
    #[getset(get_copy = "pub")]
    position: usize,
    state: State,
    csi: Csi,
    multiplexer: bool,
    releasing: bool,
    /// The body so far of a string that streams, while it is short enough to keep.
    streamed: Vec<u8>,
}

impl Scanner {
    /// `multiplexer` turns on the strings that only tmux and screen know.
    pub fn new(multiplexer: bool) -> Self {
        Self { multiplexer, ..Self::default() }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    /// Everything that was pushed and not yet discarded.
    pub fn buffer(&self) -> &[u8] {
        &self.buffer
    }

    /// What is left to scan, if it starts between two tokens.
    pub fn rest(&self) -> Option<&[u8]> {
        (self.state == State::Ground).then(|| &self.buffer[self.position..])
    }

    /// Passes over whole tokens at the start of `rest`.
    pub fn skip(&mut self, len: usize) {
        self.position += len;
    }

    /// Forgets the tokens that were taken, and keeps an unfinished one.
    pub fn discard_scanned(&mut self) {
        self.buffer.drain(..self.position);
        self.position = 0;
        self.releasing = false;
    }

    /// Whether the terminal is in the middle of a string, where nothing else may be written.
    pub fn in_string(&self) -> bool {
        matches!(self.state, State::InString(_))
    }

    /// Whether the start of a string is held. Some terminals show what others take for one.
    pub fn holds_string(&self) -> bool {
        self.state == State::Ground
            && matches!(self.buffer[..], [ESC, introducer, ..] if self.string_kind(introducer).is_some())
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
            {
                self.position = end;
                Token::Csi(&self.csi)
            } else {
                return self.escape();
            }
        } else if first < 0x20 || first == 0x7f {
            self.position += 1;
            Token::Control(first)
        } else {
            let (token, len) = text(&self.buffer[start..])?;
            self.position += len;
            token
        };
        Some((token, &self.buffer[start..self.position]))
    }

    fn string_kind(&self, introducer: u8) -> Option<StringKind> {
        match introducer {
            b']' => Some(StringKind::Osc),
            b'P' => Some(StringKind::Dcs),
            b'_' => Some(StringKind::Apc),
            b'X' | b'^' => Some(StringKind::Other),
            b'k' if self.multiplexer => Some(StringKind::Other),
            _ => None,
        }
    }

    /// Everything that starts with an escape, other than a well-formed CSI.
    #[inline(never)]
    fn escape(&mut self) -> Option<(Token<'_>, &[u8])> {
        let start = self.position;
        let introducer = *self.buffer.get(start + 1)?;
        if let Some(kind) = self.string_kind(introducer) {
            return self.string(kind);
        }
        let (parsed, token) = if introducer == b'[' {
            (self.csi.parse(&self.buffer, start + 2), Token::Void)
        } else {
            plain_escape(&self.buffer, start + 1)
        };
        let scanned = if let Parsed::Interrupted(at) = parsed { at } else { self.buffer.len() };
        let (token, end) = match parsed {
            Parsed::Complete(end) => (token, end),
            Parsed::Overflowing(end) if self.csi.is(b'm') => (Token::Opaque, end),
            Parsed::Overflowing(end) => (Token::Void, end),
            _ if scanned - start > MAX_HELD => {
                self.state = State::InLongCsi;
                (Token::Void, scanned)
            }
            Parsed::Interrupted(at) => match self.buffer[at] {
                ESC | CAN | SUB => (Token::Void, at),
                // Terminals obey a control inside a sequence at once, so it moves to the front.
                control => {
                    self.buffer[start..=at].rotate_right(1);
                    (Token::Control(control), start + 1)
                }
            },
            Parsed::Incomplete => return None,
        };
        self.position = end;
        Some((token, &self.buffer[start..end]))
    }

    fn string(&mut self, mut kind: StringKind) -> Option<(Token<'_>, &[u8])> {
        let start = self.position;
        let rest = &self.buffer[start + 2..];
        if self.multiplexer && kind == StringKind::Dcs && rest.starts_with(b"tmux;") {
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
        match rest.iter().position(|byte| matches!(*byte, ESC | CAN | SUB | 0x40..0x7f)) {
            Some(end) => {
                self.position += end + usize::from(rest[end] >= 0x40);
                self.state = State::Ground;
            }
            None => self.position = self.buffer.len(),
        }
        Some((Token::Void, &self.buffer[start..self.position]))
    }
}

/// Parses the intermediates and final byte of an escape sequence.
fn plain_escape(bytes: &[u8], from: usize) -> (Parsed, Token<'static>) {
    let mut intermediate = 0;
    for (at, &byte) in bytes.iter().enumerate().skip(from) {
        match byte {
            0..0x20 => return (Parsed::Interrupted(at), Token::Void),
            0x20..0x30 => intermediate = if intermediate == 0 { byte } else { 0xff },
            // Terminals disagree on whether a stray byte ended the sequence.
            0x7f.. => return (Parsed::Complete(at), Token::Void),
            last => return (Parsed::Complete(at + 1), Token::Escape { intermediate, last }),
        }
    }
    (Parsed::Incomplete, Token::Void)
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

/// The text at the start of `bytes` and its length, or none if that is part of a character.
#[inline(always)]
pub(super) fn text(bytes: &[u8]) -> Option<(Token<'_>, usize)> {
    let ascii = run_length::<true>(bytes);
    if ascii > 0 {
        return Some((Token::Ascii(&bytes[..ascii]), ascii));
    }
    let run = &bytes[..run_length::<false>(&bytes[..bytes.len().min(MAX_RUN)])];
    match simdutf8::compat::from_utf8(run) {
        Ok(text) => Some((Token::Unicode(text), run.len())),
        Err(error) if error.valid_up_to() > 0 => {
            let text = simdutf8::basic::from_utf8(&run[..error.valid_up_to()]).unwrap_or_default();
            Some((Token::Unicode(text), error.valid_up_to()))
        }
        Err(error) => match error.error_len() {
            None if run.len() == bytes.len() => None,
            len => Some((Token::Invalid, len.unwrap_or(run.len()))),
        },
    }
}

/// How many bytes come before the first C0 control, or with `ASCII` before the first byte that
/// is not printable ASCII. It looks at eight at a time.
#[inline(always)]
fn run_length<const ASCII: bool>(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let mut stops = word.wrapping_sub(ONES * 0x20) & !word;
        if ASCII {
            stops |= word | word.wrapping_add(ONES);
        }
        // A carry can only disturb bytes after the first stop.
        stops &= ONES * 0x80;
        if stops != 0 {
            return index * 8 + stops.trailing_zeros() as usize / 8;
        }
    }
    let goes_on = |byte: &&u8| **byte >= 0x20 && (!ASCII || **byte < 0x7f);
    words.len() * 8 + rest.iter().take_while(goes_on).count()
}

#[cfg(test)]
mod tests;
