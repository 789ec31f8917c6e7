//! The `PenId`s by which cells refer to pens, and freeing those that are no longer used.

use super::Screen;
use crate::curses::Color;

use crate::output::pens::{Change, PenId};
use crate::output::{Csi, Pen};

impl Screen {
    pub fn select_graphics(&mut self, csi: &Csi) {
        self.carriage.select_graphics(csi, &self.quirks);
    }

    /// Applies an SGR, whose parameters and `m` are the first `len` of `bytes`. If the new pen is
    /// exact, the change is cached so that the steady loop need not parse it again.
    #[inline(never)]
    pub fn learn_graphics(&mut self, csi: &Csi, bytes: &[u8], len: usize) {
        let params = bytes.first_chunk().filter(|_| len <= Change::LONGEST);
        let change =
            self.carriage.pen_id().zip(params).map(|(id, params)| Change::of(id, params, len));
        self.select_graphics(csi);
        // Numbering the new pen may start a sweep, which could free the old pen's number.
        if let Some(change) = change
            && self.cursor().pen.is_exact()
            && !self.pens.wants_sweep()
        {
            let id = self.number_pen();
            self.pens.remember(change, id);
        }
    }

    #[inline(always)]
    pub fn pen_id(&mut self) -> PenId {
        match self.carriage.pen_id() {
            Some(id) => id,
            None => self.number_pen(),
        }
    }

    #[inline(never)]
    fn number_pen(&mut self) -> PenId {
        self.sweep_pens();
        self.carriage.number_pen(&mut self.pens)
    }

    /// The number of the cursor's pen, tagged with the `charset` that text is printed through.
    #[cold]
    pub fn pen_id_through(&mut self, charset: u8) -> PenId {
        let mut pen = self.cursor().pen.clone();
        pen.extras.charset = Some(charset);
        self.intern(&pen)
    }

    #[inline(always)]
    pub fn eraser_id(&mut self) -> PenId {
        if matches!(self.cursor().pen.style.bg, Color::Default) {
            return PenId::default();
        }
        self.intern(&self.cursor().pen.eraser())
    }

    #[inline(never)]
    fn intern(&mut self, pen: &Pen) -> PenId {
        self.sweep_pens();
        self.pens.intern(pen)
    }

    /// Once there are many pens, frees those that neither a cell nor the cursor has.
    #[inline(always)]
    pub fn sweep_pens(&mut self) {
        if self.pens.wants_sweep() {
            self.sweep_pens_now();
        }
    }

    #[cold]
    fn sweep_pens_now(&mut self) {
        self.pens.sweep(|live| {
            live.add(self.carriage.pen_id().unwrap_or_default());
            self.offscreen.mark_pens(live);
            self.grid.mark_pens(live);
        });
    }
}
