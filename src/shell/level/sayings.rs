//! What output has said at one level: its directory (OSC 7), its variables (OSC 1337 `SetUserVar`)
//! and its progress (OSC 9;4).

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::output::Progress;
use crate::shell::{Group, Said};

/// Output chooses the names of these variables, so their number is bounded.
const MAX_VARIABLES: usize = 128;

/// What a shell calls its directory: a path through links, or one on another host.
#[derive(Debug)]
struct Claim {
    /// None for this machine.
    host: Option<String>,
    path: PathBuf,
    /// The foreground's real directory and group when the claim was made. None until a survey.
    anchor: Option<(Option<PathBuf>, Option<Group>)>,
}

#[derive(Debug, Default)]
pub struct Sayings {
    claim: Option<Claim>,
    variables: BTreeMap<String, String>,
    progress: Option<Progress>,
}

impl Sayings {
    pub fn hear(&mut self, said: Said) {
        match said {
            Said::Directory { host, path } => self.claim = Some(Claim { host, path, anchor: None }),
            Said::Progress(progress) => self.progress = Some(progress),
            Said::Variable { name, value } if value.is_empty() => _ = self.variables.remove(&name),
            Said::Variable { name, value } => {
                if self.variables.len() < MAX_VARIABLES || self.variables.contains_key(&name) {
                    self.variables.insert(name, value);
                }
            }
        }
    }

    /// Records that the shell calls the local directory `actual` by the name `path`.
    pub fn name_directory(&mut self, path: PathBuf, actual: Option<PathBuf>) {
        self.claim = Some(Claim { host: None, path, anchor: Some((actual, None)) });
    }

    /// Ties a new claim to the foreground that the first survey after it has found.
    pub fn anchor_claim(&mut self, actual: Option<&Path>, holder: Option<Group>) {
        if let Some(claim) = &mut self.claim {
            claim.anchor.get_or_insert_with(|| (actual.map(Into::into), holder));
        }
    }

    /// The claimed host and path, unless the foreground has moved on since the claim.
    pub fn claim(
        &self,
        actual: Option<&Path>,
        holder: Option<Group>,
    ) -> Option<(Option<&str>, &Path)> {
        let Claim { host, path, anchor } = self.claim.as_ref()?;
        let holds = anchor.as_ref().is_none_or(|(directory, group)| {
            directory.as_deref() == actual && (host.is_none() || *group == holder)
        });
        holds.then_some((host.as_deref(), path))
    }

    pub fn progress(&self) -> Option<Progress> {
        self.progress
    }

    pub fn end_progress(&mut self) {
        self.progress = None;
    }

    pub fn variables(&self) -> impl Iterator<Item = (&str, &str)> {
        self.variables.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn take_variables_of(&mut self, other: &mut Self) {
        self.variables = std::mem::take(&mut other.variables);
    }
}
