//! The state of the session that decides where input goes and how it is translated.

use super::modes::Encoding;
use super::sequence::OldMouse;
use super::{Key, Modes};
use crate::curses::{Layout, Point, Rect};

/// A pop-up that has the keyboard and the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Popup {
    /// Where the pop-up's program has its screen, in the terminal's coordinates.
    pub area: Rect,
    pub cursor: Point,
    pub modes: Modes,
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub layout: Layout,
    /// A cell's height and width in pixels, or 0 where the terminal does not tell.
    pub cell_pixels: (u16, u16),
    pub origin: Point,
    pub origin_mode: bool,
    pub child_modes: Modes,
    /// The modes that the terminal is really in, with ripbar's own and any pop-up's.
    pub terminal_modes: Modes,
    pub popup: Option<Popup>,
    pub bound: &'a [Key],
    /// ripbar itself wants the terminal's reports of a new colour scheme (mode 2031).
    pub follows_appearance: bool,
}

impl Context<'_> {
    pub(super) fn old_mouse(&self) -> OldMouse {
        match (self.terminal_modes.tracking, self.terminal_modes.encoding) {
            (None, _) => OldMouse::Off,
            (_, Some(Encoding::Utf8)) => OldMouse::Utf8,
            _ => OldMouse::Bytes,
        }
    }
}
