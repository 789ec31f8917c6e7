//! The real binary on real terminals' cores, compared with the same programs on bare ones.
//!
//! A plain `cargo test` only tries the harness itself. `.ci/check-terminals` runs the rest.

#[path = "../support/mod.rs"]
mod support;

mod adaptors;
mod copies;
mod harness;
mod kitty;
mod pair;
mod processes;
mod ratchet;
mod situations;
mod window;
mod windows;
