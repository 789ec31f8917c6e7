//! The foreground's directory, and what is checked out there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Update;
use super::git::{Checkout, Environment, Read};
use crate::config::ValueName;
use crate::os::mailbox::Sender;
use crate::os::mount::Mount;
use crate::shell::Shells;

/// The last directory's branch stays this long while the new one's is read, so that it does not
/// blink on every `cd`.
const BRANCH_GRACE: Duration = Duration::from_millis(300);
/// How many directories may be stuck being read before no more are tried.
const MAX_READERS: usize = 8;

#[derive(Default)]
pub struct Place {
    git_values: Vec<(ValueName, Read)>,
    directory: Option<PathBuf>,
    /// None unless the checkout is wanted.
    git_environment: Option<Environment>,
    branch_expires: Option<Instant>,
    /// The directories that threads are reading, and whether each must then be read again.
    reading: BTreeMap<PathBuf, bool>,
}

/// What a thread has found in a directory.
pub struct Visit {
    directory: PathBuf,
    pub mount: Option<Mount>,
    pub checkout: Checkout,
}

/// The shell's directory as `{cwd}` shows it.
pub fn shown(shells: &Shells) -> Option<String> {
    let (host, path) = shells.claimed_directory().or_else(|| Some((None, shells.directory()?)))?;
    let home = std::env::var_os("HOME")
        .map(PathBuf::from)
        .filter(|home| home.parent().is_some_and(Path::has_root));
    Some(match (host, home.and_then(|home| path.strip_prefix(home).ok())) {
        (Some(host), _) => format!("{host}:{}", path.display()),
        (None, Some(rest)) if rest.as_os_str().is_empty() => "~".into(),
        (None, Some(rest)) => format!("~/{}", rest.display()),
        (None, None) => path.display().to_string(),
    })
}

impl Place {
    pub fn new(git_values: Vec<(ValueName, Read)>) -> Self {
        Self { git_values, ..Self::default() }
    }

    /// Takes where the foreground is now. `is_stale` has the same directory's checkout read again.
    pub fn update(
        &mut self,
        directory: Option<&Path>,
        git_environment: Option<&Environment>,
        is_stale: bool,
        now: Instant,
        sender: &Sender<Update>,
    ) {
        let has_moved = directory != self.directory.as_deref();
        if has_moved {
            self.directory = directory.map(Into::into);
            self.branch_expires = Some(now + BRANCH_GRACE);
        }
        let is_stale = is_stale || git_environment != self.git_environment.as_ref();
        self.git_environment = git_environment.cloned();
        if has_moved || (is_stale && git_environment.is_some()) {
            self.visit(sender);
        }
    }

    /// Follows the child into its directory, so that a terminal opens new tabs there, and reads
    /// the branch.
    fn visit(&mut self, sender: &Sender<Update>) {
        let Some(directory) = self.directory.clone() else { return };
        if let Some(again) = self.reading.get_mut(&directory) {
            *again = true;
        } else if self.reading.len() < MAX_READERS {
            let (path, environment) = (directory.clone(), self.git_environment.clone());
            let values = self.git_values.clone();
            let started = sender.spawn(move |_| {
                let _ = std::env::set_current_dir(&path);
                let checkout =
                    environment.map(|it| Checkout::find(&path, &it, &values)).unwrap_or_default();
                Update::Visited(Visit { mount: Mount::of(&path), directory: path, checkout })
            });
            if started.is_ok() {
                self.reading.insert(directory, false);
            }
        }
    }

    /// Takes a thread's visit, and returns it only if the foreground is still in that directory.
    pub fn take(&mut self, visit: Visit, sender: &Sender<Update>) -> Option<Visit> {
        let is_current = self.directory.as_ref() == Some(&visit.directory);
        if self.reading.remove(&visit.directory) == Some(true) || !is_current {
            self.visit(sender);
        }
        if is_current {
            self.branch_expires = None;
        }
        is_current.then_some(visit)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.branch_expires
    }

    /// Returns true once, when the last directory's branch has been shown for long enough.
    pub fn expire(&mut self, now: Instant) -> bool {
        self.branch_expires.take_if(|expires| *expires <= now).is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.reading.is_empty()
    }
}
