//! The character sets G0 to G3 (ctlseqs, "Designate G0 Character Set"). Of the sets that a slot can
//! hold, only DEC's line drawing is still in use, so no other is mapped.

use crate::terminals::RestoredCharsets;

pub const ASCII: u8 = b'B';
const LINE_DRAWING: u8 = b'0';

/// What DEC's special graphics show for `_` to `~`.
const GRAPHICS: [char; 32] = [
    ' ', '◆', '▒', '␉', '␌', '␍', '␊', '°', '±', '␤', '␋', '┘', '┐', '┌', '└', '┼', '⎺', '⎻', '─',
    '⎼', '⎽', '├', '┤', '┴', '┬', '│', '≤', '≥', 'π', '≠', '£', '·',
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charsets {
    /// The final byte that designated each of G0 to G3.
    pub(super) designated: [u8; 4],
    /// The slot that SI, SO, LS2 or LS3 last invoked.
    pub(super) active: u8,
    /// The active slot's own set, while DECRC has put the saved set in its place until the next
    /// shift (`RestoredCharsets::CurrentSet`).
    displaced: Option<u8>,
}

impl Default for Charsets {
    fn default() -> Self {
        Self { designated: [ASCII; 4], active: 0, displaced: None }
    }
}

impl Charsets {
    /// The final byte that designated the active slot's set.
    #[inline]
    pub fn current(&self) -> u8 {
        self.designated[usize::from(self.active & 3)]
    }

    pub(super) fn shift(&mut self, slot: u8) {
        if let Some(own) = self.displaced.take() {
            self.designated[usize::from(self.active & 3)] = own;
        }
        self.active = slot;
    }

    pub(super) fn designate(&mut self, slot: u8, charset: u8) {
        self.displaced.take_if(|_| slot == self.active);
        self.designated[usize::from(slot)] = charset;
    }

    /// The sets after a DECRC that goes from `self` back to `saved`.
    pub(super) fn restored(mut self, saved: Self, how: RestoredCharsets) -> Self {
        match how {
            RestoredCharsets::All => saved,
            RestoredCharsets::Designations => Self { active: self.active, ..saved },
            RestoredCharsets::None => self,
            RestoredCharsets::CurrentSet => {
                let own = self.displaced.unwrap_or(self.current());
                self.designate(self.active, saved.current());
                Self { displaced: Some(own).filter(|&own| own != saved.current()), ..self }
            }
        }
    }

    /// Whether the next shift also gives the active slot its own set back.
    pub(super) fn is_displaced(&self) -> bool {
        self.displaced.is_some()
    }

    pub fn map(&self, c: char) -> char {
        match c {
            '_'..='~' if self.current() == LINE_DRAWING => GRAPHICS[c as usize - '_' as usize],
            _ => c,
        }
    }

    /// Writes the designations and the shift that take a terminal from `self` to `wanted`.
    pub fn write_change(&self, wanted: &Self, out: &mut Vec<u8>) {
        for (slot, introducer) in b"()*+".iter().enumerate() {
            if self.designated[slot] != wanted.designated[slot] {
                out.extend_from_slice(&[0x1b, *introducer, wanted.designated[slot]]);
            }
        }
        if self.active != wanted.active {
            let shifts: [&[u8]; 4] = [b"\x0f", b"\x0e", b"\x1bn", b"\x1bo"];
            out.extend_from_slice(shifts[usize::from(wanted.active & 3)]);
        }
    }
}

/// Prints a cell's text as the child did, through `charset` in G0. Sending the Unicode shapes would
/// look different on a terminal that is not set to UTF-8, or that has other shapes in the set.
pub fn write_through(charset: u8, text: &str, out: &mut Vec<u8>) {
    let original = |c| match GRAPHICS.iter().position(|&shape| shape == c) {
        // Some terminals show `_` as itself, and all show a blank as a blank.
        Some(index @ 1..) if charset == LINE_DRAWING => char::from(b'_' + index as u8),
        _ => c,
    };
    out.extend_from_slice(&[0x1b, b'(', charset]);
    out.extend(text.chars().map(original).collect::<String>().bytes());
    out.extend_from_slice(&[0x1b, b'(', ASCII]);
}
