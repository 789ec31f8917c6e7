//! What routing input depends on.

use super::modes::Encoding;
use super::sequence::OldMouse;
use super::{Key, Modes};
use crate::curses::{Layout, Point, Rect};

/// A pop-up that has the keyboard and the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Popup {
    /// Its program's screen, on the terminal.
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
    /// The modes that the terminal really is in.
    pub terminal_modes: Modes,
    pub popup: Option<Popup>,
    pub bound: &'a [Key],
    /// ripbar has the terminal report changes of its colour scheme.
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
