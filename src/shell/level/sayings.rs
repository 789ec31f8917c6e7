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
    anchor: Anchor,
}

/// Where the foreground really was when a claim was made. The claim holds while it stays there.
#[derive(Debug, PartialEq)]
enum Anchor {
    /// The next survey will tell.
    Awaited,
    /// A line has started before any survey, and may have changed the directory since.
    Missed,
    Found {
        directory: Option<PathBuf>,
        holder: Option<Group>,
    },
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
            Said::Directory { host, path } => {
                self.claim = Some(Claim { host, path, anchor: Anchor::Awaited });
            }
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
        let anchor = Anchor::Found { directory: actual, holder: None };
        self.claim = Some(Claim { host: None, path, anchor });
    }

    /// Takes the start of a line, after which no survey can tell where an earlier claim was made.
    pub fn note_start(&mut self) {
        if let Some(claim) = self.claim.as_mut().filter(|it| it.anchor == Anchor::Awaited) {
            claim.anchor = Anchor::Missed;
        }
    }

    /// Ties a new claim to the foreground that the first survey after it has found. If that survey
    /// is too late, the system's name for a local directory is the only one that is sure.
    pub fn anchor_claim(&mut self, actual: Option<&Path>, holder: Option<Group>) {
        let Some(claim) = &mut self.claim else { return };
        let differs = claim.host.is_none() && actual.is_some_and(|actual| actual != claim.path);
        match claim.anchor {
            Anchor::Missed if differs => self.claim = None,
            Anchor::Missed | Anchor::Awaited => {
                claim.anchor = Anchor::Found { directory: actual.map(Into::into), holder };
            }
            Anchor::Found { .. } => {}
        }
    }

    /// The claimed host and path, unless the foreground has moved on since the claim.
    pub fn claim(
        &self,
        actual: Option<&Path>,
        holder: Option<Group>,
    ) -> Option<(Option<&str>, &Path)> {
        let Claim { host, path, anchor } = self.claim.as_ref()?;
        let holds = match anchor {
            Anchor::Found { directory, holder: group } => {
                directory.as_deref() == actual && (host.is_none() || *group == holder)
            }
            Anchor::Awaited | Anchor::Missed => true,
        };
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
