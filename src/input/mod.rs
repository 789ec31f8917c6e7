//! From the terminal to the child: keys, the mouse and replies.
//!
//! Everything goes through at once and unchanged, except bound keys, rows in mouse events and
//! reports, and the answers to ripbar's own queries.

mod context;
mod key;
mod modes;
mod mouse;
mod reply;
mod router;
mod sequence;

pub use context::{Context, Popup};
pub use key::Key;
pub use modes::{KeyboardChange, KeyboardStack, Modes, Visibility};
pub use router::{Event, Query, Router, Ticket};
