//! From the terminal to the child: keys, the mouse and replies.
//!
//! Everything goes through at once and unchanged, except bound keys, rows in mouse events and
//! reports, and the answers to ripbar's own queries.

mod key;
mod modes;
mod mouse;
mod reply;
mod router;
mod sequence;

pub use key::Key;
pub use modes::{KeyboardChange, KeyboardStack, Modes, Visibility};
pub use router::{Context, Event, Popup, Query, Router, Ticket};
