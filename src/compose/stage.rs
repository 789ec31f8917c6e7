//! What the real terminal shows and is set to, and how ripbar borrows its cursor.
//!
//! To draw, ripbar steps away from the child's cursor and later steps back. DECSC and DECRC do
//! most of that exactly, whatever the virtual screen believes. They use the terminal's only slot,
//! so once ripbar has stepped away, the child's own DECRC is rebuilt from the virtual screen.

use super::draw::{self, Brush};
use super::floor::Floor;
use super::{Frame, Leaving};
use crate::curses::{Layout, Point, TerminalRow};
use crate::input::{Modes, Query, Ticket};
use crate::output::fence::{write_csi, write_goto, write_region};
use crate::output::{Charsets, Csi, Cursor, Mode, Op, Pen, Report, Scanner, Screen};
use crate::terminals::{PROBE, PROBE_SIZE, Quirks, SavedWrap};

/// Further than any terminal goes, down or across.
pub const FAR: u16 = 9999;

/// Whether each kind of ripbar's cells is on the terminal as `Stage::shown` has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Intact {
    pub top: bool,
    pub bottom: bool,
    pub overlays: bool,
}

impl Intact {
    pub const ALL: Self = Self { top: true, bottom: true, overlays: true };
}

pub struct Stage {
    pub screen: Screen,
    pub out: Vec<u8>,
    pub queries: Vec<Query>,
    pub reports: Vec<Report>,
    /// Output that the terminal has and the virtual screen has not yet followed.
    pub deferred: Scanner,
    /// How much of the scanner's buffer has been dealt with in `out`.
    pub consumed: usize,
    /// The frame that was last drawn, and the one to draw next if it differs.
    pub shown: Frame,
    pub wanted: Option<Frame>,
    pub intact: Intact,
    /// Overlays hide some of the child's cells.
    pub overlaid: bool,
    /// The rows under the top lines show history, and are inside the scroll region.
    pub exposed: bool,
    pub floor: Floor,
    /// An image has moved the cursor since the terminal last said where that is.
    pub moved_by_image: bool,
    pub terminal_modes: Modes,
    /// Set while the terminal's cursor and pen are ripbar's.
    pub away: Option<Brush>,
    /// The cursor is away, and stands in a pop-up.
    pub parked: bool,
    /// During a relayout, the row on which the terminal said that the child's cursor is.
    pub landmark: Option<u16>,
    /// The terminal's saved cursor is the one that the child saved.
    pub slot_is_childs: bool,
    /// The last character that the terminal printed is the child's, as REP needs.
    pub child_printed_last: bool,
    /// ripbar has begun a synchronized frame and not ended it.
    pub synchronizing: bool,
    /// The child's output ended where a cluster may go on.
    pub in_cluster: bool,
    /// The child sent something that may have harmed the bars unseen.
    pub in_doubt: bool,
    /// The layout changed while the primary screen was put away.
    pub primary_is_stale: bool,
    /// The child has just told the terminal to change its width, and the rest of its output is
    /// meant for the new one.
    pub awaits_width: bool,
    /// The child has just saved a cursor that an image had moved, and only the terminal knows
    /// where it will come back to.
    pub awaits_row: bool,
    /// The child has marked the start of a prompt that it redraws, and no command after it.
    pub at_prompt: bool,
    /// The fast path is taken. Tests turn it off, to hold it equal to the slow one.
    pub rushes: bool,
}

impl Stage {
    pub fn new(frame: Frame, quirks: Quirks) -> Self {
        Self {
            screen: Screen::new(frame.layout(), quirks),
            out: Vec::new(),
            queries: Vec::new(),
            reports: Vec::new(),
            deferred: Scanner::default(),
            consumed: 0,
            shown: Frame::new(frame.layout()),
            wanted: Some(frame),
            intact: Intact::default(),
            overlaid: false,
            exposed: false,
            floor: Floor::Fixed,
            moved_by_image: false,
            terminal_modes: Modes::default(),
            away: None,
            parked: false,
            landmark: None,
            slot_is_childs: false,
            child_printed_last: false,
            synchronizing: false,
            in_cluster: false,
            in_doubt: false,
            primary_is_stale: false,
            awaits_width: false,
            awaits_row: false,
            at_prompt: false,
            rushes: true,
        }
    }

    pub fn layout(&self) -> Layout {
        self.screen.layout()
    }

    pub fn frame(&self) -> &Frame {
        self.wanted.as_ref().unwrap_or(&self.shown)
    }

    pub fn wanted_layout(&self) -> Layout {
        self.frame().layout()
    }

    pub fn set_frame(&mut self, frame: Frame) {
        self.wanted = (frame != self.shown).then_some(frame);
    }

    pub fn put(&mut self, bytes: &[u8]) {
        self.out.extend_from_slice(bytes);
    }

    pub fn put_csi(&mut self, count: u16, last: u8) {
        if count > 0 {
            write_csi(&mut self.out, &[count], &[last]);
        }
    }

    pub fn goto(&mut self, row: u16, col: u16) {
        write_goto(&mut self.out, Point::new(row, col));
    }

    pub fn line_feeds(&mut self, count: u16) {
        self.out.extend(std::iter::repeat_n(b'\n', count.into()));
    }

    /// Where the terminal's cursor is, as far as is known.
    pub fn terminal_cursor(&self) -> Point {
        self.shown
            .popup
            .filter(|_| self.parked)
            .map_or(self.screen.cursor_point(), |popup| popup.cursor)
    }

    pub fn ask(&mut self, ticket: Ticket, for_the_child: bool) {
        if for_the_child {
            self.close_floor();
            self.step_back();
        }
        self.put(b"\x1b[6n");
        self.queries.push(Query::Own(ticket));
    }

    /// Asks where the terminal's last cell is, which tells its true size.
    pub fn ask_corner(&mut self, ticket: Ticket) {
        // Under a pop-up the slot holds the child's cursor, and the pop-up's is placed anew anyway.
        let saves = self.away.is_none();
        self.put(if saves { b"\x1b7" } else { b"" });
        self.goto(FAR - 1, FAR - 1);
        self.ask(ticket, false);
        self.put(if saves { b"\x1b8" } else { b"" });
        self.slot_is_childs = false;
    }

    /// Puts a pop-up's cursor back after `ask_corner`.
    pub fn repark(&mut self, at: Point) {
        if self.parked {
            self.goto(at.row, at.col);
        }
    }

    /// Asks something whose answer tells which terminal this is, and tells whether there was room to.
    pub fn probe(&mut self, ticket: Ticket) -> bool {
        let size = self.layout().terminal();
        let fits = size.rows >= PROBE_SIZE.rows && size.cols >= PROBE_SIZE.cols;
        if fits {
            self.step_away();
            self.put(PROBE);
            self.ask(ticket, false);
        }
        fits
    }

    /// Saves the child's cursor, and leaves the terminal with a plain pen and no autowrap.
    pub fn step_away(&mut self) {
        self.parked = false;
        self.close_floor();
        if self.away.is_some() {
            return;
        }
        debug_assert!(self.deferred.buffer().is_empty(), "the virtual screen is behind");
        self.put(b"\x1b7\x1b[0m\x1b[?7l");
        let cursor = self.screen.cursor();
        cursor.charsets.write_change(&Charsets::default(), &mut self.out);
        if cursor.pen.link.is_some() {
            Pen::default().write_link(&mut self.out);
        }
        if self.screen.inserts() {
            self.put(b"\x1b[4l");
        }
        if self.screen.has_side_margins() {
            self.put(b"\x1b[?69l");
        }
        self.away = Some(Brush::default());
        (self.slot_is_childs, self.child_printed_last) = (false, false);
    }

    pub fn brush(&mut self) -> (&mut Brush, &mut Vec<u8>) {
        self.step_away();
        (self.away.get_or_insert_default(), &mut self.out)
    }

    pub fn plain_pen(&mut self) {
        let (brush, out) = self.brush();
        brush.select(&Pen::default(), out);
    }

    /// Gives the cursor, the pen and the modes back to the child.
    pub fn step_back(&mut self) {
        let Some(brush) = self.away.take() else { return };
        self.parked = false;
        let (cursor, margins) = (self.screen.cursor().clone(), self.screen.margins());
        if brush.has_link() {
            Pen::default().write_link(&mut self.out);
        }
        if self.screen.has_side_margins() {
            self.put(b"\x1b[?69h");
            write_csi(&mut self.out, &[margins.left + 1, margins.right + 1], b"s");
        }
        if self.screen.autowraps() {
            self.put(b"\x1b[?7h");
        }
        self.put(b"\x1b8");
        if self.screen.has_side_margins() && !cursor.adrift {
            // Where side margins are unknown, setting them has just saved the cursor.
            write_goto(&mut self.out, self.screen.cursor_point());
        }
        if cursor.pending_wrap
            && cursor.slack == 0
            && self.screen.quirks.saved_wrap != SavedWrap::Restored
        {
            cursor.charsets.write_change(&Charsets::default(), &mut self.out);
            self.renew_pending_wrap();
            cursor.pen.style.write_sgr(&mut self.out);
        }
        self.restore_printing(&cursor);
    }

    /// As `step_back`, but the cursor stays where it is, and the pen comes from the virtual screen.
    pub fn step_back_here(&mut self) {
        let style = self.screen.cursor().pen.style;
        let (brush, out) = self.brush();
        brush.select(&Pen { style, link: None }, out);
        // kitty saves this mode with the cursor.
        if self.screen.autowraps() {
            self.put(b"\x1b[?7h");
        }
        self.put(b"\x1b7");
        self.step_back();
    }

    /// Restores what DECRC does not restore everywhere.
    fn restore_printing(&mut self, cursor: &Cursor) {
        Charsets::default().write_change(&cursor.charsets, &mut self.out);
        if cursor.pen.link.is_some() {
            cursor.pen.write_link(&mut self.out);
        }
        if self.screen.inserts() {
            self.put(b"\x1b[4h");
        }
    }

    /// Prints the cell under the cursor again, which is the only way to make a wrap pending.
    fn renew_pending_wrap(&mut self) {
        let at = self.screen.cursor_point();
        let (col, cell) = draw::shown_cell(
            &self.screen.row(TerminalRow(at.row)),
            if self.overlaid { self.shown.window().row(at.row) } else { &[] },
            at.col,
        );
        write_csi(&mut self.out, &[col + 1], b"G");
        cell.pen.style.write_sgr(&mut self.out);
        cell.pen.write_link_if(
            cell.pen.link.is_some() || self.screen.cursor().pen.link.is_some(),
            &mut self.out,
        );
        self.put(if cell.text.is_empty() { b" " } else { cell.text.as_bytes() });
        Pen::default().write_link_if(cell.pen.link.is_some(), &mut self.out);
        self.child_printed_last = false;
    }

    /// Makes the terminal's cursor the virtual screen's, from one that was `before`.
    pub fn rebuild_cursor(&mut self, before: &Cursor) {
        write_goto(&mut self.out, self.screen.cursor_point());
        self.rebuild_printing(before);
    }

    /// As `rebuild_cursor`, for one that is in its place.
    fn rebuild_printing(&mut self, before: &Cursor) {
        let cursor = self.screen.cursor().clone();
        before.charsets.write_change(&Charsets::default(), &mut self.out);
        Pen::default().write_link_if(before.pen.link.is_some(), &mut self.out);
        if cursor.pending_wrap && cursor.slack == 0 && !cursor.adrift {
            if self.screen.inserts() {
                self.put(b"\x1b[4l");
            }
            self.renew_pending_wrap();
        }
        cursor.pen.style.write_sgr(&mut self.out);
        self.restore_printing(&cursor);
    }

    pub fn set_region(&mut self) {
        self.step_away();
        write_region(&mut self.out, &self.screen, self.exposed);
    }

    pub fn begin_frame(&mut self) {
        if !self.synchronizing && !self.screen.is_synchronized() {
            self.put(b"\x1b[?2026h");
            // kitty 0.26 prints a frame's first sequence as text if a read splits it, so padding
            // goes first. Over ssh it often passes for an xterm.
            if !self.screen.quirks.reads_split_frames {
                self.put(b"\0");
            }
            self.synchronizing = true;
        }
    }

    pub fn end_frame(&mut self) {
        if std::mem::take(&mut self.synchronizing) {
            self.put(b"\x1b[?2026l");
        }
    }

    /// Whether the terminal is waiting for the rest of a frame of ripbar's.
    pub fn is_mid_frame(&self) -> bool {
        self.synchronizing
    }

    pub fn set_terminal_modes(&mut self, modes: Modes) {
        self.terminal_modes.write_change(&modes, &mut self.out);
        self.terminal_modes = modes;
    }

    /// Makes sure that `below` rows follow the cursor's, scrolling if need be, and that the
    /// terminal has no scroll region. It needs no knowledge of where the cursor is.
    pub fn make_room(&mut self, below: u16) {
        self.step_away();
        self.put(b"\x1b[r");
        self.step_back();
        self.scroll_for_room(below);
    }

    /// As `make_room`, where there is no scroll region and the cursor is the child's.
    pub fn scroll_for_room(&mut self, below: u16) {
        (0..below).for_each(|_| self.put(b"\x1bD"));
        self.put_csi(below, b'A');
    }

    /// Moves the screen and the cursor down by `rows`, into room that was made for it.
    pub fn push_down(&mut self, rows: u16) {
        if rows > 0 {
            self.plain_pen();
            self.goto(0, 0);
            self.put_csi(rows, b'L');
            self.step_back();
            self.put_csi(rows, b'B');
        }
    }

    /// Takes over a terminal on which nothing is ripbar's, wherever its cursor is.
    pub fn enter(&mut self, layout: Layout) {
        self.screen.disown();
        self.make_room(layout.top() + layout.bottom());
        self.push_down(layout.top());
        self.primary_is_stale = self.screen.is_alternate();
        self.screen.rebuild(layout, &[], Point::default());
        self.screen.disown();
        self.start_afresh();
    }

    /// Notes that nothing of ripbar's is on the terminal, and sets the scroll region.
    pub fn start_afresh(&mut self) {
        let blank = Frame::new(self.layout());
        let shown = std::mem::replace(&mut self.shown, blank);
        self.wanted.get_or_insert(shown);
        (self.intact, self.overlaid) = (Intact::default(), false);
        self.exposed = self.layout().top() > 0 && !self.screen.is_alternate();
        self.set_region();
    }

    pub fn leave(&mut self, how: Leaving) {
        self.catch_up();
        if how != Leaving::Suspended {
            self.pop_keyboard();
        }
        if how == Leaving::Killed {
            self.tidy_after_child();
        }
        self.strip();
        self.step_away();
        self.put(b"\x1b[r");
        let top = self.layout().top();
        let spare = |row| {
            let row = self.screen.row(TerminalRow(row));
            row.cells.is_empty() && !row.foreign
        };
        if top > 0 && (0..top).all(spare) {
            self.plain_pen();
            self.goto(0, 0);
            self.put_csi(top, b'M');
            // The wrap can be made pending again only once the cursor has followed its row.
            let cursor = self.screen.cursor().clone();
            self.screen.set_pending_wrap(false);
            self.step_back();
            self.put_csi(top, b'A');
            if cursor.pending_wrap {
                self.screen.set_pending_wrap(true);
                self.rebuild_printing(&cursor);
            }
        }
        self.step_back();
        self.set_terminal_modes(Modes::default());
        self.end_frame();
        if self.screen.is_synchronized() {
            self.put(b"\x1b[?2026l");
        }
    }

    fn pop_keyboard(&mut self) {
        let depth = self.screen.keyboard_depth();
        if depth > 0 {
            let pop = Op::Keyboard(crate::input::KeyboardChange::Pop(depth));
            self.perform(pop, &Csi::default(), format!("\x1b[<{depth}u").as_bytes());
        }
    }

    /// Undoes what a killed child would have undone.
    fn tidy_after_child(&mut self) {
        if self.screen.is_alternate() {
            self.perform(Op::Mode(Mode::AlternateSaved, false), &Csi::default(), b"\x1b[?1049l");
            self.pop_keyboard();
        }
        let mut scanner = Scanner::new(false);
        scanner.push(b"\x1b[0m\x1b(B\x0f\x1b[4l\x1b[?7h\x1b[?69l");
        if self.screen.cursor().pen.link.is_some() {
            scanner.push(b"\x1b]8;;\x1b\\");
        }
        self.forward(&mut scanner);
    }

    /// Gives up the terminal after a panic, trusting as little of the state as it can.
    pub fn abandon(&mut self) {
        let kept = self.out.len();
        let tidy = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            self.catch_up();
            self.strip();
            self.step_away();
            self.put(b"\x1b[r");
            self.step_back();
            self.set_terminal_modes(self.screen.modes);
        }));
        if tidy.is_err() {
            self.out.truncate(kept);
            self.put(b"\x1b[?7h\x1b7\x1b[r\x1b8");
        }
        self.put(b"\x1b[?2026l");
    }
}
