//! Covering the child's cells with ripbar's, and putting them back.

mod primary;

use std::ops::Range;
use std::rc::Rc;

use super::frame::Frame;
use super::hazard::Hazard;
use super::shift::Shifter;
use super::tty::{Holder, Tty, is_unsure};
use super::{rows, shift};
use crate::curses::{Cell, Layout, Point, TerminalRow};
use crate::input::Modes;
use crate::output::{Fact, Pen, Sink};
use crate::terminals::{HiddenResize, WideAtEdge};
use primary::Primary;

/// An overlay within this many rows of the top moves only the rows under it into history, not every
/// foreign row. That keeps earlier output in view, for a few blank rows in history.
const SHALLOW_ROWS: u16 = 2;

bitflags::bitflags! {
    /// The parts of the frame that are not on the terminal as they were last drawn.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Damage: u8 {
        const TOP = 1;
        const BOTTOM = 2;
        const OVERLAYS = 4;
    }
}

pub struct Cover {
    /// The frame that was last drawn, and the one to draw next if it differs.
    shown: Rc<Frame>,
    wanted: Option<Rc<Frame>>,
    damage: Damage,
    /// The child sent something that may have damaged the frame on some terminals.
    is_suspect: bool,
    primary: Primary,
    /// The frame was last drawn on the backdrop, so none of it is on the primary screen.
    used_backdrop: bool,
    presence: Presence,
    shifter: Shifter,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    On,
    /// Nothing is drawn, because another resize may follow at once and push it into history.
    Off,
    /// The next paint is the first after `Off`, and the likeliest to be overtaken by a resize.
    Returning,
}

impl Cover {
    pub fn new(frame: Frame) -> Self {
        let (shown, wanted) = (Frame::new(frame.layout()).into(), Some(frame.into()));
        Self {
            shown,
            wanted,
            damage: Damage::all(),
            is_suspect: false,
            primary: Primary::default(),
            used_backdrop: false,
            presence: Presence::On,
            shifter: Shifter::default(),
        }
    }

    /// The frame to be drawn next, or else the one that is shown.
    pub fn frame(&self) -> &Frame {
        self.wanted.as_ref().unwrap_or(&self.shown)
    }

    pub fn set_frame(&mut self, frame: Frame) {
        self.wanted = (frame != *self.shown).then(|| frame.into());
    }

    /// ripbar's cells in a row, as they were last drawn.
    pub fn shown_row(&self, row: u16) -> &[Option<Cell>] {
        self.shown.window().row(row)
    }

    pub fn presence(&self) -> Presence {
        self.presence
    }

    /// ripbar's cells must already be off the screen when this is set to `Off`.
    pub fn set_presence(&mut self, presence: Presence) {
        self.presence = presence;
    }

    fn is_off(&self) -> bool {
        self.presence == Presence::Off
    }

    fn is_damaged(&self, part: Damage) -> bool {
        self.damage.contains(part)
    }

    pub fn damage(&mut self, parts: Damage) {
        self.damage |= parts;
    }

    pub fn is_suspect(&self) -> bool {
        self.is_suspect
    }

    pub fn suspect_damage(&mut self) {
        self.is_suspect = true;
    }

    /// Turns suspected damage into a full repaint. It is called once the child is quiet.
    pub fn act_on_suspicion(&mut self) {
        if std::mem::take(&mut self.is_suspect) {
            self.damage = Damage::all();
        }
    }

    fn wanted_modes(&self, child: Modes) -> Modes {
        let child = child.with_scheme_reports(self.frame().follows_appearance);
        let child =
            Modes { focus_reports: child.focus_reports || self.frame().wants_focus, ..child };
        let modes = self.frame().popup.map_or(child, |popup| popup.modes.over(child));
        if self.frame().wants_clicks { modes.with_clicks() } else { modes }
    }

    pub fn needs_paint(&self, tty: &Tty) -> bool {
        let popup = self.shown.popup.filter(|_| !self.is_off());
        let holder = popup.map_or(Holder::Child, |popup| Holder::Popup(popup.cursor));
        let is_outdated =
            self.wanted.is_some() || !self.damage.is_empty() || tty.layout() != self.shown.layout();
        (is_outdated && !self.is_off())
            || tty.wire.is_in_update()
            || tty.handover.holder() != holder
            || tty.wire.modes() != self.wanted_modes(tty.model().modes())
    }

    /// Makes room for `layout` on a terminal that shows nothing of ripbar's. The cursor may be
    /// anywhere, and every row is foreign afterwards.
    pub fn enter(&mut self, tty: &mut Tty, layout: Layout) {
        tty.note(Fact::Disowned);
        rows::make_room(tty, layout.top() + layout.bottom());
        tty.note(Fact::Rebuilt(layout, &[], Point::default()));
        if layout.top() > 0 {
            tty.plain_brush().goto_row(0).times(layout.top(), b'L');
            tty.child().times(layout.top(), b'B');
        }
        tty.note(Fact::Disowned);
        self.primary = if tty.screen().is_alternate() { Primary::Lost } else { Primary::Shown };
        self.start_afresh(tty);
    }

    /// Notes that nothing of ripbar's is on the terminal, and sets the scroll region.
    pub fn start_afresh(&mut self, tty: &mut Tty) {
        let shown =
            std::mem::replace(&mut self.shown, Frame::new(tty.screen().ripped_layout()).into());
        self.wanted.get_or_insert(shown);
        self.damage = Damage::all();
        self.used_backdrop = false;
        tty.handover.set_overlays(None);
        tty.set_region();
    }

    /// Takes off whatever of ripbar's the `hazard` endangers, and gives the child its cursor back.
    pub fn prepare(&mut self, tty: &mut Tty, hazard: Hazard) {
        tty.leave_backdrop();
        match hazard {
            Hazard::None => {}
            Hazard::Asks => self.shifter.lower(tty),
            Hazard::Row => {
                let row = tty.screen().cursor_point().row;
                if tty.screen().cursor().row_in_doubt || !self.shown_row(row).is_empty() {
                    self.uncover(tty);
                }
            }
            Hazard::Cells => self.uncover(tty),
            Hazard::Unknown | Hazard::ScrollsUp | Hazard::Floods => {
                self.uncover(tty);
                if tty.is_lowered() {
                    self.raise(tty);
                }
                if hazard == Hazard::Floods
                    || hazard == Hazard::ScrollsUp && tty.margin.has_images()
                {
                    tty.lift_margin(|tty| self.erase_bottom_lines(tty));
                }
            }
            Hazard::Clears | Hazard::Wipes => self.strip(tty),
            Hazard::Switches => self.erase_in_place(tty),
        }
        tty.step_back();
    }

    /// Takes everything of ripbar's off the screen, and raises the child's rows where it can.
    pub fn strip(&mut self, tty: &mut Tty) {
        tty.leave_backdrop();
        self.uncover(tty);
        self.raise(tty);
        shift::erase_top(tty);
        self.erase_bottom_lines(tty);
        self.damage = Damage::all();
    }

    /// As `strip`, but leaves the child's rows lowered, as they will be on the other screen.
    fn erase_in_place(&mut self, tty: &mut Tty) {
        self.uncover(tty);
        self.shifter.lower(tty);
        shift::erase_top(tty);
        self.erase_bottom_lines(tty);
        self.damage = Damage::all();
    }

    fn raise(&mut self, tty: &mut Tty) {
        self.shifter.raise(tty);
        self.damage |= Damage::TOP;
    }

    fn erase_bottom_lines(&mut self, tty: &mut Tty) {
        rows::erase(tty, tty.screen().child_rows().end..tty.layout().terminal().rows);
        self.damage |= Damage::BOTTOM;
    }

    /// Puts back the child's cells under the overlays.
    fn uncover(&mut self, tty: &mut Tty) {
        if !tty.handover.is_overlaid() {
            return;
        }
        self.damage |= Damage::OVERLAYS;
        tty.handover.set_overlays(None);
        tty.begin_update();
        // From the bottom, because making a row wrap again writes to the row below it.
        for index in tty.screen().child_rows().rev() {
            rows::uncover(tty, index, self.shown_row(index));
        }
    }

    /// Moves the terminal's first `count` rows into its history, and leaves the rest in place. The
    /// others down to `last` go up and come back. A region needs at least one of those.
    fn evict(&mut self, tty: &mut Tty, count: u16, last: u16) {
        tty.begin_update();
        let height = tty.layout().terminal().rows;
        let (last, mut brush) = (last.min(height - 1), tty.plain_brush());
        brush.region(0..last + 1).goto_row(last).line_feeds(count);
        if count != height {
            brush.goto_row(0).times(count, b'L');
        }
        tty.hold_saved_row(tty.screen().cursor_point().row);
        tty.set_region();
        if count >= tty.screen().child_rows().end {
            self.damage |= Damage::BOTTOM;
        }
        tty.note(Fact::Evicted(count));
        // Some terminals end the wrap of a region's last row when that moves.
        shift::wrap_line_again(tty, count);
    }

    /// The last of the child's rows that is foreign and that the shown frame covers.
    fn deepest_covered_foreign_row(&self, tty: &Tty) -> Option<u16> {
        let (screen, top) = (tty.screen(), self.shown.layout().top());
        (0..screen.size().rows).rfind(|row| {
            screen.is_foreign(TerminalRow(screen.layout().top() + row))
                && !self.shown_row(top + row).is_empty()
        })
    }

    /// Moves into history the foreign rows that overlays are about to cover.
    fn rescue_foreign_rows(&mut self, tty: &mut Tty) {
        let has_history = !tty.screen().is_alternate() && tty.layout().terminal().rows > 1;
        let Some(deepest) = self.deepest_covered_foreign_row(tty).filter(|_| has_history) else {
            return;
        };
        self.raise(tty);
        let screen = tty.screen();
        let has_images = tty.margin.has_images();
        let shallow = deepest < SHALLOW_ROWS && !has_images;
        let last = screen.child_rows().rfind(|&row| screen.is_foreign(TerminalRow(row)));
        let last = last.filter(|_| !shallow).unwrap_or(deepest);
        // The child can still address the rows from its cursor down, so those are drawn again, as
        // are rows that are not foreign.
        let cursor_row = screen.cursor_point().row;
        let mut kept: Vec<_> = (0..=last).map(|index| (index, tty.row(index))).collect();
        kept.retain(|(index, row)| !row.foreign || *index >= cursor_row);
        // kitty's images go along only if the whole screen scrolls, and do not come down again.
        self.evict(tty, last + 1, if has_images { u16::MAX } else { last + 1 });
        rows::draw(tty, kept.into_iter());
    }

    /// Whether to draw the shown frame on the backdrop. There a resize cannot push a pop-up into
    /// history, and foreign rows need not be evicted. The price is that they are hidden meanwhile.
    fn prefers_backdrop(&self, tty: &Tty) -> bool {
        let screen = tty.screen();
        let is_known = || screen.child_rows().all(|row| !screen.is_foreign(TerminalRow(row)));
        self.shown.popup.is_some()
            && screen.quirks().resize.hidden != HiddenResize::Unknown
            && !screen.is_alternate()
            && (is_known() || self.deepest_covered_foreign_row(tty).is_some())
    }

    /// Goes to the screen that the shown frame is to be drawn on.
    fn choose_screen(&mut self, tty: &mut Tty) {
        let prefers_backdrop = self.prefers_backdrop(tty);
        if prefers_backdrop && !tty.is_on_backdrop() {
            self.erase_in_place(tty);
            tty.enter_backdrop();
            let width = tty.screen().size().cols;
            for index in tty.screen().child_rows() {
                let row = tty.row(index);
                if !row.cells.is_empty() {
                    tty.brush().goto_row(index).draw_cells(&row, 0..width, width);
                }
            }
        } else if self.used_backdrop && !prefers_backdrop {
            tty.leave_backdrop();
            self.damage = Damage::all();
        }
        self.used_backdrop = prefers_backdrop;
    }

    /// Brings the terminal up to date with the wanted frame.
    pub fn paint(&mut self, tty: &mut Tty) {
        tty.catch_up();
        match self.presence {
            Presence::On => self.draw_frame(tty),
            Presence::Off => {}
            Presence::Returning => {
                self.presence = Presence::On;
                self.shifter.doubt_size(rows::make_room_in_unsure_size(tty));
                self.draw_frame(tty);
                self.shifter.doubt_size(false);
            }
        }
        match self.shown.popup.filter(|_| !self.is_off()) {
            Some(popup) => tty.rest_in_popup(popup.cursor),
            None => tty.step_back(),
        }
        tty.wire.set_modes(self.wanted_modes(tty.model().modes()));
        tty.wire.end_update();
    }

    fn draw_frame(&mut self, tty: &mut Tty) {
        let layout = self.shown.layout();
        let rows = layout.top()..layout.top() + layout.child().rows;
        let reshapes = |row| !same_shape(self.shown_row(row), self.frame().window().row(row));
        let takes_focus = self.shown.popup.is_some() != self.frame().popup.is_some();
        if self.wanted.is_some() && (takes_focus || rows.clone().any(reshapes)) {
            self.uncover(tty);
        }
        let old = self.wanted.take().map(|wanted| std::mem::replace(&mut self.shown, wanted));
        self.choose_screen(tty);
        let has_overlays = self.has_overlays();
        if has_overlays && !tty.handover.is_overlaid() {
            self.damage |= Damage::OVERLAYS;
            tty.begin_update();
            if !tty.is_on_backdrop() {
                if tty.screen().carriage.may_have_wrapped_unseen() {
                    tty.note(Fact::LostTrack);
                }
                self.rescue_foreign_rows(tty);
            }
        }
        self.shifter.lower(tty);
        let old = old.as_deref();
        self.draw(tty, Damage::TOP, 0..rows.start, old);
        self.draw(tty, Damage::BOTTOM, rows.end..layout.terminal().rows, old);
        if has_overlays {
            self.draw(tty, Damage::OVERLAYS, rows, old);
        }
        self.damage = Damage::empty();
        tty.handover.set_overlays(has_overlays.then(|| self.shown.clone()));
    }

    pub fn has_overlays(&self) -> bool {
        let (frame, layout) = (self.frame(), self.frame().layout());
        (0..layout.child().rows).any(|row| !frame.window().row(layout.top() + row).is_empty())
    }

    /// Draws one part of the shown frame: all of it if it is damaged, or what differs from `old`.
    fn draw(&self, tty: &mut Tty, part: Damage, rows: Range<u16>, old: Option<&Frame>) {
        let damaged = self.is_damaged(part);
        let erases = damaged
            && part == Damage::TOP
            && tty.screen().quirks().wrap.wide_at_edge == WideAtEdge::Pads;
        for row in rows {
            let old = match old {
                _ if damaged => &[],
                Some(old) => old.window().row(row),
                None => return,
            };
            if old != self.shown_row(row) {
                if tty.handover.is_overlaid() {
                    tty.begin_update();
                }
                let mut brush = rows::brush_at(tty, row);
                if erases {
                    // Overwriting a wide character in the first column would blank its padding in
                    // the row above.
                    brush.select(&Pen::default()).put(b"\x1b[K");
                }
                brush.draw_changes(old, self.shown_row(row));
            }
        }
    }
}

/// Whether `new` can simply be drawn over `old`: both cover the same cells, and `old` has no
/// character whose width terminals disagree on.
fn same_shape(old: &[Option<Cell>], new: &[Option<Cell>]) -> bool {
    old == new
        || (old.len() == new.len()
            && old.iter().zip(new).all(|(old, new)| old.is_some() == new.is_some())
            && !old.iter().flatten().any(is_unsure))
}
