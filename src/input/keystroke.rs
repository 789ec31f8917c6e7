//! What typed bytes mean to ripbar's own menus and questions.

use zeroize::Zeroizing;

use super::Modes;
use super::modes::{Encoding, Tracking};
use super::mouse::{Gesture, Mouse, Wheel};
use super::sequence::{self, Csi, ESC, OldMouse, Sequence};
use crate::curses::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keystroke {
    Char(char),
    /// A character of a paste, which is text and never a key. It may be a tab or a newline.
    Pasted(char),
    Enter,
    /// Escape, or one of the control keys with which people give up.
    Cancel,
    Up,
    Down,
    PageUp,
    PageDown,
    Move(Motion),
    /// Erases what the cursor would pass over.
    Erase(Motion),
    /// The main button goes down or comes up, in this cell of the window.
    Press(Point),
    Release(Point),
    Wheel(Wheel),
    /// A key that has no meaning of its own.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    WordLeft,
    WordRight,
    Home,
    End,
}

/// Reads keystrokes from what the router has called typed. That never ends inside a key's sequence,
/// but may inside a character or a paste.
#[derive(Default)]
pub struct Keystrokes {
    pending: Zeroizing<Vec<u8>>,
    in_paste: bool,
}

impl Keystrokes {
    /// The modes in which the terminal must be.
    pub fn modes(takes_mouse: bool) -> Modes {
        Modes {
            bracketed_paste: true,
            tracking: takes_mouse.then_some(Tracking::Clicks),
            encoding: takes_mouse.then_some(Encoding::Sgr),
            ..Modes::default()
        }
    }

    /// Whether bytes that no router has seen may end inside a key's sequence. Their reader then
    /// waits a moment for more, since `take` would call a lone Escape the key itself.
    pub fn may_be_cut(bytes: &[u8]) -> bool {
        memchr::memrchr(ESC, bytes).is_some_and(|at| {
            sequence::parse(&bytes[at..], OldMouse::Off).0 == Sequence::Incomplete
        })
    }

    /// Takes the next keystroke from the start of `bytes`, or else all of them.
    pub fn take(&mut self, bytes: &mut &[u8]) -> Option<Keystroke> {
        while let Some(&byte) = bytes.split_off_first() {
            self.pending.push(byte);
            let found = if self.pending[0] == ESC { self.escape() } else { self.character() };
            if found.is_some() {
                return found;
            }
        }
        if self.in_paste || self.pending.first() != Some(&ESC) {
            return None;
        }
        let is_alone = self.pending.len() == 1;
        self.pending.clear();
        Some(if is_alone { Keystroke::Cancel } else { Keystroke::Other })
    }

    fn character(&mut self) -> Option<Keystroke> {
        let c = match str::from_utf8(&self.pending) {
            Ok(text) => text.chars().next()?,
            Err(error) if error.error_len().is_none() => return None,
            // What is not UTF-8 is dropped, but not the byte that showed it.
            Err(_) => {
                let last = self.pending.pop().filter(|_| !self.pending.is_empty());
                self.pending.clear();
                self.pending.push(last?);
                return if last == Some(ESC) { None } else { self.character() };
            }
        };
        self.pending.clear();
        match c {
            '\r' | '\n' if self.in_paste => Some(Keystroke::Pasted('\n')),
            _ if self.in_paste => (c == '\t' || !c.is_control()).then_some(Keystroke::Pasted(c)),
            _ if c.is_control() => Some(control(c)),
            _ => Some(Keystroke::Char(c)),
        }
    }

    fn escape(&mut self) -> Option<Keystroke> {
        let old_mouse = if self.in_paste { OldMouse::Off } else { OldMouse::Bytes };
        let (sequence, _) = sequence::parse(&self.pending, old_mouse);
        let found = match &sequence {
            Sequence::Incomplete => return None,
            Sequence::Csi(Csi { marker: 0, params: b"200" | b"201", last: b'~' }) => {
                self.in_paste = self.pending.ends_with(b"0~");
                None
            }
            _ if self.in_paste => None,
            _ => match Mouse::decode(&sequence, old_mouse) {
                Some(mouse) => pointer(mouse),
                None => Some(key(&sequence)),
            },
        };
        let starts_another = self.pending.ends_with(&[ESC]);
        self.pending.truncate(starts_another.into());
        found
    }
}

fn control(c: char) -> Keystroke {
    use {Keystroke::*, Motion::*};
    match c as u8 ^ 0x40 {
        b'M' | b'J' => Enter,
        b'C' | b'G' | b'Q' => Cancel,
        b'P' => Up,
        b'N' | b'I' => Down,
        b'B' => Move(Left),
        b'F' => Move(Right),
        b'A' => Move(Home),
        b'E' => Move(End),
        b'H' | b'?' => Erase(Left),
        b'D' => Erase(Right),
        b'W' => Erase(WordLeft),
        b'U' => Erase(Home),
        b'K' => Erase(End),
        _ => Other,
    }
}

fn key(sequence: &Sequence) -> Keystroke {
    use {Keystroke::*, Motion::*};
    let csi = match sequence {
        Sequence::Escape => return Cancel,
        Sequence::Alt('b') => return Move(WordLeft),
        Sequence::Alt('f') => return Move(WordRight),
        Sequence::Alt('d') => return Erase(WordRight),
        Sequence::Alt('\x7f' | '\x08') => return Erase(WordLeft),
        Sequence::Ss3(Csi { last: b'M', .. }) => return Enter,
        Sequence::Csi(csi) | Sequence::Ss3(csi) => csi,
        _ => return Other,
    };
    let is_modified = csi.field(1, 0).is_some_and(|held| held > 1);
    match (csi.last, csi.field(0, 0)) {
        (b'A' | b'Z', _) => Up,
        (b'B', _) => Down,
        (b'C', _) => Move(if is_modified { WordRight } else { Right }),
        (b'D', _) => Move(if is_modified { WordLeft } else { Left }),
        (b'H', _) | (b'~', Some(1 | 7)) => Move(Home),
        (b'F', _) | (b'~', Some(4 | 8)) => Move(End),
        (b'~', Some(3)) => Erase(if is_modified { WordRight } else { Right }),
        (b'~', Some(5)) => PageUp,
        (b'~', Some(6)) => PageDown,
        _ => Other,
    }
}

fn pointer(mouse: Mouse) -> Option<Keystroke> {
    let cell = |value: i64| u16::try_from(value - 1).ok();
    let at = Point::new(cell(mouse.y)?, cell(mouse.x)?);
    match mouse.gesture() {
        Gesture::Press { primary: true } => Some(Keystroke::Press(at)),
        Gesture::Release => Some(Keystroke::Release(at)),
        _ => mouse.wheel().map(Keystroke::Wheel),
    }
}

#[cfg(test)]
mod tests {
    use super::Keystroke::*;
    use super::*;

    fn read(chunks: &[&[u8]]) -> Vec<Keystroke> {
        let (mut keystrokes, mut found) = (Keystrokes::default(), Vec::new());
        for mut chunk in chunks.iter().copied() {
            found.extend(std::iter::from_fn(|| keystrokes.take(&mut chunk)));
        }
        found
    }

    #[test]
    fn keys_are_read_in_each_spelling() {
        assert_eq!(
            read(&[b"\x1b[A\x1bOA\x10\x1b[1;5D\x1b[3~\x7f\x1b[24~\x1b\x1b", b"x"]),
            [
                Up,
                Up,
                Up,
                Move(Motion::WordLeft),
                Erase(Motion::Right),
                Erase(Motion::Left),
                Other,
                Cancel,
                Cancel,
                Char('x')
            ]
        );
        let at = Point::new(1, 2);
        assert_eq!(
            read(&[b"\x1b[<0;3;2M\x1b[<0;3;2m\x1b[M #\"\x1b[<65;1;1M\x1b[<2;1;1M"]),
            [Press(at), Release(at), Press(at), Wheel(super::Wheel::Down)]
        );
    }

    #[test]
    fn only_an_unfinished_sequence_is_worth_waiting_for() {
        let typed = ["a\x1b", "\x1b[A\x1b[", "\x1b[1;", "\x1bO", "a", "\x1b[A", "\x1bOBj"];
        let are_cut = typed.map(|bytes| Keystrokes::may_be_cut(bytes.as_bytes()));
        assert_eq!(are_cut, [true, true, true, true, false, false, false]);
    }

    #[test]
    fn a_paste_is_only_text_however_it_is_cut() {
        let paste = "\x1b[200~漢\x03\x1b[31m\r\x1b[1\x1b[201~";
        for len in 1..paste.len() {
            let mut chunks = vec![&paste.as_bytes()[..6]];
            chunks.extend(paste.as_bytes()[6..].chunks(len).chain([&b"\r"[..]]));
            assert_eq!(read(&chunks), [Pasted('漢'), Pasted('\n'), Enter]);
        }
    }

    #[test]
    fn a_broken_character_costs_no_other_key() {
        assert_eq!(read(&[b"\xe6a\xff\xe6\x1b[B\xe6\xc3\xa9"]), [Char('a'), Down, Char('é')]);
    }
}
