//! The foreground process: its name, its directory and that directory's branch.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::{Update, git};
use crate::os::account;
use crate::os::mailbox::Sender;
use crate::os::mount::Mount;
use crate::os::process::Foreground;

/// The last directory's branch stays this long while the new one's is read, so that it does not
/// blink on every `cd`.
const BRANCH_GRACE: Duration = Duration::from_millis(300);
/// How many directories may be stuck being read before no more are tried.
const MAX_READERS: usize = 8;

/// A directory that the child named with OSC 7.
struct Claim {
    /// None for this machine.
    host: Option<String>,
    path: PathBuf,
    /// The foreground that it describes, once that has been looked at.
    about: Option<Foreground>,
}

#[derive(Default)]
pub struct Place {
    pub wants_branch: bool,
    foreground: Foreground,
    claim: Option<Claim>,
    branch: String,
    branch_expires: Option<Instant>,
    /// The directories that threads are reading, and whether each must then be read again.
    reading: BTreeMap<PathBuf, bool>,
}

impl Place {
    pub fn programs(&self) -> &[String] {
        &self.foreground.programs
    }

    pub fn directory(&self) -> Option<&Path> {
        self.foreground.directory.as_deref()
    }

    pub fn is_reported(&self) -> bool {
        self.claim.is_some()
    }

    pub fn branch(&self) -> &str {
        if self.claim.as_ref().is_some_and(|claim| claim.host.is_some()) {
            ""
        } else {
            &self.branch
        }
    }

    pub fn shown_directory(&self) -> String {
        let path = match &self.claim {
            Some(Claim { host: Some(host), path, .. }) => {
                return format!("{host}:{}", path.display());
            }
            Some(claim) => &claim.path,
            None => self.directory().unwrap_or(Path::new("")),
        };
        let home = std::env::var_os("HOME")
            .map(PathBuf::from)
            .filter(|home| home.parent().is_some_and(Path::has_root));
        match home.and_then(|home| path.strip_prefix(home).ok()) {
            Some(rest) if rest.as_os_str().is_empty() => "~".into(),
            Some(rest) => format!("~/{}", rest.display()),
            None => path.display().to_string(),
        }
    }

    pub fn report_directory(&mut self, host: String, path: PathBuf) {
        let short = host.split('.').next().unwrap_or_default();
        let is_local = ["", "localhost", &account::host_name()]
            .iter()
            .any(|name| name.eq_ignore_ascii_case(short));
        self.claim = Some(Claim { host: (!is_local).then(|| short.to_owned()), path, about: None });
    }

    pub fn update(
        &mut self,
        mut foreground: Foreground,
        now: Instant,
        sender: &Sender<Update>,
    ) -> bool {
        // Another user's process, such as sudo, does not show its directory.
        foreground.directory = foreground.directory.or(self.foreground.directory.clone());
        let mut changed = foreground != self.foreground;
        if let Some(claim) = &mut self.claim {
            changed |= claim.about.is_none();
            let about = claim.about.get_or_insert_with(|| foreground.clone());
            if about.directory != foreground.directory
                || (claim.host.is_some() && about.group != foreground.group)
            {
                self.claim = None;
            }
        }
        let moved = foreground.directory != self.foreground.directory;
        self.foreground = foreground;
        if moved {
            self.branch_expires = Some(now + BRANCH_GRACE);
        }
        if moved || self.wants_branch {
            self.visit(sender);
        }
        changed
    }

    /// Follows the child into its directory, so that a terminal opens new tabs there, and reads
    /// the branch.
    fn visit(&mut self, sender: &Sender<Update>) {
        let Some(directory) = self.foreground.directory.clone() else { return };
        if let Some(again) = self.reading.get_mut(&directory) {
            *again = true;
        } else if self.reading.len() < MAX_READERS {
            let (path, wants_branch) = (directory.clone(), self.wants_branch);
            let started = sender.spawn(move |_| {
                let _ = std::env::set_current_dir(&path);
                let branch = if wants_branch { git::branch(&path) } else { String::new() };
                Update::Visited { mount: Mount::of(&path), directory: path, branch }
            });
            if started.is_ok() {
                self.reading.insert(directory, false);
            }
        }
    }

    pub fn set_branch(
        &mut self,
        directory: &Path,
        branch: String,
        sender: &Sender<Update>,
    ) -> bool {
        let is_current = self.directory() == Some(directory);
        if self.reading.remove(directory) == Some(true) || !is_current {
            self.visit(sender);
        }
        if is_current {
            self.branch_expires = None;
            return std::mem::replace(&mut self.branch, branch) != self.branch;
        }
        false
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.branch_expires
    }

    pub fn tick(&mut self, now: Instant) -> bool {
        self.branch_expires.take_if(|expires| *expires <= now).is_some()
            && !std::mem::take(&mut self.branch).is_empty()
    }

    pub fn is_complete(&self) -> bool {
        self.reading.is_empty()
    }
}
