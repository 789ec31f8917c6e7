//! What routing input depends on.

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
}
