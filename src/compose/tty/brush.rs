//! Turns cells into bytes. Autowrap is off while it does, so no mistake about a width can scroll.

use std::ops::Range;

use crate::curses::{Cell, Point};
use crate::output::{Pen, Row, ScreenCell, Sink, Wrap, is_irregular};

/// Writes to the terminal while ripbar holds the cursor. It tracks the pen, to send only changes.
pub struct Brush<'a> {
    pen: &'a mut Pen,
    out: &'a mut Vec<u8>,
}

impl Sink for Brush<'_> {
    fn bytes(&mut self) -> &mut Vec<u8> {
        self.out
    }
}

impl<'a> Brush<'a> {
    pub(super) fn new(pen: &'a mut Pen, out: &'a mut Vec<u8>) -> Self {
        Self { pen, out }
    }

    pub fn select(&mut self, pen: &Pen) -> &mut Self {
        if self.pen != pen {
            self.pen.write_change(pen, self.out);
            self.pen.clone_from(pen);
        }
        self
    }

    /// Draws the cells of `new` that differ from `old` on the cursor's row.
    pub fn draw_changes(&mut self, old: &[Option<Cell>], new: &[Option<Cell>]) {
        let mut cursor = None;
        let mut overrun = false;
        for (col, cell) in (0..).zip(new) {
            let Some(cell) = cell.as_ref().filter(|cell| !cell.is_right_half()) else { continue };
            if !overrun && old.get(usize::from(col)).and_then(Option::as_ref) == Some(cell) {
                continue;
            }
            if cursor != Some(col) {
                self.goto_col(col);
            }
            self.select(&pen_of(cell));
            // A terminal may draw this narrower or wider than expected. So its cells are blanked
            // first, and the rest of the row is drawn again, starting from a known column.
            let unsure = is_unsure(cell);
            if unsure && cell.wide {
                self.put(b"  ").goto_col(col);
            }
            self.put(cell.text.as_bytes());
            overrun |= unsure;
            cursor = (!unsure).then_some(col + 1 + u16::from(cell.wide));
        }
        self.select(&self.pen.style.into());
    }

    /// Draws the child's cells in `cols` on the cursor's row, the erased ones as erased.
    pub fn draw_cells(&mut self, row: &Row, cols: Range<u16>, width: u16) {
        let erased = ScreenCell::default();
        let cell = |col: u16| row.cells.get(usize::from(col)).unwrap_or(&erased);
        let is_erased = |cell: &ScreenCell| cell.text.is_empty() && !cell.right_half;
        self.goto_col(cols.start);
        let mut col = cols.start;
        while col < cols.end {
            let first = cell(col);
            self.select(&first.pen);
            if is_erased(first) {
                // Beyond the row's stored cells, the rest is one run of erased ones.
                let is_alike = |&at: &u16| usize::from(col) >= row.cells.len() || cell(at) == first;
                let run = (col..cols.end).take_while(is_alike).count() as u16;
                col += run;
                if col == width {
                    self.put(b"\x1b[K");
                } else {
                    self.times(run, b'X').times(run, b'C');
                }
            } else {
                let has_marks = first.text.chars().nth(1).is_some() && !first.is_irregular();
                if has_marks && col + 1 + u16::from(first.wide) == width {
                    // Autowrap goes on: with no pending wrap, some terminals put combining marks on
                    // the cell before.
                    first.write(self.out.put(b"\x1b[?7h"));
                    self.put(b"\x1b[?7l");
                } else if !first.right_half {
                    first.write(self.out);
                }
                col += 1;
            }
        }
    }

    /// Restores the soft wrap of row `index`, which drawing over its last cell has cleared. No
    /// sequence sets a wrap, so this prints across the edge.
    pub fn wrap_again(&mut self, index: u16, row: &Row, below: &Row, width: u16) {
        let first = below.cells.first().cloned().unwrap_or_default();
        self.print_across(index, row.wrap, shown_cell(row, &[], width - 1), first, width);
    }

    /// As `wrap_again`, given the row's last character with its column, and the next row's first.
    pub fn print_across(
        &mut self,
        index: u16,
        wrap: Wrap,
        (col, last): (u16, ScreenCell),
        first: ScreenCell,
        width: u16,
    ) {
        if wrap == Wrap::No || width <= 2 {
            return;
        }
        // A wide character that does not fit pads the row itself, but in its own pen. So a blank in
        // another pen is printed first.
        let has_own_pen = last.text == " " && last.pen != first.pen;
        let padded = wrap == Wrap::Padded && first.wide && !last.wide && !has_own_pen;
        self.goto_row(index + 1).times(1 + u16::from(first.wide), b'X');
        self.goto(Point::new(index, col)).put(b"\x1b[?7h");
        self.print_cells(&[last, first][usize::from(padded)..]);
        self.put(b"\x1b[?7l");
    }

    /// Prints rows from the start of a blank row, letting the terminal wrap and scroll.
    pub fn print_rows(&mut self, rows: &[Row], width: u16) {
        self.put(b"\x1b[?7h");
        for (index, row) in rows.iter().enumerate() {
            let mut cells = row.cells.clone();
            let continued = index > 0 && rows[index - 1].wrap != Wrap::No;
            let full = width - u16::from(row.wrap == Wrap::Padded);
            let least = if row.wrap == Wrap::No { continued.into() } else { full };
            cells.resize(cells.len().max(least.into()), ScreenCell::default());
            self.print_cells(&cells);
            if row.wrap == Wrap::No && index + 1 < rows.len() {
                self.select(&Pen::default()).put(b"\r\n");
            }
        }
        self.put(b"\x1b[?7l");
    }

    /// Moves to column `col` of the cursor's row, which shows `row`. If a cell before it has a
    /// width that terminals disagree on, it gets there by printing those cells again.
    pub fn goto_cell(&mut self, row: &Row, col: u16) {
        let before = &row.cells[..row.cells.len().min(col.into())];
        if before.iter().any(ScreenCell::is_irregular) {
            self.put(b"\r").print_cells(before);
            self.times(col - before.len() as u16, b'C');
        } else {
            self.goto_col(col);
        }
    }

    /// Prints a row's cells one after another, for a terminal that wraps them by itself.
    pub fn print_cells(&mut self, cells: &[ScreenCell]) {
        for cell in cells.iter().filter(|cell| !cell.right_half) {
            cell.write(self.select(&cell.pen).out);
        }
    }
}

fn pen_of(cell: &Cell) -> Pen {
    let link = cell.link.as_ref().map(|link| [b";", link.uri().as_bytes()].concat().into());
    Pen { link, ..cell.style.into() }
}

/// Whether terminals may disagree on the width of this cell: it is an emoji or a cluster.
pub fn is_unsure(cell: &Cell) -> bool {
    cell.text.len() > 1 && {
        let mut chars = cell.text.chars();
        let is_symbol =
            |c| matches!(c, '\u{2190}'..'\u{2500}' | '\u{25a0}'..'\u{2c00}' | '\u{1f000}'..);
        chars.next().is_some_and(|c| is_symbol(c) || is_irregular(c)) || chars.next().is_some()
    }
}

/// The cell that the terminal shows in `col`: ripbar's if there is one, or else the child's.
pub fn cell_through(row: &Row, over: &[Option<Cell>], col: u16) -> ScreenCell {
    match over.get(usize::from(col)) {
        Some(Some(cell)) => ScreenCell {
            text: cell.text.clone(),
            wide: cell.wide,
            right_half: cell.is_right_half(),
            pen: pen_of(cell),
        },
        _ => row.cells.get(usize::from(col)).cloned().unwrap_or_default(),
    }
}

/// The character that the terminal shows over `col`, and the column where it starts.
pub fn shown_cell(row: &Row, over: &[Option<Cell>], col: u16) -> (u16, ScreenCell) {
    let at = |col| cell_through(row, over, col);
    match at(col) {
        half if half.right_half && col > 0 && at(col - 1).wide => (col - 1, at(col - 1)),
        half if half.right_half => (col, ScreenCell { pen: half.pen, ..ScreenCell::default() }),
        cell => (col, cell),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curses::{Link, Style};

    #[test]
    fn a_link_is_opened_for_its_cells_and_never_left_open() {
        let plain = |text| Cell::new(text, false, Style::default());
        let linked = |text| Some(Cell { link: Link::new(b"file:///a"), ..plain(text) });
        let (mut pen, mut out) = (Pen::default(), Vec::new());
        Brush::new(&mut pen, &mut out)
            .draw_changes(&[], &[linked("a"), linked("b"), Some(plain("c")), linked("d")]);
        let drawn = String::from_utf8_lossy(&out);
        let drawn = drawn.replace("\x1b]8;;file:///a\x1b\\", "<").replace("\x1b]8;;\x1b\\", ">");
        assert!(drawn.ends_with("<ab>c<d>"), "{drawn:?}");
    }
}
