//! DECSET and DECRST, switching screens, restoring the cursor, and RIS, DECSTR and DECALN.

use super::cursor::Margins;
use super::{Cursor, Model};
use crate::curses::{ChildRow, Point, TerminalRow};
use crate::output::pens::PenId;
use crate::output::{Csi, Mode, Op, Wrap};
use crate::terminals::{AlignmentTest, AlternateEntry, RestoredOrigin, SavedSlots, SavedWrap};

impl Model {
    pub(super) fn home_within(&mut self, margins: Margins) {
        self.screen.carriage.set_margins(margins);
        self.screen.goto(Point::default());
        if self.screen.quirks().cursor.margins_home_to_corner {
            self.screen.carriage.step_to_row(ChildRow(0));
        }
    }

    pub(super) fn set_mode(&mut self, mode: Mode, on: bool) {
        let only_clears = self.column_mode_only_clears();
        let screen = &mut self.screen;
        screen.carriage.apply(Op::Mode(mode, on));
        match mode {
            Mode::Origin if on || !screen.quirks().cursor.stays_at_origin_reset => {
                screen.goto(Point::default())
            }
            Mode::Allow132 => self.allow_132 = on,
            Mode::Columns132 if self.allow_132 || only_clears => {
                self.home_within(Margins::full(self.screen.size()));
                self.screen.erase_rows(self.screen.child_rows());
            }
            // Without mode 40, xterm ignores DECCOLM and tmux clears the screen.
            Mode::Columns132 => screen.lose_track(screen.layout().top()),
            Mode::SideMargins => self.allow_side_margins = on,
            Mode::Synchronized => self.is_synchronized = on,
            Mode::Other(number) => self.modes.set(number, on, screen.quirks()),
            Mode::TabWrap => self.tab_wraps = on,
            _ => {}
        }
    }

    pub(super) fn switch_screens(&mut self, mode: Mode) {
        let screen = &mut self.screen;
        let (entering, rows) = (!screen.is_alternate(), screen.child_rows());
        let (slots, earlier) = (screen.quirks().save.slots, self.page.saved.clone());
        match mode {
            Mode::AlternateSaved if entering => {
                self.page.save(screen);
                self.switch_slot =
                    self.page.saved.clone().filter(|_| slots == SavedSlots::PerSequence);
            }
            Mode::AlternateCleared if !entering => {
                screen.grid.clear(rows.clone(), PenId::default())
            }
            _ => {}
        }
        self.page.was_saved_by_switch = mode == Mode::AlternateSaved;
        screen.switch_grids();
        if screen.quirks().cursor.margins_are_per_screen {
            self.page.margins = entering.then(|| screen.margins());
            screen
                .carriage
                .set_margins(self.hidden_page.margins.unwrap_or(Margins::full(screen.size())));
        }
        std::mem::swap(&mut self.page, &mut self.hidden_page);
        self.modes.kitty_flags = self.page.keyboard.flags();
        let homes = match screen.quirks().modes.alternate_entry {
            AlternateEntry::Nothing | AlternateEntry::Clears => false,
            AlternateEntry::Homes => entering,
            AlternateEntry::HomesIfSaved => entering && mode == Mode::AlternateSaved,
        };
        if homes {
            screen
                .carriage
                .set_style(Default::default(), screen.cursor().pen.extras.has_unknown_sgr);
            screen.goto(Point::default());
        }
        match slots {
            SavedSlots::PerScreen => {}
            SavedSlots::PerSequence => self.page.saved = earlier,
            SavedSlots::One => self.page.saved = self.hidden_page.saved.clone(),
        }
        let always_clears = screen.quirks().modes.alternate_entry == AlternateEntry::Clears;
        match mode {
            _ if entering && always_clears => screen.erase_rows(rows),
            Mode::AlternateSaved if entering => screen.erase_rows(rows),
            Mode::AlternateSaved if slots == SavedSlots::PerSequence => {
                self.restore_switch_cursor()
            }
            Mode::AlternateSaved => self.restore_cursor(),
            _ => {}
        }
    }

    /// Restores the cursor that mode 1049 saved, on a terminal that keeps it apart from DECSC's.
    pub(super) fn restore_switch_cursor(&mut self) {
        if let Some(saved) = self.switch_slot.clone() {
            let Cursor { charsets, origin, .. } = *self.screen.cursor();
            self.return_to(Cursor { charsets, origin, ..saved });
        }
    }

    pub(super) fn restore_cursor(&mut self) {
        let (cursor, quirks) = (self.screen.cursor(), self.screen.quirks());
        let mut saved = self.page.saved.clone().unwrap_or_default();
        if self.page.saved.is_none() && quirks.save.keeps_pen_if_unsaved {
            saved.pen = cursor.pen.clone();
        }
        self.return_to(saved);
    }

    fn return_to(&mut self, mut saved: Cursor) {
        let (cursor, quirks) = (self.screen.cursor(), self.screen.quirks());
        if quirks.save.origin != RestoredOrigin::AsSaved {
            saved.origin = cursor.origin;
        }
        saved.charsets = cursor.charsets.restored(saved.charsets, quirks.save.charsets);
        if !quirks.save.restores_link {
            saved.pen.link = cursor.pen.link.clone();
            saved.pen.extras.has_unknown_link = cursor.pen.extras.has_unknown_link;
        }
        if let Some(full) = quirks.save.follows_text.filter(|_| self.has_drifting_save()) {
            let [then, now] = [self.page.saved_depth, self.screen.offscreen.history_depth()];
            // The saved row counts from the start of history, so erasing history moves it down.
            let row = (u32::from(saved.row.0) + then.min(full)).saturating_sub(now.min(full));
            saved.row.0 = row.min(self.screen.layout().last_child_row().0.into()) as u16;
        }
        if saved.origin && quirks.save.origin == RestoredOrigin::Enforced {
            saved.row = saved.row.clamp(self.screen.margins().top, self.screen.margins().bottom);
        }
        saved.pending_wrap = match quirks.wrap.saved {
            SavedWrap::Unknown | SavedWrap::Restored => saved.pending_wrap,
            SavedWrap::Forgotten => false,
            SavedWrap::KeptInPlace => {
                cursor.pending_wrap && (cursor.row, cursor.col) == (saved.row, saved.col)
            }
        };
        if quirks.save.restores_autowrap && self.page.saved.is_some() {
            self.screen.carriage.apply(Op::Mode(Mode::Autowrap, !self.page.saved_clipping));
        }
        if !saved.row_in_doubt {
            self.screen.settle_row();
        }
        self.screen.carriage.restore(saved);
        if self.screen.is_foreign(self.screen.cursor_row()) {
            self.screen.carriage.doubt_cursor_cell();
        }
        self.page.unsure_save = false;
    }

    pub(super) fn full_reset(&mut self, csi: &Csi) {
        let screen = &mut self.screen;
        let mut fresh = Self::new(screen.ripped_layout(), *screen.quirks());
        if screen.layout() != screen.ripped_layout() {
            fresh.screen.raise();
        }
        self.printer.apply(screen, Op::Reset, csi);
        let old = std::mem::replace(self, fresh);
        self.screen.keep_through_reset(old.screen);
        if self.screen.is_alternate() {
            self.hidden_page = old.hidden_page;
        }
        if self.screen.quirks().save.slots == SavedSlots::One {
            self.page.saved = old.page.saved;
        }
        (self.printer, self.switch_slot) = (old.printer, old.switch_slot);
        (self.allow_132, self.tab_wraps) = (old.allow_132, old.tab_wraps);
        self.cell_height = old.cell_height;
    }

    pub(super) fn soft_reset(&mut self, csi: &Csi) {
        self.screen.carriage.apply(Op::SoftReset);
        if self.screen.quirks().save.slots != SavedSlots::One {
            self.page.saved = None;
        }
        self.printer.apply(&mut self.screen, Op::SoftReset, csi);
        self.allow_side_margins = false;

        self.modes.soft_reset();
    }

    pub(super) fn alignment_test(&mut self) {
        let letters = vec![b'E'; self.screen.size().cols.into()];
        let keeps_wraps = self.screen.quirks().wrap.outlives_alignment_test;
        let keeps_cells = !self.screen.size().is_vast();
        for row in self.screen.child_rows().filter(|_| keeps_cells) {
            let line = self.screen.grid.line(TerminalRow(row));
            let (wrap, may_wrap) = (line.wrap, line.may_wrap());
            line.clear(PenId::default());
            if keeps_wraps {
                line.wrap = wrap;
                line.foreign = may_wrap && wrap == Wrap::No;
            }
            line.put_ascii(0, &letters, PenId::default());
        }
        if self.screen.quirks().modes.alignment_test == AlignmentTest::OnlyHomes {
            self.screen.carriage.take_row_doubt();
            self.screen.goto(Point::default());
        } else if self.screen.quirks().modes.alignment_test == AlignmentTest::Resets {
            self.screen.carriage.apply(Op::Mode(Mode::Origin, false));
            self.screen.carriage.take_row_doubt();
            self.home_within(Margins::full(self.screen.size()));
        }
    }
}
