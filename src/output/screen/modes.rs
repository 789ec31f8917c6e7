//! Modes, margins, saved cursors, screen switches and resets.

use super::{Cursor, Margins, Screen, grid_size};
use crate::curses::{ChildRow, TerminalRow};
use crate::output::grid::Grid;
use crate::output::pen::PenId;
use crate::output::{Csi, Mode, Op, Part, Pen};
use crate::terminals::SavedWrap;

impl Screen {
    /// What `op` amounts to on this terminal in its present state.
    pub fn resolve(&self, op: Op) -> Op {
        let at_top = self.cursor.row == ChildRow(0);
        let quirks = &self.quirks;
        match op {
            Op::SideMargins { .. } if !self.allow_side_margins => Op::SaveCursor,
            Op::Mode(Mode::Alternate | Mode::AlternateCleared | Mode::SavedCursor, _)
                if quirks.lacks_old_screen_modes =>
            {
                Op::Ignored
            }
            Op::Mode(Mode::SavedCursor, true) => Op::SaveCursor,
            Op::Mode(Mode::SavedCursor, false) => Op::RestoreCursor,
            Op::Mode(Mode::AlternateSaved, true) if self.alternate => Op::Ignored,
            Op::Mode(Mode::AlternateSaved, false)
                if !self.alternate
                    && self.page.saved.is_some()
                    && !quirks.ignores_needless_screen_switch =>
            {
                Op::RestoreCursor
            }
            Op::DeleteLines(count)
                if quirks.delete_line_feeds_history && at_top && self.feeds_history() =>
            {
                Op::ScrollUp(count)
            }
            Op::EraseDisplay(Part::FromStart)
                if quirks.erase_above_spares_first_row && self.cursor.row == ChildRow(1) =>
            {
                Op::EraseLine(Part::FromStart)
            }
            _ if quirks.lacks_rare_sequences && op.is_rare() => Op::Ignored,
            _ => op,
        }
    }

    /// Whether `op` changes which screen is shown.
    pub fn switches_screens(&self, op: Op) -> bool {
        matches!(op, Op::Mode(Mode::Alternate | Mode::AlternateCleared | Mode::AlternateSaved, on)
            if on != self.alternate)
    }

    /// Applies `op` if it changes a mode, and tells whether it did.
    pub(super) fn apply_mode(&mut self, op: Op, csi: &Csi) -> bool {
        match op {
            Op::Shift(slot) => self.cursor.charsets.active = slot,
            Op::Designate { slot, charset } => {
                self.cursor.charsets.designated[usize::from(slot)] = charset;
            }
            Op::Margins { top, bottom } => {
                if let Some((top, bottom)) = span(top, bottom, self.size.rows) {
                    (self.margins.top, self.margins.bottom) = (ChildRow(top), ChildRow(bottom));
                    self.goto(0, 0);
                }
            }
            Op::SideMargins { left, right } => {
                if let Some(sides) = span(left, right, self.size.cols) {
                    (self.margins.left, self.margins.right) = sides;
                    self.goto(0, 0);
                }
            }
            Op::SaveCursor => {
                self.page.saved = Some(self.cursor.clone());
                self.page.unsure_save = self.cursor.adrift || self.cursor.slack > 0;
            }
            Op::RestoreCursor => self.restore_cursor(),
            Op::AnsiModes(on) => {
                for &mode in csi.params() {
                    match mode {
                        4 => self.insert = on,
                        20 => self.newline_mode = on,
                        _ => {}
                    }
                }
            }
            Op::Mode(mode, on) => self.set_mode(mode, on, op),
            Op::Keypad(on) => self.modes.application_keypad = on,
            Op::Keyboard(change) => self.page.keyboard.apply(change, &mut self.modes),
            Op::Reset => {
                let last_char = self.last_char.filter(|_| self.quirks.reset_keeps_last_char);
                *self = Self {
                    last_char,
                    allow_132: self.allow_132,
                    ..Self::new(self.layout, self.quirks)
                };
            }
            Op::SoftReset => self.soft_reset(),
            Op::AlignmentTest => {
                let letters = vec![b'E'; self.size.cols.into()];
                for row in self.child_rows() {
                    let line = self.grid.line(TerminalRow(row));
                    line.clear(PenId::default());
                    line.put_ascii(0, &letters, PenId::default());
                }
                if !self.quirks.alignment_test_keeps_cursor {
                    self.margins = Margins::full(self.size);
                    (self.cursor.origin, self.cursor.adrift) = (false, false);
                    self.goto(0, 0);
                }
            }
            _ => return false,
        }
        true
    }

    /// Whether DECCOLM makes the terminal resize itself.
    pub fn may_change_width(&self) -> bool {
        self.allow_132 && !self.quirks.column_mode_only_clears
    }

    /// Whether DECSTBM with these parameters takes effect.
    pub fn accepts_margins(&self, top: u16, bottom: Option<u16>) -> bool {
        span(top, bottom, self.size.rows).is_some()
    }

    fn set_mode(&mut self, mode: Mode, on: bool, op: Op) {
        match mode {
            Mode::Origin => {
                self.cursor.origin = on;
                if on || !self.quirks.origin_reset_keeps_cursor {
                    self.goto(0, 0);
                }
            }
            Mode::Autowrap => {
                self.cursor.pending_wrap &= self.autowrap || self.quirks.keeps_pending_wrap;
                self.autowrap = on;
            }
            Mode::Allow132 => self.allow_132 = on,
            Mode::Columns132 if self.allow_132 || self.quirks.column_mode_only_clears => {
                self.margins = Margins::full(self.size);
                self.goto(0, 0);
                let pen = self.eraser_id();
                self.grid.clear(self.child_rows(), pen);
            }
            // xterm ignores it here, and tmux clears the screen.
            Mode::Columns132 => {
                self.grid.mark_foreign(self.child_rows());
                self.set_adrift();
            }
            Mode::SideMargins => {
                self.allow_side_margins = on;
                if !on {
                    (self.margins.left, self.margins.right) = (0, self.size.cols - 1);
                }
            }
            Mode::Synchronized => self.synchronized = on,
            Mode::Other(number) => self.modes.set(number, on, &self.quirks),
            _ if self.switches_screens(op) => self.switch_screens(mode),
            _ => {}
        }
    }

    fn switch_screens(&mut self, mode: Mode) {
        let entering = !self.alternate;
        match mode {
            Mode::AlternateSaved if entering => self.page.saved = Some(self.cursor.clone()),
            Mode::AlternateCleared if !entering => {
                self.grid.clear(self.child_rows(), PenId::default())
            }
            _ => {}
        }
        let shown = self.hidden_grid.take().unwrap_or_else(|| Grid::new(grid_size(self.layout)));
        self.hidden_grid = Some(std::mem::replace(&mut self.grid, shown));
        std::mem::swap(&mut self.page, &mut self.hidden_page);
        self.alternate = entering;
        self.modes.kitty_flags = self.page.keyboard.flags();
        if entering && self.quirks.alternate_screen_homes_cursor {
            (self.cursor.pen.style, self.pen_id) = (Default::default(), None);
            self.goto(0, 0);
        }
        match mode {
            Mode::AlternateSaved if entering => {
                let pen = self.eraser_id();
                self.grid.clear(self.child_rows(), pen);
            }
            Mode::AlternateSaved => self.restore_cursor(),
            _ => {}
        }
    }

    fn restore_cursor(&mut self) {
        let mut saved = self.page.saved.clone().unwrap_or_default();
        if self.quirks.restores_link_not_modes {
            (saved.origin, saved.charsets.active) =
                (self.cursor.origin, self.cursor.charsets.active);
        } else {
            saved.pen.link = self.cursor.pen.link.take();
        }
        saved.pending_wrap &= self.quirks.saved_wrap != SavedWrap::Forgotten;
        if !saved.adrift {
            self.find_row();
        }
        (self.cursor, self.pen_id, self.page.unsure_save) = (saved, None, false);
    }

    fn soft_reset(&mut self) {
        let pen = Pen { link: self.cursor.pen.link.take(), ..Pen::default() };
        self.cursor = Cursor { pen, origin: false, charsets: Default::default(), ..self.cursor };
        (self.pen_id, self.page.saved) = (None, None);
        self.margins = Margins::full(self.size);
        (self.autowrap, self.insert, self.allow_side_margins) = (true, false, false);
        self.modes.soft_reset();
    }
}

/// The margins that two parameters ask for on an axis of `len` cells, if they are valid.
fn span(first: u16, last: Option<u16>, len: u16) -> Option<(u16, u16)> {
    let last = last.unwrap_or(u16::MAX).min(len - 1);
    (first < last).then_some((first, last))
}
