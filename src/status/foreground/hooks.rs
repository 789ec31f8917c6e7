//! How the shells' hooks tell of exported variables, which no other process can see.
//!
//! It goes through files in a private directory beside the socket, and not through the terminal,
//! where any printed text could pass for a hook. `names` lists the variables that the config
//! uses. At a prompt where they have changed, a shell adds them to a file named after its process
//! id: `NAME=VALUE`, or `NAME` for one that is not exported, each ended by NUL, and then one more
//! NUL. It appends, because emptying a file makes ext4 wait milliseconds for the disk.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::os::process::Process;
use crate::os::watch::Stamp;

const MAX_REPORT: u64 = 1 << 20;

/// The value of each variable that a shell has told of.
pub type Exports = BTreeMap<String, Option<String>>;

/// The session's request to the hooks. Dropping it removes the directory.
pub struct Request {
    directory: PathBuf,
    names: BTreeSet<String>,
}

impl Request {
    pub fn new(directory: PathBuf) -> Self {
        Self { directory, names: BTreeSet::new() }
    }

    /// None while nothing is asked for.
    pub fn directory(&self) -> Option<&Path> {
        (!self.names.is_empty()).then_some(&self.directory)
    }

    /// If the files cannot be written, the values come from the processes alone.
    pub fn ask_for(&mut self, names: BTreeSet<String>) {
        if names == self.names {
            return;
        }
        if names.is_empty() || self.names.is_empty() {
            let _ = fs::remove_dir_all(&self.directory);
        }
        if !names.is_empty() {
            let line = names.iter().map(String::as_str).collect::<Vec<_>>().join(" ") + "\n";
            let draft = self.directory.join("draft");
            let _ = fs::create_dir(&self.directory);
            let _ = fs::write(&draft, line);
            let _ = fs::rename(&draft, self.directory.join("names"));
        }
        self.names = names;
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        self.ask_for(BTreeSet::new());
    }
}

struct Report {
    stamp: Stamp,
    /// What the shell had been started with. After an `exec` it is another, and the report is void.
    environment: Vec<OsString>,
    exports: Exports,
}

/// The last whole report of each shell.
#[derive(Default)]
pub struct Reports(BTreeMap<Process, Report>);

impl Reports {
    pub fn exports(
        &mut self,
        directory: &Path,
        shell: Process,
        environment: &[OsString],
    ) -> Exports {
        let file = directory.join(shell.to_string());
        let Some(stamp) = Stamp::of(&file) else { return Exports::new() };
        match self.0.get(&shell) {
            Some(known) if known.stamp == stamp && known.environment != environment => {
                return Exports::new();
            }
            Some(_) => {}
            None => self.forget_ended(directory),
        }
        if let Some(exports) = read(&file) {
            self.0.insert(shell, Report { stamp, environment: environment.into(), exports });
        }
        self.0.get(&shell).map(|report| report.exports.clone()).unwrap_or_default()
    }

    fn forget_ended(&mut self, directory: &Path) {
        self.0.retain(|shell, _| shell.exists());
        for file in directory.read_dir().into_iter().flatten().flatten() {
            let shell = file.file_name().to_str().and_then(|name| name.parse::<Process>().ok());
            if shell.is_some_and(|shell| !shell.exists()) {
                let _ = fs::remove_file(file.path());
            }
        }
    }
}

/// The last report, or none while that is still being written.
fn read(path: &Path) -> Option<Exports> {
    let (mut file, mut bytes) = (fs::File::open(path).ok()?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata().ok()?.len().saturating_sub(MAX_REPORT))).ok()?;
    file.take(MAX_REPORT).read_to_end(&mut bytes).ok()?;
    let reports = String::from_utf8_lossy(bytes.strip_suffix(b"\0\0")?);
    let text = reports.rsplit("\0\0").next()?;
    let export = |record: &str| match record.split_once('=') {
        Some((name, value)) => (name.to_owned(), Some(value.to_owned())),
        None => (record.to_owned(), None),
    };
    Some(text.split('\0').map(export).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_counts_once_it_is_whole_and_until_its_shell_is_replaced() {
        let (root, mut reports) = (tempfile::tempdir().unwrap(), Reports::default());
        let mut exports = |written: Option<&str>, environment: &str| {
            if let Some(text) = written {
                fs::write(root.path().join(Process::own().to_string()), text).unwrap();
            }
            format!("{:?}", reports.exports(root.path(), Process::own(), &[environment.into()]))
        };
        let whole = r#"{"A": Some("b=\n"), "C": None}"#;
        assert_eq!(exports(Some("A=b=\n\0C\0\0"), "X=1"), whole);
        assert_eq!(exports(Some("A=new\0"), "X=1"), whole);
        let history = "A=old\0B=gone\0\0".repeat(100_000) + "A=\0\0";
        assert_eq!(exports(Some(&history), "X=1"), r#"{"A": Some("")}"#);
        assert_eq!(exports(None, "X=2"), "{}");
    }
}
