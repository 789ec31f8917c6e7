//! A session's request to the hooks, and the life of the directory that holds it.
//!
//! A directory belongs to the shells whose `RIPBAR_SOCKET` names it. A pane can outlive that
//! session or be shown by several, so each session adds a request of its own, and the hooks get
//! what all of those need together.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use super::report::{self, Part};
use super::{EXTENSION, LINES, NAMES, beside, files_in, is_asking, replace, takes_lines};
use crate::os::private;
use crate::os::process::Process;

/// Like `LINES`, these two are empty files whose presence asks the hooks for something.
const TYPED: &str = "typed";
const ALL: &str = "all";
/// A session's own request is in a file of this name and its process id.
const ASKED_BY: &str = "asked-by-";
/// Stands in such a file for `ALL`, and is no variable's name.
const ALL_WORD: &str = "*";
/// No more directories of other sessions' panes are asked in.
const MAX_ADOPTED: usize = 32;

/// What a config needs of the hooks, beside the start and end of each line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Needs(BTreeSet<String>);

impl Needs {
    pub fn new(names: impl IntoIterator<Item = String>) -> Self {
        Self(names.into_iter().collect())
    }

    /// Asks for every exported variable too, which the programs that ripbar starts inherit.
    pub fn with_all(mut self) -> Self {
        self.0.insert(ALL_WORD.into());
        self
    }

    fn line(&self) -> String {
        self.0.iter().map(String::as_str).collect::<Vec<_>>().join(" ") + "\n"
    }
}

/// What this session asks of the hooks. Dropping it takes the request back.
pub struct Request {
    own: PathBuf,
    adopted: BTreeSet<PathBuf>,
    /// None while nothing is needed.
    needs: Option<Needs>,
    /// When the needs last grew. None if the request could not be written.
    since: Option<Instant>,
}

impl Request {
    /// Starts with no needs, and clears away the directories of sessions that were killed.
    pub fn new(socket: &Path) -> Self {
        let is_hooks = |path: &PathBuf| path.extension().is_some_and(|it| it == EXTENSION);
        for place in socket.parent().into_iter().chain([&*private::in_shared_memory()]) {
            let entries = private::is_private(place).then(|| files_in(place)).into_iter().flatten();
            entries
                .filter(is_hooks)
                .filter(|path| !has_live_maker(path))
                .for_each(|it| settle(&it));
        }
        Self { own: beside(socket), adopted: BTreeSet::new(), needs: None, since: None }
    }

    pub fn is_asking(&self) -> bool {
        self.needs.is_some()
    }

    /// Whether a shell whose last prompt was at this time has been able to answer.
    pub fn was_made_by(&self, time: Instant) -> bool {
        self.since.is_some_and(|since| since <= time)
    }

    pub fn ask(&mut self, needs: Option<Needs>, now: Instant) {
        if needs == self.needs {
            return;
        }
        let is_less = |old: &Needs| needs.as_ref().is_some_and(|new| new.0.is_subset(&old.0));
        let since = self.since.filter(|_| self.needs.as_ref().is_some_and(is_less)).unwrap_or(now);
        self.needs = needs;
        for directory in &self.adopted {
            let _ = self.write(directory);
        }
        self.since = self.write(&self.own).ok().map(|()| since);
    }

    /// Sees that the request stands in a directory that a shell uses. A cleaner of `/run` or
    /// `/tmp` may have removed the session's own, and a pane's may be an earlier session's.
    pub fn extend_to(&mut self, directory: &Path) {
        let is_own = directory == self.own;
        let is_known = is_own || self.adopted.contains(directory);
        let was_asking = is_asking(directory);
        // A session of the first release knows of no other's request, and keeps its directory.
        let is_closed = was_asking && !takes_lines(directory);
        let is_full = !is_known && self.adopted.len() >= MAX_ADOPTED;
        if self.needs.is_none() || (is_known && was_asking) || is_closed || is_full {
            return;
        }
        if self.write(directory).is_ok() && !is_own {
            self.adopted.insert(directory.into());
        }
    }

    fn write(&self, directory: &Path) -> io::Result<()> {
        let file = directory.join(format!("{ASKED_BY}{}", Process::own()));
        let written = match &self.needs {
            Some(needs) => make(directory).and_then(|()| replace(&file, needs.line().as_bytes())),
            None => fs::remove_file(file),
        };
        settle(directory);
        written
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        self.ask(None, Instant::now());
    }
}

/// A directory's name starts with the process id of the session that it was made for.
fn has_live_maker(directory: &Path) -> bool {
    let name = directory.file_stem().unwrap_or_default().to_string_lossy();
    name.split(['-', '.']).next().and_then(|id| id.parse().ok()).is_some_and(Process::exists)
}

/// Makes the directory. Where that would be on a disk, it is a link to one in shared memory.
fn make(directory: &Path) -> io::Result<()> {
    let parent = directory.parent().filter(|parent| private::prepare(parent));
    let parent = parent.ok_or(io::ErrorKind::PermissionDenied)?;
    if directory.canonicalize().is_ok_and(|real| private::is_private(&real)) {
        return Ok(());
    }
    // A link may be left whose directory has been cleaned away.
    let _ = fs::remove_file(directory);
    let memory = private::in_shared_memory();
    let is_usable = || private::prepare(&memory) && private::is_in_memory(&memory);
    if private::is_in_memory(parent) || !is_usable() {
        return private::prepare(directory).then_some(()).ok_or(io::ErrorKind::Other.into());
    }
    let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    let real = memory.join(format!("{}-{time:x}.{EXTENSION}", Process::own()));
    private::prepare(&real).then_some(()).ok_or(io::ErrorKind::Other)?;
    std::os::unix::fs::symlink(real, directory)
}

/// Brings a directory in line with the sessions that ask in it. With none left it goes, unless
/// shells in panes still use it. Those go on telling what the bar showed of them, so that the next
/// session knows at once. Their lines and their other variables go.
fn settle(directory: &Path) {
    let mut wanted: Option<Needs> = None;
    for file in files_in(directory) {
        let asker = file.file_name().and_then(|name| name.to_str()?.strip_prefix(ASKED_BY));
        match asker.and_then(|id| id.parse::<Process>().ok()) {
            Some(session) if session.exists() => {
                let line = fs::read_to_string(&file).unwrap_or_default();
                wanted.get_or_insert_default().0.extend(line.split_whitespace().map(String::from));
            }
            Some(_) => drop(fs::remove_file(&file)),
            None => {}
        }
    }
    let is_outside = |shell: Process| !shell.ancestors().any(|it| it == Process::own());
    if wanted.is_none() && !report::shells_in(directory).any(|it| it.exists() && is_outside(it)) {
        let real = directory.read_link().ok();
        let real = real.filter(|real| real.starts_with(private::in_shared_memory()));
        real.iter()
            .map(PathBuf::as_path)
            .chain([directory])
            .for_each(|it| drop(fs::remove_dir_all(it)));
        return;
    }
    let takes_secrets = wanted.is_some() && private::is_in_memory(directory);
    let wants_all = wanted.as_mut().is_some_and(|needs| needs.0.remove(ALL_WORD));
    let _ = fs::write(directory.join(LINES), "");
    // Creates or removes a flag's file. Returns whether a flag that was set has been taken away.
    let set = |flag, is_set: bool| {
        let file = directory.join(flag);
        let done = if is_set { fs::write(file, "") } else { fs::remove_file(file) };
        done.is_ok() && !is_set
    };
    let (loses_typed, loses_all) =
        (set(TYPED, takes_secrets), set(ALL, takes_secrets && wants_all));
    if let Some(needs) = wanted {
        let _ = replace(&directory.join(NAMES), needs.line().as_bytes());
    }
    for shell in report::shells_in(directory) {
        if loses_typed {
            let _ = fs::remove_file(Part::Start.of(directory, shell));
        }
        if loses_all {
            report::keep_named(directory, shell);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(directory: &Path) -> Vec<String> {
        let names = files_in(directory).map(|it| it.file_name().unwrap().to_string_lossy().into());
        let mut names: Vec<String> =
            names.filter(|it: &String| !it.starts_with(ASKED_BY)).collect();
        names.sort();
        names
    }

    #[test]
    fn the_directory_is_in_memory_and_there_only_while_something_is_needed() {
        let (root, now) = (tempfile::tempdir().unwrap(), Instant::now());
        let socket = root.path().join("ripbar/1.sock");
        let (mut request, directory) = (Request::new(&socket), beside(&socket));
        assert!(!directory.exists());
        request.ask(Some(Needs::new(["A".into()]).with_all()), now);
        let real = directory.canonicalize().unwrap();
        assert!(private::is_in_memory(&real) && private::is_private(&real));
        assert_eq!(names(&directory), [ALL, LINES, NAMES, TYPED]);
        fs::remove_dir_all(&real).unwrap();
        request.extend_to(&directory);
        assert_eq!(fs::read_to_string(directory.join(NAMES)).unwrap(), "A\n");
        let real = directory.canonicalize().unwrap();
        drop(request);
        assert!(!real.exists() && directory.symlink_metadata().is_err());
    }

    #[test]
    fn a_pane_gets_what_all_sessions_need_and_keeps_no_secret_after_the_last() {
        let (root, now) = (tempfile::tempdir().unwrap(), Instant::now());
        let socket = root.path().join("ripbar/1.sock");
        let (mut request, directory) = (Request::new(&socket), beside(&socket));
        request.ask(Some(Needs::new(["A".into()])), now);
        let (other, real) =
            (directory.join(format!("{ASKED_BY}1")), directory.canonicalize().unwrap());
        fs::write(&other, "B *\n").unwrap();
        settle(&directory);
        assert_eq!(fs::read_to_string(directory.join(NAMES)).unwrap(), "A B\n");
        for file in ["1", "1.end", "1.start"] {
            fs::write(directory.join(file), ":all\0A=shown\0KEY=secret\0\0").unwrap();
        }
        fs::remove_file(other).unwrap();
        drop(request);
        assert_eq!(names(&directory), ["1", "1.end", LINES, NAMES]);
        assert_eq!(fs::read(directory.join("1")).unwrap(), b"A=shown\0B\0\0");
        fs::remove_dir_all(real).unwrap();
    }
}
