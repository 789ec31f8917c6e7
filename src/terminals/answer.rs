//! What a terminal can be asked about itself.

use super::Appearance;
use crate::curses::Size;

/// A question for the terminal. It answers in order, and skips those that it does not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// XTVERSION.
    Name,
    /// Secondary DA.
    Model,
    /// The default background colour: OSC 11.
    Background,
    /// The size in pixels of all cells together, and of one: XTWINOPS 14 and 16 in xterm's ctlseqs.
    /// Some terminals answer only one of the two.
    AreaPixels,
    CellPixels,
}

impl Topic {
    /// The bytes that ask. None has an intermediate byte or is a DCS: Terminal.app would print it.
    pub fn question(self) -> &'static [u8] {
        match self {
            Self::Name => b"\x1b[>0q",
            Self::Model => b"\x1b[>c",
            Self::Background => b"\x1b]11;?\x1b\\",
            Self::AreaPixels => b"\x1b[14t",
            Self::CellPixels => b"\x1b[16t",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The name with its version, such as `kitty(0.26.5)` or `tmux 3.3a`.
    Name(String),
    Model {
        kind: u32,
        version: u32,
    },
    /// `None` for a colour that cannot be parsed.
    Background(Option<Appearance>),
    AreaPixels(Size),
    CellPixels(Size),
}
