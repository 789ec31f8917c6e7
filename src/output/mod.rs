//! From the child to the terminal: the scanner cuts output into tokens, the virtual screen
//! follows them, and the fence rewrites the few that could leave the child's area.

mod charset;
mod csi;
mod emulator;
pub mod fence;
mod grid;
mod line;
mod op;
mod pen;
mod report;
mod scanner;
mod screen;
mod store;
mod unseen;

pub use charset::Charsets;
pub use csi::Csi;
pub use emulator::Emulator;
pub use line::{Row, ScreenCell, Wrap};
pub use op::{Mode, Op, Part, Question};
pub use pen::Pen;
pub use report::{Progress, Report};
pub use scanner::{Scanner, StringKind, Token};
pub use screen::{Cursor, Screen, is_irregular};
pub use unseen::whole_if_plain;
