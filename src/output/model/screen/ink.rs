//! Changes to the cursor's pen, and the `PenId`s by which cells refer to pens.

use super::Screen;
use crate::curses::{Color, TerminalRow};
use crate::output::csi::{Parsed, short_number};
use crate::output::pens::{Change, PenId};
use crate::output::{Csi, Pen, ScreenCell};

impl Screen {
    pub(in crate::output) fn select_graphics(&mut self, csi: &Csi) {
        self.cursor.pen.apply_sgr(csi, &self.quirks);
        self.pen_id = None;
    }

    /// A shortcut for an SGR that only sets one true colour. `bytes` start at its parameters.
    /// Returns their length including the `m`, or `None` for any other sequence.
    #[inline(always)]
    pub(super) fn select_true_color(&mut self, bytes: &[u8]) -> Option<usize> {
        let (ground, color, len) = true_color(bytes)?;
        let style = &mut self.cursor.pen.style;
        *(if ground == b'3' { &mut style.fg } else { &mut style.bg }) = color;
        self.pen_id = None;
        Some(len)
    }

    /// Applies an SGR, whose parameters and `m` are the first `len` of `bytes`. If the new pen is
    /// exact, the change is cached so that the steady loop need not parse it again.
    #[inline(never)]
    pub(in crate::output) fn learn_graphics(&mut self, csi: &Csi, bytes: &[u8], len: usize) {
        let params = bytes.first_chunk().filter(|_| len <= Change::LONGEST);
        let change = self.pen_id.zip(params).map(|(id, params)| Change::of(id, params, len));
        self.select_graphics(csi);
        // Numbering the new pen may start a sweep, which could free the old pen's number.
        if let Some(change) = change
            && self.cursor.pen.is_exact()
            && !self.pens.wants_sweep()
        {
            let id = self.number_pen();
            self.pens.remember(change, id);
        }
    }

    /// Whether the pen has the default background from now to the end of `output`. Any escape other
    /// than an SGR makes the answer false.
    pub fn stays_uncoloured(&self, output: &[u8]) -> bool {
        let (mut pen, mut csi) = (self.cursor.pen.clone(), Csi::default());
        pen.style.bg == Color::Default
            && memchr::memchr_iter(0x1b, output).all(|at| {
                let is_sgr = output[at..].starts_with(b"\x1b[")
                    && matches!(csi.parse(output, at + 2), Parsed::Complete(_))
                    && csi.is(b'm');
                is_sgr && {
                    pen.apply_sgr(&csi, &self.quirks);
                    pen.style.bg == Color::Default
                }
            })
    }

    /// The character over a column with its pen, and the column where it starts.
    pub fn character(&mut self, row: TerminalRow, col: u16) -> (u16, ScreenCell) {
        self.grid.character(row, col, &self.pens)
    }

    /// Follows an OSC 8. A link that is not `whole` is recorded as open, with an unknown target.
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

    /// The number of the cursor's pen, tagged with the `charset` that text is printed through.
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
            self.overhang.mark_pens(live);
            self.hidden_grid.iter().chain([&self.grid]).for_each(|grid| grid.mark_pens(live));
        });
    }
}

/// Parses parameters such as `38;2;1;2;3m` into the first digit (3 for foreground, 4 for
/// background), the colour and their length.
#[inline(always)]
fn true_color(bytes: &[u8]) -> Option<(u8, Color, usize)> {
    let window @ [ground @ (b'3' | b'4'), b'8', b';', b'2', b';', ..] =
        bytes.first_chunk::<24>()?
    else {
        return None;
    };
    let (r, first, len) = short_number(&window[5..])?;
    let (g, second, more) = short_number(&window[5 + len..])?;
    let (b, last, rest) = short_number(&window[5 + len + more..])?;
    let is_whole = matches!([first, second, last], [b';', b';', b'm']) && r | g | b < 256;
    is_whole.then_some((*ground, Color::Rgb(r as u8, g as u8, b as u8), 5 + len + more + rest))
}
