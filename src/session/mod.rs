//! The event loop that joins everything else.
//!
//! It has two halves. The *relay* carries bytes between the terminal and the child, and is kept
//! too simple to fail. The *bar* does everything else. If the bar panics it is dropped, and the
//! relay goes on alone.

mod alerts;
mod announcements;
mod bar;
mod capture;
mod content;
mod directory_reports;
mod event_loop;
mod foreground;
mod formats;
mod handshake;
mod log;
mod panics;
mod popup;
mod preview;
mod relay;
mod reload;
mod rescue;
mod start;
mod windows;

pub use bar::verbs;
pub use handshake::survey_terminal;
pub use start::{Caller, Setup, StartError, run};
