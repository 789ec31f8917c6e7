//! The model of a bare terminal: its modes and saved cursors, around the virtual screen.

mod carriage;
mod cursor;
mod edit;
mod facts;
mod fast;
mod modes;
mod motion;
mod offscreen;
mod print;
mod region;
mod resolve;
mod reverse_wrap;
mod saved;
mod screen;
mod steady;

pub use cursor::Cursor;
pub use edit::clears_everything;
pub use facts::Fact;
pub use fast::{Barrier, Run};
pub use print::{last_char, replacement, would_wrap};
pub use region::{keeps_margins, write_margins, write_region};
pub use screen::Screen;

use super::{Csi, Mode, Op, Question, Row, Scanner, ScreenCell, StringKind, Token};
use crate::curses::{ChildRow, Layout, TerminalRow};
use crate::input::{KeyboardStack, Modes};
use crate::terminals::{ColumnMode, Quirks, SoftReset};
use cursor::Margins;
use motion::Motion;
use print::Printer;
use saved::Saved;

/// The state that the primary and the alternate screen each have their own copy of.
#[derive(Default)]
struct Page {
    saved: Option<Cursor>,
    unsure_save: bool,
    /// The depth of history when the cursor was saved.
    saved_depth: u32,
    /// Autowrap was off when the cursor was saved.
    saved_clipping: bool,
    was_saved_by_switch: bool,
    keyboard: KeyboardStack,
    /// The margins when this screen was hidden, on a terminal where each screen has its own.
    margins: Option<Margins>,
}

impl Page {
    fn save(&mut self, screen: &Screen) {
        self.saved = Some(screen.cursor().clone());
        self.saved_depth = screen.offscreen.history_depth();
        self.saved_clipping = !screen.carriage.autowraps();
    }
}

/// A copy of the child's rows on one screen.
pub struct Contents {
    pub rows: Vec<Row>,
    pub cursor: Cursor,
    pub continues_history: bool,
    /// The rows in history that the first row continues, if they are known.
    pub overhang: Option<Vec<Row>>,
}

pub struct Model {
    screen: Screen,
    motion: Motion,
    printer: Printer,
    page: Page,
    hidden_page: Page,
    /// The cursor that mode 1049 last saved, on a terminal that keeps it apart from DECSC's.
    switch_slot: Option<Cursor>,
    allow_132: bool,
    allow_side_margins: bool,
    tab_wraps: bool,
    /// DECSSDT has asked for a status line that the child can write to.
    has_status_line: bool,
    saved: Saved,

    cell_height: u16,

    is_synchronized: bool,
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
            switch_slot: None,
            allow_132: false,
            allow_side_margins: false,
            tab_wraps: false,
            has_status_line: false,
            saved: Saved::default(),
            cell_height: 0,
            is_synchronized: false,
            modes: Modes::default(),
        }
    }

    #[inline(always)]
    pub fn screen(&self) -> &Screen {
        &self.screen
    }

    #[inline(always)]
    pub fn printer(&self) -> &Printer {
        &self.printer
    }

    #[inline(always)]
    pub fn modes(&self) -> Modes {
        self.modes
    }

    /// Whether the child is inside a synchronized update of its own.
    #[inline(always)]
    pub fn is_synchronized(&self) -> bool {
        self.is_synchronized
    }

    /// In pixels, or 0 where the terminal does not tell.
    pub fn cell_height(&self) -> u16 {
        self.cell_height
    }

    /// A copy of a row. This and the next two take `&mut`, since a read applies the waiting writes.
    pub fn row(&mut self, row: u16) -> Row {
        self.screen.row(TerminalRow(row))
    }

    /// The character over a column with its pen, and the column where it starts.
    pub fn character(&mut self, row: u16, col: u16) -> (u16, ScreenCell) {
        self.screen.grid.character(TerminalRow(row), col, &self.screen.pens)
    }

    /// A copy of the screen that is shown, or of the `hidden` one with the cursor that it saved.
    pub fn contents(&mut self, hidden: bool) -> Contents {
        let screen = &mut self.screen;
        let mut cursor = screen.cursor().clone();
        if hidden {
            cursor = self.hidden_page.saved.clone().unwrap_or_default();
            screen.switch_grids();
        }
        let rows = screen.child_rows().map(|row| screen.row(TerminalRow(row))).collect();
        let (continues_history, overhang) =
            (screen.offscreen.continues_history(), screen.offscreen.overhang(&screen.pens));
        if hidden {
            screen.switch_grids();
        }
        Contents { rows, cursor, continues_history, overhang }
    }

    pub fn line_feed_returns(&self) -> bool {
        self.motion.line_feed_returns(&self.screen)
    }

    /// Whether the child has saved a cursor that was in doubt, and has not yet restored it.
    pub fn has_unsure_save(&self) -> bool {
        self.page.unsure_save
    }

    /// Whether the current screen was last hidden by mode 1049, which saves its cursor.
    pub fn was_saved_by_switch(&self) -> bool {
        self.page.was_saved_by_switch
    }

    /// Whether the terminal may have moved the saved cursor along with rows that entered history.
    pub fn has_drifting_save(&self) -> bool {
        self.screen.quirks().save.follows_text.is_some()
            && !self.screen.is_alternate()
            && self.page.saved_depth != self.screen.offscreen.history_depth()
    }

    /// How many kitty keyboard modes the child has pushed on the screen that is shown.
    pub fn keyboard_depth(&self) -> u16 {
        self.page.keyboard.depth()
    }

    pub fn hidden_keyboard_flags(&self) -> u16 {
        self.hidden_page.keyboard.flags()
    }

    /// The new width, if `op` is a DECCOLM that makes the terminal resize itself.
    pub fn new_width(&self, op: Op) -> Option<u16> {
        let Op::Mode(Mode::Columns132, on) = op else { return None };
        let may_resize = self.allow_132 && !self.column_mode_only_clears();
        Some(if on { 132 } else { 80 })
            .filter(|&cols| may_resize && cols != self.screen.size().cols)
    }

    fn column_mode_only_clears(&self) -> bool {
        let mode = self.screen.quirks().modes.columns;
        matches!(mode, ColumnMode::OnlyClears | ColumnMode::ClearsWhenSet)
    }

    pub fn can_run_fast(&self) -> bool {
        let cursor = self.screen.cursor();
        let wraps_at_margin =
            self.screen.carriage.reverse_wraps().any() && self.screen.carriage.has_side_margins();
        cursor.pen.is_exact() && !cursor.charsets.is_displaced() && !wraps_at_margin
    }

    /// Takes the fast path through as much of the scanner's input as it can, and forwards that to
    /// any `out`. The child must have the terminal's cursor, and no covered cells.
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

    /// Applies every whole token in the scanner without forwarding it, and hands queries to `ask`.
    /// Returns whether any token was text.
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
                (
                    Token::String { kind: StringKind::Osc, body: [b'8', b';', link @ ..], whole },
                    _,
                ) => self.screen.carriage.set_link(link, whole),
                (Token::Tangle { plain }, _) => {
                    let mut inner = Scanner::of_plain(plain, self.screen.quirks());
                    self.follow(&mut inner, ask);
                }
                (_, Op::Ask(question)) => ask(question, &self.screen),
                (_, op) => self.apply(op, csi),
            }
            self.end_token(token);
        }
        from.discard_scanned();
        printed
    }

    pub fn print(&mut self, text: &str) {
        if text.is_ascii() {
            self.printer.print_ascii(&mut self.screen, text.as_bytes());
        } else {
            self.printer.print_str(&mut self.screen, text);
        }
    }

    /// Call after each token: on some terminals anything but text leaves REP nothing to repeat.
    pub fn end_token(&mut self, token: Token) {
        if !matches!(token, Token::Ascii(_) | Token::Unicode(_) | Token::Invalid) {
            self.printer.end_text(&self.screen);
        }
    }

    pub fn print_char(&mut self, c: char) {
        self.printer.print(&mut self.screen, c);
    }

    /// Applies one operation. `csi` is the sequence that it came from.
    pub fn apply(&mut self, op: Op, csi: &Csi) {
        let screen = &mut self.screen;
        match op {
            Op::Sgr => screen.select_graphics(csi),
            Op::Shift(_) | Op::Designate { .. } | Op::Protect(_) => screen.carriage.apply(op),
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
                    screen.carriage.set_margins(Margins { top, ..screen.margins() });
                }
            }
            Op::SaveCursor => {
                self.page.save(screen);
                self.page.unsure_save = screen.cursor().is_in_doubt();
            }
            Op::RestoreCursor => self.restore_cursor(),
            Op::RestoreSwitchCursor => self.restore_switch_cursor(),
            Op::SaveModes => self.save_modes(csi),
            Op::RestoreModes => {
                for op in self.restored_modes(csi) {
                    self.apply(self.resolve(op), csi);
                }
            }
            Op::PushPen => self.push_pen(csi),
            Op::PopPen => self.pop_pen(),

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
            Op::Reset => self.full_reset(csi),
            Op::SoftReset if screen.quirks().modes.soft_reset == SoftReset::Ignored => {}
            Op::SoftReset => self.soft_reset(csi),
            Op::AlignmentTest => self.alignment_test(),
            Op::StatusLineType(is_writable) => self.has_status_line = is_writable,
            _ => {
                self.motion.apply(screen, op, csi);
                self.printer.apply(screen, op, csi);
                edit::apply(screen, op);
            }
        }
    }
}
