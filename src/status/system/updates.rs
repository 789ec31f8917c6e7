//! How many packages can be upgraded. Nothing is fetched: it is what the machine already knows.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, UNIX_EPOCH};

use crate::os::job::Job;
use crate::status::tool;

const NOTIFIER: &str = "/var/lib/update-notifier/updates-available";
/// Apt's answer can change only when one of these does.
const APT_STATE: [&str; 2] = ["/var/lib/dpkg/status", "/var/lib/apt/lists"];
const APT_TIME: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Updates {
    /// The state of apt's files, and the answer for it.
    known: Option<(String, Option<usize>)>,
}

impl Updates {
    pub fn count(&mut self) -> Option<usize> {
        if let Some(count) = fs::read_to_string(NOTIFIER).ok().as_deref().and_then(announced) {
            return Some(count);
        }
        let state = apt_state()?;
        if self.known.as_ref().is_none_or(|(known, _)| *known != state) {
            let count = cached(&cache_file().unwrap_or_default(), &state, ask_apt);
            self.known = Some((state, count));
        }
        self.known.as_ref()?.1
    }
}

/// The count in update-notifier's message: in any language, the first number that starts a line.
fn announced(message: &str) -> Option<usize> {
    message.lines().find_map(|line| line.split_whitespace().next()?.parse().ok())
}

fn apt_state() -> Option<String> {
    let changed = |path| fs::metadata(path).ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok();
    let [installed, lists] = APT_STATE.map(changed);
    Some(format!("{}-{}", installed?.as_nanos(), lists?.as_nanos()))
}

fn cache_file() -> Option<PathBuf> {
    let named = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    let caches = named.filter(|path| path.is_absolute());
    Some(caches.or_else(|| Some(std::env::home_dir()?.join(".cache")))?.join("ripbar/updates"))
}

/// The count that `file` keeps for this state, or else `ask`'s. Apt takes a second or two, which
/// only the first session after a change should spend.
fn cached(file: &Path, state: &str, ask: impl FnOnce() -> Option<usize>) -> Option<usize> {
    let kept = fs::read_to_string(file).unwrap_or_default();
    kept.strip_prefix(state).and_then(|rest| rest.trim().parse().ok()).or_else(|| {
        let count = ask()?;
        // Without the file, the next session only has to ask again.
        let _ = fs::create_dir_all(file.parent().unwrap_or(file));
        let _ = fs::write(file, format!("{state} {count}\n"));
        Some(count)
    })
}

/// A simulated upgrade prints `Inst` for each package that it would unpack (apt-get(8)).
fn ask_apt() -> Option<usize> {
    let mut apt = tool::command("apt-get")?;
    apt.args(["--simulate", "-o", "Debug::NoLocking=true", "--with-new-pkgs", "upgrade"]);
    let (_job, handle) = Job::new();
    let mut count = 0;
    let each = |line: &[u8]| count += usize::from(line.starts_with(b"Inst "));
    tool::read(apt, &handle, Instant::now() + APT_TIME, b'\n', each).ok()?;
    Some(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_notifiers_first_number_is_the_count() {
        let message = "\nExpanded Security is off.\n\n12 updates can be applied.\n5 of these...\n";
        assert_eq!([message, ""].map(announced), [Some(12), None]);
    }

    #[test]
    fn apt_is_asked_once_for_each_state_of_its_files() {
        let root = tempfile::tempdir().unwrap();
        let file = root.path().join("ripbar/updates");
        let counts = [("1-1", 3), ("1-1", 4), ("1-2", 5)]
            .map(|(state, answer)| cached(&file, state, || Some(answer)));
        assert_eq!(counts, [3, 3, 5].map(Some));
    }
}
