//! The configs that are built into the binary.

/// What `config init` writes after the default preset: every other table, commented out.
pub const STARTER: &str =
    concat!(include_str!("../../config/default.toml"), "\n", include_str!("starter.toml"));

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Preset {
    /// One line at the bottom: who, where, and the time
    Default,
    /// The same in less, with no colours
    Minimal,
    /// A line and function-key labels, with pages for less, man and vim
    Commander,
    /// A host banner on top, and the machine's health below
    Server,
}

impl Preset {
    pub fn name(self) -> &'static str {
        self.file().0
    }

    pub fn text(self) -> &'static str {
        self.file().1
    }

    fn file(self) -> (&'static str, &'static str) {
        match self {
            Self::Default => ("default", include_str!("../../config/default.toml")),
            Self::Minimal => ("minimal", include_str!("../../config/minimal.toml")),
            Self::Commander => ("commander", include_str!("../../config/commander.toml")),
            Self::Server => ("server", include_str!("../../config/server.toml")),
        }
    }
}
