//! The shell's variables that change what `git status` says (git(1), ENVIRONMENT VARIABLES).
//!
//! direnv sets variables from a directory's own files, so this is a closed list: none of them
//! names a program, and the config that some of them add is disarmed like a repository's own.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};

/// No more pairs of `GIT_CONFIG_KEY_n` and `GIT_CONFIG_VALUE_n` are asked for. git fails for lack
/// of a promised pair (git-config(1), ENVIRONMENT), so one left out never makes a wrong count.
const MAX_CONFIG_PAIRS: usize = 256;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Environment(BTreeMap<String, OsString>);

impl Environment {
    /// The variables to ask a shell for. `new` also asks for the further pairs of keys and values
    /// that `GIT_CONFIG_COUNT` promises.
    pub const NAMES: &[&str] = &[
        "GIT_ALTERNATE_OBJECT_DIRECTORIES",
        "GIT_ATTR_NOSYSTEM",
        "GIT_ATTR_SOURCE",
        "GIT_CEILING_DIRECTORIES",
        "GIT_COMMON_DIR",
        "GIT_CONFIG_COUNT",
        "GIT_CONFIG_GLOBAL",
        "GIT_CONFIG_KEY_0",
        "GIT_CONFIG_KEY_1",
        "GIT_CONFIG_KEY_2",
        "GIT_CONFIG_KEY_3",
        "GIT_CONFIG_NOSYSTEM",
        "GIT_CONFIG_PARAMETERS",
        "GIT_CONFIG_SYSTEM",
        "GIT_CONFIG_VALUE_0",
        "GIT_CONFIG_VALUE_1",
        "GIT_CONFIG_VALUE_2",
        "GIT_CONFIG_VALUE_3",
        "GIT_DIR",
        "GIT_DISCOVERY_ACROSS_FILESYSTEM",
        "GIT_GRAFT_FILE",
        "GIT_IMPLICIT_WORK_TREE",
        "GIT_INDEX_FILE",
        "GIT_NO_REPLACE_OBJECTS",
        "GIT_OBJECT_DIRECTORY",
        "GIT_REPLACE_REF_BASE",
        "GIT_SHALLOW_FILE",
        "GIT_WORK_TREE",
        "HOME",
        "SUDO_UID",
        "XDG_CONFIG_HOME",
    ];

    /// `exported` gives the value of one of the shell's exported variables.
    pub fn new(exported: impl Fn(&str) -> Option<OsString>) -> Self {
        let count = exported("GIT_CONFIG_COUNT").and_then(|it| it.to_str()?.trim().parse().ok());
        let pairs = (0..count.unwrap_or(0).min(MAX_CONFIG_PAIRS))
            .flat_map(|n| [format!("GIT_CONFIG_KEY_{n}"), format!("GIT_CONFIG_VALUE_{n}")]);
        let names = Self::NAMES.iter().map(|&name| name.to_owned()).chain(pairs);
        Self(names.filter_map(|name| exported(&name).map(|value| (name, value))).collect())
    }

    pub(super) fn get(&self, name: &str) -> Option<&OsStr> {
        self.0.get(name).map(OsString::as_os_str)
    }

    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(|value| super::config::is_true(value.as_encoded_bytes()))
    }

    pub(super) fn set(&mut self, name: &str, value: OsString) {
        self.0.insert(name.into(), value);
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (&String, &OsString)> {
        self.0.iter()
    }

    /// The variables for a submodule: none of those that describe one repository.
    pub(super) fn for_submodule(&self) -> Self {
        let is_general = |name: &str| {
            !name.starts_with("GIT_")
                || name.starts_with("GIT_CONFIG_")
                || name == "GIT_ATTR_NOSYSTEM"
        };
        let kept = self.pairs().filter(|(name, _)| is_general(name));
        Self(kept.map(|(name, value)| (name.clone(), value.clone())).collect())
    }
}
