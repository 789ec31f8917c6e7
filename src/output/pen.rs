//! The child's pen, and what SGR does to it (ctlseqs, "Character Attributes"). Underline styles and
//! colours follow kitty's "Colored and styled underlines".

use std::rc::Rc;

use super::Csi;
use crate::curses::{Attributes, Color, Style};
use crate::terminals::Quirks;

const UNDERLINES: Attributes = Attributes::UNDERLINE
    .union(Attributes::DOUBLE_UNDERLINE)
    .union(Attributes::CURLY_UNDERLINE)
    .union(Attributes::DOTTED_UNDERLINE)
    .union(Attributes::DASHED_UNDERLINE)
    .union(Attributes::SGR_21);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pen {
    pub style: Style,
    /// The parameters and URI of the open hyperlink: what follows `8;` in its OSC 8.
    pub link: Option<Rc<[u8]>>,
    pub extras: Extras,
}

/// The parts of a pen that few programs use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extras {
    pub protection: Protection,
    /// Only in a cell's pen: the set that its character was printed through, unless that was ASCII.
    pub charset: Option<u8>,
    /// Since the last reset, an SGR has done something that the style may not hold.
    pub has_unknown_sgr: bool,
    /// The link was too long to hold.
    pub has_unknown_link: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Protection {
    #[default]
    None,
    /// DECSCA, which protects against selective erases.
    Selective,
    /// SPA, which on some terminals protects against every erase.
    Guarded,
}

impl Protection {
    pub fn write_change(self, wanted: Self, out: &mut Vec<u8>) {
        if self != wanted {
            let ends: [&[u8]; 3] = [b"", b"\x1b[0\"q", b"\x1bW"];
            let starts: [&[u8]; 3] = [b"", b"\x1b[1\"q", b"\x1bV"];
            out.extend_from_slice(ends[self as usize]);
            out.extend_from_slice(starts[wanted as usize]);
        }
    }
}

impl From<Style> for Pen {
    fn from(style: Style) -> Self {
        Self { style, ..Self::default() }
    }
}

impl Pen {
    /// What an erase leaves behind: the background colour alone.
    pub fn eraser(&self) -> Self {
        Style { bg: self.style.bg, ..Style::default() }.into()
    }

    /// Whether the pen holds all that is needed to print its text again with the same result.
    #[inline]
    pub fn is_exact(&self) -> bool {
        let Extras { protection, has_unknown_sgr, has_unknown_link, .. } = self.extras;
        !has_unknown_sgr && !has_unknown_link && protection != Protection::Guarded
    }

    /// Writes the sequences that change a terminal's pen from `self` to `wanted`.
    pub fn write_change(&self, wanted: &Self, out: &mut Vec<u8>) {
        if self.style != wanted.style {
            wanted.style.write_sgr(out);
        }
        if self.link != wanted.link {
            wanted.write_link(out);
        }
        self.extras.protection.write_change(wanted.extras.protection, out);
    }

    /// Closes this pen's link, if it has one.
    pub fn write_link_end(&self, out: &mut Vec<u8>) {
        if self.link.is_some() {
            Self::default().write_link(out);
        }
    }

    pub fn write_link(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(b"\x1b]8;");
        out.extend_from_slice(self.link.as_deref().unwrap_or(b";"));
        out.extend_from_slice(b"\x1b\\");
    }

    #[inline(always)]
    pub fn apply_sgr(&mut self, csi: &Csi, quirks: &Quirks) {
        let (style, unknown) = (&mut self.style, &mut self.extras.has_unknown_sgr);
        let params = csi.params();
        let mut index = 0;
        while let Some(&code) = params.get(index) {
            let subs = csi.sub_params(index);
            let rest = &params[index + 1..];
            index += 1 + subs;
            match code {
                38 | 48 | 58 => {
                    let (color, used) = match rest[..if subs > 0 { subs } else { rest.len() }] {
                        [5, n, ..] => (u8::try_from(n).ok().map(Color::Indexed), 2),
                        [2, _, r, g, b, ..] if subs > 0 => (rgb(r, g, b), 0),
                        [2, r, g, b, ..] => (rgb(r, g, b), 4),
                        [2, ..] => (None, rest.len()),
                        _ => (None, 1),
                    };
                    index += if subs > 0 { 0 } else { used };
                    let target = match code {
                        38 => &mut style.fg,
                        48 => &mut style.bg,
                        _ => &mut style.underline_color,
                    };
                    *unknown |= color.is_none();
                    *target = color.unwrap_or(*target);
                }
                4 => {
                    style.attributes -= UNDERLINES;
                    style.attributes |= match rest[..subs] {
                        [0] => Attributes::empty(),
                        [2] => Attributes::DOUBLE_UNDERLINE,
                        [3] => Attributes::CURLY_UNDERLINE,
                        [4] => Attributes::DOTTED_UNDERLINE,
                        [5] => Attributes::DASHED_UNDERLINE,
                        _ => Attributes::UNDERLINE,
                    };
                }
                _ if subs > 0 => *unknown = true,
                0 => {
                    *style = Style::default();
                    *unknown = false;
                }
                1 => style.attributes |= Attributes::BOLD,
                2 => style.attributes |= Attributes::DIM,
                3 => style.attributes |= Attributes::ITALIC,
                5 => style.attributes |= Attributes::BLINK,
                7 => style.attributes |= Attributes::REVERSE,
                8 => style.attributes |= Attributes::CONCEAL,
                9 => style.attributes |= Attributes::STRIKE,
                21 if quirks.text.sgr_21_ends_bold => style.attributes -= Attributes::BOLD,
                21 => style.attributes = (style.attributes - UNDERLINES) | Attributes::SGR_21,
                22 => style.attributes -= Attributes::BOLD | Attributes::DIM,
                23 => style.attributes -= Attributes::ITALIC,
                24 => style.attributes -= UNDERLINES,
                25 => style.attributes -= Attributes::BLINK,
                27 => style.attributes -= Attributes::REVERSE,
                28 => style.attributes -= Attributes::CONCEAL,
                29 => style.attributes -= Attributes::STRIKE,
                30..=37 => style.fg = Color::Named(code as u8 - 30),
                39 => style.fg = Color::Default,
                40..=47 => style.bg = Color::Named(code as u8 - 40),
                49 => style.bg = Color::Default,
                53 => style.attributes |= Attributes::OVERLINE,
                55 => style.attributes -= Attributes::OVERLINE,
                59 => style.underline_color = Color::Default,
                90..=97 => style.fg = Color::Named(code as u8 - 82),
                100..=107 => style.bg = Color::Named(code as u8 - 92),
                // These codes only turn off attributes that `Style` does not hold.
                10 | 50 | 54 | 65 | 75 => {}
                _ => *unknown = true,
            }
        }
        *unknown = (*unknown && !quirks.text.ignores_unknown_sgr) || csi.overflows;
    }
}

#[inline(always)]
fn rgb(r: u16, g: u16, b: u16) -> Option<Color> {
    Some(Color::Rgb(r.try_into().ok()?, g.try_into().ok()?, b.try_into().ok()?))
}
