//! The innermost loop of the fast path, for the tokens that most output is made of.
//!
//! None of them can disturb a *steady* cursor, which has no pending wrap and nothing odd
//! about how it prints. So that is checked once, and the pen is only a number until the loop ends.

mod characters;

use wide::u8x16;

use super::Screen;
use crate::curses::{ChildRow, Point};
use crate::output::Part;
use crate::output::charset::ASCII;
use crate::output::csi::short_number;
use crate::output::model::edit::erase_line;
use crate::output::pens::{Change, PenId};
use crate::output::scanner::ascii_length;
use crate::output::stroke::{Stroke, WINDOW};

/// A token is taken only if so many bytes are there, so that none is looked for past the end.
const LOOKAHEAD: usize = 2 + WINDOW;

/// What the loop may do besides printing and erasing in the cursor's row.
#[derive(Clone, Copy)]
pub struct Leeway {
    /// A sequence may move the cursor.
    pub moves: bool,
    pub feeds_lines: bool,
    /// Text may go where a terminal that measures it otherwise would wrap it.
    pub risks_wraps: bool,
    /// A line feed may scroll while at least so many bytes are left.
    pub scrolls_until: usize,
}

/// How many bytes were left after the last token, and after the last character.
#[derive(Clone, Copy)]
pub struct Left {
    pub after_all: usize,
    pub after_text: usize,
}

impl Screen {
    /// Follows tokens from the start of `bytes`. `place` hears of each row that is another on the
    /// terminal: how many bytes were left at its sequence, how many digits it has, and its number.
    #[inline(never)]
    pub(in crate::output) fn run_steadily(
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
                        if self.layout.top() > 0 {
                            place(rest.len(), digits, self.cursor_point().row + 1);
                        }
                    }
                    b'C' if leeway.moves
                        && let Some((count @ 1.., b'C', _)) = short_number(params)
                        && cells + usize::from(count) <= room =>
                    {
                        self.end_stroke(&mut cells);
                        self.cursor.col += count;
                        room = self.room(leeway);
                    }
                    b'K' if len == 1 => {
                        self.end_stroke(&mut cells);
                        self.take_pen(pen);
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
                let (row, bottom) = (self.cursor.row, self.margins.bottom);
                let may_scroll = rest.len() >= leeway.scrolls_until;
                if row > bottom || row == bottom && !may_scroll || self.cursor.is_in_doubt() {
                    break;
                }
                self.end_stroke(&mut cells);
                self.take_pen(pen);
                self.index();
                room = self.room(leeway);
                1
            } else if ahead.starts_with(b"\x1b(B") && self.cursor.charsets.designated[0] == ASCII {
                3
            } else {
                break;
            };
            rest = &rest[len..];
        }
        self.end_stroke(&mut cells);
        self.take_pen(pen);
        Left { after_all: rest.len(), after_text }
    }

    /// Whether every further line scrolls the rows between the margins, in their whole width.
    #[inline(always)]
    pub fn is_scrolling_region(&self) -> bool {
        self.cursor.row == self.margins.bottom
            && !self.has_side_margins()
            && !self.cursor.row_in_doubt
    }

    /// The row and the column that parameters such as `7;12H` name, and how many digits the row has.
    /// The child must have that cell.
    #[inline(always)]
    fn named_cell(&self, params: &[u8; WINDOW]) -> Option<(ChildRow, u16, usize)> {
        let (row, b';', len) = short_number(params)? else { return None };
        let (col, b'H', _) = short_number(&params[len..])? else { return None };
        let (row, col) = (ChildRow(row.checked_sub(1)?), col.checked_sub(1)?);
        (row.0 < self.size.rows && col < self.size.cols).then_some((row, col, len - 1))
    }

    #[inline(always)]
    fn jump(&mut self, row: ChildRow, col: u16) {
        if self.cursor.is_in_doubt() {
            return self.jump_out_of_doubt(Point::new(row.0, col));
        }
        self.note_addressed();
        self.cursor.row = row;
        self.cursor.col = col;
    }

    #[cold]
    #[inline(never)]
    fn jump_out_of_doubt(&mut self, to: Point) {
        self.goto(to);
    }

    /// Follows the true colours that start `bytes`, if there are any, and gives what is left. A
    /// sweep would miss the pens of the stroke's cells, so none may be due.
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
        self.take_pen(pen);
        let mut rest = bytes;
        while let [0x1b, b'[', params @ ..] = rest
            && let Some(len) = self.select_true_color(params)
        {
            rest = &params[len..];
        }
        (rest.len() < bytes.len()).then_some(rest)
    }

    /// How many cells a stroke can have from the cursor on, and stay clear of the last column.
    #[inline(always)]
    fn room(&self, leeway: &Leeway) -> usize {
        let mut room = self.margins.right.saturating_sub(self.cursor.col);
        if self.cursor.col_doubt > 0 && !leeway.risks_wraps {
            room = room.saturating_sub(self.cursor.col_doubt);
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
        let (row, col) = (self.cursor_row(), self.cursor.col);
        self.cursor.col += cells as u16;
        self.grid.line(row).put_stroke(col, self.stroke.cells(cells));
    }

    /// Gives the cursor the pen that remembered changes have led to. They alter only the style.
    #[inline(always)]
    fn take_pen(&mut self, pen: PenId) {
        if self.pen_id != Some(pen) {
            self.cursor.pen.style = self.pens.get(pen).style;
            self.pen_id = Some(pen);
        }
    }
}

/// The length of the parameters that start `bytes`, with the byte that ends their sequence. If
/// that is not among them, it is more than theirs.
#[inline(always)]
fn params_length(bytes: &[u8; WINDOW]) -> usize {
    let window = u8x16::from_array(*bytes);
    window.max(u8x16::splat(b'@')).simd_eq(window).to_bitmask().trailing_zeros() as usize + 1
}
