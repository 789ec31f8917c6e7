//! The current branch, read from git's files. Git itself is never run: a repository's own
//! config could make it run anything.

use std::io::Read;
use std::path::Path;

use super::reftable;

const SHORT_HASH: usize = 7;
const READ_LIMIT: u64 = 16 * 1024;

/// The branch checked out in `directory`, the short hash of a detached HEAD, or nothing.
pub fn branch(directory: &Path) -> String {
    let head = directory.ancestors().find_map(|directory| {
        let dot_git = directory.join(".git");
        // In a worktree or a submodule, `.git` is a file that names the real directory.
        let linked = first_line(&dot_git)
            .and_then(|line| Some(directory.join(line.strip_prefix("gitdir:")?.trim())));
        head(&linked.unwrap_or(dot_git))
    });
    let head = head.unwrap_or_default();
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

    #[test]
    fn branches_worktrees_and_detached_heads_are_read() {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [
            ("repo/.git/HEAD", "ref: refs/heads/feature/x\n"),
            ("repo/src/deep/file", ""),
            ("repo/.git/worktrees/w/HEAD", "0123456789abcdef0123456789abcdef01234567\n"),
            ("tree/.git", "gitdir: ../repo/.git/worktrees/w\n"),
            ("junk/.git/HEAD", "not a head"),
        ] {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let branches =
            ["repo/src/deep", "tree", "junk"].map(|name| branch(&root.path().join(name)));
        assert_eq!(branches, ["feature/x", "0123456", ""]);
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
