//! What is checked out in a directory, read from git's files without running git.

use std::collections::BTreeMap;
use std::path::Path;

use super::discovery::{self, WorkTree};
use super::references::References;
use super::reftable::Target;
use super::{Environment, files};
use crate::config::ValueName;
use crate::os::watch::Stamp;

const SHORT_HASH: usize = 7;
/// git follows no longer chain of symbolic references (`SYMREF_MAXDEPTH` in its source).
const MAX_SYMBOLIC: usize = 5;

pub type Read = fn(&References) -> Option<String>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Checkout {
    texts: BTreeMap<ValueName, String>,
    /// None in a bare repository, and inside `.git`.
    work_tree: Option<Box<WorkTree>>,
    /// The index's stamp differs once anything has been staged or committed, from any terminal.
    index: Option<Stamp>,
}

impl Checkout {
    /// Finds the directory's repository and reads the `values` from it. Outside one, it is empty.
    pub fn find(directory: &Path, environment: &Environment, values: &[(ValueName, Read)]) -> Self {
        let Some((repository, work_tree)) = discovery::find(directory, environment) else {
            return Self::default();
        };
        let references = References::of(&repository);
        let texts =
            values.iter().filter_map(|(name, read)| Some((name.clone(), read(&references)?)));
        Self {
            texts: texts.collect(),
            index: work_tree.as_ref().and_then(|tree| Stamp::of(&tree.index())),
            work_tree: work_tree.map(Box::new),
        }
    }

    pub(super) fn text(&self, name: &ValueName) -> Option<String> {
        self.texts.get(name).cloned()
    }

    pub(super) fn work_tree(&self) -> Option<&WorkTree> {
        self.work_tree.as_deref()
    }
}

/// The operation that is under way: of several, the first that `git status` names. The files that
/// give each away are those of `wt_status_get_state` in git's wt-status.c.
pub fn operation(references: &References) -> Option<String> {
    let has = |file| references.git_directory().join(file).exists();
    // Between two commits of a series, only the list of what is left shows the operation.
    let todo = files::first_line(&references.git_directory().join("sequencer/todo"));
    let todo = todo.unwrap_or_default();
    let next = todo.trim_ascii_start().split(u8::is_ascii_whitespace).next();
    let word = match next.unwrap_or_default() {
        _ if has("rebase-merge") => "rebase",
        _ if has("MERGE_HEAD") => "merge",
        _ if has("rebase-apply/applying") => "am",
        _ if has("rebase-apply") => "rebase",
        _ if references.get("CHERRY_PICK_HEAD").is_some() => "cherry-pick",
        b"pick" | b"p" => "cherry-pick",
        _ if references.get("REVERT_HEAD").is_some() => "revert",
        b"revert" => "revert",
        _ if has("BISECT_LOG") => "bisect",
        _ => return None,
    };
    Some(word.into())
}

/// The branch, or the short hash of a detached HEAD (gitrepository-layout(5), HEAD).
pub fn branch(references: &References) -> Option<String> {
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
        let values = crate::status::recipe::Recipe::of_repository();
        let checkout = Checkout::find(directory, &Environment::default(), &values);
        checkout.text(&"git_branch".parse().unwrap()).unwrap_or_default()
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
            let path = root.path().join(name);
            let checkout = Checkout::find(&path, &Environment::default(), &[]);
            format!("{} {}", branch(&path), checkout.work_tree.is_some())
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
