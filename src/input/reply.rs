//! Rewrites the terminal's reports so that they describe the child's area.

use super::Context;
use super::sequence::Csi;
use crate::curses::{Layout, Point, TerminalRow};

/// The point in a cursor position report.
pub fn position(csi: &Csi) -> Option<Point> {
    let from_one = |index| u16::try_from(csi.field(index, 0)?.saturating_sub(1)).ok();
    (csi.last == b'R').then_some(Point::new(from_one(0)?, from_one(1)?))
}

/// A cursor position report as the child would have had it, counted from `origin`.
pub fn translate_position(csi: &Csi, layout: Layout, origin: Point) -> Option<Vec<u8>> {
    let (at, mut numbers) = (position(csi)?, csi.numbers()?);
    let row = layout.nearest_child_row(TerminalRow(at.row)).0;
    numbers[0] = u32::from(row.saturating_sub(origin.row)) + 1;
    numbers[1] = u32::from(at.col.saturating_sub(origin.col)) + 1;
    Some(write(csi, &numbers))
}

/// The child's version of a report that cannot be mistaken for a key, if it differs.
pub fn translate(csi: &Csi, context: &Context) -> Option<Vec<u8>> {
    // A report of a new size can arrive before the signal does, so these work from its numbers.
    let ripped = u32::from(context.layout.top() + context.layout.bottom());
    let shorten = |height: u32, rows: u32| height.saturating_sub(height / rows.max(1) * ripped);
    match (csi.marker, csi.last) {
        (b'?', b'R') => translate_position(csi, context.layout, context.origin),
        (b'?', b'y') if context.origin_mode && csi.params() == b"6;2$" => {
            Some(b"\x1b[?6;1$y".into())
        }
        (0, b't') => {
            let mut numbers = csi.numbers()?;
            match &mut numbers[..] {
                [4, height, _] => *height = shorten(*height, context.layout.terminal().rows.into()),
                [8, rows, _] => *rows = rows.saturating_sub(ripped).max(1),
                [48, rows, _, height, _] => {
                    *height = shorten(*height, *rows);
                    *rows = rows.saturating_sub(ripped).max(1);
                }
                _ => return None,
            }
            Some(write(csi, &numbers))
        }
        _ => None,
    }
}

/// The start of the reply to DECRQSS for the top and bottom margins.
pub fn translate_margins(csi: &Csi, layout: Layout) -> Option<Vec<u8>> {
    let row = |index| {
        let row = u16::try_from(csi.field(index, 0)?.saturating_sub(1)).ok()?;
        Some(layout.nearest_child_row(TerminalRow(row)).0 + 1)
    };
    (csi.last == b'r').then_some(format!("\x1bP1$r{};{}r", row(0)?, row(1)?).into())
}

/// Whether the sequence answers a query, and so belongs to the child even under a pop-up.
pub fn is_reply(csi: &Csi) -> bool {
    matches!(csi.marker, b'?' | b'>') || matches!(csi.last, b'n' | b't' | b'y')
}

fn write(csi: &Csi, numbers: &[u32]) -> Vec<u8> {
    let numbers: Vec<String> = numbers.iter().map(u32::to_string).collect();
    let marker = if csi.marker == 0 { "" } else { "?" };
    format!("\x1b[{marker}{}{}", numbers.join(";"), char::from(csi.last)).into()
}
