//! Counts what `git status` would list (git-status(1), Porcelain Format Version 2). git runs no
//! filters and enters no submodule, and what those would have changed is made up for here.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::discovery::WorkTree;
use super::filtered::{self, Sightings};
use super::runner::Runner;
use super::submodules::{self, Ignored, Rules, Untracked};
use crate::os::job::JobHandle;
use crate::status::tool::{self, Failure};

const TIME_LIMIT: Duration = Duration::from_secs(3);
/// How deep submodules inside submodules are followed.
const MAX_DEPTH: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub changes: usize,
    pub ahead: usize,
    pub behind: usize,
}

/// What the records of `--porcelain=v2 --branch -z` have said so far.
struct Listing<'a> {
    counts: Counts,
    rules: &'a Rules,
    /// The next record is only a renamed file's old path.
    awaits_origin: bool,
    /// The submodules that are counted already.
    submodules: BTreeSet<Vec<u8>>,
    /// The files whose only change is their unstaged content. None where no filter is configured.
    edited: Option<BTreeSet<Vec<u8>>>,
}

impl Listing<'_> {
    fn add(&mut self, record: &[u8]) {
        if std::mem::take(&mut self.awaits_origin) {
            return;
        }
        if let Some(distance) = record.strip_prefix(b"# branch.ab +") {
            let distance = String::from_utf8_lossy(distance);
            let (ahead, behind) = distance.split_once(" -").unwrap_or_default();
            self.counts.ahead = ahead.parse().unwrap_or(0);
            self.counts.behind = behind.parse().unwrap_or(0);
            return;
        }
        let field_count = match record.first() {
            Some(b'1') => 9,
            Some(b'2') => 10,
            Some(b'u') => 11,
            Some(b'?') => 1,
            _ => return,
        };
        self.awaits_origin = record.starts_with(b"2");
        match record.splitn(field_count, |&byte| byte == b' ').collect::<Vec<_>>()[..] {
            [_, [staged, _], [b'S', ..], .., path] => {
                if *staged == b'.' && self.rules.of(path) == Ignored::All {
                    return;
                }
                self.submodules.insert(path.into());
            }
            [b"1", b".M", _, _, indexed_mode, mode, _, _, path] if mode == indexed_mode => {
                self.edited.iter_mut().for_each(|edited| _ = edited.insert(path.into()));
            }
            _ => {}
        }
        self.counts.changes += 1;
    }
}

/// Counts a work tree's changes and commits. Where git is not installed, all are zero.
pub fn count(
    tree: &WorkTree,
    sightings: &Sightings,
    handle: &JobHandle,
) -> Result<Counts, Failure> {
    if tool::command("git").is_none() {
        return Ok(Counts::default());
    }
    sightings.keep_only(tree.path());
    let git = Runner::new(tree, handle, Instant::now() + TIME_LIMIT)?;
    count_in(&git, Untracked::AsConfigured, sightings, 0)
}

fn count_in(
    git: &Runner,
    untracked: Untracked,
    sightings: &Sightings,
    depth: usize,
) -> Result<Counts, Failure> {
    let rules = Rules::read(git, untracked);
    let mut listing = Listing {
        counts: Counts::default(),
        rules: &rules,
        awaits_origin: false,
        submodules: BTreeSet::new(),
        edited: filtered::is_possible(git.config()).then(BTreeSet::new),
    };
    let mut words = vec!["status", "--porcelain=v2", "-z", "--ignore-submodules=dirty"];
    words.extend((depth == 0).then_some("--branch"));
    words.extend((untracked == Untracked::Hidden).then_some("--untracked-files=no"));
    git.records(&words, |record| listing.add(record))?;
    let Listing { mut counts, submodules: counted, edited, .. } = listing;
    if let Some(edited) = edited {
        counts.changes -= filtered::count_unchanged(git, &edited, sightings)?;
    }
    // Of a submodule it only matters whether anything has changed.
    if depth > 0 && counts.changes > 0 {
        return Ok(counts);
    }
    for (path, submodule) in submodules::checked_out(git)? {
        let untracked = match rules.of(&path) {
            _ if counted.contains(&path) => continue,
            Ignored::All | Ignored::Dirty => continue,
            _ if depth == MAX_DEPTH => return Err(Failure::Failed),
            Ignored::Untracked => Untracked::Hidden,
            Ignored::None => Untracked::AsConfigured,
        };
        let inside = count_in(&git.enter(&submodule)?, untracked, sightings, depth + 1)?;
        counts.changes += inside.changes.min(1);
    }
    Ok(counts)
}
