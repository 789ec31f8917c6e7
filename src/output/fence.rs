//! The fence: forwards the child's sequences untouched, except those that could leave its area.
//!
//! The real terminal has a scroll region around the child's rows, and never has origin mode on.
//! The virtual screen has already applied an operation when the fence forwards it, so a move
//! that must change becomes a move to where the virtual cursor ended.

use super::{Csi, Mode, Op, Part, Screen};
use crate::curses::{ChildRow, Point};

/// Writes a control sequence with these parameters, of which there must be one at least.
pub fn write_csi(out: &mut Vec<u8>, params: &[u16], ending: &[u8]) {
    // Pushing a few bytes one by one is faster than the calls that would copy them.
    out.push(0x1b);
    for (index, &param) in params.iter().enumerate() {
        out.push(if index == 0 { b'[' } else { b';' });
        write_number(out, param);
    }
    ending.iter().for_each(|&byte| out.push(byte));
}

fn write_number(out: &mut Vec<u8>, number: u16) {
    if number >= 10 {
        write_number(out, number / 10);
    }
    out.push(b'0' + (number % 10) as u8);
}

/// Moves the terminal's cursor to a point of the terminal.
pub fn write_goto(out: &mut Vec<u8>, to: Point) {
    write_csi(out, &[to.row + 1, to.col + 1], b"H");
}

/// Sets the terminal's scroll region to the child's margins, which homes its cursor.
///
/// With `from_first_row` a region that feeds history takes in the rows under the top lines,
/// because most terminals keep only what scrolls off their own first row.
pub fn write_region(out: &mut Vec<u8>, screen: &Screen, from_first_row: bool) {
    let (layout, margins) = (screen.layout(), screen.margins());
    let top =
        if from_first_row && screen.feeds_history() { 0 } else { layout.place(margins.top).0 };
    let bottom = layout.place(margins.bottom).0;
    if top == 0 && bottom + 1 == layout.terminal().rows {
        out.extend_from_slice(b"\x1b[r");
    } else {
        write_csi(out, &[top + 1, bottom + 1], b"r");
    }
}

/// What an operation could do to cells that ripbar has drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    None,
    /// It changes the cursor's row.
    Row,
    /// It changes or moves any of the child's cells.
    Cells,
    /// It may scroll rows off the top of the child's area.
    ScrollsUp,
    /// It is a string that has not ended, and of which nothing is known yet.
    Unknown,
    /// It would move or erase the rows under the top lines, were they in the scroll region.
    ReachesTop,
    /// The terminal may move the whole screen into history, or throw it away.
    Clears,
    /// The terminal may throw the whole screen away, even if it keeps a cleared one.
    Wipes,
    /// The screen is put away, and may be rewrapped unseen.
    Switches,
}

pub fn hazard(op: Op, screen: &Screen) -> Hazard {
    let (cursor, margins) = (screen.cursor(), screen.margins());
    let may_scroll = cursor.row == margins.bottom || cursor.adrift || cursor.slack > 0;
    match op {
        _ if screen.switches_screens(op) => Hazard::Switches,
        _ if screen.clears_everything(op) => Hazard::Clears,
        Op::Reset => Hazard::Clears,
        Op::Mode(Mode::Columns132, _) | Op::EraseToHistory => Hazard::Wipes,
        // VTE takes it for a plain clear, which it answers by moving the screen into history.
        Op::SelectiveEraseDisplay(Part::All) if !screen.is_alternate() => Hazard::Wipes,
        Op::LineFeed | Op::Index | Op::NextLine if may_scroll => Hazard::ScrollsUp,
        Op::Tab if cursor.pending_wrap => Hazard::ScrollsUp,
        Op::ScrollUp(_) | Op::Repeat(_) => Hazard::ScrollsUp,
        Op::ReverseIndex if cursor.row == margins.top || cursor.adrift => Hazard::ReachesTop,
        Op::Up { .. } if cursor.adrift => Hazard::ReachesTop,
        Op::ScrollDown(_)
        | Op::AlignmentTest
        | Op::ShiftColumns
        | Op::Unscroll
        | Op::SideMargins { .. }
        | Op::EraseHistory
        | Op::SelectiveEraseDisplay(_)
        | Op::EraseDisplay(Part::FromStart | Part::All) => Hazard::ReachesTop,
        Op::EraseDisplay(_) | Op::InsertLines(_) | Op::DeleteLines(_) | Op::Rectangle { .. } => {
            Hazard::Cells
        }
        Op::EraseLine(_)
        | Op::SelectiveEraseLine(_)
        | Op::EraseChars(_)
        | Op::InsertChars(_)
        | Op::DeleteChars(_)
        | Op::LineSize => Hazard::Row,
        _ => Hazard::None,
    }
}

/// One sequence of the child's on its way to the terminal.
pub struct Passage<'a> {
    pub op: Op,
    pub csi: &'a Csi,
    pub bytes: &'a [u8],
    /// The cursor's row before the virtual screen applied the operation.
    pub row_before: ChildRow,
    pub was_on_floor: bool,
    pub was_pending_wrap: bool,
    /// The scroll region takes in the rows under the top lines.
    pub from_first_row: bool,
}

impl Passage<'_> {
    pub fn forward(&self, screen: &Screen, out: &mut Vec<u8>) {
        if !self.rewrite(screen, out) {
            out.extend_from_slice(self.bytes);
        }
    }

    /// Writes what stands in for the sequence, and tells whether anything had to.
    fn rewrite(&self, screen: &Screen, out: &mut Vec<u8>) -> bool {
        let (layout, cursor, at) = (screen.layout(), screen.cursor(), screen.cursor_point());
        let quirks = &screen.quirks;
        let moved = cursor.row.0.abs_diff(self.row_before.0);
        let to_row = |out: &mut Vec<u8>| write_csi(out, &[at.row + 1], b"d");
        let held_on_floor = self.was_on_floor && layout.bottom() > 0;
        let held_on_ceiling = self.row_before == ChildRow(0)
            && screen.margins().top > ChildRow(0)
            && layout.top() > 0;
        match self.op {
            Op::Goto { row, .. } | Op::Row(row) if row == at.row && !cursor.origin => return false,
            Op::Goto { col, .. } if !cursor.origin => write_csi(out, &[at.row + 1, col + 1], b"H"),
            Op::Row(_) => to_row(out),
            Op::Goto { .. } => write_goto(out, at),
            Op::Up { .. } | Op::Down { .. } | Op::RowForward(_) | Op::Column(_)
                if cursor.origin =>
            {
                write_goto(out, at);
            }
            // The scroll region stops it at the top, and the row is too low a guess to clamp by.
            Op::Up { .. } if cursor.adrift => return false,
            Op::Up { rows, to_start } | Op::Down { rows, to_start } if rows != moved => {
                match (cursor.adrift, moved) {
                    (true, 0) => {}
                    (true, _) => write_csi(out, &[moved], b"B"),
                    (false, _) => to_row(out),
                }
                if to_start {
                    out.push(b'\r');
                }
            }
            Op::RowForward(rows) if rows != moved => to_row(out),
            Op::NextLine if held_on_floor => out.push(b'\r'),
            Op::LineFeed if held_on_floor && screen.line_feed_returns() => out.push(b'\r'),
            Op::Tab if held_on_floor && self.was_pending_wrap && !cursor.pending_wrap => {
                out.push(b'\r')
            }
            Op::LineFeed | Op::Index if held_on_floor && quirks.keeps_pending_wrap => {}
            Op::LineFeed | Op::Index if held_on_floor => to_row(out),
            Op::ReverseIndex if held_on_ceiling && quirks.keeps_pending_wrap => {}
            Op::ReverseIndex if held_on_ceiling => to_row(out),
            Op::Margins { top, bottom } => {
                if screen.accepts_margins(top, bottom) {
                    write_region(out, screen, self.from_first_row);
                    write_goto(out, at);
                }
            }
            Op::SideMargins { .. } if !cursor.adrift => {
                out.extend_from_slice(self.bytes);
                write_goto(out, at);
            }
            Op::Mode(Mode::Origin, on) => {
                if on || !quirks.origin_reset_keeps_cursor {
                    write_goto(out, at);
                }
            }
            // It would restore a cursor that ripbar saved, not the child.
            Op::Mode(Mode::AlternateSaved, false) => {}
            Op::EraseLine(Part::FromStart) if self.csi.last == b'J' => {
                out.extend_from_slice(b"\x1b[1K")
            }
            Op::ResizeWindow { rows: rows @ 1.., cols } => {
                let rows = rows.saturating_add(layout.top() + layout.bottom());
                write_csi(out, &[8, rows, cols][..self.csi.params().len().min(3)], b"t");
            }
            Op::Rectangle { first, .. } => self.write_rectangle(first, screen, out),
            _ => return false,
        }
        true
    }

    fn write_rectangle(&self, first: usize, screen: &Screen, out: &mut Vec<u8>) {
        let (layout, origin) = (screen.layout(), screen.origin());
        let last =
            if screen.cursor().origin { screen.margins().bottom } else { layout.last_child_row() };
        let row = |param: u16| {
            layout.place(ChildRow((param.max(1) - 1).saturating_add(origin.row)).min(last)).0 + 1
        };
        let copies = self.csi.last == b'v';
        let mut params = self.csi.params().to_vec();
        params.resize(params.len().max(if copies { 8 } else { first + 4 }), 0);
        let (top, bottom) = (params[first], params[first + 2]);
        params[first] = row(top);
        params[first + 2] = row(if bottom == 0 { u16::MAX } else { bottom });
        params[first + 1] = params[first + 1].max(1).saturating_add(origin.col);
        if params[first + 3] > 0 {
            params[first + 3] = params[first + 3].saturating_add(origin.col);
        }
        if copies {
            params[5] = row(params[5]);
            params[6] = params[6].max(1).saturating_add(origin.col);
            // The copy is cut off where the child's area ends, not where the terminal does.
            params[2] = params[2].min(params[0] + (row(u16::MAX) - params[5]));
        }
        write_csi(out, &params, &[self.csi.intermediate, self.csi.last]);
    }
}
