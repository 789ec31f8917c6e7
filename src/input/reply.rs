//! Rewrites the terminal's reports so that they describe the child's area.

use super::Context;
use super::sequence::Csi;
use crate::curses::{Layout, Point};

/// The point in a cursor position report.
pub fn position(csi: &Csi) -> Option<Point> {
    let from_one = |index| u16::try_from(csi.field(index, 0)?.saturating_sub(1)).ok();
    let is_report = csi.marker == 0 && csi.last == b'R' && csi.field(2, 0).is_none();
    is_report.then_some(Point::new(from_one(0)?, from_one(1)?))
}

/// A number that counts from 1, less `by`.
fn lower(number: u32, by: u16) -> u32 {
    number.saturating_sub(by.into()).max(number.min(1))
}

/// A cursor position report as the child would have had it, counted from `origin`, if that differs.
pub fn translate_position(csi: &Csi, layout: Layout, origin: Point) -> Option<Vec<u8>> {
    rewrite(csi, "\x1b[", |numbers| {
        if let [row, col, ..] = numbers {
            (*row, *col) = (lower(*row, layout.top() + origin.row), lower(*col, origin.col));
        }
    })
}

/// The child's version of a report that cannot be mistaken for a key, if it differs.
pub fn translate(csi: &Csi, context: &Context) -> Option<Vec<u8>> {
    // A report of a new size can arrive before the signal does, so these work from its numbers.
    let ripped = context.layout.top() + context.layout.bottom();
    let shorten = |height: u32, rows: u32| {
        height.saturating_sub((height / rows.max(1)).saturating_mul(ripped.into()))
    };
    match (csi.marker, csi.last) {
        (b'?', b'R') => translate_position(csi, context.layout, context.origin),
        (b'?', b'y') if context.origin_mode && csi.params == b"6;2$" => Some(b"\x1b[?6;1$y".into()),
        (0, b't') => rewrite(csi, "\x1b[", |numbers| match numbers {
            [4, height, _] => *height = shorten(*height, context.layout.terminal().rows.into()),
            [8, rows, _] => *rows = lower(*rows, ripped),
            [48, rows, _, height, _] => {
                (*rows, *height) = (lower(*rows, ripped), shorten(*height, *rows))
            }
            _ => {}
        }),
        _ => None,
    }
}

/// The start of the reply to DECRQSS for the top and bottom margins, if the child's differs.
pub fn translate_margins(csi: &Csi, layout: Layout) -> Option<Vec<u8>> {
    let to_child =
        |rows: &mut [u32]| rows.iter_mut().for_each(|row| *row = lower(*row, layout.top()));
    (csi.marker == 0 && csi.last == b'r').then(|| rewrite(csi, "\x1bP1$r", to_child))?
}

/// Whether the sequence answers a query, and so belongs to the child even under a pop-up.
pub fn is_reply(csi: &Csi) -> bool {
    matches!(csi.marker, b'?' | b'>') || matches!(csi.last, b'n' | b't' | b'y')
}

/// The sequence with its numbers changed. If none changes it gives nothing, so that the
/// terminal's own spelling is passed on.
fn rewrite(csi: &Csi, start: &str, change: impl FnOnce(&mut [u32])) -> Option<Vec<u8>> {
    let original = csi.numbers()?;
    let mut numbers = original.clone();
    change(&mut numbers);
    let text: Vec<String> = numbers.iter().map(u32::to_string).collect();
    let marker = if csi.marker == 0 { "" } else { "?" };
    (numbers != original)
        .then(|| format!("{start}{marker}{}{}", text.join(";"), char::from(csi.last)).into())
}
