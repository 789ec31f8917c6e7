//! One row of the virtual screen: the writes that wait for the store, and a copy for reading.
//!
//! `vt100` is slower than the terminal path, and most cells scroll away or are overwritten before
//! anything reads them. So a line collects writes and hands over only the last one for each cell,
//! when the line is read. It has no store until then, and one no longer than its text.

use std::ops::Range;

use super::pens::{LivePens, PenId, Pens};
use super::store::{FULL_CELL, ScreenCell, Shift, Store};

/// Combining marks that a line collects before it must go to the store.
const MAX_MARKS: usize = 128;

/// How a row ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wrap {
    #[default]
    No,
    /// The text goes on in the next row.
    Full,
    /// As `Full`, and the last cell was skipped because a wide character did not fit.
    Padded,
}

/// A copy of one row.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The cells, without the erased ones of default colour at the end.
    pub cells: Vec<ScreenCell>,
    pub wrap: Wrap,
    /// The terminal shows something here that the cells do not hold, such as earlier output
    /// or an image. Drawing over it would lose that.
    pub foreign: bool,
    /// It is known not to wrap, even if it is foreign.
    pub ends_line: bool,
}

impl Row {
    pub fn foreign() -> Self {
        Self { foreign: true, ..Self::default() }
    }

    /// Whether the next row may be part of the same line of text.
    pub fn may_wrap(&self) -> bool {
        self.wrap != Wrap::No || self.foreign && !self.ends_line
    }

    pub fn is_blank(&self) -> bool {
        self.cells.is_empty() && !self.foreign
    }

    pub fn trim(&mut self) {
        let used = self.cells.iter().rposition(|cell| *cell != ScreenCell::default());
        self.cells.truncate(used.map_or(0, |last| last + 1));
    }

    pub fn text(&self) -> String {
        let shown = self.cells.iter().filter(|cell| !cell.right_half);
        shown.map(ScreenCell::printed).collect::<String>().trim_end_matches(' ').to_owned()
    }
}

/// A write that waits: a character with flags, or one of the codes below a space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Write {
    code: u32,
    pen: PenId,
}

impl Write {
    /// A character, and the right half that it has if it is wide.
    #[inline(always)]
    pub fn halves(c: char, is_wide: bool, pen: PenId) -> [Self; 2] {
        let code = u32::from(c) | if is_wide { WIDE } else { 0 };
        [Self { code, pen }, Self { code: RIGHT_HALF, pen }]
    }
}

const UNTOUCHED: u32 = 0;
const ERASED: u32 = 1;
const RIGHT_HALF: u32 = 2;
const WIDE: u32 = 1 << 30;
const MARKED: u32 = 1 << 29;

/// What a line's waiting writes lie on.
enum Ground {
    /// The whole line was erased with this pen.
    Erased(PenId),
    Stored(Box<Store>),
}

impl Ground {
    /// The store, with so many cells at least, for a line of this width.
    fn store(&mut self, cols: u16, width: u16) -> &mut Store {
        match *self {
            Self::Stored(ref mut store) => {
                store.reach(cols);
                store
            }
            Self::Erased(pen) => {
                let is_coloured = pen != PenId::default();
                let mut store = Store::new(if is_coloured { width } else { cols });
                if is_coloured {
                    store.erase(0..width, pen);
                }
                *self = Self::Stored(store.into());
                self.store(cols, width)
            }
        }
    }

    #[inline(always)]
    fn is_erased_with(&self, pen: PenId) -> bool {
        matches!(*self, Self::Erased(own) if own == pen)
    }
}

pub(super) struct Line {
    width: u16,
    ground: Ground,
    /// Indexed by column, and only as long as the last write needs.
    writes: Vec<Write>,
    marks: Vec<(u16, char)>,
    pub wrap: Wrap,
    pub foreign: bool,
    pub ends_line: bool,
}

impl Line {
    pub fn new(width: u16) -> Self {
        let (ground, writes, marks) = (Ground::Erased(PenId::default()), Vec::new(), Vec::new());
        Self { width, ground, writes, marks, wrap: Wrap::No, foreign: false, ends_line: false }
    }

    /// Leaves a blank line in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.width))
    }

    #[inline(always)]
    pub fn clear(&mut self, pen: PenId) {
        self.writes.clear();
        self.marks.clear();
        self.ground = Ground::Erased(pen);
        self.wrap = Wrap::No;
        self.foreign = false;
        self.ends_line = false;
    }

    /// Whether the next row may be part of the same line of text.
    #[inline]
    pub fn may_wrap(&self) -> bool {
        self.wrap != Wrap::No || self.foreign && !self.ends_line
    }

    /// Whether the line is known to be blank without asking the store.
    pub fn is_untouched(&self) -> bool {
        self.ground.is_erased_with(PenId::default()) && self.writes.is_empty()
    }

    #[inline(always)]
    fn span(&mut self, col: u16, len: usize) -> &mut [Write] {
        let end = usize::from(col) + len;
        if self.writes.len() < end {
            self.writes.resize(end, Write::default());
        }
        &mut self.writes[col.into()..end]
    }

    #[inline(always)]
    pub fn put_ascii(&mut self, col: u16, text: &[u8], pen: PenId) {
        let writes = text.iter().map(|&byte| Write { code: byte.into(), pen });
        if self.writes.len() == usize::from(col) {
            self.writes.extend(writes);
        } else {
            self.span(col, text.len()).iter_mut().zip(writes).for_each(|(old, new)| *old = new);
        }
    }

    #[inline(always)]
    pub fn put(&mut self, col: u16, c: char, wide: bool, pen: PenId) {
        let [first, second] = Write::halves(c, wide, pen);
        self.set(col, first);
        if wide {
            self.set(col + 1, second);
        }
    }

    #[inline(always)]
    pub fn put_stroke(&mut self, col: u16, cells: &[Write]) {
        if self.writes.len() == usize::from(col) {
            self.writes.extend_from_slice(cells);
        } else {
            self.span(col, cells.len()).copy_from_slice(cells);
        }
    }

    #[inline(always)]
    fn set(&mut self, col: u16, write: Write) {
        let len = self.writes.len();
        match self.writes.get_mut(usize::from(col)) {
            Some(old) => *old = write,
            None if len == usize::from(col) => self.writes.push(write),
            None => self.span(col, 1)[0] = write,
        }
    }

    pub fn erase(&mut self, cols: Range<u16>, pen: PenId) {
        if self.ground.is_erased_with(pen) && cols.end == self.width {
            self.writes.truncate(cols.start.into());
        } else {
            self.span(cols.start, cols.len()).fill(Write { code: ERASED, pen });
        }
    }

    /// Adds a combining mark to the character that covers `col`, and tells whether there was room.
    pub fn combine(&mut self, mut col: u16, mark: char) -> bool {
        let code = |line: &Self, col: u16| line.writes.get(usize::from(col)).map_or(0, |w| w.code);
        if code(self, col) == RIGHT_HALF && code(self, col - 1) & WIDE != 0 {
            col -= 1;
        }
        let halved = code(self, col) & WIDE != 0 && code(self, col + 1) != RIGHT_HALF;
        if code(self, col) <= RIGHT_HALF || halved || self.marks.len() >= MAX_MARKS {
            let store = self.flush();
            col -= u16::from(col > 0 && store.is_wide(col - 1));
            let cell = store.cell(col).unwrap_or_default();
            let text = if cell.text.is_empty() { " " } else { &cell.text };
            self.put_cluster(col, text, cell.wide, cell.pen);
        }
        self.add_mark(col, mark);
        let base = char::from_u32(code(self, col) & !(WIDE | MARKED)).unwrap_or(' ');
        let marks = self.marks.iter().filter(|(at, _)| *at == col).map(|(_, mark)| mark.len_utf8());
        base.len_utf8() + marks.sum::<usize>() - mark.len_utf8() < FULL_CELL
    }

    pub fn put_cluster(&mut self, col: u16, text: &str, wide: bool, pen: PenId) {
        let mut chars = text.chars();
        self.put(col, chars.next().unwrap_or(' '), wide, pen);
        chars.for_each(|mark| self.add_mark(col, mark));
    }

    fn add_mark(&mut self, col: u16, mark: char) {
        let write = &mut self.span(col, 1)[0];
        if write.code & MARKED == 0 {
            write.code |= MARKED;
            self.marks.retain(|(at, _)| *at != col);
        }
        self.marks.push((col, mark));
    }

    /// Takes `count` cells out at `from`, and puts as many blanks in at `to`.
    pub fn shift(&mut self, from: u16, to: u16, count: u16, pen: PenId) {
        let is_single =
            |write: &Write| write.code & (WIDE | MARKED) == 0 && write.code != RIGHT_HALF;
        if matches!(self.ground, Ground::Erased(_)) && self.writes.iter().all(is_single) {
            let moved = self.span(from.min(to), usize::from(from.abs_diff(to) + count));
            if from < to {
                moved.rotate_left(count.into())
            } else {
                moved.rotate_right(count.into())
            }
        } else {
            self.split_wide(from);
            self.split_wide(from + count).shift(from, count, Shift::Delete);
            self.split_wide(to).shift(to, count, Shift::Insert);
        }
        self.erase(to..to + count, pen);
        self.wrap = Wrap::No;
    }

    /// Blanks both halves of a wide character that `col` would cut in two. It gives the store, which
    /// then has the whole width.
    fn split_wide(&mut self, col: u16) -> &mut Store {
        let store = self.flush();
        if col > 0 && store.is_wide(col - 1) {
            let pen = store.pen(col - 1);
            self.put_ascii(col - 1, b"  ", pen);
            self.flush();
        }
        self.ground.store(self.width, self.width)
    }

    /// Turns into a blank each half of a wide character whose other half was overwritten.
    fn blank_halves(&mut self) {
        let blank = |pen| Write { code: b' '.into(), pen };
        let end = self.width.min(self.writes.len() as u16 + 1);
        self.span(0, end.into());
        for col in 0..usize::from(end) {
            let next = self.writes.get(col + 1).map_or(UNTOUCHED, |write| write.code);
            let previous = col.checked_sub(1).map_or(UNTOUCHED, |col| self.writes[col].code);
            let write = &mut self.writes[col];
            if (write.code & WIDE != 0 && next != RIGHT_HALF)
                || (write.code == RIGHT_HALF && previous & WIDE == 0)
            {
                *write = blank(write.pen);
            } else if write.code == UNTOUCHED
                && let Ground::Stored(store) = &self.ground
            {
                let col = col as u16;
                if next != UNTOUCHED && store.is_wide(col) {
                    *write = blank(store.pen(col));
                } else if previous != UNTOUCHED && store.is_wide(col - 1) {
                    *write = blank(store.pen(col - 1));
                }
            }
        }
    }

    /// Hands every waiting write to the store.
    fn flush(&mut self) -> &mut Store {
        if !self.writes.is_empty() {
            self.blank_halves();
        }
        let store = self.ground.store(self.writes.len() as u16, self.width);
        let mut col = 0;
        let mut placed = false;
        for run in self.writes.chunk_by(|a, b| a.code <= ERASED && a == b) {
            let Write { code, pen } = run[0];
            let end = col + run.len() as u16;
            match code {
                UNTOUCHED | RIGHT_HALF => {}
                ERASED => store.erase(col..end, pen),
                _ => {
                    if !placed {
                        store.goto(col);
                    }
                    store.select(pen);
                    let base = char::from_u32(code & !(WIDE | MARKED)).unwrap_or(' ');
                    store.print_base(base, code & WIDE != 0);
                    if code & MARKED != 0 {
                        let marks = self.marks.iter().filter(|(at, _)| *at == col);
                        marks.for_each(|(_, mark)| store.print(*mark));
                    }
                }
            }
            col = end;
            placed = code > ERASED;
        }
        store.commit();
        self.writes.clear();
        self.marks.clear();
        store
    }

    pub fn read(&mut self, pens: &Pens) -> Row {
        let mut copy = Row {
            cells: Vec::new(),
            wrap: self.wrap,
            foreign: self.foreign,
            ends_line: self.ends_line,
        };
        if !self.is_untouched() {
            let store = self.flush();
            copy.cells.reserve(store.len().into());
            for cell in (0..store.len()).filter_map(|col| store.cell(col)) {
                let ScreenCell { text, wide, right_half, pen } = cell;
                copy.cells.push(ScreenCell { text, wide, right_half, pen: pens.get(pen).clone() });
            }
            copy.trim();
        }
        copy
    }

    pub fn mark_pens(&self, live: &mut LivePens) {
        self.writes.iter().for_each(|write| live.add(write.pen));
        match &self.ground {
            Ground::Erased(pen) => live.add(*pen),
            Ground::Stored(store) => (0..store.len()).for_each(|col| live.add(store.pen(col))),
        }
    }
}
