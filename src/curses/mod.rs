//! The parts of X/Open Curses that ripbar offers to every program: styles, windows with
//! `copywin`, ripped-off lines and soft labels. Nothing here knows about a terminal.

mod geometry;
mod link;
mod palette;
mod rgb;
mod ripoff;
mod role;
mod slk;
mod style;
mod text;
mod window;

pub use geometry::{ChildRow, Point, Rect, Size, TerminalRow};
pub use link::Link;
pub use palette::Palette;
pub use rgb::Rgb;
pub use ripoff::{Edge, Layout, MAX_RIPS, Rip};
pub use role::Role;
pub use slk::{Justify, LabelFormat, MAX_LABELS};
pub use style::{Attributes, Color, Style};
pub use text::{cluster_width, cut, sanitize, text_width};
pub use window::{Cell, CopyError, CopyMode, Window, check_copy, overlap};
