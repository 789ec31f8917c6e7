//! Colours and attributes, and the SGR sequence that selects them.

use std::io::Write;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Color {
    #[default]
    Default,
    /// One of the sixteen named colours, 0 to 15. Some terminals brighten these in bold text,
    /// which they do not do for the same number as a palette index.
    Named(u8),
    Indexed(u8),
    Rgb(u8, u8, u8),
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Attributes: u16 {
        const BOLD = 1;
        const DIM = 1 << 1;
        const ITALIC = 1 << 2;
        const UNDERLINE = 1 << 3;
        const BLINK = 1 << 4;
        const REVERSE = 1 << 5;
        const CONCEAL = 1 << 6;
        const STRIKE = 1 << 7;
        const OVERLINE = 1 << 8;
        const DOUBLE_UNDERLINE = 1 << 9;
        const CURLY_UNDERLINE = 1 << 10;
        const DOTTED_UNDERLINE = 1 << 11;
        const DASHED_UNDERLINE = 1 << 12;
        /// SGR 21, which is a double underline in most terminals and ends bold in a few.
        const SGR_21 = 1 << 13;
    }
}

const ATTRIBUTE_CODES: [(Attributes, &str); 14] = [
    (Attributes::SGR_21, ";21"),
    (Attributes::BOLD, ";1"),
    (Attributes::DIM, ";2"),
    (Attributes::ITALIC, ";3"),
    (Attributes::UNDERLINE, ";4"),
    (Attributes::BLINK, ";5"),
    (Attributes::REVERSE, ";7"),
    (Attributes::CONCEAL, ";8"),
    (Attributes::STRIKE, ";9"),
    (Attributes::OVERLINE, ";53"),
    (Attributes::DOUBLE_UNDERLINE, ";4:2"),
    (Attributes::CURLY_UNDERLINE, ";4:3"),
    (Attributes::DOTTED_UNDERLINE, ";4:4"),
    (Attributes::DASHED_UNDERLINE, ";4:5"),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    pub fg: Color,
    pub bg: Color,
    pub underline_color: Color,
    pub attributes: Attributes,
}

impl Style {
    /// Writes one SGR sequence that selects this style whatever was selected before.
    pub fn write_sgr(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(b"\x1b[0");
        for (attribute, code) in ATTRIBUTE_CODES {
            if self.attributes.contains(attribute) {
                out.extend_from_slice(code.as_bytes());
            }
        }
        for (color, base) in [(self.fg, 30), (self.bg, 40)] {
            let _ = match color {
                Color::Default => Ok(()),
                Color::Named(n @ 0..8) => write!(out, ";{}", base + n),
                Color::Named(n) => write!(out, ";{}", base + 60 + n % 8),
                Color::Indexed(n) => write!(out, ";{};5;{n}", base + 8),
                Color::Rgb(r, g, b) => write!(out, ";{};2;{r};{g};{b}", base + 8),
            };
        }
        // With colons, a terminal that lacks SGR 58 cannot read its arguments as attributes.
        let _ = match self.underline_color {
            Color::Default => Ok(()),
            Color::Named(n) | Color::Indexed(n) => write!(out, ";58:5:{n}"),
            Color::Rgb(r, g, b) => write!(out, ";58:2::{r}:{g}:{b}"),
        };
        out.push(b'm');
    }
}
