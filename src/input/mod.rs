//! From the terminal to the child: keys, the mouse and replies.
//!
//! Everything goes through at once and unchanged, except bound keys, rows in mouse events and
//! reports, and the answers to ripbar's own queries.

mod answer;
mod awaited;
mod context;
mod entering;
mod key;
mod keystroke;
mod modes;
mod mouse;
mod reply;
mod requests;
mod router;
mod sequence;
mod size_report;

pub use answer::{find_answer, find_position};
pub use awaited::{Query, Ticket};
pub use context::{Context, Popup};
pub use entering::Entering;
pub use key::Key;
pub use keystroke::{Keystroke, Keystrokes, Motion};
pub use modes::{Encoding, KeyboardChange, KeyboardStack, Modes, Visibility};
pub use mouse::Wheel;
pub use router::{Event, Router, is_only_reports};
pub use size_report::{SizeReport, SizeReporter};
