//! What a shell calls its directory: a path through links, or one on another host.

use std::path::{Path, PathBuf};

use crate::shell::Group;

/// The foreground that a claim describes.
#[derive(Debug)]
struct Anchor {
    directory: Option<PathBuf>,
    holder: Option<Group>,
}

#[derive(Debug)]
pub struct Claim {
    /// None for this machine.
    host: Option<String>,
    path: PathBuf,
    /// None until the foreground has been looked at.
    anchor: Option<Anchor>,
}

impl Claim {
    pub fn new(host: Option<String>, path: PathBuf) -> Self {
        Self { host, path, anchor: None }
    }

    /// A name for a local directory that is known already.
    pub fn about(path: PathBuf, directory: Option<PathBuf>) -> Self {
        Self { host: None, path, anchor: Some(Anchor { directory, holder: None }) }
    }

    pub fn anchor(&mut self, directory: Option<&Path>, holder: Option<Group>) {
        self.anchor.get_or_insert_with(|| Anchor { directory: directory.map(Into::into), holder });
    }

    /// Its host and path, unless the foreground has moved on.
    pub fn if_current(
        &self,
        directory: Option<&Path>,
        holder: Option<Group>,
    ) -> Option<(Option<&str>, &Path)> {
        let holds = |anchor: &Anchor| {
            anchor.directory.as_deref() == directory
                && (self.host.is_none() || anchor.holder == holder)
        };
        self.anchor.as_ref().is_none_or(holds).then_some((self.host.as_deref(), &self.path))
    }
}
