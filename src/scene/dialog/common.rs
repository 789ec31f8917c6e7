//! What every dialog gives back: a window when it is drawn, and an outcome when it ends.

use zeroize::Zeroizing;

use crate::curses::{Point, Window};

#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The item's place in the whole list.
    Chosen(usize),
    Answered(Zeroizing<String>),
    Confirmed,
    Cancelled,
}

/// A window with its border.
pub struct Drawn {
    pub window: Window,
    /// The cursor's place in the window, or none to hide it.
    pub cursor: Option<Point>,
}

/// A length, or `most` if that is less.
pub fn at_most(wanted: usize, most: u16) -> u16 {
    wanted.min(most.into()) as u16
}
