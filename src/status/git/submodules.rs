//! A work tree's submodules, and which of their changes `git status` ignores.

use std::collections::BTreeMap;

use super::config::{self, Config};
use super::discovery::WorkTree;
use super::files::as_path;
use super::runner::Runner;
use crate::status::tool::Failure;

/// The values of `submodule.NAME.ignore` (gitmodules(5)). Each ignores more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ignored {
    None,
    Untracked,
    Dirty,
    All,
}

impl Ignored {
    fn read(word: &[u8]) -> Option<Self> {
        Some(match word {
            b"none" => Self::None,
            b"untracked" => Self::Untracked,
            b"dirty" => Self::Dirty,
            b"all" => Self::All,
            _ => return None,
        })
    }
}

/// Whether untracked files are listed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Untracked {
    AsConfigured,
    Hidden,
}

pub struct Rules {
    by_path: BTreeMap<Vec<u8>, Ignored>,
    otherwise: Ignored,
}

impl Rules {
    pub fn read(git: &Runner, untracked: Untracked) -> Self {
        let (config, mut modules) = (git.config(), Config::default());
        modules.add_file(&git.tree().path().join(".gitmodules"));
        let by_path = modules.subsections("submodule", "path").filter_map(|(name, path)| {
            let mut sources = [config, &modules].into_iter();
            let word = sources.find_map(|source| source.get_in("submodule", name, "ignore"))?;
            Some((path.into(), Ignored::read(word)?))
        });
        let is_off = |word: &[u8]| !matches!(word, b"normal" | b"all") && !config::is_true(word);
        let hides_untracked = untracked == Untracked::Hidden
            || config.get("status.showuntrackedfiles").is_some_and(is_off);
        let least = if hides_untracked { Ignored::Untracked } else { Ignored::None };
        let general = config.get("diff.ignoresubmodules").and_then(Ignored::read);
        Self { by_path: by_path.collect(), otherwise: general.unwrap_or(least).max(least) }
    }

    pub fn of(&self, path: &[u8]) -> Ignored {
        self.by_path.get(path).copied().unwrap_or(self.otherwise)
    }
}

/// The submodules that are checked out, with their paths. Only the index has them all, as entries
/// of mode 160000 (gitlinks, gitformat-index(5)): `git add` makes one without `.gitmodules`.
pub fn checked_out(git: &Runner) -> Result<Vec<(Vec<u8>, WorkTree)>, Failure> {
    let mut found = Vec::new();
    // `-v` gives another letter than H to an entry that git is told to pass over (git-ls-files(1)).
    git.list_index(&["-v"], |entry| {
        let path = entry.strip_prefix(b"H 160000 ").and_then(|it| it.splitn(2, is_tab).nth(1));
        found.extend(path.and_then(|it| Some((it.into(), git.tree().submodule(as_path(it))?))));
    })?;
    Ok(found)
}

fn is_tab(byte: &u8) -> bool {
    *byte == b'\t'
}
