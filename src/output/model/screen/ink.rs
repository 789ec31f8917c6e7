//! The cursor's pen, and the numbers that cells have for theirs.

use super::Screen;
use crate::curses::Color;
use crate::output::pens::PenId;
use crate::output::{Csi, Pen};

impl Screen {
    #[inline(always)]
    pub(in crate::output) fn select_graphics(&mut self, csi: &Csi) {
        self.cursor.pen.apply_sgr(csi, &self.quirks);
        self.pen_id = None;
    }

    /// Follows an OSC 8. A link too long to hold is remembered as open, with no target.
    pub fn set_link(&mut self, link: &[u8], whole: bool) {
        let has_target =
            link.iter().position(|&byte| byte == b';').is_some_and(|at| at + 1 < link.len());
        let pen = &mut self.cursor_mut().pen;
        pen.link = has_target.then(|| if whole { link } else { b";" }.into());
        pen.extras.has_unknown_link = has_target && !whole;
    }

    #[inline(always)]
    pub(in crate::output) fn pen_id(&mut self) -> PenId {
        match self.pen_id {
            Some(id) => id,
            None => self.number_pen(),
        }
    }

    #[inline(never)]
    fn number_pen(&mut self) -> PenId {
        self.sweep_pens();
        *self.pen_id.insert(self.pens.intern(&self.cursor.pen))
    }

    /// The number of the cursor's pen, for a character from another set than ASCII.
    #[cold]
    pub(in crate::output) fn pen_id_through(&mut self, charset: u8) -> PenId {
        let mut pen = self.cursor.pen.clone();
        pen.extras.charset = Some(charset);
        self.intern(&pen)
    }

    #[inline(always)]
    pub(in crate::output) fn eraser_id(&mut self) -> PenId {
        if matches!(self.cursor.pen.style.bg, Color::Default) {
            return PenId::default();
        }
        self.intern(&self.cursor.pen.eraser())
    }

    #[inline(never)]
    fn intern(&mut self, pen: &Pen) -> PenId {
        self.sweep_pens();
        self.pens.intern(pen)
    }

    /// Once there are many pens, frees those that neither a cell nor the cursor has.
    #[inline(always)]
    pub(super) fn sweep_pens(&mut self) {
        if self.pens.wants_sweep() {
            self.sweep_pens_now();
        }
    }

    #[cold]
    fn sweep_pens_now(&mut self) {
        self.pens.sweep(|live| {
            live.add(self.pen_id.unwrap_or_default());
            self.hidden_grid.iter().chain([&self.grid]).for_each(|grid| grid.mark_pens(live));
        });
    }
}
