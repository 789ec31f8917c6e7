//! The real terminal: what it is set to, and the bytes on their way to it.
//!
//! Its cursor is either the child's or ripbar's. ripbar draws through a [`Brush`], and taking one
//! steps away from the child's cursor. Whatever writes for the child steps back first.

mod backdrop;
mod brush;
mod handover;
mod margin;
mod passing;
mod wire;
mod wrapping;

pub use brush::{Brush, cell_through, is_unsure};
pub use handover::Holder;
pub use margin::gains_by_lifting;

use crate::curses::{Layout, Point};
use crate::input::Ticket;
use crate::output::{
    Barrier, Contents, Cursor, Fact, Fence, Model, Pen, Row, Scanner, Screen, ScreenCell, Sink,
    write_region,
};
use crate::terminals::Quirks;
use handover::Handover;
use margin::BottomMargin;
use wire::Wire;

/// A row or column beyond any terminal's last. A move there stops at the edge.
pub const FAR: u16 = 9998;

/// Each part guards its own state. `Tty` does whatever involves several of them, or the model.
pub struct Tty {
    pub wire: Wire,
    pub handover: Handover,
    pub margin: BottomMargin,
    is_on_backdrop: bool,
    /// What the child takes the terminal to be, and so what it must be given back. The modes and
    /// layout are always up to date, the cursor and cells only after `catch_up`.
    model: Model,
    /// Output that the terminal has and the model has not yet followed.
    deferred: Scanner,
}

impl Tty {
    pub fn new(layout: Layout, quirks: Quirks) -> Self {
        let (wire, handover, margin, deferred) = Default::default();
        let model = Model::new(layout, quirks);
        Self { wire, handover, margin, is_on_backdrop: false, model, deferred }
    }

    #[inline(always)]
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn note(&mut self, fact: Fact) {
        self.model.note(fact);
    }

    pub fn row(&mut self, index: u16) -> Row {
        self.model.row(index)
    }

    pub fn character(&mut self, row: u16, col: u16) -> (u16, ScreenCell) {
        self.model.character(row, col)
    }

    pub fn contents(&mut self, hidden: bool) -> Contents {
        self.model.contents(hidden)
    }

    pub fn screen(&self) -> &Screen {
        self.model.screen()
    }

    pub fn layout(&self) -> Layout {
        self.screen().layout()
    }

    /// Where the terminal's cursor rests, as far as is known.
    pub fn cursor(&self) -> Point {
        if let Holder::Popup(at) = self.handover.holder() {
            at
        } else {
            self.screen().cursor_point()
        }
    }

    /// Whether the child's rows must be raised before they scroll.
    #[inline]
    pub fn is_lowered(&self) -> bool {
        self.layout().top() > 0 && self.screen().feeds_history()
    }

    /// Whether the child's output needs preparing for: there are overlays, ripbar holds the cursor,
    /// or the bottom margin must be lifted.
    #[inline]
    pub fn is_covered(&self) -> bool {
        self.handover.is_overlaid()
            || self.handover.holder() != Holder::Child
            || self.margin.must_lift(self.screen())
    }

    /// What the fast path must stop at, even when nothing is covered.
    #[inline]
    pub fn barrier(&self) -> Barrier {
        if self.is_lowered() || self.margin.must_lift(self.screen()) {
            Barrier::Scrolls
        } else if self.hardens_wraps() {
            Barrier::Wraps
        } else if self.margin.is_lifted() {
            Barrier::Rows
        } else {
            Barrier::None
        }
    }

    /// Steps away from the child's cursor. The pen starts plain, and autowrap is off.
    pub fn brush(&mut self) -> Brush<'_> {
        self.brush_for(Holder::Ripbar)
    }

    fn brush_for(&mut self, holder: Holder) -> Brush<'_> {
        self.restore_margin();
        debug_assert!(
            self.handover.holder() != Holder::Child || self.deferred().is_empty(),
            "the model is behind"
        );
        self.handover.take(holder, &self.model, self.wire.bytes())
    }

    pub fn plain_brush(&mut self) -> Brush<'_> {
        let mut brush = self.brush();
        brush.select(&Pen::default());
        brush
    }

    /// Gives the cursor, the pen and the modes back to the child.
    #[inline(always)]
    pub fn step_back(&mut self) {
        if !matches!(self.handover.holder(), Holder::Child) {
            self.give_back();
        }
    }

    fn give_back(&mut self) {
        self.leave_backdrop();
        self.handover.give_back(&mut self.model, self.wire.bytes());
    }

    /// Moves the child's saved cursor along with its rows, which started at row `old_top`, and sets
    /// the scroll region. Until then the region must include both the old place and the new.
    pub fn follow_shift(&mut self, old_top: u16, is_size_in_doubt: bool) {
        let (screen, top) = (self.model.screen(), self.layout().top());
        let (row, cursor) = (screen.cursor_point().row, screen.cursor().clone());
        self.handover.note_moved_save(cursor.pending_wrap && !screen.carriage.keeps_pending_wrap());
        let is_relative = cursor.row_in_doubt || cursor.pending_wrap || is_size_in_doubt;
        let mut brush = self.plain_brush();
        brush.put(b"\x1b8");
        if is_relative {
            let step = if top > old_top { b"\x1bD" } else { b"\x1bM" };
            brush.put(&step.repeat(top.abs_diff(old_top).into()));
        } else {
            // VPA, because if the terminal has grown and not yet signalled it, a relative move
            // could end outside the region. Nothing scrolls there, and each line would overwrite
            // the last.
            brush.csi(&[row + 1], b"d");
        }
        handover::save(&self.model, self.wire.bytes());
        self.set_region();
    }

    /// As `step_back`, but the cursor stays where it is, and the pen comes from the model.
    pub fn step_back_here(&mut self) {
        let (style, autowraps) =
            (self.screen().cursor().pen.style, self.screen().carriage.autowraps());
        let mut brush = self.brush();
        brush.select(&style.into());
        // kitty saves autowrap with the cursor.
        brush.put(if autowraps { b"\x1b[?7h\x1b7" } else { b"\x1b7" });
        self.step_back();
    }

    /// Steps back, for bytes that act on the child's cursor and that the model does not follow.
    pub fn child(&mut self) -> &mut Vec<u8> {
        self.step_back();
        self.wire.bytes()
    }

    /// Steps back, for output that the model follows.
    pub fn fence(&mut self) -> Fence<'_> {
        self.step_back();
        Fence::new(&mut self.model, self.wire.bytes())
    }

    /// Moves the terminal's cursor to where the model's is.
    pub fn place_cursor(&mut self) {
        let at = self.screen().cursor_point();
        self.child().goto(at);
    }

    /// Sends the model's cursor, pen and character sets, assuming nothing of the terminal's.
    pub fn impose_cursor(&mut self) {
        self.place_cursor();
        self.wire.put(b"\x1b(B\x1b)B\x0f");
        self.rebuild_cursor(&Cursor::default());
    }

    fn rebuild_cursor(&mut self, replaced: &Cursor) {
        self.handover.rebuild(&mut self.model, replaced, self.wire.bytes());
    }

    /// Makes a wrap pending where the child's cursor is.
    pub fn renew_pending_wrap(&mut self) {
        self.step_back();
        self.note(Fact::PendingWrap(true));
        self.rebuild_cursor(&self.screen().cursor().clone());
    }

    pub fn rest_in_popup(&mut self, at: Point) {
        let autowraps = self.screen().carriage.autowraps();
        // Some terminals rewrap at a resize only while autowrap is on, and otherwise cut lines.
        self.brush_for(Holder::Popup(at)).goto(at).put(if autowraps { b"\x1b[?7h" } else { b"" });
    }

    /// Puts a pop-up's cursor back after `ask_corner`.
    pub fn return_to_popup(&mut self, at: Point) {
        if self.handover.is_in_popup() {
            self.wire.goto(at);
        }
    }

    /// Asks for the terminal's true size, by a cursor report from its last cell.
    pub fn ask_corner(&mut self, ticket: Ticket) {
        // Under a pop-up DECSC's slot holds the child's cursor, and the pop-up's is placed again.
        let saves = self.handover.holder() == Holder::Child;
        self.wire.put(if saves { b"\x1b7" } else { b"" }).goto(Point::new(FAR, FAR));
        self.wire.ask(ticket);
        self.wire.put(if saves { b"\x1b8" } else { b"" });
        self.handover.note_save(false);
    }

    /// Begins a synchronized update (mode 2026), unless ripbar or the child already has one open.
    pub fn begin_update(&mut self) {
        if !self.wire.is_in_update() && !self.model.is_synchronized() {
            self.wire.put(b"\x1b[?2026h").own_update(true);
            // kitty 0.26 prints an update's first sequence as text if a read splits it, so a NUL
            // goes first. That is the default, since over ssh kitty often passes for an xterm.
            if !self.screen().quirks().modes.reads_split_updates {
                self.wire.put(b"\0");
            }
        }
    }

    /// Sets the scroll region to the child's margins.
    pub fn set_region(&mut self) {
        self.brush();
        write_region(self.wire.bytes(), self.model.screen());
    }

    pub fn remove_region(&mut self) {
        self.brush().put(b"\x1b[r");
    }

    /// Puts the child's saved cursor back on `row`, on a terminal where a scroll into history may
    /// have moved it.
    pub fn hold_saved_row(&mut self, row: u16) {
        if self.screen().quirks().save.follows_text.is_some() {
            self.plain_brush().put(b"\x1b8").csi(&[row + 1], b"d");
            handover::save(&self.model, self.wire.bytes());
        }
    }

    /// Makes sure that `below` rows follow the child's cursor, wherever that is, by scrolling if
    /// need be. There must be no scroll region.
    pub fn scroll_for_room(&mut self, below: u16) {
        self.child().put(&b"\x1bD".repeat(below.into())).times(below, b'A');
    }
}
