//! The innermost loop of the fast path, for the tokens that most output is made of.
//!
//! A *steady* cursor has no pending wrap, insert mode or character set other than ASCII. None of
//! these tokens can change that, so it is checked once. The loop holds the pen only as a `PenId`.

mod characters;

use wide::u8x16;

use super::edit::erase_line;
use super::screen::Screen;
use crate::curses::{ChildRow, Point};
use crate::output::Part;
use crate::output::charset::ASCII;
use crate::output::csi::short_number;

use crate::output::pens::{Change, PenId};
use crate::output::scanner::ascii_length;
use crate::output::stroke::{Stroke, WINDOW};

/// The loop takes a token only if this many bytes are left, so it never reads past the end.
const LOOKAHEAD: usize = 2 + WINDOW;

/// What the loop may do besides printing and erasing in the cursor's row.
#[derive(Clone, Copy)]
pub struct Leeway {
    /// A sequence may move the cursor.
    pub moves: bool,
    pub feeds_lines: bool,
    /// Text may come so near the edge that a terminal which measures it differently would wrap it.
    pub risks_wraps: bool,
    /// A line feed may scroll only while at least this many bytes of input are left.
    pub scrolls_until: usize,
}

/// How many bytes of input were left after the loop's last token, and after its last character.
#[derive(Clone, Copy)]
pub struct Left {
    pub after_all: usize,
    pub after_text: usize,
}

impl Screen {
    /// Follows tokens from the start of `bytes`. Under a top line each CUP must be rewritten, so
    /// `place` gets the bytes left at its start, the digits in its row, and the terminal's row.
    #[inline(never)]
    pub fn run_steadily(
        &mut self,
        bytes: &[u8],
        leeway: &Leeway,
        mut place: impl FnMut(usize, usize, u16),
    ) -> Left {
        let (mut rest, mut after_text) = (bytes, bytes.len());
        let (mut pen, mut cells, mut room) = (self.pen_id(), 0, self.room(leeway));
        while let Some(ahead) = rest.first_chunk::<LOOKAHEAD>() {
            let len = if let [0x1b, b'[', params @ ..] = ahead {
                let len @ ..=Change::LONGEST = params_length(params) else {
                    let Some(after) = self.take_true_colors(rest, pen, cells) else { break };
                    (rest, pen) = (after, self.pen_id());
                    continue;
                };
                match params[len - 1] {
                    b'm' if let Some(next) = self.pens.after(Change::of(pen, params, len)) => {
                        pen = next;
                    }
                    b'H' if leeway.moves
                        && let Some((row, col, digits)) = self.named_cell(params) =>
                    {
                        self.end_stroke(&mut cells);
                        self.jump(row, col);
                        room = self.room(leeway);
                        if self.layout().top() > 0 {
                            place(rest.len(), digits, self.cursor_point().row + 1);
                        }
                    }
                    b'C' if leeway.moves
                        && let Some((count @ 1.., b'C', _)) = short_number(params)
                        && cells + usize::from(count) <= room =>
                    {
                        self.end_stroke(&mut cells);
                        self.carriage.advance(count);
                        room = self.room(leeway);
                    }
                    b'K' if len == 1 => {
                        self.end_stroke(&mut cells);
                        self.carriage.take_pen(pen, &self.pens);
                        erase_line(self, Part::ToEnd);
                        room = self.room(leeway);
                    }
                    b'm' if let Some(after) = self.take_true_colors(rest, pen, cells) => {
                        (rest, pen) = (after, self.pen_id());
                        continue;
                    }
                    _ => break,
                }
                2 + len
            } else if ahead[0] >= 0x80 {
                let follows_text = after_text == rest.len();
                let (len, all) = self.put_characters(rest, cells..room, pen, follows_text);
                if len == 0 {
                    break;
                }
                (rest, cells) = (&rest[len..], all);
                after_text = rest.len();
                continue;
            } else if let [text @ .., _, _] = *ahead
                && let len @ 1.. = ascii_length(text.into())
            {
                if cells + len > room {
                    break;
                }
                self.stroke.put_ascii(cells, text.into(), pen);
                cells += len;
                rest = &rest[len..];
                if len == WINDOW {
                    rest = self.stroke.put_windows(&mut cells, room, rest, pen);
                }
                after_text = rest.len();
                continue;
            } else if ahead[0] == b'\r' {
                self.end_stroke(&mut cells);
                self.carriage_return();
                room = self.room(leeway);
                1
            } else if ahead[0] == b'\n' && leeway.feeds_lines {
                let (row, bottom) = (self.cursor().row, self.margins().bottom);
                let may_scroll = rest.len() >= leeway.scrolls_until;
                if row > bottom || row == bottom && !may_scroll || self.cursor().is_in_doubt() {
                    break;
                }
                self.end_stroke(&mut cells);
                self.carriage.take_pen(pen, &self.pens);
                self.index();
                room = self.room(leeway);
                1
            } else if ahead.starts_with(b"\x1b(B") && self.cursor().charsets.designated[0] == ASCII
            {
                3
            } else {
                break;
            };
            rest = &rest[len..];
        }
        self.end_stroke(&mut cells);
        self.carriage.take_pen(pen, &self.pens);
        Left { after_all: rest.len(), after_text }
    }

    /// Parses CUP parameters such as `7;12H` into the row, the column and the row's count of
    /// digits. Returns `None` for a cell outside the child's area.
    #[inline(always)]
    fn named_cell(&self, params: &[u8; WINDOW]) -> Option<(ChildRow, u16, usize)> {
        let (row, b';', len) = short_number(params)? else { return None };
        let (col, b'H', _) = short_number(&params[len..])? else { return None };
        let (row, col) = (ChildRow(row.checked_sub(1)?), col.checked_sub(1)?);
        (row.0 < self.size().rows && col < self.size().cols).then_some((row, col, len - 1))
    }

    #[inline(always)]
    fn jump(&mut self, row: ChildRow, col: u16) {
        if self.cursor().is_in_doubt() {
            return self.jump_out_of_doubt(Point::new(row.0, col));
        }
        self.offscreen.note_addressed();
        self.carriage.step_to_row(row);
        self.carriage.step_to_col(col, self.cursor().pending_wrap);
    }

    #[cold]
    #[inline(never)]
    fn jump_out_of_doubt(&mut self, to: Point) {
        self.goto(to);
    }

    /// Follows the true-colour SGRs that start `bytes`, if any, and returns the rest. It declines
    /// while a sweep is due and the stroke has cells, as the sweep would miss their pens.
    #[inline(always)]
    fn take_true_colors<'a>(
        &mut self,
        bytes: &'a [u8],
        pen: PenId,
        cells: usize,
    ) -> Option<&'a [u8]> {
        if cells > 0 && self.pens.wants_sweep() {
            return None;
        }
        self.carriage.take_pen(pen, &self.pens);
        let mut rest = bytes;
        while let [0x1b, b'[', params @ ..] = rest
            && let Some(len) = self.carriage.select_true_color(params)
        {
            rest = &params[len..];
        }
        (rest.len() < bytes.len()).then_some(rest)
    }

    /// How many cells a stroke can have from the cursor on, and stay clear of the last column.
    #[inline(always)]
    fn room(&self, leeway: &Leeway) -> usize {
        let mut room = self.margins().right.saturating_sub(self.cursor().col);
        if self.cursor().col_doubt > 0 && !leeway.risks_wraps {
            room = room.saturating_sub(self.cursor().col_doubt);
        }
        usize::from(room).min(Stroke::CAPACITY - 1)
    }

    #[inline(always)]
    fn end_stroke(&mut self, cells: &mut usize) {
        if *cells > 0 {
            self.put_stroke(std::mem::take(cells));
        }
    }

    #[inline(never)]
    fn put_stroke(&mut self, cells: usize) {
        let (row, col) = (self.cursor_row(), self.cursor().col);
        self.carriage.advance(cells as u16);
        self.grid.line(row).put_stroke(col, self.stroke.cells(cells));
    }
}

/// The length of the parameters that start `bytes`, including the final byte. It exceeds `WINDOW`
/// if there is no final byte among them.
#[inline(always)]
fn params_length(bytes: &[u8; WINDOW]) -> usize {
    let window = u8x16::from_array(*bytes);
    window.max(u8x16::splat(b'@')).simd_eq(window).to_bitmask().trailing_zeros() as usize + 1
}
