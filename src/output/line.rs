//! One row of the virtual screen: the writes that wait for the store, and a copy for reading.
//!
//! `vt100` is slower than the terminal path, and most cells scroll away or are overwritten before
//! anything reads them. So a line collects writes and hands over only the last one for each cell,
//! when the line is read. It has no store until then, and one no longer than its text.

mod write;

use std::ops::Range;

use compact_str::CompactString;

pub(super) use write::Write;

use super::pens::{LivePens, PenId, Pens};
use super::store::{ScreenCell, Shift, Store};
use write::{ERASED, Marks, RIGHT_HALF, UNTOUCHED, WIDE};

/// How a row ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wrap {
    #[default]
    No,
    /// The text goes on in the next row.
    Full,
    /// As `Full`, but the last cell was skipped because a wide character did not fit.
    Padded,
}

/// A copy of one row of the virtual screen.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The cells, without trailing ones that are erased and have the default pen.
    pub cells: Vec<ScreenCell>,
    pub wrap: Wrap,
    /// The terminal shows something here that the cells do not hold, such as earlier output
    /// or an image. Drawing over it would lose that.
    pub foreign: bool,
    /// The row is known not to wrap into the next, even if it is foreign.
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

/// A line's contents before its waiting writes are applied.
enum Ground {
    /// The whole line was erased with this pen.
    Erased(PenId),
    Stored(Box<Store>),
}

impl Ground {
    /// Returns the store, created or grown to at least `cols` cells. `width` is the line's.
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

pub struct Line {
    width: u16,
    ground: Ground,
    /// The writes that the store has not seen, by column, up to the last column written.
    writes: Vec<Write>,
    marks: Marks,
    pub wrap: Wrap,
    pub foreign: bool,
    pub ends_line: bool,
}

impl Line {
    pub fn new(width: u16) -> Self {
        let (ground, writes, marks) =
            (Ground::Erased(PenId::default()), Vec::new(), Marks::default());
        Self { width, ground, writes, marks, wrap: Wrap::No, foreign: false, ends_line: false }
    }

    /// Moves the contents out and leaves a blank line, which keeps its buffers for reuse.
    pub fn take(&mut self) -> Self {
        let ground = std::mem::replace(&mut self.ground, Ground::Erased(PenId::default()));
        let taken =
            Self { ground, writes: self.writes.clone(), marks: self.marks.clone(), ..*self };
        self.clear(PenId::default());
        taken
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

    /// The column where the character over `col` starts, if all of it is among the waiting writes.
    fn waiting_character(&self, col: u16) -> Option<u16> {
        let code = |col: u16| self.writes.get(usize::from(col)).map_or(UNTOUCHED, |w| w.code);
        match code(col) {
            UNTOUCHED | ERASED => None,
            RIGHT_HALF => col.checked_sub(1).filter(|&left| code(left) & WIDE != 0),
            own => (own & WIDE == 0 || code(col + 1) == RIGHT_HALF).then_some(col),
        }
    }

    /// The character over `col` and the column where it starts, from the store.
    fn stored_character(&mut self, col: u16) -> (u16, ScreenCell<PenId>) {
        let store = self.flush();
        let col = col - u16::from(col > 0 && store.is_wide(col - 1));
        (col, store.cell(col).unwrap_or_default())
    }

    /// The character over `col` and the column where it starts, far more cheaply than by `read`.
    pub fn character(&mut self, col: u16, pens: &Pens) -> (u16, ScreenCell) {
        let (col, cell) = match self.waiting_character(col) {
            Some(col) => {
                let write = self.writes[usize::from(col)];
                let mut text = CompactString::from_iter([write.base()]);
                self.marks.visit(write, &mut |mark| text.push(mark));
                let wide = write.code & WIDE != 0;
                (col, ScreenCell { text, wide, right_half: false, pen: write.pen })
            }
            None => self.stored_character(col),
        };
        (col, with_pen(cell, pens))
    }

    /// Adds a combining mark to the character over `col`. Returns false if its cell is full.
    pub fn combine(&mut self, col: u16, mark: char) -> bool {
        self.make_room_for_marks();
        let col = self.waiting_character(col).unwrap_or_else(|| {
            let (col, cell) = self.stored_character(col);
            let text = if cell.text.is_empty() { " " } else { &cell.text };
            self.put_cluster(col, text, cell.wide, cell.pen);
            col
        });
        self.marks.add(&mut self.writes[usize::from(col)], mark)
    }

    /// As `combine`, for a `write` that is still in a stroke. The mark goes into this line's list,
    /// so the stroke must be the next thing that is written to the line.
    #[inline(always)]
    pub fn combine_ahead(&mut self, write: &mut Write, mark: char) -> bool {
        self.marks.has_room(self.width) && self.marks.add(write, mark)
    }

    pub fn put_cluster(&mut self, col: u16, text: &str, wide: bool, pen: PenId) {
        self.make_room_for_marks();
        let mut chars = text.chars();
        self.put(col, chars.next().unwrap_or(' '), wide, pen);
        chars.for_each(|mark| _ = self.marks.add(&mut self.writes[usize::from(col)], mark));
    }

    #[inline(always)]
    fn make_room_for_marks(&mut self) {
        let Self { marks, writes, width, .. } = self;
        if !marks.has_room(*width) && !marks.keep_those_of(writes, *width) {
            self.flush();
        }
    }

    /// Deletes `count` cells at `from` and inserts as many blanks at `to`, as ICH and DCH need.
    pub fn shift(&mut self, from: u16, to: u16, count: u16, pen: PenId) {
        let is_single = |write: &Write| write.code & WIDE == 0 && write.code != RIGHT_HALF;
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

    /// Blanks both halves of a wide character that a shift at `col` would cut in two. Returns the
    /// store, flushed and grown to the line's width.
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
                    store.print_base(run[0].base(), code & WIDE != 0);
                    self.marks.visit(run[0], &mut |mark| store.print(mark));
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
            let cells = (0..store.len()).filter_map(|col| store.cell(col));
            copy.cells.extend(cells.map(|cell| with_pen(cell, pens)));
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

fn with_pen(cell: ScreenCell<PenId>, pens: &Pens) -> ScreenCell {
    let ScreenCell { text, wide, right_half, pen } = cell;
    ScreenCell { text, wide, right_half, pen: pens.get(pen).clone() }
}
