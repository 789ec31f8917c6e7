//! Rewrites the terminal's reports so that they describe the child's area and the child's modes.
//! Their formats are in xterm's ctlseqs, under the names given here.

use super::Context;
use super::sequence::{Csi, DRAG_EVENT, Setting};
use crate::curses::{Layout, Point};

/// The tallest cell, in pixels, that `child_height` will infer from a reported height.
const MAX_CELL_HEIGHT: u32 = 128;

/// The point, counted from 0, in a cursor position report (CPR).
pub fn position(csi: &Csi) -> Option<Point> {
    let from_one = |index| u16::try_from(csi.field(index, 0)?.saturating_sub(1)).ok();
    let is_report = csi.marker == 0 && csi.last == b'R' && csi.field(2, 0).is_none();
    is_report.then_some(Point::new(from_one(0)?, from_one(1)?))
}

/// Subtracts `by` from a number that counts from 1, stopping at 1. A 0 stays 0.
fn lower(number: u32, by: u16) -> u32 {
    number.saturating_sub(by.into()).max(number.min(1))
}

/// The child's row that is nearest to one of the terminal's, both counted from 1. Without a bottom
/// line there is no upper limit.
fn child_row(row: u32, layout: Layout) -> u32 {
    let last = if layout.bottom() > 0 { layout.child().rows.into() } else { u32::MAX };
    lower(row, layout.top()).min(last)
}

/// Rewrites a position report to count from `origin` in the child's area. `None` if unchanged.
pub fn translate_position(csi: &Csi, layout: Layout, origin: Point) -> Option<Vec<u8>> {
    rewrite(csi, "\x1b[", |numbers| {
        if let [row, col, ..] = numbers {
            (*row, *col) = (lower(*row, layout.top() + origin.row), lower(*col, origin.col));
        }
    })
}

/// Rewrites for the child a report that cannot be mistaken for a key. `None` if it is unchanged.
pub fn translate(csi: &Csi, context: &Context) -> Option<Vec<u8>> {
    let (layout, kind) = (context.layout, (csi.marker, csi.intermediates(), csi.last));
    let ripped = layout.top() + layout.bottom();
    let rows = u32::from(layout.terminal().rows);
    if let (b'?', b"", b'R') = kind {
        return translate_position(csi, layout, context.origin);
    }
    if let (b'>', b" ", b'q') = kind {
        return translate_cursors(csi, layout);
    }
    rewrite(csi, "\x1b[", |numbers| match (kind, numbers) {
        ((b'?', b"$", b'y'), [mode, state @ (1 | 2)]) => {
            *state = child_state(*mode, context).map_or(*state, |on| if on { 1 } else { 2 })
        }
        // XTWINOPS 14 and 18 can report a new size before SIGWINCH, so subtract from the report.
        ((0, b"", b't'), [4, height, _]) => {
            *height = height.saturating_sub((*height / rows.max(1)).saturating_mul(ripped.into()))
        }
        ((0, b"", b't'), [8, count, _]) | ((0, b"\"", b'w'), [count, ..]) => {
            *count = lower(*count, ripped)
        }
        // XTWINOPS 19 and 15 give the display's size, but some terminals answer with their own.
        ((0, b"", b't'), [9, count, _]) if *count == rows => *count = lower(*count, ripped),
        ((0, b"", b't'), [5, height, _]) => *height = child_height(*height, context),
        // XTSMGRAPHICS: the largest sixel or ReGIS image.
        ((b'?', b"", b'S'), [2 | 3, 0, _, height]) => *height = child_height(*height, context),
        ((0, b"&", b'w'), [_, _, row, col, ..]) => *row = locator_row(*row, *col, context),
        // The end of highlight mouse tracking (XTHIMOUSE).
        ((b'<', b"", b't' | b'T'), points) => {
            points.iter_mut().skip(1).step_by(2).for_each(|row| *row = child_row(*row, layout))
        }
        _ => {}
    })
}

/// The child's state of a mode, for the reply to DECRQM. `None` if the terminal's reply is right.
fn child_state(mode: u32, context: &Context) -> Option<bool> {
    let mode = u16::try_from(mode).ok()?;
    if mode == 6 {
        return context.origin_mode.then_some(true);
    }
    let is_set = context.child_modes.is_set(mode);
    (is_set != context.terminal_modes.is_set(mode)).then_some(is_set)
}

/// Limits a height in pixels to the child's. One beyond the terminal's own height is left alone.
fn child_height(height: u32, context: &Context) -> u32 {
    let rows = u32::from(context.layout.terminal().rows.max(1));
    let cell = match context.cell_pixels.0 {
        0 if height.is_multiple_of(rows) && height / rows <= MAX_CELL_HEIGHT => height / rows,
        known => known.into(),
    };
    let is_within = height < (rows + 1) * cell;
    if is_within { height.min(u32::from(context.layout.child().rows) * cell) } else { height }
}

/// Translates the row of a locator report (DECLRP). The report does not say whether it counts cells
/// or pixels, so pixels are assumed only for a point outside the grid of cells.
fn locator_row(row: u32, col: u32, context: &Context) -> u32 {
    let (layout, size) = (context.layout, context.layout.terminal());
    if row <= size.rows.into() && col <= size.cols.into() {
        child_row(row, layout)
    } else {
        lower(row, layout.top().saturating_mul(context.cell_pixels.0))
    }
}

/// Translates the rows in a list of extra cursors (kitty's "The multiple cursors protocol"). Each
/// block has a shape, a type of coordinates, and pairs of a row and a column.
fn translate_cursors(csi: &Csi, layout: Layout) -> Option<Vec<u8>> {
    let blocks = str::from_utf8(csi.params).ok()?.trim_end().strip_prefix("100;")?;
    let shift = |(index, field): (usize, &str)| match field.parse() {
        Ok(row) if index >= 2 && index % 2 == 0 => lower(row, layout.top()).to_string(),
        _ => field.into(),
    };
    let block = |block: &str| block.split(':').enumerate().map(shift).collect::<Vec<_>>().join(":");
    let shifted = blocks.split(';').map(block).collect::<Vec<_>>().join(";");
    (shifted != blocks).then(|| format!("\x1b[>100;{shifted} q").into())
}

/// Rewrites for the child the start of a reply string that names rows. `None` to leave it as it is.
pub fn translate_setting(setting: &Setting, context: &Context) -> Option<Vec<u8>> {
    let layout = context.layout;
    let csi = match setting {
        Setting::CursorRow(row) => {
            let shifted = lower(*row, layout.top());
            return (shifted != *row).then(|| format!("\x1bP1$u{shifted};").into());
        }
        Setting::Drag(keys) => return translate_drag(keys, context),
        Setting::Control(csi) => csi,
    };
    rewrite(csi, "\x1bP1$r", |numbers| match (csi.marker, csi.intermediates(), csi.last, numbers) {
        (0, b"", b'r', rows) => rows.iter_mut().for_each(|row| *row = lower(*row, layout.top())),
        // DECSLPP and DECSNLS: the lines of a page and of the screen. xterm's page has at least 24.
        (0, b"", b't', [count]) | (0, b"*", b'|', [count])
            if *count == u32::from(layout.terminal().rows) =>
        {
            *count = layout.child().rows.into()
        }
        _ => {}
    })
}

/// Translates the row `y` and the pixel `Y`, both from 0, where a drag starts, moves or drops
/// (kitty's "The Drag and Drop protocol"). In other events these keys are not positions, and a drag
/// that has left the window has negative ones. Both are left alone.
fn translate_drag(keys: &str, context: &Context) -> Option<Vec<u8>> {
    let (layout, cell) = (context.layout, u32::from(context.cell_pixels.0));
    let place = |key: &str| {
        let (name, value) = key.split_once('=')?;
        let unit = [("y", 1), ("Y", cell)].into_iter().find(|unit| unit.0 == name)?.1;
        let (old, rows) = (value.parse::<u32>().ok()?, u32::from(layout.child().rows));
        let last = if layout.bottom() > 0 { (rows * unit).checked_sub(1)? } else { u32::MAX };
        let new = old.saturating_sub(u32::from(layout.top()) * unit).min(last);
        (new != old).then(|| format!("{name}={new}"))
    };
    keys.split(':').find(|key| matches!(*key, "t=m" | "t=M" | "t=o"))?;
    let placed = Vec::from_iter(keys.split(':').map(|key| place(key).unwrap_or(key.into())));
    Some(format!("{DRAG_EVENT}{}", placed.join(":")).into())
}

/// Whether the sequence answers a query, and so belongs to the child even under a pop-up.
pub fn is_reply(csi: &Csi) -> bool {
    match (csi.marker, csi.last) {
        (b'<', last) => matches!(last, b't' | b'T'),
        (0, last) => matches!(last, b'm' | b'n' | b't' | b'x') || !csi.intermediates().is_empty(),
        _ => true,
    }
}

/// Applies `change` to the parameters of `csi`, and spells the result after `start`. Returns `None`
/// if no number changed, so that the terminal's own spelling is passed on.
fn rewrite(csi: &Csi, start: &str, change: impl FnOnce(&mut [u32])) -> Option<Vec<u8>> {
    let original: Vec<u32> = csi.numbers()?;
    let mut numbers = original.clone();
    change(&mut numbers);
    let text: Vec<String> = numbers.iter().map(u32::to_string).collect();
    let marker: &[u8] = if csi.marker == 0 { &[] } else { &[csi.marker] };
    (numbers != original).then(|| {
        [start.as_bytes(), marker, text.join(";").as_bytes(), csi.intermediates(), &[csi.last]]
            .concat()
    })
}
