//! Configs that build on each other.
//!
//! A *layer* is one file or preset. `gather` finds the layers and puts them in order, `merge` lays
//! their TOML tables over each other, and the schema then reads the result as if it were one file.
//! So a new key merges with no code of its own. `salvage` leaves broken layers out, and `show`
//! prints the result.

mod gather;
mod merge;
mod report;
mod salvage;
mod show;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::PathBuf;

pub use gather::{Gatherer, Places};
pub use report::Report;
pub use salvage::salvage;
pub use show::show;

use super::diagnostic::{Diagnostics, Source};
use super::{Config, Preset, VerbCheck, root};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    Preset(Preset),
    /// `--top`, `--bottom` and `--theme`.
    Arguments,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Preset(preset) => write!(f, "the built-in `{}` preset", preset.name()),
            Self::Arguments => f.write_str("the command line"),
        }
    }
}

/// Why a layer is in the stack. What a file extends has that file's rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// The config that was named or found.
    Base,
    /// A file in a `conf.d`.
    DropIn,
    Arguments,
    /// A file in `policy.d`.
    Policy,
}

#[derive(Clone, Debug)]
pub struct Layer {
    origin: Origin,
    rank: Rank,
    source: Source,
    /// Why the layer could not be read, if it could not.
    fault: Option<Diagnostics>,
}

impl Layer {
    pub fn new(origin: Origin, rank: Rank, text: &str) -> Self {
        Self { source: Source::new(&origin.to_string(), text), origin, rank, fault: None }
    }

    pub fn preset(preset: Preset, rank: Rank) -> Self {
        Self::new(Origin::Preset(preset), rank, preset.text())
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    pub fn rank(&self) -> Rank {
        self.rank
    }

    pub fn is_policy(&self) -> bool {
        self.rank == Rank::Policy
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }
}

/// Reads a stack of layers, the lowest first. The diagnostics that come with a good config are
/// warnings.
pub fn read(layers: &[Layer], check_verb: VerbCheck) -> Result<(Config, Diagnostics), Diagnostics> {
    let report = Report::new(layers);
    let config = merge::merge(&report).map(|table| root::read(&table, check_verb, &report));
    let problems = report.finish();
    match config {
        Some(config) if !problems.has_errors() => Ok((config, problems)),
        _ => Err(problems),
    }
}
