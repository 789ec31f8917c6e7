//! Modes, the two screens, and the operations that put several things back at once.

use super::cursor::Margins;
use super::{Cursor, Model};
use crate::curses::{ChildRow, Point, TerminalRow};
use crate::output::pens::PenId;
use crate::output::{Csi, Mode, Op, Pen};
use crate::terminals::{AlignmentTest, AlternateEntry, RestoredOrigin, SavedWrap};

impl Model {
    pub(super) fn home_within(&mut self, margins: Margins) {
        self.screen.set_margins(margins);
        self.screen.goto(Point::default());
        if self.screen.quirks().margins_home_to_corner {
            self.screen.step_to_row(ChildRow(0));
        }
    }

    pub(super) fn set_mode(&mut self, mode: Mode, on: bool) {
        let only_clears = self.column_mode_only_clears();
        let screen = &mut self.screen;
        match mode {
            Mode::Origin => {
                screen.cursor_mut().origin = on;
                if on || !screen.quirks().origin_reset_keeps_cursor {
                    screen.goto(Point::default());
                }
            }
            Mode::Autowrap => {
                if !screen.autowraps() && !screen.keeps_pending_wrap() {
                    screen.set_pending_wrap(false);
                }
                screen.set_autowraps(on);
            }
            Mode::Allow132 => self.allow_132 = on,
            Mode::Columns132 if self.allow_132 || only_clears => {
                self.home_within(Margins::full(self.screen.size()));
                self.screen.erase_rows(self.screen.child_rows());
            }
            // xterm ignores it here, and tmux clears the screen.
            Mode::Columns132 => screen.lose_track(screen.layout().top()),
            Mode::SideMargins => {
                self.allow_side_margins = on;
                if !on {
                    let right = screen.size().cols - 1;
                    screen.set_margins(Margins { left: 0, right, ..screen.margins() });
                }
            }
            Mode::Synchronized => self.is_synchronized = on,
            Mode::Other(number) => self.modes.set(number, on, screen.quirks()),
            Mode::Alternate | Mode::AlternateCleared | Mode::AlternateSaved => {}
            Mode::ReverseWrap | Mode::ExtendedReverseWrap => self.reverse_wraps = on,
            Mode::SavedCursor | Mode::Ansi | Mode::Tektronix => {}
        }
    }

    pub(super) fn switch_screens(&mut self, mode: Mode) {
        let screen = &mut self.screen;
        let (entering, rows) = (!screen.is_alternate(), screen.child_rows());
        let shared = screen.quirks().switch_has_own_slot.then(|| self.page.saved.clone());
        match mode {
            Mode::AlternateSaved if entering => self.page.save(screen),
            Mode::AlternateCleared if !entering => {
                screen.grid_mut().clear(rows.clone(), PenId::default())
            }
            _ => {}
        }
        self.page.was_saved_by_switch = mode == Mode::AlternateSaved;
        screen.switch_grids();
        if screen.quirks().margins_are_per_screen {
            self.page.margins = entering.then(|| screen.margins());
            screen.set_margins(self.hidden_page.margins.unwrap_or(Margins::full(screen.size())));
        }
        std::mem::swap(&mut self.page, &mut self.hidden_page);
        self.modes.kitty_flags = self.page.keyboard.flags();
        let homes = match screen.quirks().alternate_entry {
            AlternateEntry::Nothing => false,
            AlternateEntry::Homes => entering,
            AlternateEntry::HomesIfSaved => entering && mode == Mode::AlternateSaved,
        };
        if homes {
            screen.cursor_mut().pen.style = Default::default();
            screen.goto(Point::default());
        }
        let charsets = screen.cursor().charsets;
        match mode {
            Mode::AlternateSaved if entering => screen.erase_rows(rows),
            Mode::AlternateSaved if shared.is_none() || self.page.was_saved_by_switch => {
                self.restore_cursor()
            }
            _ => {}
        }
        if let Some(saved) = shared {
            self.page.saved = saved;
            self.screen.cursor_mut().charsets = charsets;
        }
    }

    pub(super) fn restore_cursor(&mut self) {
        let (cursor, quirks) = (self.screen.cursor(), self.screen.quirks());
        let mut saved = self.page.saved.clone().unwrap_or_default();
        if self.page.saved.is_none() && quirks.unsaved_cursor_keeps_pen {
            saved.pen = cursor.pen.clone();
        }
        if quirks.restored_origin != RestoredOrigin::AsSaved {
            saved.origin = cursor.origin;
        }
        if quirks.restores_link_not_shift {
            saved.charsets.active = cursor.charsets.active;
        } else {
            saved.pen.link = cursor.pen.link.clone();
            saved.pen.extras.has_unknown_link = cursor.pen.extras.has_unknown_link;
        }
        if let Some(full) = quirks.saved_cursor_follows_text.filter(|_| self.has_drifting_save()) {
            let [then, now] = [self.page.saved_depth, self.screen.history_depth()];
            let rise = now.min(full).saturating_sub(then.min(full));
            saved.row.0 = saved.row.0.saturating_sub(rise.try_into().unwrap_or(u16::MAX));
        }
        if saved.origin && quirks.restored_origin == RestoredOrigin::Enforced {
            saved.row = saved.row.clamp(self.screen.margins().top, self.screen.margins().bottom);
        }
        saved.pending_wrap &= quirks.saved_wrap != SavedWrap::Forgotten;
        if quirks.restores_autowrap && self.page.saved.is_some() {
            self.screen.set_autowraps(!self.page.saved_clipping);
        }
        if !saved.row_in_doubt {
            self.screen.settle_row();
        }
        *self.screen.cursor_mut() = saved;
        if self.screen.is_foreign(self.screen.cursor_row()) {
            self.screen.doubt_cursor_cell();
        }
        self.page.unsure_save = false;
    }

    pub(super) fn soft_reset(&mut self, csi: &Csi) {
        let cursor = self.screen.cursor_mut();
        let pen = Pen { link: cursor.pen.link.take(), ..Pen::default() };
        *cursor = Cursor { pen, origin: false, charsets: Default::default(), ..*cursor };
        self.screen.set_margins(Margins::full(self.screen.size()));
        self.screen.set_autowraps(true);
        self.page.saved = None;
        self.printer.apply(&mut self.screen, Op::SoftReset, csi);
        self.allow_side_margins = false;
        self.reverse_wraps = false;
        self.modes.soft_reset();
    }

    pub(super) fn alignment_test(&mut self) {
        let letters = vec![b'E'; self.screen.size().cols.into()];
        let keeps_cells = !self.screen.size().is_vast();
        for row in self.screen.child_rows().filter(|_| keeps_cells) {
            let line = self.screen.grid_mut().line(TerminalRow(row));
            line.clear(PenId::default());
            line.put_ascii(0, &letters, PenId::default());
        }
        if self.screen.quirks().alignment_test == AlignmentTest::OnlyHomes {
            self.screen.cursor_mut().row_in_doubt = false;
            self.screen.goto(Point::default());
        } else if self.screen.quirks().alignment_test == AlignmentTest::Resets {
            self.screen.cursor_mut().origin = false;
            self.screen.cursor_mut().row_in_doubt = false;
            self.home_within(Margins::full(self.screen.size()));
        }
    }
}
