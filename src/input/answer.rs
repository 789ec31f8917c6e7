//! Reads the answers to the questions that ripbar itself asks.

use std::ops::Range;

use super::reply;
use super::sequence::{self, BEL, ESC, OldMouse, Sequence};
use crate::curses::{Point, Size};
use crate::terminals::{Answer, Appearance, Topic};

/// The most bytes that are read as a terminal's name or colour. No real answer is longer.
const MAX_LEN: usize = 256;

/// Whether the input starts with an answer.
#[derive(Debug, PartialEq, Eq)]
pub enum Reading {
    /// An answer of this length.
    Whole(Answer, usize),
    /// The start of what may become an answer.
    Partial,
    Other,
}

/// How the answer on `topic` starts: XTVERSION, secondary DA, OSC 11, XTWINOPS 14 and 16 (ctlseqs).
fn opening(topic: Topic) -> &'static [u8] {
    match topic {
        Topic::Name => b"\x1bP>|",
        Topic::Model => b"\x1b[>",
        Topic::Background => b"\x1b]11;",
        Topic::AreaPixels => b"\x1b[4;",
        Topic::CellPixels => b"\x1b[6;",
    }
}

/// Reads an answer on this topic from the start of `bytes`.
pub fn read(bytes: &[u8], topic: Topic) -> Reading {
    let opening = opening(topic);
    let Some(body) = bytes.strip_prefix(opening) else {
        return if opening.starts_with(bytes) { Reading::Partial } else { Reading::Other };
    };
    let answer: fn(&str) -> Answer = match topic {
        Topic::Name => |text| Answer::Name(text.into()),
        Topic::Background => |text| Answer::Background(Appearance::of_background(text)),
        Topic::Model => return read_model(bytes),
        Topic::AreaPixels => return read_pixels(bytes, Answer::AreaPixels),
        Topic::CellPixels => return read_pixels(bytes, Answer::CellPixels),
    };
    let end = body.iter().take(MAX_LEN).take_while(|&&byte| byte >= 0x20).count();
    let terminator = match body[end..] {
        [] | [ESC] => return Reading::Partial,
        [ESC, b'\\', ..] => 2,
        [BEL, ..] => 1,
        // Some versions of rxvt end the answer with a lone escape in place of ST.
        [ESC, ESC, ..] => 1,
        [ESC, ..] => 0,
        _ => return Reading::Other,
    };
    Reading::Whole(answer(&String::from_utf8_lossy(&body[..end])), opening.len() + end + terminator)
}

fn read_model(bytes: &[u8]) -> Reading {
    match sequence::parse(bytes, OldMouse::Off) {
        (Sequence::Csi(csi), len) if csi.last == b'c' => {
            let number = |index| csi.field(index, 0).unwrap_or(0);
            Reading::Whole(Answer::Model { kind: number(0), version: number(1) }, len)
        }
        (Sequence::Incomplete, _) => Reading::Partial,
        _ => Reading::Other,
    }
}

fn read_pixels(bytes: &[u8], answer: fn(Size) -> Answer) -> Reading {
    match sequence::parse(bytes, OldMouse::Off) {
        (Sequence::Csi(csi), len) if csi.last == b't' => {
            let side = |index| csi.field(index, 0).and_then(|n| n.try_into().ok()).unwrap_or(0);
            Reading::Whole(answer(Size::new(side(1), side(2))), len)
        }
        (Sequence::Incomplete, _) => Reading::Partial,
        _ => Reading::Other,
    }
}

/// Where the first answer on this topic stands in `input`, and what it says.
pub fn find_answer(input: &[u8], topic: Topic) -> Option<(Range<usize>, Answer)> {
    memchr::memchr_iter(ESC, input).find_map(|start| match read(&input[start..], topic) {
        Reading::Whole(answer, len) => Some((start..start + len, answer)),
        _ => None,
    })
}

/// Where the first cursor position report (CPR) stands in `input`, and the point that it names.
pub fn find_position(input: &[u8]) -> Option<(Range<usize>, Point)> {
    memchr::memchr_iter(ESC, input).find_map(|start| {
        let (Sequence::Csi(csi), len) = sequence::parse(&input[start..], OldMouse::Off) else {
            return None;
        };
        Some((start..start + len, reply::position(&csi)?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_report_is_a_position() {
        let found = find_position(b"a\x1b[A\x1b[1;5C\x1b[12;80Rb\x1b[1;1R");
        assert_eq!(found, Some((10..18, Point::new(11, 79))));
        for input in ["\x1b[12;80", "\x1b[12R", "\x1b[1;2;3R", "\x1b[?1;2R", "\x1b[6n", "12;80R"] {
            assert_eq!(find_position(input.as_bytes()), None, "{input:?}");
        }
    }

    #[test]
    fn a_string_ends_in_any_of_the_ways_that_terminals_end_it() {
        let light = Answer::Background(Some(Appearance::Light));
        for (end, len) in [("\x1b\\x", 16), ("\x07x", 15), ("\x1b\x1b[", 15), ("\x1b[1;1R", 14)] {
            let input = format!("\x1b]11;rgb:f/f/f{end}");
            assert_eq!(
                read(input.as_bytes(), Topic::Background),
                Reading::Whole(light.clone(), len)
            );
        }
        let endless = format!("\x1bP>|{}", "x".repeat(MAX_LEN + 1));
        assert_eq!(read(endless.as_bytes(), Topic::Name), Reading::Other);
    }
}
