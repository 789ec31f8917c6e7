//! Turns the rows and heights in a sequence's parameters into the terminal's.
//!
//! Only those numbers change. The rest keeps its spelling, however long it is.

use super::{Screen, StringKind};
use crate::curses::{ChildRow, Layout};

/// A row number beyond the end of every terminal.
const NOWHERE: u16 = u16::MAX;

/// A control sequence split at its semicolons, with each parameter's bytes as the child wrote them.
struct Spelling<'a> {
    start: &'a [u8],
    params: Vec<Vec<u8>>,
    end: &'a [u8],
}

impl<'a> Spelling<'a> {
    fn of(bytes: &'a [u8]) -> Self {
        let is_param = |byte: &u8| (b'0'..=b';').contains(byte);
        let has_marker = matches!(bytes.get(2), Some(b'<'..=b'?'));
        let (start, rest) = bytes.split_at(bytes.len().min(2 + usize::from(has_marker)));
        let (params, end) = rest.split_at(rest.iter().take_while(|byte| is_param(byte)).count());
        Self { start, params: params.split(|&byte| byte == b';').map(Vec::from).collect(), end }
    }

    fn get(&self, index: usize) -> u16 {
        self.params.get(index).map_or(0, |param| number(param))
    }

    /// Sets a parameter. It keeps its spelling if it has `value` already, or is 0 or omitted and
    /// `value` is the `default`.
    fn set(&mut self, index: usize, value: u16, default: u16) {
        if value != self.get(index) && (self.get(index), value) != (0, default) {
            self.params.resize(self.params.len().max(index + 1), Vec::new());
            self.params[index] = value.to_string().into();
        }
    }

    fn bytes(&self) -> Vec<u8> {
        [self.start, &self.params.join(&b';'), self.end].concat()
    }
}

fn number(text: &[u8]) -> u16 {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold(0, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()))
}

/// Converts a child's row number to the terminal's, both from 1, clamping it to the child's area.
fn nearest(number: u16, layout: Layout) -> u16 {
    layout.place(ChildRow(number.max(1) - 1)).0 + 1
}

/// As `nearest`, but a row beyond the child's area becomes `NOWHERE`, and 0 stays 0.
fn exactly(number: u16, layout: Layout) -> u16 {
    match number {
        0 => 0,
        _ if number > layout.child().rows => NOWHERE,
        _ => nearest(number, layout),
    }
}

/// Rewrites an operation on a rectangle, whose top is the parameter `first`, for the terminal.
pub fn rectangle(bytes: &[u8], first: usize, screen: &Screen) -> Vec<u8> {
    let (layout, origin, mut csi) = (screen.layout(), screen.origin(), Spelling::of(bytes));
    let last =
        if screen.cursor().origin { screen.margins().bottom } else { layout.last_child_row() };
    let row = |param: u16| nearest(param.max(1).saturating_add(origin.row).min(last.0 + 1), layout);
    let col = |param: u16| param.max(1).saturating_add(origin.col);
    let top = row(csi.get(first));
    let mut bottom = row(if csi.get(first + 2) == 0 { NOWHERE } else { csi.get(first + 2) });
    if csi.end.ends_with(b"v") {
        let target = row(csi.get(5));
        csi.set(5, target, 1);
        csi.set(6, col(csi.get(6)), 1);
        // DECCRA must be clipped where the child's area ends, not where the terminal does.
        bottom = bottom.min(top + (row(NOWHERE) - target));
    }
    csi.set(first, top, 1);
    csi.set(first + 1, col(csi.get(first + 1)), 1);
    csi.set(first + 2, bottom, layout.terminal().rows);
    if csi.get(first + 3) > 0 {
        csi.set(first + 3, col(csi.get(first + 3)), 0);
    }
    csi.bytes()
}

/// Moves the rows in the parameters at `indices` below the top lines, unless they are 0 or omitted.
pub fn rows(bytes: &[u8], indices: &[usize], layout: Layout) -> Vec<u8> {
    let mut csi = Spelling::of(bytes);
    for &index in indices {
        if csi.get(index) > 0 {
            csi.set(index, csi.get(index).saturating_add(layout.top()), 0);
        }
    }
    csi.bytes()
}

/// Adds the ripped-off rows, each `unit` high, to the height that the parameter `index` asks for.
pub fn height(bytes: &[u8], index: usize, unit: u16, layout: Layout) -> Vec<u8> {
    let mut csi = Spelling::of(bytes);
    if csi.get(index) > 0 {
        let ripped = (layout.top() + layout.bottom()).saturating_mul(unit);
        csi.set(index, csi.get(index).saturating_add(ripped), 0);
    }
    csi.bytes()
}

/// Rewrites the rows of extra cursors (kitty's "The multiple cursors protocol"). After the shape
/// come lists of points (type 2) and of rectangles (type 4), where a bare 4 is the whole screen.
pub fn cursors(bytes: &[u8], layout: Layout) -> Vec<u8> {
    let mut csi = Spelling::of(bytes);
    let whole = format!("4:1:1:{}:{}", layout.child().rows, layout.child().cols);
    for list in csi.params.iter_mut().skip(1) {
        if list == b"4" {
            *list = whole.clone().into();
        }
        let mut fields: Vec<Vec<u8>> = list.split(|&byte| byte == b':').map(Vec::from).collect();
        let kind = number(&fields[0]);
        for (index, field) in fields.iter_mut().skip(1).step_by(2).enumerate() {
            let row = match kind {
                2 => exactly(number(field), layout),
                4 if index % 2 == 0 => exactly(number(field).max(1), layout),
                4 => nearest(number(field), layout),
                _ => continue,
            };
            *field = row.to_string().into();
        }
        *list = fields.join(&b':');
    }
    csi.bytes()
}

/// Rewrites a kitty graphics command that deletes images by row (the graphics protocol's "Deleting
/// images"). Returns `None` if the string can be forwarded as it is.
pub fn string(kind: StringKind, body: &[u8], layout: Layout) -> Option<Vec<u8>> {
    let has = |wanted: fn(&[u8]) -> bool| Some(kind.kitty_keys(body)?.any(wanted));
    let names_row =
        |key: &[u8]| matches!(key, [b'd', b'=', b'p' | b'P' | b'q' | b'Q' | b'y' | b'Y']);
    if layout.top() == 0 || !has(|key| key == b"a=d")? || !has(names_row)? {
        return None;
    }
    let place = |key: &[u8]| match key.strip_prefix(b"y=") {
        Some(row) => format!("y={}", exactly(number(row), layout)).into(),
        None => key.to_vec(),
    };
    let keys: Vec<Vec<u8>> = kind.kitty_keys(body)?.map(place).collect();
    Some([b"\x1b_G", &keys.join(&b',')[..], b"\x1b\\"].concat())
}
