//! Printing characters: widths, wrapping, combining marks, insert mode (IRM) and REP.

mod emoji;
mod repeat;

use unicode_width::UnicodeWidthChar;

pub use repeat::can_repeat_cell;

use super::screen::Screen;
use crate::output::charset::ASCII;
use crate::output::width::{Kind, is_irregular};
use crate::output::{Csi, Op, Wrap};
use crate::terminals::{LoneMarks, PendingWrap, Repeat, WideAtEdge};

/// The columns that a character takes, or none for a control.
#[inline(always)]
fn width(c: char) -> Option<u16> {
    if c.is_ascii_graphic() { Some(1) } else { c.width().map(|width| width.min(2) as u16) }
}

/// The last character of `bytes`, ignoring an unfinished one at the end.
pub fn last_char(bytes: &[u8]) -> Option<char> {
    bytes[bytes.len().saturating_sub(4)..].utf8_chunks().last()?.valid().chars().next_back()
}

/// Whether printing `c` moves the cursor to the next row first.
pub fn would_wrap(screen: &Screen, c: char) -> bool {
    let (cursor, width) = (screen.cursor(), width(c).unwrap_or(0));
    let sticks_out = screen.quirks().wrap.wide_at_edge == WideAtEdge::SticksOut;
    let crosses = cursor.col + width > screen.carriage.text_end() && !sticks_out;
    width > 0
        && (cursor.pending_wrap && screen.carriage.autowraps() || crosses && wraps_wide(screen))
}

/// Whether a wide character that does not fit goes to the next row.
fn wraps_wide(screen: &Screen) -> bool {
    screen.carriage.autowraps() || screen.quirks().wrap.wide_at_edge == WideAtEdge::AlwaysWraps
}

/// The character that the terminal shows for `bytes`, which are not UTF-8, if it shows any.
pub fn replacement(screen: &Screen, bytes: &[u8]) -> Option<char> {
    let is_ignored = screen.quirks().text.ignores_c1_bytes && matches!(bytes, [0x80..=0x9f]);
    (!is_ignored).then_some(char::REPLACEMENT_CHARACTER)
}

/// Insert mode (IRM) and the last character, which only printing depends on.
#[derive(Default)]
pub struct Printer {
    inserts: bool,
    /// What REP repeats.
    last_char: Option<char>,
}

impl Printer {
    #[inline(always)]
    pub fn inserts(&self) -> bool {
        self.inserts
    }

    #[inline(always)]
    pub fn last_char(&self) -> Option<char> {
        self.last_char
    }

    /// Notes a token that is not text, after which some terminals have nothing for REP to repeat.
    pub fn end_text(&mut self, screen: &Screen) {
        self.last_char = self.last_char.filter(|_| {
            matches!(screen.quirks().text.repeat, Repeat::LastCharacter | Repeat::OverRow)
        });
    }

    /// Applies `op` if it is REP, a change of insert mode or a reset.
    pub fn apply(&mut self, screen: &mut Screen, op: Op, csi: &Csi) {
        match op {
            Op::Repeat(count) if screen.quirks().text.repeat == Repeat::CellOnLeft => {
                repeat::repeat_cell(screen, count)
            }
            Op::Repeat(count) if screen.quirks().text.repeat == Repeat::OverRow => {
                self.repeat_over_row(screen, count)
            }
            Op::Repeat(count) => self.repeat(screen, count),
            Op::AnsiModes(on) if csi.params().contains(&4) => self.inserts = on,
            Op::InsertMode(on) => self.inserts = on,
            Op::SoftReset => self.inserts = false,
            Op::Reset if screen.quirks().text.reset_keeps_last_char => self.inserts = false,
            Op::Reset => *self = Self::default(),
            _ => {}
        }
    }

    #[inline(always)]
    pub fn prints_plainly(&self, screen: &Screen) -> bool {
        let cursor = screen.cursor();
        !cursor.pending_wrap && !self.inserts && cursor.charsets.current() == ASCII
    }

    /// Records for REP the last character of `text`, which the fast path has printed.
    #[inline(always)]
    pub fn note_printed(&mut self, text: &[u8]) {
        self.last_char = match *text {
            [.., last @ ..0x80] => Some(last.into()),
            _ => last_char(text),
        };
    }

    pub fn print_ascii(&mut self, screen: &mut Screen, mut text: &[u8]) {
        let Some(&last) = text.last() else { return };
        while let Some(&first) = text.first() {
            // The last column is left to `print`, which knows about wrapping.
            let col = screen.cursor().col;
            let len = text.len().min((screen.carriage.text_end() - col - 1).into());
            if len == 0 || !self.prints_plainly(screen) || !screen.cursor().pen.is_exact() {
                self.print(screen, first.into());
                text = &text[1..];
                continue;
            }
            let pen = screen.pen_id();
            screen.cursor_line().put_ascii(col, &text[..len], pen);
            screen.carriage.step_to_col(col + len as u16, false);
            text = &text[len..];
        }
        self.last_char = Some(last.into());
    }

    /// Prints the characters at the start of `text` that are one or two columns wide on every
    /// terminal, stopping short of the last column. Returns the rest.
    #[inline(never)]
    fn print_ordinary<'a>(&mut self, screen: &mut Screen, mut text: &'a str) -> &'a str {
        if !self.prints_plainly(screen) {
            return text;
        }
        let (pen, mut col, mut chars) = (screen.pen_id(), screen.cursor().col, text.chars());
        // A wide character must stay clear too, so the last two columns are left alone.
        let end =
            screen.carriage.text_end().saturating_sub(screen.cursor().col_doubt).saturating_sub(2);
        let (line, mut last) = (screen.cursor_line(), self.last_char);
        while col < end
            && let Some(c) = chars.next()
            && let Some(width) = Kind::of(c).width()
        {
            line.put(col, c, width == 2, pen);
            col += width as u16;
            (text, last) = (chars.as_str(), Some(c));
        }
        self.last_char = last;
        screen.carriage.step_to_col(col, false);
        text
    }

    pub fn print_str(&mut self, screen: &mut Screen, mut text: &str) {
        loop {
            if screen.cursor().pen.is_exact() {
                text = self.print_ordinary(screen, text);
            }
            let mut chars = text.chars();
            let Some(c) = chars.next() else { break };
            self.print(screen, c);
            text = chars.as_str();
        }
    }

    /// REP. A huge count is cut by whole rows, which change nothing once the screen is full.
    fn repeat(&mut self, screen: &mut Screen, count: u16) {
        let Some(c) = self.last_char else { return };
        let per_row = usize::from(screen.carriage.text_end() - screen.margins().left)
            / usize::from(width(c).unwrap_or(1).max(1));
        let enough =
            (usize::from(screen.child_rows().end) + 2) * 2 * usize::from(screen.size().cols);
        let spare_rows = usize::from(count).saturating_sub(enough) / per_row.max(1);
        (0..usize::from(count) - spare_rows * per_row).for_each(|_| self.print(screen, c));
    }

    /// REP on a terminal where it overwrites the cursor's row, and neither wraps nor inserts.
    #[cold]
    fn repeat_over_row(&mut self, screen: &mut Screen, count: u16) {
        let Some(c) = self.last_char else { return };
        let (pen, cursor, cols) = (screen.pen_id(), screen.cursor(), screen.size().cols);
        let (start, end) = (cursor.col, cursor.col.saturating_add(count).min(cols));
        let is_plain = width(c) == Some(1) && cursor.charsets.current() == ASCII;
        let line = screen.cursor_line();
        (start..end).for_each(|col| line.put(col, if is_plain { c } else { ' ' }, false, pen));
        line.foreign |= !is_plain;
        screen
            .carriage
            .step_to_col(end.min(cols - 1), end + 1 >= cols && screen.carriage.autowraps());
        if !is_plain {
            screen.carriage.doubt_column(screen.cursor().col_doubt.max(2));
        }
    }

    /// Prints one character in any state. The faster ways above must agree with this one.
    pub fn print(&mut self, screen: &mut Screen, c: char) {
        let Some(width) = width(c) else { return };
        let is_alone = self.last_char.replace(c).is_none();
        if c == emoji::SELECTOR && emoji::widen(screen) {
            return;
        }
        let quirks = screen.quirks();
        let takes_room = width == 0 && is_alone && quirks.text.lone_marks == LoneMarks::TakeRoom;
        let is_sure = quirks.text.measures_by_character
            || c == char::REPLACEMENT_CHARACTER && quirks.text.has_narrow_replacement;
        if is_irregular(c) && !is_sure || takes_room {
            screen.carriage.doubt_column(screen.cursor().col_doubt.saturating_add(2));
        }
        let (col, pending_wrap) = (screen.cursor().col, screen.cursor().pending_wrap);
        if width == 0 {
            let has_base = col > 0 || pending_wrap || screen.quirks().text.combines_in_first_column;
            let base = col.saturating_sub(u16::from(!pending_wrap));
            if takes_room || has_base && !screen.cursor_line().combine(base, c) {
                screen.mark_cursor_row_foreign();
                screen.carriage.doubt_cursor_cell();
            }
            return;
        }
        if pending_wrap && screen.carriage.autowraps() {
            screen.wrap(Wrap::Full);
        }
        let (pen, col, margins) = (screen.pen_id(), screen.cursor().col, screen.margins());
        let mut inserts = self.inserts;
        let sticks_out = screen.quirks().wrap.wide_at_edge == WideAtEdge::SticksOut;
        let width = if sticks_out { width.min(screen.carriage.text_end() - col) } else { width };
        if col + width > screen.carriage.text_end() {
            if !wraps_wide(screen) || width > margins.right + 1 - margins.left {
                return screen.carriage.step_to_col(col, true);
            }
            if screen.quirks().wrap.wide_at_edge == WideAtEdge::Pads {
                screen.cursor_line().put(col, ' ', false, pen);
                inserts = false;
            }
            let is_filled =
                screen.quirks().wrap.keeps_skipped_cell && screen.cursor_line().wrap == Wrap::Full;
            screen.wrap(if is_filled { Wrap::Full } else { Wrap::Padded });
        }
        let (col, end) = (screen.cursor().col, screen.carriage.text_end());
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
        // With autowrap off, tmux and libvterm stay on the last cell with no pending wrap.
        let stays = !screen.carriage.autowraps()
            && matches!(
                screen.quirks().wrap.pending,
                PendingWrap::StaysPastEdge | PendingWrap::KeptInPlace
            );
        screen.carriage.step_to_col((col + width).min(end - 1), col + width == end && !stays);
    }
}
