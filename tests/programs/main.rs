//! Real programs, with tmux as another terminal, a real sshd and real ncurses.
//!
//! A plain `cargo test` ignores those that need one. `.ci/run` installs what they need and runs them.

#[path = "../support/mod.rs"]
mod support;

mod account;
mod announce;
mod automation;
mod curses;
mod fleet;
mod git;
mod hanging;
mod help;
mod hooks;
mod host;
mod log;
mod mounts;
mod setup;
mod shells;
mod ssh;
mod sshd;
mod start_up;
mod tmux;
mod typeahead;
mod under_tmux;
mod users;
mod values;
mod windows;
mod zmodem;
