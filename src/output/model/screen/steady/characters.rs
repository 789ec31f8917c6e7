//! The innermost loop's part for characters beyond ASCII.

use std::ops::Range;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use unicode_width::UnicodeWidthChar;

use super::Screen;
use crate::output::is_irregular;
use crate::output::pens::PenId;
use crate::output::scanner::decode;

impl Screen {
    /// Adds the characters that start `bytes` to the stroke, within the `free` cells. Returns their
    /// length in bytes, and the stroke's new length in cells.
    ///
    /// Some terminals detach a combining mark from its letter if anything comes between them, so a
    /// mark at the very start is taken only if it `follows_text`.
    #[inline(never)]
    pub(super) fn put_characters(
        &mut self,
        bytes: &[u8],
        free: Range<usize>,
        pen: PenId,
        follows_text: bool,
    ) -> (usize, usize) {
        let row = self.cursor_row();
        let (stroke, line) = (&mut self.stroke, self.grid.line(row));
        let (mut rest, mut cells) = (bytes, free.start);
        while cells + 2 <= free.end
            && let Some(&ahead) = rest.first_chunk()
        {
            let Some((c, len)) = decode(ahead) else {
                // A space between two words is not worth leaving this loop for.
                let [b' ', 0x80..=0xff, ..] = rest else { break };
                stroke.put(cells, ' ', false, pen);
                (cells, rest) = (cells + 1, &rest[1..]);
                continue;
            };
            let kind = Kind::of(c);
            if let Some(width) = kind.width() {
                stroke.put(cells, c, width == 2, pen);
                cells += width;
            } else {
                let is_mark = kind == Kind::MARK && (follows_text || rest.len() < bytes.len());
                let letter = stroke.last_character(cells).filter(|_| is_mark);
                if !letter.is_some_and(|letter| line.combine_ahead(letter, c)) {
                    break;
                }
            }
            rest = &rest[len..];
        }
        (bytes.len() - rest.len(), cells)
    }
}

/// A cache of the `Kind` of each character in Unicode's first two planes. A lookup in
/// `unicode_width` costs more than all else that is done for a character. The table takes memory
/// only in the pages that have been written.
static KINDS: [AtomicU8; 0x2_0000] = [const { AtomicU8::new(Kind::UNKNOWN.0) }; _];

/// How a character prints. For a narrow or a wide one, the number is its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Kind(u8);

impl Kind {
    const UNKNOWN: Self = Self(0);
    const NARROW: Self = Self(1);
    const WIDE: Self = Self(2);
    /// A combining mark, or anything else that takes no column.
    const MARK: Self = Self(3);
    /// A control, or a character on whose width terminals disagree.
    const OTHER: Self = Self(4);

    #[inline(always)]
    fn of(c: char) -> Self {
        match KINDS.get(c as usize).map(|kind| Self(kind.load(Relaxed))) {
            None | Some(Self::UNKNOWN) => Self::look_up(c),
            Some(kind) => kind,
        }
    }

    #[cold]
    #[inline(never)]
    fn look_up(c: char) -> Self {
        let kind = match c.width().filter(|_| !is_irregular(c)) {
            None => Self::OTHER,
            Some(0) => Self::MARK,
            Some(1) => Self::NARROW,
            Some(_) => Self::WIDE,
        };
        if let Some(entry) = KINDS.get(c as usize) {
            entry.store(kind.0, Relaxed);
        }
        kind
    }

    /// The columns that the character takes, if it takes any and terminals agree on them.
    #[inline(always)]
    fn width(self) -> Option<usize> {
        (self.0 <= Self::WIDE.0).then_some(self.0.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_is_decoded_and_keeps_its_kind() {
        for c in '\u{80}'..=char::MAX {
            let mut bytes = [0x80; 4];
            c.encode_utf8(&mut bytes);
            assert_eq!(decode(bytes), Some((c, c.len_utf8())));
            let width = c.width().filter(|&width| width > 0 && !is_irregular(c));
            let widths = [(); 2].map(|()| Kind::of(c).width());
            assert_eq!(widths, [width.map(|width| width.min(2)); 2], "{c:?}");
        }
    }
}
