//! One file or preset in the stack that makes up a config.

use std::fmt;
use std::path::PathBuf;

use super::Preset;
use super::diagnostic::{Diagnostics, Source};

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
    fault: Option<Diagnostics>,
}

impl Layer {
    pub fn new(origin: Origin, rank: Rank, text: &str) -> Self {
        Self { source: Source::new(&origin.to_string(), text), origin, rank, fault: None }
    }

    pub fn preset(preset: Preset, rank: Rank) -> Self {
        Self::new(Origin::Preset(preset), rank, preset.text())
    }

    pub fn with_fault(self, fault: Diagnostics) -> Self {
        Self { fault: Some(fault), ..self }
    }

    /// Why the layer could not be read, if it could not.
    pub fn fault(&self) -> Option<&Diagnostics> {
        self.fault.as_ref()
    }

    pub fn source(&self) -> &Source {
        &self.source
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
