//! Printing.

use unicode_width::UnicodeWidthChar;

use super::screen::Screen;
use crate::output::charset::ASCII;
use crate::output::{Csi, Op, Wrap};

/// Whether terminals disagree on what this character does to the width of its cluster.
#[inline(always)]
pub fn is_irregular(c: char) -> bool {
    matches!(c, '\u{200d}' | '\u{fe0e}' | '\u{fe0f}' | '\u{fffd}' | '\u{1f3fb}'..='\u{1f3ff}')
}

/// The columns that a character takes, or none for a control.
#[inline(always)]
fn width(c: char) -> Option<u16> {
    match c {
        ' '..='~' | '\u{2500}'..='\u{259f}' => Some(1),
        '\u{3041}'..='\u{3096}' | '\u{4e00}'..='\u{9fff}' | '\u{ac00}'..='\u{d7a3}' => Some(2),
        _ => c.width().map(|width| width.min(2) as u16),
    }
}

/// The character that starts `bytes` and its length, if it is whole, valid and no C0 control.
#[inline(always)]
fn first_char(bytes: &[u8]) -> Option<(char, usize)> {
    let tail = |byte: u8| u32::from(byte & 0x3f);
    let (code, least, len) = match *bytes {
        [a @ 0..0x80, ..] => return (a >= b' ').then_some((a.into(), 1)),
        [a @ 0xe0..0xf0, b @ 0x80..0xc0, c @ 0x80..0xc0, ..] => {
            (u32::from(a & 0xf) << 12 | tail(b) << 6 | tail(c), 0x800, 3)
        }
        [a @ 0xc0..0xe0, b @ 0x80..0xc0, ..] => (u32::from(a & 0x1f) << 6 | tail(b), 0x80, 2),
        [a @ 0xf0..0xf8, b @ 0x80..0xc0, c @ 0x80..0xc0, d @ 0x80..0xc0, ..] => {
            (u32::from(a & 7) << 18 | tail(b) << 12 | tail(c) << 6 | tail(d), 0x1_0000, 4)
        }
        _ => return None,
    };
    char::from_u32(code).filter(|_| code >= least).map(|c| (c, len))
}

/// Whether printing `c` moves the cursor to the next row first.
pub fn would_wrap(screen: &Screen, c: char) -> bool {
    let (cursor, width) = (screen.cursor(), width(c).unwrap_or(0));
    let crosses = cursor.pending_wrap || cursor.col + width > screen.text_end();
    screen.autowraps() && width > 0 && crosses
}

/// What is shown for bytes that are not UTF-8.
pub fn replacement(screen: &Screen, bytes: &[u8]) -> Option<char> {
    let is_ignored = screen.quirks().ignores_c1_bytes && matches!(bytes, [0x80..=0x9f]);
    (!is_ignored).then_some(char::REPLACEMENT_CHARACTER)
}

/// The state that only printing depends on.
#[derive(Default, getset::CopyGetters)]
pub struct Printer {
    #[getset(get_copy = "pub")]
    inserts: bool,
    /// What REP repeats.
    #[getset(get_copy = "pub")]
    last_char: Option<char>,
}

impl Printer {
    /// Applies `op` if it prints or changes how to.
    pub fn apply(&mut self, screen: &mut Screen, op: Op, csi: &Csi) {
        match op {
            Op::Repeat(count) => self.repeat(screen, count),
            Op::AnsiModes(on) if csi.params().contains(&4) => self.inserts = on,
            Op::InsertMode(on) => self.inserts = on,
            Op::SoftReset => self.inserts = false,
            Op::Reset if screen.quirks().reset_keeps_last_char => self.inserts = false,
            Op::Reset => *self = Self::default(),
            _ => {}
        }
    }

    #[inline(always)]
    fn prints_plainly(&self, screen: &Screen) -> bool {
        let cursor = screen.cursor();
        !cursor.pending_wrap && !self.inserts && cursor.charsets.current() == ASCII
    }

    /// Prints text if it stays clear of the last column, and tells whether it did.
    #[inline(always)]
    pub fn print_within_row(&mut self, screen: &mut Screen, text: &[u8]) -> bool {
        let col = screen.cursor().col;
        let end = usize::from(col) + text.len();
        let reach = end + usize::from(screen.cursor().col_doubt);
        let fits = reach <= usize::from(screen.margins().right) && self.prints_plainly(screen);
        if fits {
            let pen = screen.pen_id();
            screen.cursor_line().put_ascii(col, text, pen);
            screen.step_to_col(end as u16, false);
            self.last_char = text.last().map(|&last| last.into());
        }
        fits
    }

    pub fn print_ascii(&mut self, screen: &mut Screen, mut text: &[u8]) {
        let Some(&last) = text.last() else { return };
        while let Some(&first) = text.first() {
            // The last column is left to `print`, which knows about wrapping.
            let col = screen.cursor().col;
            let len = text.len().min((screen.text_end() - col - 1).into());
            if len == 0 || !self.prints_plainly(screen) || !screen.cursor().pen.is_exact() {
                self.print(screen, first.into());
                text = &text[1..];
                continue;
            }
            let pen = screen.pen_id();
            screen.cursor_line().put_ascii(col, &text[..len], pen);
            screen.step_to_col(col + len as u16, false);
            text = &text[len..];
        }
        self.last_char = Some(last.into());
    }

    /// Prints the ordinary characters at the start of `bytes` that stay clear of the last column,
    /// and gives their length.
    #[inline(always)]
    pub fn print_ordinary(&mut self, screen: &mut Screen, bytes: &[u8]) -> usize {
        if !self.prints_plainly(screen) {
            return 0;
        }
        let (pen, mut col, mut len) = (screen.pen_id(), screen.cursor().col, 0);
        let room = screen.text_end().saturating_sub(screen.cursor().col_doubt);
        let line = screen.cursor_line();
        while let Some((c, bytes)) = first_char(&bytes[len..])
            && let Some(width @ 1..) = width(c)
            && width < room.saturating_sub(col)
            && !is_irregular(c)
        {
            line.put(col, c, width == 2, pen);
            col += width;
            len += bytes;
            self.last_char = Some(c);
        }
        screen.step_to_col(col, false);
        len
    }

    pub fn print_str(&mut self, screen: &mut Screen, mut text: &str) {
        loop {
            if screen.cursor().pen.is_exact() {
                text = &text[self.print_ordinary(screen, text.as_bytes())..];
            }
            let mut chars = text.chars();
            let Some(c) = chars.next() else { break };
            self.print(screen, c);
            text = chars.as_str();
        }
    }

    /// REP. Once the screen is full of the character, whole rows more change nothing.
    fn repeat(&mut self, screen: &mut Screen, count: u16) {
        let Some(c) = self.last_char else { return };
        let per_row = usize::from(screen.text_end() - screen.margins().left)
            / usize::from(width(c).unwrap_or(1).max(1));
        let enough =
            (usize::from(screen.child_rows().end) + 2) * 2 * usize::from(screen.size().cols);
        let spare_rows = usize::from(count).saturating_sub(enough) / per_row.max(1);
        (0..usize::from(count) - spare_rows * per_row).for_each(|_| self.print(screen, c));
    }

    /// Prints one character in any state. The faster ways above must agree with this one.
    pub fn print(&mut self, screen: &mut Screen, c: char) {
        let Some(width) = width(c) else { return };
        self.last_char = Some(c);
        if is_irregular(c) && !screen.quirks().measures_by_character {
            screen.doubt_column(screen.cursor().col_doubt.saturating_add(2));
        }
        let (col, pending_wrap) = (screen.cursor().col, screen.cursor().pending_wrap);
        if width == 0 {
            let has_base = col > 0 || pending_wrap || screen.quirks().combines_in_first_column;
            let base = col.saturating_sub(u16::from(!pending_wrap));
            if has_base && !screen.cursor_line().combine(base, c) {
                screen.mark_cursor_row_foreign();
                screen.doubt_cursor_cell();
            }
            return;
        }
        if pending_wrap && screen.autowraps() {
            screen.wrap(Wrap::Full);
        }
        let (pen, col, margins) = (screen.pen_id(), screen.cursor().col, screen.margins());
        let mut inserts = self.inserts;
        if col + width > screen.text_end() {
            if !screen.autowraps() || width > margins.right + 1 - margins.left {
                return screen.step_to_col(col, true);
            }
            if screen.quirks().pads_before_wide_wrap {
                screen.cursor_line().put(col, ' ', false, pen);
                inserts = false;
            }
            screen.wrap(Wrap::Padded);
        }
        let (col, end) = (screen.cursor().col, screen.text_end());
        if inserts && col + width < end {
            screen.cursor_line().shift(end - width, col, width, pen);
        }
        let charsets = screen.cursor().charsets;
        let is_mapped = charsets.current() != ASCII && c.is_ascii();
        let pen = if is_mapped { screen.pen_id_through(charsets.current()) } else { pen };
        let (shown, is_exact) = (charsets.map(c), screen.cursor().pen.is_exact());
        let (at_edge, line) = (col + width == screen.size().cols, screen.cursor_line());
        line.put(col, shown, width == 2, pen);
        line.foreign |= !is_exact;
        if at_edge {
            line.wrap = Wrap::No;
        }
        screen.step_to_col((col + width).min(end - 1), col + width == end);
    }
}
