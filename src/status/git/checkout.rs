//! What is checked out in a directory, read from git's files without running git.

use std::path::Path;

use super::discovery::{self, WorkTree};
use super::references::{References, Target};
use super::{Environment, files};
use crate::os::watch::Stamp;

const SHORT_HASH: usize = 7;
/// git follows no longer chain of symbolic references.
const MAX_SYMBOLIC: usize = 5;

/// What is under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    Rebase,
    Am,
    Merge,
    CherryPick,
    Revert,
    Bisect,
}

impl Operation {
    /// The first that `git status` names, where there are several.
    fn find(git_directory: &Path, references: &References) -> Option<Self> {
        let has = |file| git_directory.join(file).exists();
        // Between two commits of a series, only the list of what is left tells of it.
        let todo = files::first_line(&git_directory.join("sequencer/todo")).unwrap_or_default();
        let next = todo.trim_ascii_start().split(u8::is_ascii_whitespace).next();
        Some(match next.unwrap_or_default() {
            _ if has("rebase-merge") => Self::Rebase,
            _ if has("MERGE_HEAD") => Self::Merge,
            _ if has("rebase-apply/applying") => Self::Am,
            _ if has("rebase-apply") => Self::Rebase,
            _ if references.get("CHERRY_PICK_HEAD").is_some() => Self::CherryPick,
            b"pick" | b"p" => Self::CherryPick,
            _ if references.get("REVERT_HEAD").is_some() => Self::Revert,
            b"revert" => Self::Revert,
            _ if has("BISECT_LOG") => Self::Bisect,
            _ => return None,
        })
    }

    fn word(self) -> &'static str {
        match self {
            Self::Rebase => "rebase",
            Self::Am => "am",
            Self::Merge => "merge",
            Self::CherryPick => "cherry-pick",
            Self::Revert => "revert",
            Self::Bisect => "bisect",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Checkout {
    /// Or the short hash of a detached HEAD.
    branch: String,
    operation: Option<Operation>,
    /// None in a bare repository, and inside `.git`.
    work_tree: Option<Box<WorkTree>>,
    /// It differs once anything has been staged or committed, from whichever terminal.
    index: Option<Stamp>,
}

impl Checkout {
    /// Outside a repository it is empty.
    pub fn find(directory: &Path, environment: &Environment) -> Self {
        let Some((repository, work_tree)) = discovery::find(directory, environment) else {
            return Self::default();
        };
        let references = References::of(&repository);
        Self {
            branch: branch(&references).unwrap_or_default(),
            operation: Operation::find(repository.git_directory(), &references),
            index: work_tree.as_ref().and_then(|tree| Stamp::of(&tree.index())),
            work_tree: work_tree.map(Box::new),
        }
    }

    pub(super) fn branch(&self) -> &str {
        &self.branch
    }

    pub(super) fn state(&self) -> &'static str {
        self.operation.map_or("", Operation::word)
    }

    pub(super) fn work_tree(&self) -> Option<&WorkTree> {
        self.work_tree.as_deref()
    }
}

fn branch(references: &References) -> Option<String> {
    let mut name = match references.get("HEAD")? {
        Target::Hash(hash) => return Some(hash.chars().take(SHORT_HASH).collect()),
        Target::Symbolic(name) => name,
    };
    // A branch can be another's alias. A name with `..` would lead out of the repository.
    for _ in 1..MAX_SYMBOLIC {
        let is_safe = name.starts_with("refs/") && !name.contains("..");
        let Some(Some(Target::Symbolic(next))) = is_safe.then(|| references.get(&name)) else {
            break;
        };
        name = next;
    }
    Some(name.strip_prefix("refs/heads/").unwrap_or(&name).into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::status::git::reftable;
    use crate::testing::directory_with;

    fn branch(directory: &Path) -> String {
        Checkout::find(directory, &Environment::default()).branch
    }

    #[test]
    fn branches_worktrees_and_detached_heads_are_read() {
        let root = directory_with(&[
            ("repo/.git/HEAD", "ref: refs/heads/feature/x\n"),
            ("repo/src/deep/file", ""),
            ("repo/.git/objects/x", ""),
            ("repo/.git/refs/x", ""),
            ("repo/.git/worktrees/w/commondir", "../..\n"),
            ("repo/.git/worktrees/w/HEAD", "0123456789abcdef0123456789abcdef01234567\n"),
            ("tree/.git", "gitdir: ../repo/.git/worktrees/w\n"),
            ("junk/.git/HEAD", "not a head"),
        ]);
        let branches =
            ["repo/src/deep", "tree", "junk"].map(|name| branch(&root.path().join(name)));
        assert_eq!(branches, ["feature/x", "0123456", ""]);
    }

    #[test]
    fn a_bare_repository_inside_another_has_its_own_branch_and_no_files() {
        let root = directory_with(&[
            (".git/HEAD", "ref: refs/heads/outer\n"),
            (".git/objects/x", ""),
            (".git/refs/x", ""),
            (".git/worktrees/w/HEAD", "ref: refs/heads/linked\n"),
            (".git/worktrees/w/commondir", "../..\n"),
            ("bare/HEAD", "ref: refs/heads/inner\n"),
            ("bare/objects/x", ""),
            ("bare/refs/x", ""),
            ("notes/HEAD", "ref: refs/heads/mere-file\n"),
        ]);
        let found = ["bare", "bare/refs", ".git/worktrees/w", "notes"].map(|name| {
            let checkout = Checkout::find(&root.path().join(name), &Environment::default());
            format!("{} {}", checkout.branch, checkout.work_tree.is_some())
        });
        assert_eq!(found, ["inner false", "inner false", "linked false", "outer true"]);
    }

    #[test]
    fn the_newest_reftable_that_has_a_head_counts() {
        let root = tempfile::tempdir().unwrap();
        let tables = root.path().join(".git/reftable");
        std::fs::create_dir_all(&tables).unwrap();
        std::fs::write(tables.join("../HEAD"), "ref: refs/heads/.invalid\n").unwrap();
        assert_eq!(branch(root.path()), "");
        std::fs::write(tables.join("tables.list"), "a\nb\nc\n").unwrap();
        for (name, records) in [
            ("a", b"\0\x23HEAD\0\x0erefs/heads/old"),
            ("b", b"\0\x23HEAD\0\x0erefs/heads/new"),
            ("c", b"\0\x23ORIG\0\x0erefs/heads/not"),
        ] {
            std::fs::write(tables.join(name), reftable::tests::table(b"\x01", b"", records))
                .unwrap();
        }
        assert_eq!(branch(root.path()), "new");
    }
}
