//! The model of a bare terminal: its modes and saved cursors, around the virtual screen.

mod cursor;
mod edit;
mod fast;
mod motion;
mod print;
mod saved;
mod screen;

pub use cursor::Cursor;
pub use edit::clears_everything;
pub use fast::{Barrier, Run};
pub use print::{is_irregular, replacement, would_wrap};
pub use screen::Screen;

use super::op::Span;
use super::pens::PenId;
use super::{Csi, Mode, Op, Part, Pen, Question, Row, Scanner, Token};
use crate::curses::{ChildRow, Layout, Point, TerminalRow};
use crate::input::{KeyboardStack, Modes, Visibility};
use crate::terminals::{ColumnMode, ModeSaving, Quirks, SavedWrap};
use cursor::Margins;
use motion::Motion;
use print::Printer;
use saved::Saved;

/// What each of the two screens has to itself.
#[derive(Default)]
struct Page {
    saved: Option<Cursor>,
    unsure_save: bool,
    keyboard: KeyboardStack,
    /// Those that it had when it was put away.
    margins: Option<Margins>,
}

#[derive(getset::CopyGetters, getset::Getters, getset::MutGetters, getset::Setters)]
pub struct Model {
    #[getset(get = "pub", get_mut = "pub")]
    screen: Screen,
    motion: Motion,
    #[getset(get = "pub")]
    printer: Printer,
    page: Page,
    hidden_page: Page,
    allow_132: bool,
    allow_side_margins: bool,
    reverse_wraps: bool,
    saved: Saved,
    /// In pixels, or 0 where the terminal does not tell.
    #[getset(get_copy = "pub", set = "pub")]
    cell_height: u16,
    /// Whether the child is inside a synchronized frame of its own.
    #[getset(get_copy = "pub")]
    is_synchronized: bool,
    #[getset(get_copy = "pub")]
    modes: Modes,
}

impl Model {
    pub fn new(layout: Layout, quirks: Quirks) -> Self {
        let mut motion = Motion::default();
        motion.resize(layout.child().cols);
        Self {
            screen: Screen::new(layout, quirks),
            motion,
            printer: Printer::default(),
            page: Page::default(),
            hidden_page: Page::default(),
            allow_132: false,
            allow_side_margins: false,
            reverse_wraps: false,
            saved: Saved::default(),
            cell_height: 0,
            is_synchronized: false,
            modes: Modes::default(),
        }
    }

    pub fn set_visibility(&mut self, visibility: Visibility) {
        self.modes.set_visibility(visibility);
    }

    pub fn line_feed_returns(&self) -> bool {
        self.motion.line_feed_returns(&self.screen)
    }

    /// Whether the child has saved a cursor that was in doubt, and has not yet restored it.
    pub fn has_unsure_save(&self) -> bool {
        self.page.unsure_save
    }

    /// How many kitty keyboard modes the child has pushed on the screen that is shown.
    pub fn keyboard_depth(&self) -> u16 {
        self.page.keyboard.depth()
    }

    pub fn hidden_keyboard_flags(&self) -> u16 {
        self.hidden_page.keyboard.flags()
    }

    /// Looks at the screen that is not shown, with the cursor that was saved on it.
    pub fn look_behind<T>(&mut self, look: impl FnOnce(&mut Screen) -> T) -> T {
        let saved = self.hidden_page.saved.clone().unwrap_or_default();
        let cursor = std::mem::replace(self.screen.cursor_mut(), saved);
        self.screen.switch_grids();
        let seen = look(&mut self.screen);
        self.screen.switch_grids();
        *self.screen.cursor_mut() = cursor;
        seen
    }

    /// The new width, if `op` is a DECCOLM that makes the terminal resize itself.
    pub fn new_width(&self, op: Op) -> Option<u16> {
        let Op::Mode(Mode::Columns132, on) = op else { return None };
        let may_resize = self.allow_132 && !self.column_mode_only_clears();
        Some(if on { 132 } else { 80 })
            .filter(|&cols| may_resize && cols != self.screen.size().cols)
    }

    fn column_mode_only_clears(&self) -> bool {
        let mode = self.screen.quirks().column_mode;
        matches!(mode, ColumnMode::OnlyClears | ColumnMode::ClearsWhenSet)
    }

    /// Whether the fast path may be taken. Below the margins even a line feed needs the fence.
    pub fn can_run_fast(&self) -> bool {
        let cursor = self.screen.cursor();
        cursor.row <= self.screen.margins().bottom && !cursor.origin && cursor.pen.is_exact()
    }

    /// Takes the fast path through as much of the scanner as it can, and forwards that to any
    /// `out`. Nothing of ripbar's may be in the way.
    pub fn run_fast(
        &mut self,
        scanner: &mut Scanner,
        barrier: Barrier,
        out: Option<&mut Vec<u8>>,
    ) -> Run {
        let Some(rest) = scanner.rest().filter(|rest| !rest.is_empty()) else {
            return Run::default();
        };
        let run = self.run(rest, barrier, out);
        scanner.skip(run.len);
        run
    }

    /// Applies every whole token in the scanner, with no terminal to forward them to. It tells
    /// whether any was text.
    pub fn follow(&mut self, from: &mut Scanner, ask: &mut dyn FnMut(Question, &Screen)) -> bool {
        let (no_params, mut printed) = (Csi::default(), false);
        loop {
            if self.can_run_fast() {
                printed |= self.run_fast(from, Barrier::None, None).printed;
            }
            let Some((token, bytes)) = from.next() else { break };
            printed |= matches!(token, Token::Ascii(_) | Token::Unicode(_));
            let csi = if let Token::Csi(csi) = token { csi } else { &no_params };
            match (token, self.resolve(Op::from_token(token))) {
                (Token::Ascii(text), _) => self.printer.print_ascii(&mut self.screen, text),
                (Token::Unicode(text), _) => self.print(text),
                (Token::Invalid, _) if let Some(c) = replacement(&self.screen, bytes) => {
                    self.print_char(c)
                }
                (Token::Tangle { plain }, _) => {
                    let mut inner = Scanner::of_plain(plain, self.screen.quirks());
                    self.follow(&mut inner, ask);
                }
                (_, Op::Ask(question)) => ask(question, &self.screen),
                (_, op) => self.apply(op, csi),
            }
        }
        from.discard_scanned();
        printed
    }

    /// Prints the text of one token.
    pub fn print(&mut self, text: &str) {
        if text.is_ascii() {
            self.printer.print_ascii(&mut self.screen, text.as_bytes());
        } else {
            self.printer.print_str(&mut self.screen, text);
        }
    }

    pub fn print_char(&mut self, c: char) {
        self.printer.print(&mut self.screen, c);
    }

    /// Starts over in a new layout with these rows, counted from the terminal's first.
    pub fn rebuild(&mut self, layout: Layout, rows: &[Row], cursor: Point) {
        let (old_cols, cols) = (self.screen.size().cols, layout.child().cols);
        let hidden_cursor = self.hidden_page.saved.as_ref().map(|saved| saved.row);
        self.screen.rebuild(layout, cursor, hidden_cursor.unwrap_or_default());
        for (index, row) in (0..self.screen.child_rows().end).zip(rows) {
            self.screen.write_row(TerminalRow(index), row);
        }
        self.motion.resize(cols);
        self.hidden_page.margins = None;
        for saved in [&mut self.page.saved, &mut self.hidden_page.saved].into_iter().flatten() {
            saved.row = saved.row.min(layout.last_child_row());
            saved.pending_wrap &= cols == old_cols;
            saved.col = saved.col.min(cols - 1);
        }
    }

    /// What `op` amounts to on this terminal in its present state.
    pub fn resolve(&self, op: Op) -> Op {
        let (screen, quirks, row) = (&self.screen, self.screen.quirks(), self.screen.cursor().row);
        match op {
            Op::SideMargins(_) if !self.allow_side_margins => Op::SaveCursor,
            Op::Mode(Mode::Alternate | Mode::AlternateCleared | Mode::SavedCursor, _)
                if quirks.lacks_old_screen_modes =>
            {
                Op::Ignored
            }
            Op::Mode(Mode::SavedCursor, true) => Op::SaveCursor,
            Op::Mode(Mode::SavedCursor, false) => Op::RestoreCursor,
            Op::Mode(Mode::AlternateSaved, true) if screen.is_alternate() => Op::Ignored,
            Op::Mode(Mode::AlternateSaved, false) if !screen.is_alternate() => {
                let has_place = self.page.saved.is_some() || quirks.needless_screen_switch_homes;
                let restores = has_place && !quirks.ignores_needless_screen_switch;
                if restores { Op::RestoreCursor } else { op }
            }
            Op::Mode(Mode::Columns132, on) => match quirks.column_mode {
                ColumnMode::Ignored => Op::Ignored,
                ColumnMode::ClearsWhenSet if !on => Op::Ignored,
                ColumnMode::Resizes | ColumnMode::ResizesSilently if !self.allow_132 => Op::Ignored,
                _ => op,
            },
            Op::Margins(span)
                if quirks.bad_margins_reset && span.within(screen.size().rows).is_none() =>
            {
                Op::Margins(Span::WHOLE)
            }
            Op::DeleteLines(count) if row == ChildRow(0) && screen.feeds_history() => {
                if quirks.delete_line_feeds_history { Op::ScrollUp(count) } else { op }
            }
            Op::EraseDisplay(part @ Part::FromStart) if row == ChildRow(1) => {
                if quirks.erase_above_spares_first_row { Op::EraseLine(part) } else { op }
            }
            Op::LockMemory(_) if !quirks.has_memory_lock => Op::Ignored,
            Op::PushPen | Op::PopPen if quirks.has_pen_stack == Some(false) => Op::Ignored,
            Op::SaveModes | Op::RestoreModes if quirks.mode_saving == ModeSaving::None => {
                Op::Ignored
            }
            Op::Backspace if self.reverse_wraps && screen.cursor().col == 0 => Op::Unsure,
            Op::Left(count) if self.reverse_wraps && screen.cursor().col < count => Op::Unsure,
            _ if quirks.lacks_other_protocols && op.protocol().is_some() => Op::Ignored,
            _ if quirks.lacks_rare_sequences && op.is_rare() => Op::Ignored,
            _ => op,
        }
    }

    /// Applies one operation. `csi` is the sequence that it came from.
    pub fn apply(&mut self, op: Op, csi: &Csi) {
        let screen = &mut self.screen;
        match op {
            Op::Sgr => screen.select_graphics(csi),
            Op::Shift(slot) => screen.cursor_mut().charsets.active = slot,
            Op::Designate { slot, charset } => {
                screen.cursor_mut().charsets.designated[usize::from(slot)] = charset;
            }
            Op::Margins(span) if let Some((top, bottom)) = span.within(screen.size().rows) => {
                let (top, bottom) = (ChildRow(top), ChildRow(bottom));
                self.home_within(Margins { top, bottom, ..self.screen.margins() });
            }
            Op::SideMargins(span) if let Some((left, right)) = span.within(screen.size().cols) => {
                self.home_within(Margins { left, right, ..self.screen.margins() });
            }
            Op::LockMemory(locks) => {
                let top = if locks { screen.cursor().row } else { ChildRow(0) };
                if top < screen.margins().bottom {
                    screen.set_margins(Margins { top, ..screen.margins() });
                }
            }
            Op::SaveCursor => {
                self.page.saved = Some(screen.cursor().clone());
                self.page.unsure_save = screen.cursor().is_in_doubt();
            }
            Op::RestoreCursor => self.restore_cursor(),
            Op::SaveModes => self.save_modes(csi),
            Op::RestoreModes => {
                for op in self.restored_modes(csi) {
                    self.apply(self.resolve(op), csi);
                }
            }
            Op::PushPen => self.push_pen(csi),
            Op::PopPen => self.pop_pen(),
            Op::Protect(protection) => screen.cursor_mut().pen.extras.protection = protection,
            Op::PrivateModes(on) => {
                for &number in csi.params() {
                    self.apply(self.resolve(Op::Mode(number.into(), on)), csi);
                }
            }
            Op::Mode(mode, _) if op.switches_from(screen.is_alternate()) => {
                self.switch_screens(mode)
            }
            Op::Mode(mode, on) => self.set_mode(mode, on),
            Op::Keypad(on) => self.modes.application_keypad = on,
            Op::Keyboard(change) => self.page.keyboard.apply(change, &mut self.modes),
            Op::Reset => {
                let mut fresh = Self::new(screen.ripped_layout(), *screen.quirks());
                if screen.layout() != screen.ripped_layout() {
                    fresh.screen.raise();
                }
                self.printer.apply(screen, op, csi);
                let printer = std::mem::take(&mut self.printer);
                *self = Self {
                    printer,
                    allow_132: self.allow_132,
                    cell_height: self.cell_height,
                    ..fresh
                };
            }
            Op::SoftReset => self.soft_reset(csi),
            Op::AlignmentTest => self.alignment_test(),
            _ => {
                self.motion.apply(screen, op, csi);
                self.printer.apply(screen, op, csi);
                edit::apply(screen, op);
            }
        }
    }

    fn home_within(&mut self, margins: Margins) {
        self.screen.set_margins(margins);
        self.screen.goto(Point::default());
    }

    fn set_mode(&mut self, mode: Mode, on: bool) {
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
                if !screen.autowraps() && !screen.quirks().keeps_pending_wrap {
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

    fn switch_screens(&mut self, mode: Mode) {
        let screen = &mut self.screen;
        let (entering, rows) = (!screen.is_alternate(), screen.child_rows());
        match mode {
            Mode::AlternateSaved if entering => self.page.saved = Some(screen.cursor().clone()),
            Mode::AlternateCleared if !entering => {
                screen.grid_mut().clear(rows.clone(), PenId::default())
            }
            _ => {}
        }
        screen.switch_grids();
        if screen.quirks().margins_are_per_screen {
            self.page.margins = entering.then(|| screen.margins());
            screen.set_margins(self.hidden_page.margins.unwrap_or(Margins::full(screen.size())));
        }
        std::mem::swap(&mut self.page, &mut self.hidden_page);
        self.modes.kitty_flags = self.page.keyboard.flags();
        if entering && screen.quirks().alternate_screen_homes_cursor {
            screen.cursor_mut().pen.style = Default::default();
            screen.goto(Point::default());
        }
        match mode {
            Mode::AlternateSaved if entering => screen.erase_rows(rows),
            Mode::AlternateSaved => self.restore_cursor(),
            _ => {}
        }
    }

    fn restore_cursor(&mut self) {
        let (cursor, quirks) = (self.screen.cursor(), self.screen.quirks());
        let mut saved = self.page.saved.clone().unwrap_or_default();
        if self.page.saved.is_none() && quirks.unsaved_cursor_keeps_pen {
            saved.pen = cursor.pen.clone();
        }
        if quirks.restores_link_not_modes {
            saved.origin = cursor.origin;
            saved.charsets.active = cursor.charsets.active;
        } else {
            saved.pen.link = cursor.pen.link.clone();
            saved.pen.extras.has_unknown_link = cursor.pen.extras.has_unknown_link;
        }
        saved.pending_wrap &= quirks.saved_wrap != SavedWrap::Forgotten;
        if !saved.row_in_doubt {
            self.screen.settle_row();
        }
        *self.screen.cursor_mut() = saved;
        if self.screen.is_foreign(self.screen.cursor_row()) {
            self.screen.doubt_cursor_cell();
        }
        self.page.unsure_save = false;
    }

    fn soft_reset(&mut self, csi: &Csi) {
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

    fn alignment_test(&mut self) {
        let letters = vec![b'E'; self.screen.size().cols.into()];
        for row in self.screen.child_rows() {
            let line = self.screen.grid_mut().line(TerminalRow(row));
            line.clear(PenId::default());
            line.put_ascii(0, &letters, PenId::default());
        }
        if !self.screen.quirks().alignment_test_keeps_cursor {
            self.screen.cursor_mut().origin = false;
            self.screen.cursor_mut().row_in_doubt = false;
            self.home_within(Margins::full(self.screen.size()));
        }
    }
}
