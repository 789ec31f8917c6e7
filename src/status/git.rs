//! The current branch, read from git's files. Git itself is never run: a repository's own
//! config could make it run anything.

use std::io::Read;
use std::path::Path;

const SHORT_HASH: usize = 7;

/// The branch checked out in `directory`, the short hash of a detached HEAD, or nothing.
pub fn branch(directory: &Path) -> String {
    let head = directory.ancestors().find_map(|directory| {
        let dot_git = directory.join(".git");
        // In a worktree or a submodule, `.git` is a file that names the real directory.
        let linked = first_line(&dot_git)
            .and_then(|line| Some(directory.join(line.strip_prefix("gitdir:")?.trim())));
        first_line(&linked.unwrap_or(dot_git).join("HEAD"))
    });
    let head = head.unwrap_or_default();
    match head.strip_prefix("ref:").map(str::trim) {
        // A repository in the reftable format keeps its real HEAD elsewhere.
        Some("refs/heads/.invalid") => String::new(),
        Some(name) => name.strip_prefix("refs/heads/").unwrap_or(name).into(),
        None if head.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            head.chars().take(SHORT_HASH).collect()
        }
        None => String::new(),
    }
}

fn first_line(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    // Opening a FIFO would wait for ever.
    path.is_file()
        .then(|| std::fs::File::open(path))?
        .ok()?
        .take(4096)
        .read_to_end(&mut bytes)
        .ok()?;
    Some(String::from_utf8_lossy(&bytes).lines().next()?.to_owned())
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
}
