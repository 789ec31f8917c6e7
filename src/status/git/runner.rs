//! Runs git so that neither a repository nor a variable can make it run anything.
//!
//! A repository's config is its author's (git(1), SECURITY), as is what direnv adds by variables.
//! Of all that it can name, `git status` would start an fsmonitor, the filters of files that seem
//! changed, a hook after writing the index, git again in each submodule, and a fetch for an object
//! that a partial clone lacks. Each is turned off on the command line, which overrules the rest.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, BufRead};
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use super::config::Config;
use super::discovery::WorkTree;
use crate::os::job::JobHandle;
use crate::status::tool::{self, Failure};

const MAX_FILTERS: usize = 256;
/// These overrule the shell's variables. The config could otherwise send traces to any file.
const FIXED: [(&str, &str); 5] = [
    ("GIT_ALLOW_PROTOCOL", ""),
    ("GIT_NO_LAZY_FETCH", "1"),
    ("GIT_TRACE2", "0"),
    ("GIT_TRACE2_EVENT", "0"),
    ("GIT_TRACE2_PERF", "0"),
];

/// git in one work tree, until a deadline.
pub struct Runner<'a> {
    tree: &'a WorkTree,
    handle: &'a JobHandle,
    deadline: Instant,
    config: Config,
    /// The arguments that turn off whatever the config names.
    disarming: Vec<OsString>,
}

impl<'a> Runner<'a> {
    /// Reads the config. It fails if that has a filter which could not be turned off.
    pub fn new(
        tree: &'a WorkTree,
        handle: &'a JobHandle,
        deadline: Instant,
    ) -> Result<Self, Failure> {
        let mut runner =
            Self { tree, handle, deadline, config: Config::default(), disarming: Vec::new() };
        if let Some(place) = tree.found_in().filter(|&place| place != tree.path()) {
            // From here on the repository is named, so this is where git may refuse its owner.
            let mut git = runner.searching_in(place)?;
            git.args(["rev-parse", "--git-dir"]);
            tool::read(git, handle, deadline, 0, |_| {})?;
        }
        // With no `-c` yet, this also fails on a `GIT_CONFIG_PARAMETERS` that ends inside quotes,
        // and so would swallow the settings that git appends to it.
        let mut config = Config::default();
        runner
            .records(&["config", "--list", "--includes", "--null"], |it| config.add_record(it))?;
        runner.disarming = disarming(&config).ok_or(Failure::Failed)?;
        Ok(Self { config, ..runner })
    }

    /// git in a submodule, until the same deadline.
    pub fn enter<'b>(&'b self, submodule: &'b WorkTree) -> Result<Runner<'b>, Failure> {
        Runner::new(submodule, self.handle, self.deadline)
    }

    pub fn tree(&self) -> &WorkTree {
        self.tree
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn deadline(&self) -> Instant {
        self.deadline
    }

    /// Gives `each` the records of the output, which NUL ends.
    pub fn records(&self, words: &[&str], each: impl FnMut(&[u8])) -> Result<(), Failure> {
        tool::read(self.command(words)?, self.handle, self.deadline, 0, each)
    }

    pub fn converse<T>(
        &self,
        words: &[&str],
        input: &[u8],
        read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
    ) -> Result<T, Failure> {
        tool::converse(self.command(words)?, input, self.handle, self.deadline, read)
    }

    /// Lists the index, and leaves a sparse one's directories folded.
    pub fn list_index(&self, words: &[&str], each: impl FnMut(&[u8])) -> Result<(), Failure> {
        let sparse: &[&str] = if self.config.is_on("index.sparse") { &["--sparse"] } else { &[] };
        self.records(&[&["ls-files", "-z", "--stage"], sparse, words].concat(), each)
    }

    /// Every run stands in the work tree, as `git status` would, so all include the same files.
    fn command(&self, words: &[&str]) -> Result<Command, Failure> {
        let mut git = self.searching_in(self.tree.path())?;
        // Only when git finds the repository itself does it check who owns that.
        if self.tree.found_in() != Some(self.tree.path()) {
            git.env("GIT_DIR", self.tree.repository().git_directory());
        }
        git.args(&self.disarming).args(words);
        Ok(git)
    }

    fn searching_in(&self, place: &Path) -> Result<Command, Failure> {
        let mut git = tool::command("git").ok_or(Failure::Failed)?;
        let is_replaced = |name: &OsString| {
            name.as_encoded_bytes().starts_with(b"GIT_") || name == "XDG_CONFIG_HOME"
        };
        for name in std::env::vars_os().map(|(name, _)| name).filter(is_replaced) {
            git.env_remove(name);
        }
        git.envs(self.tree.environment().pairs()).envs(FIXED);
        git.env("GIT_WORK_TREE", self.tree.path()).arg("-C").arg(place);
        git.args(["--no-pager", "--no-optional-locks"]);
        Ok(git)
    }
}

fn disarming(config: &Config) -> Option<Vec<OsString>> {
    let keys = ["clean", "smudge", "process", "required"];
    let filters = keys.into_iter().flat_map(|key| config.subsections("filter", key));
    let filters: BTreeSet<&[u8]> = filters.map(|(name, _)| name).collect();
    // `-c` ends a key at its first `=`.
    if filters.len() > MAX_FILTERS || filters.iter().any(|name| name.contains(&b'=')) {
        return None;
    }
    let of_filter =
        |name| keys.map(|key| [&b"filter."[..], name, b".", key.as_bytes(), b"="].concat());
    let settings = ["core.fsmonitor=", "core.hooksPath=/dev/null"].map(Vec::from).into_iter();
    let settings = settings.chain(filters.into_iter().flat_map(of_filter));
    Some(settings.flat_map(|setting| ["-c".into(), OsString::from_vec(setting)]).collect())
}
