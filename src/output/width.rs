//! How many columns a character takes, and whether terminals agree on that.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use unicode_width::UnicodeWidthChar;

/// Whether terminals disagree on what `c` does to the width of its cluster: the zero-width joiner,
/// the text and emoji selectors, U+FFFD and the skin tones.
#[inline(always)]
pub fn is_irregular(c: char) -> bool {
    matches!(c, '\u{200d}' | '\u{fe0e}' | '\u{fe0f}' | '\u{fffd}' | '\u{1f3fb}'..='\u{1f3ff}')
}

/// A cache of the `Kind` of each character in Unicode's first two planes. A lookup in
/// `unicode_width` costs more than all else that is done for a character. The table takes memory
/// only in the pages that have been written.
static KINDS: [AtomicU8; 0x2_0000] = [const { AtomicU8::new(Kind::UNKNOWN.0) }; _];

/// How a character prints. For a narrow or a wide one, the number is its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(u8);

impl Kind {
    const UNKNOWN: Self = Self(0);
    const NARROW: Self = Self(1);
    const WIDE: Self = Self(2);
    /// A combining mark, or anything else that takes no column.
    pub const MARK: Self = Self(3);
    /// A control, or a character on whose width terminals disagree.
    const OTHER: Self = Self(4);

    #[inline(always)]
    pub fn of(c: char) -> Self {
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
    pub fn width(self) -> Option<usize> {
        (self.0 <= Self::WIDE.0).then_some(self.0.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::scanner::decode;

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
