//! Reads one reference, from its file or from a repository's reftables.

use std::path::Path;

use super::discovery::Repository;
use super::files;
use super::reftable::{self, Target};

/// The `HEAD` file of a repository with reftables (git's reftable.txt, Backward compatibility).
const STAND_IN: &[u8] = b"ref: refs/heads/.invalid";
const LIST_LIMIT: u64 = 16 * 1024;

pub struct References<'a> {
    repository: &'a Repository,
    has_tables: bool,
}

impl<'a> References<'a> {
    pub fn of(repository: &'a Repository) -> Self {
        let head = files::first_line(&repository.git_directory().join("HEAD"));
        Self { repository, has_tables: head.is_some_and(|line| line == STAND_IN) }
    }

    pub fn git_directory(&self) -> &Path {
        self.repository.git_directory()
    }

    /// What a reference points to. Those in `refs/` are shared by all worktrees (git-worktree(1),
    /// REFS). `packed-refs` is not read: it holds no symbolic reference, and none outside `refs/`.
    pub fn get(&self, name: &str) -> Option<Target> {
        let directory = match name.starts_with("refs/") {
            true => self.repository.common_directory(),
            false => self.repository.git_directory(),
        };
        match self.has_tables {
            true => from_tables(&directory.join("reftable"), name),
            false => from_file(&directory.join(name)),
        }
    }
}

fn from_file(path: &Path) -> Option<Target> {
    // `core.preferSymlinkRefs` makes a symbolic reference a link (git-config(1)).
    if let Some(name) = path.read_link().ok().filter(|name| name.starts_with("refs")) {
        return Some(Target::Symbolic(name.to_string_lossy().into()));
    }
    let line = String::from_utf8_lossy(&files::first_line(path)?).into_owned();
    match line.strip_prefix("ref:") {
        Some(name) => Some(Target::Symbolic(name.trim().into())),
        None => line.bytes().all(|byte| byte.is_ascii_hexdigit()).then_some(Target::Hash(line)),
    }
}

/// Of the tables in `tables.list`, the last with a record decides (git's reftable.txt, Layout).
fn from_tables(tables: &Path, name: &str) -> Option<Target> {
    let list = String::from_utf8(files::start_of(&tables.join("tables.list"), LIST_LIMIT)?).ok()?;
    let find = |table| reftable::find(files::open(&tables.join(table))?, name);
    list.lines().rev().find_map(find)?.into()
}
