//! Covering the child's cells with ripbar's, and putting them back.
//!
//! The rows under the top lines are covered cells too. They are *exposed* to let the terminal
//! scroll them into its history, and concealed again for the top lines to be drawn.

use std::ops::Range;
use std::rc::Rc;

use super::frame::Frame;
use super::hazard::Hazard;
use super::rows;
use super::tty::{BottomMargin, Holder, Tty, is_unsure};
use crate::curses::{Cell, Layout, Point, TerminalRow};
use crate::input::Modes;
use crate::output::{Pen, ScreenCell, Sink, is_irregular};

/// An overlay this close to the top moves only the rows under it into history, not every foreign
/// row. That keeps earlier output in view at the price of a few blank rows in history.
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

#[derive(getset::CopyGetters)]
pub struct Cover {
    /// The frame that was last drawn, and the one to draw next if it differs.
    shown: Rc<Frame>,
    wanted: Option<Rc<Frame>>,
    damage: Damage,
    /// The child sent something that may have damaged the frame on some terminals.
    #[getset(get_copy = "pub")]
    is_suspect: bool,
    /// The layout changed while the primary screen was put away.
    primary_is_stale: bool,
}

impl Cover {
    pub fn new(frame: Frame) -> Self {
        let (shown, wanted) = (Frame::new(frame.layout()).into(), Some(frame.into()));
        Self { shown, wanted, damage: Damage::all(), is_suspect: false, primary_is_stale: false }
    }

    /// The newest frame.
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

    pub fn is_damaged(&self, part: Damage) -> bool {
        self.damage.contains(part)
    }

    pub fn damage(&mut self, parts: Damage) {
        self.damage |= parts;
    }

    pub fn suspect_damage(&mut self) {
        self.is_suspect = true;
    }

    pub fn act_on_suspicion(&mut self) {
        if std::mem::take(&mut self.is_suspect) {
            self.damage = Damage::all();
        }
    }

    fn wanted_modes(&self, child: Modes) -> Modes {
        match self.frame().popup {
            Some(popup) => Modes { resize_reports: child.resize_reports, ..popup.modes },
            None if self.frame().wants_clicks => child.with_clicks(),
            None => child,
        }
    }

    pub fn needs_paint(&self, tty: &Tty) -> bool {
        let holder = self.shown.popup.map_or(Holder::Child, |popup| Holder::Popup(popup.cursor));
        self.wanted.is_some()
            || !self.damage.is_empty()
            || tty.is_mid_frame()
            || tty.holder() != holder
            || tty.modes() != self.wanted_modes(tty.model().modes())
    }

    /// Takes over a terminal on which nothing is ripbar's, wherever its cursor is.
    pub fn enter(&mut self, tty: &mut Tty, layout: Layout) {
        tty.screen_mut().disown();
        rows::make_room(tty, layout.top() + layout.bottom());
        rows::push_down(tty, layout.top());
        tty.model_mut().rebuild(layout, &[], Point::default());
        tty.screen_mut().disown();
        self.start_afresh(tty);
    }

    /// Notes that nothing of ripbar's is on the terminal, and sets the scroll region.
    pub fn start_afresh(&mut self, tty: &mut Tty) {
        let shown = std::mem::replace(&mut self.shown, Frame::new(tty.layout()).into());
        self.wanted.get_or_insert(shown);
        self.damage = Damage::all();
        self.primary_is_stale = tty.screen().is_alternate();
        tty.set_overlays(None);
        tty.set_region(true);
    }

    /// Tells, once, whether the primary screen has come back from an earlier layout.
    pub fn take_stale_primary(&mut self, tty: &Tty) -> bool {
        !tty.screen().is_alternate() && std::mem::take(&mut self.primary_is_stale)
    }

    /// Clears the way for the child's output.
    pub fn prepare(&mut self, tty: &mut Tty, hazard: Hazard) {
        match hazard {
            Hazard::None => {}
            Hazard::Row => {
                let row = tty.screen().cursor_point().row;
                if tty.screen().cursor().row_in_doubt || !self.shown_row(row).is_empty() {
                    self.uncover(tty);
                }
            }
            Hazard::Cells => self.uncover(tty),
            Hazard::Unknown | Hazard::ScrollsUp => {
                self.uncover(tty);
                self.expose(tty);
                if hazard == Hazard::ScrollsUp {
                    tty.lift_margin(|tty| self.erase_bottom_lines(tty));
                }
            }
            Hazard::ReachesTop => {
                self.uncover(tty);
                self.conceal(tty);
            }
            Hazard::Clears | Hazard::Wipes => {
                self.strip(tty);
                // These rows are history, which a bare terminal would not lose here.
                let top = if tty.screen().is_alternate() { 0 } else { tty.layout().top() };
                let kept = hazard == Hazard::Clears && tty.screen().quirks().clear_feeds_history;
                if !kept && !(0..top).all(|row| tty.row(row).is_blank()) {
                    self.evict(tty, top, top);
                }
            }
            Hazard::Switches => self.strip(tty),
        }
        tty.step_back();
    }

    /// Takes everything of ripbar's off the screen.
    pub fn strip(&mut self, tty: &mut Tty) {
        self.uncover(tty);
        if tty.screen().is_alternate() {
            rows::erase(tty, 0..tty.layout().top());
        }
        self.expose(tty);
        self.erase_bottom_lines(tty);
        self.damage = Damage::all();
    }

    fn erase_bottom_lines(&mut self, tty: &mut Tty) {
        rows::erase(tty, tty.screen().child_rows().end..tty.layout().terminal().rows);
        self.damage |= Damage::BOTTOM;
    }

    /// Puts back the child's cells under the overlays.
    fn uncover(&mut self, tty: &mut Tty) {
        if !tty.is_overlaid() {
            return;
        }
        self.damage |= Damage::OVERLAYS;
        tty.set_overlays(None);
        tty.begin_frame();
        let is_odd = |cell: &ScreenCell| cell.text.len() > 2 && cell.text.chars().any(is_irregular);
        // From the bottom, because making a row wrap again writes to the row below it.
        for index in tty.screen().child_rows().rev() {
            let over = self.shown_row(index);
            let Some(first) = over.iter().position(Option::is_some) else { continue };
            let last = over.iter().rposition(Option::is_some).unwrap_or(first);
            let row = tty.row(index);
            let cols = if over.iter().flatten().any(is_unsure) || row.cells.iter().any(is_odd) {
                0..tty.screen().size().cols
            } else {
                let left = row.cells.get(first).is_some_and(|cell| cell.right_half);
                let right = row.cells.get(last).is_some_and(|cell| cell.wide);
                first as u16 - u16::from(left)..last as u16 + 1 + u16::from(right)
            };
            rows::restore(tty, index, &row, cols);
        }
    }

    fn expose(&mut self, tty: &mut Tty) {
        if !tty.hides_history() {
            return;
        }
        self.damage |= Damage::TOP;
        tty.begin_frame();
        tty.set_region(true);
        for index in (0..tty.layout().top()).rev() {
            if index == 0 && !tty.screen().continues_history() {
                // A row that tmux thinks is full would come back as two when the window narrows.
                rows::erase(tty, 0..1);
            }
            let row = tty.row(index);
            rows::restore(tty, index, &row, 0..tty.screen().size().cols);
        }
    }

    fn conceal(&mut self, tty: &mut Tty) {
        if tty.is_exposed() {
            let top = tty.layout().top();
            if (0..top).any(|row| tty.screen().is_foreign(TerminalRow(row))) {
                self.evict(tty, top, top);
            }
            tty.set_region(false);
        }
    }

    /// Moves the terminal's first `count` rows into its history, and leaves the rest in place.
    /// Those down to `last` go up and come down again, and a region needs one such row at least.
    fn evict(&mut self, tty: &mut Tty, count: u16, last: u16) {
        tty.begin_frame();
        tty.scroll_out(count, last.min(tty.layout().terminal().rows - 1));
        if count >= tty.screen().child_rows().end {
            self.damage |= Damage::BOTTOM;
        }
        let continues = tty.row(count - 1).may_wrap();
        tty.screen_mut().forget_rows(count);
        tty.screen_mut().set_continues_history(continues);
    }

    /// Moves into history the foreign rows that overlays are about to cover.
    fn rescue_foreign_rows(&mut self, tty: &mut Tty) {
        let (screen, rows) = (tty.screen(), tty.screen().child_rows());
        let mut foreign = rows.clone().filter(|&row| screen.is_foreign(TerminalRow(row)));
        let deepest = foreign.clone().rfind(|&row| !self.shown_row(row).is_empty());
        let has_history = !screen.is_alternate() && tty.layout().terminal().rows > 1;
        let Some(deepest) = deepest.filter(|_| has_history) else { return };
        let has_images = tty.bottom_margin() != BottomMargin::Fixed;
        let shallow = deepest < rows.start + SHALLOW_ROWS && !has_images;
        let last = foreign.next_back().filter(|_| !shallow).unwrap_or(deepest);
        // What the child can still address stays on the screen as well.
        let cursor_row = screen.cursor_point().row;
        let mut kept: Vec<_> = (rows.start..=last).map(|index| (index, tty.row(index))).collect();
        kept.retain(|(index, row)| !row.foreign || *index >= cursor_row);
        self.expose(tty);
        // kitty's images go along only if the whole screen scrolls, and do not come down again.
        self.evict(tty, last + 1, if has_images { u16::MAX } else { last + 1 });
        rows::draw(tty, kept.into_iter());
    }

    /// Brings the terminal up to date with the wanted frame.
    pub fn paint(&mut self, tty: &mut Tty) {
        tty.catch_up();
        let rows = tty.screen().child_rows();
        let reshapes = |row| !same_shape(self.shown_row(row), self.frame().window().row(row));
        if self.wanted.is_some() && rows.clone().any(reshapes) {
            self.uncover(tty);
        }
        let old = self.wanted.take().map(|wanted| std::mem::replace(&mut self.shown, wanted));
        let has_overlays = self.has_overlays(tty);
        if has_overlays && !tty.is_overlaid() {
            self.damage |= Damage::OVERLAYS;
            tty.begin_frame();
            self.rescue_foreign_rows(tty);
        }
        self.conceal(tty);
        let old = old.as_deref();
        self.draw(tty, Damage::TOP, 0..rows.start, old);
        self.draw(tty, Damage::BOTTOM, rows.end..tty.layout().terminal().rows, old);
        if has_overlays {
            self.draw(tty, Damage::OVERLAYS, rows, old);
        }
        self.damage = Damage::empty();
        tty.set_overlays(has_overlays.then(|| self.shown.clone()));
        match self.shown.popup {
            Some(popup) => tty.rest_in_popup(popup.cursor),
            None => tty.step_back(),
        }
        tty.set_modes(self.wanted_modes(tty.model().modes()));
        tty.end_frame();
    }

    pub fn has_overlays(&self, tty: &Tty) -> bool {
        tty.screen().child_rows().any(|row| !self.frame().window().row(row).is_empty())
    }

    /// Draws one part of the shown frame: all of it if it is damaged, or what differs from `old`.
    fn draw(&self, tty: &mut Tty, part: Damage, rows: Range<u16>, old: Option<&Frame>) {
        let damaged = self.is_damaged(part);
        let erases = damaged && part == Damage::TOP && tty.screen().quirks().pads_before_wide_wrap;
        for row in rows {
            let old = match old {
                _ if damaged => &[],
                Some(old) => old.window().row(row),
                None => return,
            };
            if old != self.shown_row(row) {
                if tty.is_overlaid() {
                    tty.begin_frame();
                }
                let mut brush = rows::brush_at(tty, row);
                if erases {
                    // Printing over a wide character here would put a blank into the line above.
                    brush.select(&Pen::default()).put(b"\x1b[K");
                }
                brush.draw_changes(old, self.shown_row(row));
            }
        }
    }
}

/// Whether the same cells are covered in both rows, by characters of sure widths.
fn same_shape(old: &[Option<Cell>], new: &[Option<Cell>]) -> bool {
    old == new
        || (old.len() == new.len()
            && old.iter().zip(new).all(|(old, new)| old.is_some() == new.is_some())
            && !old.iter().flatten().any(is_unsure))
}
