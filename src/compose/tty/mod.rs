//! The real terminal: what it is set to, and the bytes on their way to it.
//!
//! Its cursor is either the child's or ripbar's. ripbar draws through a [`Brush`], and taking one
//! steps away from the child's cursor. Whatever writes for the child steps back first.

mod backdrop;
mod brush;
mod handover;
mod margin;
mod passing;
mod view;
mod wrapping;

use std::ops::Range;
use std::rc::Rc;

pub use brush::{Brush, cell_through, is_unsure};
pub use view::{RELEASE_VIEW, View};

use super::frame::Frame;
use crate::curses::{Layout, Point, TerminalRow};
use crate::input::{Modes, Query, Ticket};
use crate::output::{Barrier, Cursor, Fence, Model, Pen, Row, Scanner, Screen, Sink, write_region};
use crate::terminals::{Quirks, SavedWrap, Topic};

/// A row or column beyond any terminal's last. A move there stops at the edge.
pub const FAR: u16 = 9998;

/// Who holds the terminal's cursor and pen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Holder {
    #[default]
    Child,
    Ripbar,
    /// ripbar holds them, and the cursor rests at this point of a pop-up.
    Popup(Point),
}

/// What the terminal is set to.
#[derive(Default)]
struct State {
    holder: Holder,
    /// The pen while it is not the child's.
    pen: Pen,
    modes: Modes,
    on_backdrop: bool,
    view: View,
    /// ripbar has moved the child's saved cursor, which ends a pending wrap.
    lost_wrap: bool,
    has_images: bool,
    is_margin_lifted: bool,
    /// Raising the child's rows has put a blank one into history.
    blank_in_history: bool,
    /// The terminal may have another size than the layout.
    size_in_doubt: bool,
    /// The frame whose overlays hide some of the child's cells.
    overlays: Option<Rc<Frame>>,
    /// The terminal's saved cursor is the one that the child saved.
    slot_is_childs: bool,
    /// The last character that the terminal printed is the child's, as REP needs.
    child_printed_last: bool,
    /// ripbar has begun a synchronized frame and not ended it.
    synchronizing: bool,
}

#[derive(getset::Getters, getset::MutGetters)]
pub struct Tty {
    state: State,
    /// What the child takes the terminal to be, and so what it must be given back. The modes and
    /// layout are always up to date, the cursor and cells only after `catch_up`.
    #[getset(get = "pub", get_mut = "pub")]
    model: Model,
    /// Output that the terminal has and the model has not yet followed.
    deferred: Scanner,
    out: Vec<u8>,
    queries: Vec<Query>,
}

impl Tty {
    pub fn new(layout: Layout, quirks: Quirks) -> Self {
        let (model, deferred) = (Model::new(layout, quirks), Scanner::default());
        Self { state: State::default(), model, deferred, out: Vec::new(), queries: Vec::new() }
    }

    pub fn screen(&self) -> &Screen {
        self.model.screen()
    }

    pub fn screen_mut(&mut self) -> &mut Screen {
        self.model.screen_mut()
    }

    pub fn layout(&self) -> Layout {
        self.screen().layout()
    }

    pub fn row(&mut self, index: u16) -> Row {
        self.screen_mut().row(TerminalRow(index))
    }

    pub fn output(&mut self) -> &mut Vec<u8> {
        &mut self.out
    }

    pub fn take_queries(&mut self) -> Vec<Query> {
        std::mem::take(&mut self.queries)
    }

    pub fn holder(&self) -> Holder {
        self.state.holder
    }

    pub fn is_in_popup(&self) -> bool {
        matches!(self.state.holder, Holder::Popup(_))
    }

    /// Where the terminal's cursor rests, as far as is known.
    pub fn cursor(&self) -> Point {
        if let Holder::Popup(at) = self.state.holder { at } else { self.screen().cursor_point() }
    }

    pub fn is_overlaid(&self) -> bool {
        self.state.overlays.is_some()
    }

    pub fn set_overlays(&mut self, frame: Option<Rc<Frame>>) {
        self.state.overlays = frame;
    }

    /// Whether the child's rows must be raised before they scroll.
    #[inline]
    pub fn is_lowered(&self) -> bool {
        self.layout().top() > 0 && self.screen().feeds_history()
    }

    pub fn doubt_size(&mut self, in_doubt: bool) {
        self.state.size_in_doubt = in_doubt;
    }

    pub fn is_size_in_doubt(&self) -> bool {
        self.state.size_in_doubt
    }

    pub fn note_blank_in_history(&mut self) {
        self.state.blank_in_history = true;
    }

    pub fn take_blank_in_history(&mut self) -> bool {
        std::mem::take(&mut self.state.blank_in_history)
    }

    /// Whether the child's output needs preparing for: there are overlays, ripbar holds the cursor,
    /// or the bottom margin must be lifted.
    #[inline]
    pub fn is_covered(&self) -> bool {
        self.is_overlaid() || self.holder() != Holder::Child || self.must_lift_margin()
    }

    /// What the fast path must stop at, even when nothing is covered.
    #[inline]
    pub fn barrier(&self) -> Barrier {
        if self.is_lowered() || self.must_lift_margin() {
            Barrier::Scrolls
        } else if self.hardens_wraps() {
            Barrier::Wraps
        } else if self.is_margin_lifted() {
            Barrier::Rows
        } else {
            Barrier::None
        }
    }

    /// Steps away from the child's cursor. The pen starts plain, and autowrap is off.
    pub fn brush(&mut self) -> Brush<'_> {
        self.restore_margin();
        if self.state.holder == Holder::Child {
            debug_assert!(self.deferred.buffer().is_empty(), "the model is behind");
            handover::take(&self.model, &mut self.out);
            self.state.slot_is_childs = false;
            self.state.child_printed_last = false;
        } else if self.is_in_popup() {
            self.out.put(b"\x1b[?7l");
        }
        self.state.holder = Holder::Ripbar;
        Brush::new(&mut self.state.pen, &mut self.out)
    }

    pub fn plain_brush(&mut self) -> Brush<'_> {
        let mut brush = self.brush();
        brush.select(&Pen::default());
        brush
    }

    /// Gives the cursor, the pen and the modes back to the child.
    #[inline(always)]
    pub fn step_back(&mut self) {
        if !matches!(self.state.holder, Holder::Child) {
            self.give_back();
        }
    }

    fn give_back(&mut self) {
        self.leave_backdrop();
        self.state.holder = Holder::Child;
        let (pen, overlays) = (&mut self.state.pen, self.state.overlays.as_deref());
        handover::give_back(&mut self.model, overlays, pen, &mut self.out);
        let is_trusted = self.screen().quirks().wrap.saved == SavedWrap::Restored;
        if std::mem::take(&mut self.state.lost_wrap) && is_trusted {
            self.rebuild_cursor(&self.screen().cursor().clone());
        }
    }

    /// Moves the child's saved cursor along with its rows, which started at row `old_top`, and sets
    /// the scroll region. Until then the region must include both the old place and the new.
    pub fn follow_shift(&mut self, old_top: u16) {
        let (screen, top) = (self.model.screen(), self.layout().top());
        let (row, cursor) = (screen.cursor_point().row, screen.cursor().clone());
        self.state.lost_wrap |= cursor.pending_wrap && !screen.keeps_pending_wrap();
        let is_relative = cursor.row_in_doubt || cursor.pending_wrap || self.is_size_in_doubt();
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
        handover::take(&self.model, &mut self.out);
        self.set_region();
    }

    /// As `step_back`, but the cursor stays where it is, and the pen comes from the model.
    pub fn step_back_here(&mut self) {
        let (style, autowraps) = (self.screen().cursor().pen.style, self.screen().autowraps());
        let mut brush = self.brush();
        brush.select(&style.into());
        // kitty saves autowrap with the cursor.
        brush.put(if autowraps { b"\x1b[?7h\x1b7" } else { b"\x1b7" });
        self.step_back();
    }

    /// Steps back, for bytes that act on the child's cursor and that the model does not follow.
    pub fn child(&mut self) -> &mut Vec<u8> {
        self.step_back();
        &mut self.out
    }

    /// Steps back, for output that the model follows.
    pub fn fence(&mut self) -> Fence<'_> {
        self.step_back();
        Fence::new(&mut self.model, &mut self.out)
    }

    /// Moves the terminal's cursor to where the model's is.
    pub fn place_cursor(&mut self) {
        let at = self.screen().cursor_point();
        self.child().goto(at);
    }

    /// Sends the model's cursor, pen and character sets, assuming nothing of the terminal's.
    pub fn impose_cursor(&mut self) {
        self.place_cursor();
        self.out.put(b"\x1b(B\x1b)B\x0f");
        self.rebuild_cursor(&Cursor::default());
    }

    /// Whether a wrap may be pending that stepping away would lose for good.
    pub fn may_lose_wrap(&self) -> bool {
        let (screen, cursor) = (self.screen(), self.screen().cursor());
        cursor.col_doubt > 0
            && cursor.col.saturating_add(cursor.col_doubt) >= screen.size().cols
            && screen.quirks().wrap.saved != SavedWrap::Restored
    }

    /// Makes a wrap pending where the child's cursor is.
    pub fn renew_pending_wrap(&mut self) {
        self.step_back();
        self.screen_mut().set_pending_wrap(true);
        self.rebuild_cursor(&self.screen().cursor().clone());
    }

    fn rebuild_cursor(&mut self, replaced: &Cursor) {
        let overlays = self.state.overlays.as_deref();
        let printed = handover::rebuild(&mut self.model, overlays, replaced, &mut self.out);
        self.state.child_printed_last &= !printed;
    }

    pub fn rest_in_popup(&mut self, at: Point) {
        let autowraps = self.screen().autowraps();
        // Some terminals rewrap at a resize only while autowrap is on, and otherwise cut lines.
        self.brush().goto(at).put(if autowraps { b"\x1b[?7h" } else { b"" });
        self.state.holder = Holder::Popup(at);
    }

    /// Puts a pop-up's cursor back after `ask_corner`.
    pub fn return_to_popup(&mut self, at: Point) {
        if self.is_in_popup() {
            self.out.goto(at);
        }
    }

    /// Writes the terminator of a control string, which leaves the cursor alone, whoever holds it.
    pub fn end_string(&mut self, terminator: &[u8]) {
        self.out.put(terminator);
    }

    /// Asks for a cursor position report (CPR), and records that the answer is ripbar's.
    pub fn ask(&mut self, ticket: Ticket) {
        self.out.put(b"\x1b[6n");
        self.queries.push(Query::Own(ticket));
    }

    /// Asks the terminal about itself. `ask` must follow, since its answer marks the end of these.
    pub fn ask_about(&mut self, topic: Topic) {
        self.out.put(topic.question());
        self.queries.push(Query::About(topic));
    }

    /// Asks for the terminal's true size, by a cursor report from its last cell.
    pub fn ask_corner(&mut self, ticket: Ticket) {
        // Under a pop-up DECSC's slot holds the child's cursor, and the pop-up's is placed again.
        let saves = self.holder() == Holder::Child;
        self.out.put(if saves { b"\x1b7" } else { b"" }).goto(Point::new(FAR, FAR));
        self.ask(ticket);
        self.out.put(if saves { b"\x1b8" } else { b"" });
        self.state.slot_is_childs = false;
    }

    /// Begins a synchronized frame (mode 2026), unless ripbar or the child already has one open.
    pub fn begin_frame(&mut self) {
        if !self.state.synchronizing && !self.model.is_synchronized() {
            self.state.synchronizing = true;
            self.out.put(b"\x1b[?2026h");
            // kitty 0.26 prints a frame's first sequence as text if a read splits it, so a NUL goes
            // first. That is the default, since over ssh kitty often passes for an xterm.
            if !self.screen().quirks().modes.reads_split_updates {
                self.out.push(0);
            }
        }
    }

    pub fn end_frame(&mut self) {
        if std::mem::take(&mut self.state.synchronizing) {
            self.out.put(b"\x1b[?2026l");
        }
    }

    /// Ends the child's synchronized frame early, because a question inside it would have to wait.
    pub fn interrupt_frame(&mut self) {
        self.end_frame();
        if self.model.is_synchronized() {
            self.out.put(b"\x1b[?2026l");
        }
    }

    /// Replaces `range` of the output with `bytes`, outside any synchronized frame of ripbar's. In
    /// one, kitty 0.26 would act on a control within a sequence at once, ahead of earlier bytes.
    pub fn replace_outside_frame(&mut self, range: Range<usize>, bytes: &[u8]) {
        let is_held = self.is_mid_frame() && !self.screen().quirks().modes.reads_split_updates;
        let (end, begin): (&[u8], &[u8]) =
            if is_held { (b"\x1b[?2026l", b"\x1b[?2026h\0") } else { (b"", b"") };
        self.out.splice(range, [end, bytes, begin].concat());
    }

    /// Whether ripbar has a synchronized frame open.
    pub fn is_mid_frame(&self) -> bool {
        self.state.synchronizing
    }

    pub fn modes(&self) -> Modes {
        self.state.modes
    }

    pub fn set_modes(&mut self, modes: Modes) {
        self.state.modes.write_change(&modes, &mut self.out);
        self.state.modes = modes;
    }

    /// Sets the scroll region to the child's margins.
    pub fn set_region(&mut self) {
        self.brush();
        write_region(&mut self.out, self.model.screen());
    }

    pub fn remove_region(&mut self) {
        self.brush().put(b"\x1b[r");
    }

    /// Moves the first `count` rows into history: scrolls the rows down to `last` up, and then
    /// brings the rest back down with IL.
    pub fn scroll_out(&mut self, count: u16, last: u16) {
        let all = count == self.layout().terminal().rows;
        let mut brush = self.plain_brush();
        brush.csi(&[1, last + 1], b"r").goto_row(last).line_feeds(count);
        if !all {
            brush.goto_row(0).times(count, b'L');
        }
        self.hold_saved_row(self.screen().cursor_point().row);
        self.set_region();
    }

    /// Puts the child's saved cursor back on `row`, on a terminal where a scroll into history may
    /// have moved it.
    pub fn hold_saved_row(&mut self, row: u16) {
        if self.screen().quirks().save.follows_text.is_some() {
            self.plain_brush().put(b"\x1b8").csi(&[row + 1], b"d");
            handover::take(&self.model, &mut self.out);
        }
    }

    /// Makes sure that `below` rows follow the child's cursor, wherever that is, by scrolling if
    /// need be. There must be no scroll region.
    pub fn scroll_for_room(&mut self, below: u16) {
        self.child().put(&b"\x1bD".repeat(below.into())).times(below, b'A');
    }
}
