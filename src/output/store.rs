//! The cells of one row of the virtual screen, kept by `vt100`.
//!
//! This is the only module that speaks to `vt100`, and it uses only what `vt100` does exactly.
//! A cell's whole pen travels as a number in its 24-bit foreground colour.

use std::num::NonZeroU16;
use std::ops::Range;

use compact_str::CompactString;
use unicode_width::UnicodeWidthChar;

use super::Sink;
use super::charset::write_through;
use super::pen::Pen;
use super::pens::PenId;
use super::width::is_irregular;

/// Characters that `vt100` drops or widens, and what it is given in their place.
const STAND_INS: [(char, char); 2] = [('\u{fffd}', '\u{fdd0}'), ('\u{fe0f}', '\u{fe0d}')];

/// Placeholders, narrow and wide, for a character whose width on this terminal is not the one that
/// `vt100` would give it. The real code point follows in three combining marks of seven bits each.
const HOLDERS: [char; 2] = ['\u{fdd1}', '\u{2fffd}'];
const FIRST_MARK: u32 = 0xe0100;

/// `vt100` adds no mark to a cell that holds this many bytes.
pub const FULL_CELL: usize = 18;

/// A cell with its pen, or with the number of its pen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ScreenCell<P = Pen> {
    /// Empty in an erased cell and in the right half of a wide character.
    pub text: CompactString,
    pub wide: bool,
    pub right_half: bool,
    pub pen: P,
}

impl ScreenCell {
    /// Whether terminals disagree on the width of the cell's text.
    pub fn is_irregular(&self) -> bool {
        self.text.len() > 2 && self.text.chars().any(is_irregular)
    }

    /// Whether the cell holds a wide character in one column, as some terminals do in the last.
    pub fn sticks_out(&self) -> bool {
        !self.wide && self.text.chars().next().is_some_and(|c| c.width() == Some(2))
    }

    /// The cell as a wide character: itself and its right half.
    pub fn halves(&self) -> [Self; 2] {
        let right = Self { right_half: true, pen: self.pen.clone(), ..Self::default() };
        [Self { wide: true, ..self.clone() }, right]
    }

    /// The text that draws the cell, which for an erased one is a space.
    pub fn printed(&self) -> &str {
        if self.text.is_empty() { " " } else { &self.text }
    }

    /// Prints the cell. The terminal must already have its pen, and ASCII in G0 as the active set.
    pub fn write(&self, out: &mut Vec<u8>) {
        match self.pen.extras.charset {
            Some(charset) => write_through(charset, self.printed(), out),
            None => _ = out.put(self.printed().as_bytes()),
        }
    }
}

pub enum Shift {
    Insert,
    Delete,
}

pub struct Store {
    parser: vt100::Parser,
    /// The input for `parser` that waits for the next `commit`.
    script: Vec<u8>,
    pen: PenId,
}

impl Store {
    pub fn new(cols: u16) -> Self {
        let parser = vt100::Parser::new(NonZeroU16::MIN, positive(cols), 0);
        Self { parser, script: Vec::new(), pen: PenId::default() }
    }

    /// How many cells the store has. Those beyond count as erased, with the default pen.
    pub fn len(&self) -> u16 {
        self.parser.screen().size().1.get()
    }

    /// Grows the store to at least `cols` cells.
    pub fn reach(&mut self, cols: u16) {
        if cols > self.len() {
            self.parser.set_size(NonZeroU16::MIN, positive(cols));
        }
    }

    pub fn goto(&mut self, col: u16) {
        self.script.goto_col(col);
    }

    pub fn select(&mut self, pen: PenId) {
        if self.pen != pen {
            self.pen = pen;
            let [_, r, g, b] = pen.0.to_be_bytes().map(u16::from);
            self.script.csi(&[38, 2, r, g, b], b"m");
        }
    }

    /// Prints a cell's first character, through one of `HOLDERS` if `wide` is not its usual width.
    pub fn print_base(&mut self, c: char, wide: bool) {
        if (!c.is_ascii() && c.width() == Some(2)) == wide {
            return self.print(c);
        }
        self.print(HOLDERS[usize::from(wide)]);
        let marks = [14, 7, 0].map(|shift| FIRST_MARK + (u32::from(c) >> shift & 0x7f));
        marks.into_iter().filter_map(char::from_u32).for_each(|mark| self.print(mark));
    }

    pub fn print(&mut self, c: char) {
        if c.is_ascii() {
            return self.script.push(c as u8);
        }
        let c = STAND_INS.iter().find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
        self.script.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }

    pub fn erase(&mut self, cols: Range<u16>, pen: PenId) {
        self.goto(cols.start);
        self.select(pen);
        self.script.csi(&[cols.end - cols.start], b"X");
    }

    pub fn shift(&mut self, col: u16, count: u16, how: Shift) {
        self.goto(col);
        self.script.csi(&[count], if matches!(how, Shift::Insert) { b"@" } else { b"P" });
        self.commit();
    }

    pub fn commit(&mut self) {
        self.parser.process(&std::mem::take(&mut self.script));
    }

    pub fn pen(&self, col: u16) -> PenId {
        self.parser.screen().cell(0, col).map_or(PenId::default(), pen_of)
    }

    pub fn is_wide(&self, col: u16) -> bool {
        self.parser.screen().cell(0, col).is_some_and(vt100::Cell::is_wide)
    }

    pub fn cell(&self, col: u16) -> Option<ScreenCell<PenId>> {
        let cell = self.parser.screen().cell(0, col)?;
        let original = |c| STAND_INS.iter().find(|pair| pair.1 == c).map_or(c, |pair| pair.0);
        let text = match cell.contents() {
            ascii if ascii.len() <= 1 => ascii.into(),
            text if let Some((base, marks)) = held(text) => {
                [base].into_iter().chain(marks.map(original)).collect()
            }
            text => text.chars().map(original).collect(),
        };
        let right_half = cell.is_wide_continuation();
        let pen = if right_half { self.pen(col.saturating_sub(1)) } else { pen_of(cell) };
        Some(ScreenCell { text, wide: cell.is_wide(), right_half, pen })
    }
}

/// Decodes one of `HOLDERS` at the start of `text` into the real character and the marks after it.
fn held(text: &str) -> Option<(char, std::str::Chars<'_>)> {
    let mut chars = text.strip_prefix(HOLDERS)?.chars();
    let mut bits = || u32::from(chars.next()?).checked_sub(FIRST_MARK);
    Some((char::from_u32(bits()? << 14 | bits()? << 7 | bits()?)?, chars))
}

fn positive(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap_or(NonZeroU16::MIN)
}

fn pen_of(cell: &vt100::Cell) -> PenId {
    match cell.fgcolor() {
        vt100::Color::Rgb(r, g, b) => PenId(u32::from_be_bytes([0, r, g, b])),
        _ => PenId::default(),
    }
}
