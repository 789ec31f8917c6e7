//! Changes to the cursor's pen, each of which outdates the pen's number.

use super::Carriage;
use crate::curses::{Color, Style};
use crate::output::Csi;
use crate::output::csi::{Parsed, short_number};
use crate::output::pens::{PenId, Pens};
use crate::terminals::Quirks;

impl Carriage {
    #[inline(always)]
    pub fn pen_id(&self) -> Option<PenId> {
        self.pen_id
    }

    #[inline(always)]
    pub fn number_pen(&mut self, pens: &mut Pens) -> PenId {
        *self.pen_id.insert(pens.intern(&self.cursor.pen))
    }

    /// Gives the cursor the pen that cached SGRs have led to. Those change only its style.
    #[inline(always)]
    pub fn take_pen(&mut self, pen: PenId, pens: &Pens) {
        if self.pen_id != Some(pen) {
            self.cursor.pen.style = pens.get(pen).style;
            self.pen_id = Some(pen);
        }
    }

    pub fn set_style(&mut self, style: Style, has_unknown_sgr: bool) {
        (self.cursor.pen.style, self.pen_id) = (style, None);
        self.cursor.pen.extras.has_unknown_sgr = has_unknown_sgr;
    }

    #[inline(always)]
    pub fn select_graphics(&mut self, csi: &Csi, quirks: &Quirks) {
        self.cursor.pen.apply_sgr(csi, quirks);
        self.pen_id = None;
    }

    /// A shortcut for an SGR that only sets one true colour. `bytes` start at its parameters.
    /// Returns their length including the `m`, or `None` for any other sequence.
    #[inline(always)]
    pub fn select_true_color(&mut self, bytes: &[u8]) -> Option<usize> {
        let (ground, color, len) = true_color(bytes)?;
        let style = &mut self.cursor.pen.style;
        *(if ground == b'3' { &mut style.fg } else { &mut style.bg }) = color;
        self.pen_id = None;
        Some(len)
    }

    /// Whether the pen has the default background from now to the end of `output`. Any escape other
    /// than an SGR makes the answer false.
    pub fn stays_uncoloured(&self, output: &[u8], quirks: &Quirks) -> bool {
        let (mut pen, mut csi) = (self.cursor.pen.clone(), Csi::default());
        pen.style.bg == Color::Default
            && memchr::memchr_iter(0x1b, output).all(|at| {
                let is_sgr = output[at..].starts_with(b"\x1b[")
                    && matches!(csi.parse(output, at + 2), Parsed::Complete(_))
                    && csi.is(b'm');
                is_sgr && {
                    pen.apply_sgr(&csi, quirks);
                    pen.style.bg == Color::Default
                }
            })
    }

    /// Follows an OSC 8. A link that is not `whole` is recorded as open, with an unknown target.
    pub fn set_link(&mut self, link: &[u8], whole: bool) {
        let has_target =
            link.iter().position(|&byte| byte == b';').is_some_and(|at| at + 1 < link.len());
        self.pen_id = None;
        let pen = &mut self.cursor.pen;
        pen.link = has_target.then(|| if whole { link } else { b";" }.into());
        pen.extras.has_unknown_link = has_target && !whole;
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
