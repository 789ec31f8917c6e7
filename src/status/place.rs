//! The foreground process: its name, its directory and what is checked out there.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Update;
use super::git::{Checkout, Environment};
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
    wants_checkout: bool,
    foreground: Foreground,
    claim: Option<Claim>,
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

/// A name up to its first dot, or a whole address. None for this machine.
fn remote_host(host: &str) -> Option<&str> {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    if let Ok(address) = address {
        return (!address.is_loopback() && host != account::full_host_name()).then_some(host);
    }
    let short = host.split('.').next().unwrap_or_default();
    let own = ["", "localhost", &account::host_name()];
    (!own.iter().any(|name| name.eq_ignore_ascii_case(short))).then_some(short)
}

impl Place {
    pub fn configure(&mut self, wants_checkout: bool) {
        self.wants_checkout = wants_checkout;
    }

    pub fn foreground(&self) -> &Foreground {
        &self.foreground
    }

    pub fn programs(&self) -> &[String] {
        &self.foreground.programs
    }

    pub fn directory(&self) -> Option<&Path> {
        self.foreground.directory.as_deref()
    }

    pub fn is_reported(&self) -> bool {
        self.claim.is_some()
    }

    pub fn is_remote(&self) -> bool {
        self.claim.as_ref().is_some_and(|claim| claim.host.is_some())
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
        self.claim = Some(Claim { host: remote_host(&host).map(String::from), path, about: None });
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
        if moved || self.wants_checkout {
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
            let (path, wants_checkout) = (directory.clone(), self.wants_checkout);
            let started = sender.spawn(move |_| {
                let _ = std::env::set_current_dir(&path);
                let checkout = if wants_checkout {
                    Checkout::find(&path, &Environment::new(|name| std::env::var_os(name)))
                } else {
                    Checkout::default()
                };
                Update::Visited(Visit { mount: Mount::of(&path), directory: path, checkout })
            });
            if started.is_ok() {
                self.reading.insert(directory, false);
            }
        }
    }

    /// Gives the visit back if the foreground is still there.
    pub fn take(&mut self, visit: Visit, sender: &Sender<Update>) -> Option<Visit> {
        let is_current = self.directory() == Some(&visit.directory);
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

    /// Tells whether the last directory's branch has now been shown for long enough.
    pub fn expire(&mut self, now: Instant) -> bool {
        self.branch_expires.take_if(|expires| *expires <= now).is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.reading.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_shortened_and_an_address_is_not() {
        for (host, shown) in [
            ("db1.example.org", Some("db1")),
            ("192.0.2.7", Some("192.0.2.7")),
            ("[::ffff:192.0.2.7]", Some("[::ffff:192.0.2.7]")),
            ("127.0.0.1", None),
            ("[::1]", None),
            ("localhost.localdomain", None),
        ] {
            assert_eq!(remote_host(host), shown);
        }
    }
}
