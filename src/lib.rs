//! Status lines, soft function-key labels and overlays for any terminal program.
//!
//! This library is the body of the `ripbar` binary and has no other interface. Scripts drive a
//! session through `ripbar ctl` or its socket.

mod cli;
mod compose;
mod config;
mod control;
mod curses;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzz;
mod input;
#[allow(unsafe_code)]
mod os;
mod output;
mod scene;
mod session;
mod shell;
mod status;
mod terminals;
#[cfg(test)]
mod testing;

pub use cli::run;
