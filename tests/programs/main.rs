//! Real programs, with tmux as another terminal, a real sshd and real ncurses.
//!
//! They are ignored by a plain `cargo test`. `.ci/run` installs what they need and runs them.

#[path = "../support/mod.rs"]
mod support;

mod account;
mod automation;
mod curses;
mod git;
mod hanging;
mod mounts;
mod shells;
mod ssh;
mod sshd;
mod start_up;
mod tmux;
mod typeahead;
mod under_tmux;
mod values;
mod zmodem;
