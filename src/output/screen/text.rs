//! Printing.

use std::mem::take;

use unicode_width::UnicodeWidthChar;

use super::Screen;
use crate::output::Wrap;
use crate::output::pen::PenId;

/// Whether terminals disagree on what this character does to the width of its cluster.
#[inline]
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

impl Screen {
    /// The column after the last one that text can reach from the cursor.
    #[inline]
    pub(super) fn text_end(&self) -> u16 {
        if self.cursor.col <= self.margins.right { self.margins.right + 1 } else { self.size.cols }
    }

    #[inline]
    fn prints_plainly(&self) -> bool {
        !self.cursor.pending_wrap && !self.insert && !self.cursor.charsets.draws_lines()
    }

    /// Whether printing `c` moves the cursor to the next row first.
    pub fn would_wrap(&self, c: char) -> bool {
        let width = width(c).unwrap_or(0);
        let crosses = self.cursor.pending_wrap || self.cursor.col + width > self.text_end();
        self.autowrap && width > 0 && crosses
    }

    /// Prints text if it stays clear of the last column, and tells whether it did.
    #[inline(always)]
    pub(super) fn print_within_row(&mut self, text: &[u8], pen: PenId) -> bool {
        let end = usize::from(self.cursor.col) + text.len();
        let fits = end <= usize::from(self.margins.right) && self.prints_plainly();
        if fits {
            self.grid.line(self.cursor_row()).put_ascii(self.cursor.col, text, pen);
            (self.cursor.col, self.last_char) = (end as u16, text.last().map(|&last| last.into()));
        }
        fits
    }

    pub fn print_ascii(&mut self, mut text: &[u8]) {
        let Some(&last) = text.last() else { return };
        while let Some(&first) = text.first() {
            // The last column is left to `print`, which knows about wrapping.
            let len = text.len().min((self.text_end() - self.cursor.col - 1).into());
            if len == 0 || !self.prints_plainly() {
                self.print(first.into());
                text = &text[1..];
                continue;
            }
            let (pen, row) = (self.pen_id(), self.cursor_row());
            self.grid.line(row).put_ascii(self.cursor.col, &text[..len], pen);
            self.cursor.col += len as u16;
            text = &text[len..];
        }
        self.last_char = Some(last.into());
    }

    pub fn print_str(&mut self, text: &str) {
        let mut chars = text.chars();
        loop {
            let mut awkward = None;
            if self.prints_plainly() {
                let (pen, row, end) = (self.pen_id(), self.cursor_row(), self.text_end());
                let line = self.grid.line(row);
                let mut col = self.cursor.col;
                for c in chars.by_ref() {
                    match width(c) {
                        Some(width @ 1..) if col + width < end && !is_irregular(c) => {
                            line.put(col, c, width == 2, pen);
                            col += width;
                        }
                        _ => {
                            awkward = Some(c);
                            break;
                        }
                    }
                }
                self.cursor.col = col;
            }
            let Some(c) = awkward.or_else(|| chars.next()) else { break };
            self.print(c);
        }
        self.last_char = text.chars().rfind(|c| !c.is_control()).or(self.last_char);
    }

    /// Follows bytes that are not UTF-8, which most terminals show as U+FFFD.
    pub fn print_invalid(&mut self, bytes: &[u8]) {
        if !self.ignores_invalid(bytes) {
            self.print(char::REPLACEMENT_CHARACTER);
        }
    }

    pub fn ignores_invalid(&self, bytes: &[u8]) -> bool {
        self.quirks.ignores_c1_bytes && matches!(bytes, [0x80..=0x9f])
    }

    /// REP. Once the screen is full of the character, whole rows more change nothing.
    pub(super) fn repeat(&mut self, c: char, count: u16) {
        let per_row = usize::from(self.text_end() - self.margins.left)
            / usize::from(width(c).unwrap_or(1).max(1));
        let enough = (usize::from(self.terminal_rows().end) + 2) * 2 * usize::from(self.size.cols);
        let spare_rows = usize::from(count).saturating_sub(enough) / per_row.max(1);
        (0..usize::from(count) - spare_rows * per_row).for_each(|_| self.print(c));
    }

    /// Prints one character in any state. The faster ways above must agree with this one.
    pub fn print(&mut self, c: char) {
        let Some(width) = width(c) else { return };
        self.last_char = Some(c);
        if is_irregular(c) && !self.quirks.measures_by_character {
            self.cursor.slack = self.cursor.slack.saturating_add(2);
        }
        if width == 0 {
            let col = self.cursor.col.saturating_sub(u16::from(!self.cursor.pending_wrap));
            if self.cursor.col > 0
                || self.cursor.pending_wrap
                || self.quirks.combines_in_first_column
            {
                self.grid.combine(self.cursor_row(), col, c);
            }
            return;
        }
        if self.cursor.pending_wrap && self.autowrap {
            self.wrap(Wrap::Full);
        }
        let pen = self.pen_id();
        let mut inserts = self.insert;
        if self.cursor.col + width > self.text_end() {
            if !self.autowrap || width > self.margins.right + 1 - self.margins.left {
                self.cursor.pending_wrap = true;
                return;
            }
            if self.quirks.pads_before_wide_wrap {
                self.grid.line(self.cursor_row()).put(self.cursor.col, ' ', false, pen);
                inserts = false;
            }
            self.wrap(Wrap::Padded);
        }
        let (row, col, end) = (self.cursor_row(), self.cursor.col, self.text_end());
        if inserts && col + width < end {
            self.grid.shift_cells(row, end - width, col, width, pen);
        }
        let line = self.grid.line(row);
        line.put(col, self.cursor.charsets.map(c), width == 2, pen);
        self.cursor.pending_wrap = col + width == end;
        self.cursor.col = (col + width).min(end - 1);
        if col + width == self.size.cols {
            line.wrap = Wrap::No;
        }
    }

    pub(super) fn wrap(&mut self, how: Wrap) {
        self.cursor.slack = self.cursor.slack.max(take(&mut self.cursor.wrap_in_doubt).into());
        let doubtful = self.cursor.slack > 0;
        let sides = self.has_side_margins();
        let line = self.grid.line(self.cursor_row());
        line.wrap = if sides { Wrap::No } else { how };
        line.foreign |= doubtful;
        self.index();
        (self.cursor.col, self.cursor.pending_wrap) = (self.margins.left, false);
        self.grid.line(self.cursor_row()).foreign |= doubtful;
    }
}
