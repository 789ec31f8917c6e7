//! A write to one cell that the store has not yet seen, and the combining marks of such writes.

use crate::output::pens::PenId;
use crate::output::store::FULL_CELL;

pub(super) const UNTOUCHED: u32 = 0;
pub(super) const ERASED: u32 = 1;
pub(super) const RIGHT_HALF: u32 = 2;
pub(super) const WIDE: u32 = 1 << 31;

/// A `Write::code` has the character in this many low bits, and its last `MarkId` above them.
const CHARACTER_BITS: u32 = 21;
const CHARACTER: u32 = (1 << CHARACTER_BITS) - 1;

/// A waiting write. `code` is `UNTOUCHED`, `ERASED`, `RIGHT_HALF`, or a character with its last
/// mark and the `WIDE` flag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Write {
    pub(super) code: u32,
    pub(super) pen: PenId,
}

impl Write {
    /// The writes for a character's own cell and for its right half, which only a wide one uses.
    #[inline(always)]
    pub fn halves(c: char, is_wide: bool, pen: PenId) -> [Self; 2] {
        let code = u32::from(c) | if is_wide { WIDE } else { 0 };
        [Self { code, pen }, Self { code: RIGHT_HALF, pen }]
    }

    #[inline(always)]
    pub fn is_right_half(self) -> bool {
        self.code == RIGHT_HALF
    }

    /// The character, without its marks.
    #[inline(always)]
    pub(super) fn base(self) -> char {
        char::from_u32(self.code & CHARACTER).unwrap_or(' ')
    }

    #[inline(always)]
    fn last_mark(self) -> MarkId {
        MarkId(((self.code & !WIDE) >> CHARACTER_BITS) as u16)
    }
}

/// A mark's place in its line's list, counted from 1. The number 0 stands for no mark.
#[derive(Clone, Copy)]
struct MarkId(u16);

#[derive(Clone, Copy)]
struct Mark {
    mark: char,
    earlier: MarkId,
    /// The length in bytes of the cell's text, up to and including this mark.
    cell_len: u8,
}

/// The combining marks of a line's writes. A write points to its last mark and each mark to the one
/// before, so adding takes no search. Marks of overwritten cells stay until the list is full.
#[derive(Clone, Default)]
pub(super) struct Marks(Vec<Mark>);

impl Marks {
    /// The highest `MarkId` that fits in a write's code.
    const MOST: usize = (!WIDE >> CHARACTER_BITS) as usize;

    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    fn limit(width: u16) -> usize {
        (4 * usize::from(width)).min(Self::MOST - FULL_CELL)
    }

    /// Whether the list can take all the marks of one more cell, on a line of `width` columns.
    #[inline(always)]
    pub fn has_room(&self, width: u16) -> bool {
        self.0.len() < Self::limit(width)
    }

    /// Drops the marks that none of `writes` uses. Returns whether the list is now under half full.
    pub fn keep_those_of(&mut self, writes: &mut [Write], width: u16) -> bool {
        let old = self.clone();
        self.clear();
        for write in writes {
            let marked = *write;
            write.code &= WIDE | CHARACTER;
            old.visit(marked, &mut |mark| _ = self.add(write, mark));
        }
        self.0.len() < Self::limit(width) / 2
    }

    #[inline(always)]
    fn get(&self, id: MarkId) -> Option<&Mark> {
        self.0.get(usize::from(id.0).wrapping_sub(1))
    }

    /// Adds a mark to the character in `write`. Returns false, and adds none, if its cell is full.
    #[inline(always)]
    pub fn add(&mut self, write: &mut Write, mark: char) -> bool {
        let earlier = write.last_mark();
        let len = self.get(earlier).map_or(write.base().len_utf8(), |last| last.cell_len.into());
        if len < FULL_CELL {
            self.0.push(Mark { mark, earlier, cell_len: (len + mark.len_utf8()) as u8 });
            write.code = write.code & (WIDE | CHARACTER) | (self.0.len() as u32) << CHARACTER_BITS;
        }
        len < FULL_CELL
    }

    /// Visits the marks of `write` in the order in which they were added.
    #[inline(always)]
    pub fn visit(&self, write: Write, visit: &mut dyn FnMut(char)) {
        if let Some(last) = self.get(write.last_mark()) {
            self.visit_up_to(last, visit);
        }
    }

    fn visit_up_to(&self, last: &Mark, visit: &mut dyn FnMut(char)) {
        if let Some(earlier) = self.get(last.earlier) {
            self.visit_up_to(earlier, visit);
        }
        visit(last.mark);
    }
}
