//! `ripbar shell-init`.

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Shell {
    Bash,
    Zsh,
    Fish,
}

impl Shell {
    pub fn hooks(self) -> &'static str {
        match self {
            Self::Bash => include_str!("hooks/init.bash"),
            Self::Zsh => include_str!("hooks/init.zsh"),
            Self::Fish => include_str!("hooks/init.fish"),
        }
    }
}
