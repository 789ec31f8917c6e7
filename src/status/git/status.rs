//! Runs `git status` so that the repository cannot make it run anything.
//!
//! A repository's config is its author's. Of all that it can name, `git status` would start an
//! fsmonitor, the filters of files that look changed, a hook after writing the index, git again
//! in each submodule, and a fetch for an object that a partial clone lacks. Each is turned off on
//! the command line, which overrules every file.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::os::job::JobHandle;
use crate::status::tool::{self, Failure};

const TIME_LIMIT: Duration = Duration::from_secs(3);
const MAX_FILTERS: usize = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub changes: usize,
    pub ahead: usize,
    pub behind: usize,
}

impl Counts {
    /// Takes a line of `--porcelain=v2 --branch`.
    fn add(&mut self, line: &[u8]) {
        if let Some(distance) = line.strip_prefix(b"# branch.ab +") {
            let distance = String::from_utf8_lossy(distance);
            let (ahead, behind) = distance.split_once(" -").unwrap_or_default();
            self.ahead = ahead.parse().unwrap_or(0);
            self.behind = behind.parse().unwrap_or(0);
        } else if !line.starts_with(b"#") {
            self.changes += 1;
        }
    }
}

/// Where git is not installed there is nothing to count.
pub fn count(work_tree: &Path, handle: &JobHandle) -> Result<Counts, Failure> {
    let (deadline, mut counts) = (Instant::now() + TIME_LIMIT, Counts::default());
    let (Some(config), Some(mut status)) = (git(work_tree), git(work_tree)) else {
        return Ok(counts);
    };
    for filter in filters(config, handle, deadline)? {
        for setting in ["clean=", "smudge=", "process=", "required=false"] {
            let setting = [b"filter.", &filter[..], b".", setting.as_bytes()].concat();
            status.arg("-c").arg(OsString::from_vec(setting));
        }
    }
    status.args(["status", "--porcelain=v2", "--branch", "--ignore-submodules=dirty"]);
    // Only an exact rename can be told without the files' contents.
    status.arg("--find-renames=100%");
    tool::read(status, handle, deadline, b'\n', |line| counts.add(line))?;
    Ok(counts)
}

fn git(work_tree: &Path) -> Option<Command> {
    let mut git = tool::command("git")?;
    for (name, _) in std::env::vars_os() {
        // These would name another repository, index or output than the directory's own.
        let bytes = name.as_encoded_bytes();
        if bytes.starts_with(b"GIT_") && !bytes.starts_with(b"GIT_CONFIG_") {
            git.env_remove(name);
        }
    }
    // With the work tree fixed, both runs stand in one directory and so include the same files.
    // The git directory is left to be found, since only then does git check who owns it.
    git.env("GIT_WORK_TREE", work_tree).arg("-C").arg(work_tree);
    git.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
    git.args(["--no-pager", "--no-optional-locks"]);
    git.args(["-c", "core.fsmonitor=", "-c", "core.hooksPath=/dev/null"]);
    Some(git)
}

/// The names of the filters in every file of the config. It fails if one could not be turned off.
fn filters(
    mut git: Command,
    handle: &JobHandle,
    deadline: Instant,
) -> Result<BTreeSet<Vec<u8>>, Failure> {
    git.args(["config", "--list", "--includes", "--name-only", "--null"]);
    let mut names = BTreeSet::new();
    tool::read(git, handle, deadline, 0, |key| {
        if let Some(rest) = key.strip_prefix(b"filter.")
            && let Some(dot) = memchr::memrchr(b'.', rest)
            && names.len() <= MAX_FILTERS
        {
            names.insert(rest[..dot].to_vec());
        }
    })?;
    // `-c` ends a key at its first `=`.
    let can_be_named = names.len() <= MAX_FILTERS && names.iter().all(|name| !name.contains(&b'='));
    can_be_named.then_some(names).ok_or(Failure::Failed)
}
