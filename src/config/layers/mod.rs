//! Configs that build on each other.
//!
//! A *layer* is one file or preset. `gather` finds the layers and puts them in order, `merge` lays
//! their TOML tables over each other, and `root` then reads the result as if it were one file.
//! So a new key merges with no code of its own. `salvage` leaves broken layers out, and `show`
//! prints the result.

mod gather;
mod merge;
mod salvage;
mod show;
#[cfg(test)]
mod tests;

pub use gather::{Gatherer, Places, SYSTEM_PATH, user_path};
pub use merge::merged_lists;
pub use salvage::salvage;
pub use show::show;

use super::diagnostic::Diagnostics;
use super::layer::{Layer, Origin, Rank};
use super::report::Report;
use super::{Config, VerbCheck, root};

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
