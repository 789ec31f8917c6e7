//! The terminals that ripbar knows: how each is recognised, and what it does.
//!
//! Everything else asks for a behaviour, and never for a terminal's name.

mod abilities;
mod answer;
mod appearance;
mod behaviours;
mod clues;
mod cores;
mod quirks;
mod release;
mod table;

pub use abilities::{Abilities, is_dumb, presumed_appearance};
pub use answer::{Answer, Topic};
pub use appearance::Appearance;
pub use behaviours::*;
pub use clues::{Clues, PROBE, PROBE_SIZE};
pub use quirks::{Quirks, Wrapping};

/// The quirks of the terminal that the environment names, without asking the terminal anything.
pub fn detect(env: impl Fn(&str) -> Option<String>) -> Quirks {
    Clues::new(env).quirks()
}

#[cfg(test)]
mod tests;
