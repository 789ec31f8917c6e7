//! The parts of X/Open Curses that ripbar offers to every program: styles, windows with
//! `copywin`, ripped-off lines and soft labels. Nothing here knows about a terminal.

mod geometry;
mod ripoff;
mod style;
mod window;

pub use geometry::{ChildRow, Point, Rect, Size, TerminalRow};
pub use ripoff::{Edge, Layout, MAX_RIPS, Rip};
pub use style::{Attributes, Color, Style};
pub use window::{Cell, CopyError, CopyMode, Window, cluster_width};
