//! Loads of text beyond ASCII.

use std::fmt::{Result, Write};
use std::ops::Range;

use super::Text;

/// Latin, Greek and Cyrillic letters, arrows and mathematics, boxes, shapes and dingbats, Braille,
/// private-use icons, mathematical letters, and pictographs.
const SYMBOLS: [Range<u32>; 10] = [
    0xc0..0x250,
    0x3a3..0x483,
    0x1e00..0x1f00,
    0x2190..0x2400,
    0x2500..0x27c0,
    0x2800..0x2900,
    0x2a00..0x2b00,
    0xe000..0xf000,
    0x1d5a0..0x1d6a4,
    0x1f400..0x1f650,
];

/// The letters of a script, its combining marks, and after one in how many letters a mark comes.
/// They are decomposed Latin, Greek, Cyrillic, Hebrew, Arabic, Devanagari and Thai.
const SCRIPTS: [(Range<u32>, Range<u32>, usize); 7] = [
    (0x61..0x7b, 0x300..0x30d, 4),
    (0x3b1..0x3ca, 0x301..0x302, 8),
    (0x430..0x450, 0x301..0x302, 20),
    (0x5d0..0x5eb, 0x5b0..0x5ba, 2),
    (0x627..0x63b, 0x64b..0x653, 3),
    (0x915..0x93a, 0x941..0x949, 2),
    (0xe01..0xe2f, 0xe34..0xe3a, 3),
];

/// Among them are selectors, skin tones, joiners and a flag, on whose widths terminals disagree.
const EMOJI: [&str; 9] = ["🎉", "🚀", "😀", "✅", "⚠️", "❤️", "👍🏽", "👩‍💻", "🇳🇴"];

impl Text {
    pub(super) fn character(&mut self, codes: Range<u32>) -> char {
        char::from_u32(codes.start + self.below(codes.len()) as u32).unwrap()
    }

    pub(super) fn symbol(&mut self) -> Result {
        let block = self.one_of(&SYMBOLS);
        let symbol = self.character(block);
        self.out.write_char(symbol)
    }

    pub(super) fn foreign_word(&mut self) -> Result {
        let (letters, marks, rarity) = self.one_of(&SCRIPTS);
        for _ in 0..2 + self.below(8) {
            let (letter, mark) = (self.character(letters.clone()), self.character(marks.clone()));
            self.out.push(letter);
            if self.below(rarity) == 0 {
                self.out.push(mark);
            }
        }
        self.out.write_char(' ')
    }

    /// A line of thousands of symbols, each from any block.
    pub(super) fn symbols(&mut self) -> Result {
        (0..1000 + self.below(4000)).try_for_each(|_| self.symbol())?;
        writeln!(self.out)
    }

    pub(super) fn paragraph(&mut self) -> Result {
        (0..self.below(600)).try_for_each(|_| self.foreign_word())?;
        writeln!(self.out)
    }

    pub(super) fn emoji(&mut self) -> Result {
        for _ in 0..self.below(400) {
            let emoji = self.one_of(&EMOJI);
            self.word()?;
            self.out += emoji;
        }
        writeln!(self.out)
    }
}
