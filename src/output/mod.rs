//! From the child to the terminal: the scanner cuts output into tokens, the model follows them,
//! and the fence rewrites the few that could leave the child's area.

mod charset;
mod csi;
mod emulator;
mod fence;
mod grid;
mod line;
mod model;
mod op;
mod overhang;
mod pen;
mod pens;
mod place;
mod plain;
mod report;
mod scanner;
mod sink;
mod store;
mod strings;
mod stroke;
mod width;

pub use charset::Charsets;
pub use csi::Csi;
pub use emulator::Emulator;
pub use fence::Fence;
pub use line::{Row, Wrap};
pub use model::{
    Barrier, Contents, Cursor, Fact, Model, Run, Screen, clears_everything, last_char, would_wrap,
    write_region,
};
pub use op::{Mode, Op, Part, Question};
pub use pen::Pen;
pub use plain::{may_wrap, whole_if_plain};
pub use report::{Progress, Report, Reports};
pub use scanner::{Protocol, Scanner, StringKind, Token};
pub use sink::Sink;
pub use store::ScreenCell;
pub use strings::Drawing;
pub use width::is_irregular;
