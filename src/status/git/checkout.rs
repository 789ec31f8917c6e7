//! What is checked out in a directory, read from git's files without running git.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::{Environment, reftable};
use crate::os::watch::Stamp;

const SHORT_HASH: usize = 7;
const READ_LIMIT: u64 = 16 * 1024;
/// What git leaves while an operation is under way, and its word for that. The first one counts.
const STATES: [(&str, &str); 7] = [
    ("rebase-merge", "rebase"),
    ("rebase-apply/applying", "am"),
    ("rebase-apply", "rebase"),
    ("MERGE_HEAD", "merge"),
    ("CHERRY_PICK_HEAD", "cherry-pick"),
    ("REVERT_HEAD", "revert"),
    ("BISECT_LOG", "bisect"),
];

#[derive(Clone, Debug, Default, PartialEq, Eq, getset::Getters)]
pub struct Checkout {
    /// Or the short hash of a detached HEAD.
    #[getset(get = "pub")]
    branch: String,
    #[getset(get = "pub")]
    state: Option<&'static str>,
    /// None in a bare repository.
    #[getset(get = "pub")]
    work_tree: Option<PathBuf>,
    /// It differs once anything has been staged or committed, from whichever terminal.
    index: Option<Stamp>,
}

impl Checkout {
    /// Outside a repository it is empty.
    pub fn find(directory: &Path, environment: &Environment) -> Self {
        if let Some(named) = environment.get("GIT_DIR") {
            let work_tree = directory.join(environment.get("GIT_WORK_TREE").unwrap_or_default());
            return Self::read(&directory.join(named), Some(&work_tree)).unwrap_or_default();
        }
        let found = directory.ancestors().find_map(|directory| {
            let dot_git = directory.join(".git");
            // In a worktree or a submodule, `.git` is a file that names the real directory.
            let linked = first_line(&dot_git)
                .and_then(|line| Some(directory.join(line.strip_prefix("gitdir:")?.trim())));
            Self::read(&linked.unwrap_or(dot_git), Some(directory))
                .or_else(|| is_git_directory(directory).then(|| Self::read(directory, None))?)
        });
        found.unwrap_or_default()
    }

    fn read(git_directory: &Path, work_tree: Option<&Path>) -> Option<Self> {
        let head = head(git_directory)?;
        let state = STATES.iter().find(|(file, _)| git_directory.join(file).exists());
        Some(Self {
            branch: branch(&head),
            state: state.map(|(_, word)| *word),
            work_tree: work_tree.map(Path::to_owned),
            index: Stamp::of(&git_directory.join("index")),
        })
    }
}

/// A linked worktree's has no objects of its own.
fn is_git_directory(directory: &Path) -> bool {
    let has = |name| directory.join(name).exists();
    has("HEAD") && (has("commondir") || (has("objects") && has("refs")))
}

fn branch(head: &str) -> String {
    match head.strip_prefix("ref:").map(str::trim) {
        Some(name) => name.strip_prefix("refs/heads/").unwrap_or(name).into(),
        None if head.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            head.chars().take(SHORT_HASH).collect()
        }
        None => String::new(),
    }
}

fn head(git_directory: &Path) -> Option<String> {
    let line = first_line(&git_directory.join("HEAD"))?;
    // A repository in the reftable format has only this stand-in there.
    Some(match line.as_str() {
        "ref: refs/heads/.invalid" => {
            newest_head(&git_directory.join("reftable")).unwrap_or_default()
        }
        _ => line,
    })
}

fn newest_head(tables: &Path) -> Option<String> {
    let list = String::from_utf8(start_of(&tables.join("tables.list"))?).ok()?;
    list.lines().rev().find_map(|name| reftable::head(&start_of(&tables.join(name))?))
}

fn first_line(path: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&start_of(path)?).lines().next()?.to_owned())
}

fn start_of(path: &Path) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    // Opening a FIFO would wait for ever.
    path.is_file()
        .then(|| std::fs::File::open(path))?
        .ok()?
        .take(READ_LIMIT)
        .read_to_end(&mut bytes)
        .ok()?;
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::directory_with;

    fn branch(directory: &Path) -> String {
        Checkout::find(directory, &Environment::default()).branch
    }

    #[test]
    fn branches_worktrees_and_detached_heads_are_read() {
        let root = directory_with(&[
            ("repo/.git/HEAD", "ref: refs/heads/feature/x\n"),
            ("repo/src/deep/file", ""),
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
