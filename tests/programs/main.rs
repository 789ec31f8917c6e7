//! Real programs, with tmux as a second terminal, a real sshd and real ncurses.
//!
//! They are ignored by a plain `cargo test`. `.ci/run` installs what they need and runs them.

#[path = "../support/mod.rs"]
mod support;

mod curses;
mod hanging;
mod shells;
mod ssh;
mod sshd;
mod tmux;
mod under_tmux;
