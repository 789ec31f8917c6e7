//! What one shell's hooks have written down.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs::{self, OpenOptions};
use std::io::{Read, Seek, SeekFrom};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::{NAMES, Variables, dump, files_in, replace};
use crate::os::process::{Process, split_variable};
use crate::shell::{Hook, LineNumber, Secrets, Typed};

/// Linux gives a program at most a quarter of its stack, usually 2 MiB, in variables (execve(2)).
const MAX_FILE: u64 = 4 << 20;
/// No more of a line is kept. It is far more than any bar can show.
const MAX_TYPED: usize = 16 * 1024;
/// A file that a hook is just writing is tried again after this long, so many times.
const WRITING_TIME: Duration = Duration::from_millis(2);
const MAX_TRIES: u32 = 10;

/// One of a shell's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Prompt,
    Start,
    End,
}

impl Part {
    /// The files, in the order in which a line's hooks write them.
    const EACH: [Self; 3] = [Self::Start, Self::End, Self::Prompt];

    pub(super) fn of(self, directory: &Path, shell: Process) -> PathBuf {
        let ending = match self {
            Self::Prompt => "",
            Self::Start => ".start",
            Self::End => ".end",
        };
        directory.join(format!("{shell}{ending}"))
    }
}

/// The fields of a file. Those whose names start with a colon are the hook's, and no variables.
#[derive(Clone, Debug)]
struct Record {
    fields: Variables,
    written: SystemTime,
}

impl Record {
    /// Reads a file's last record. None if the file is missing, or is not whole.
    fn read(path: &Path) -> Option<Self> {
        // Nothing but a plain file is waited for, and one that its hook cannot write is stale.
        let mut file =
            OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path).ok()?;
        let meta =
            file.metadata().ok().filter(|meta| meta.is_file() && meta.mode() & 0o200 != 0)?;
        let (skipped, mut bytes) = (meta.len().saturating_sub(MAX_FILE), Vec::new());
        file.seek(SeekFrom::Start(skipped)).ok()?;
        file.take(MAX_FILE).read_to_end(&mut bytes).ok()?;
        // The first release's hooks append each report to those before it.
        let records = bytes.strip_suffix(b"\0\0")?;
        let start = memchr::memmem::rfind(records, b"\0\0").map(|at| at + 2);
        let fields = records[start.or((skipped == 0).then_some(0))?..].split(|&byte| byte == 0);
        let fields = fields.map(OsStr::from_bytes).map(|field| match split_variable(field) {
            Some((name, value)) => (name.to_owned(), Some(value.to_owned())),
            None => (field.to_owned(), None),
        });
        Some(Self { fields: fields.collect(), written: meta.modified().ok()? })
    }

    /// As `read`, with more tries for a file that was written to a moment ago.
    fn read_patiently(path: &Path) -> Option<Self> {
        for _ in 0..MAX_TRIES {
            if let Some(record) = Self::read(path) {
                return Some(record);
            }
            let age = path.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default();
            (age < WRITING_TIME * MAX_TRIES).then(|| std::thread::sleep(WRITING_TIME))?;
        }
        Self::read(path)
    }

    /// If the record has every variable, keeps only those asked for by name, and returns true.
    fn narrow(&mut self, directory: &Path) -> bool {
        let Some(mut all) = dump::take(&mut self.fields) else { return false };
        let names = fs::read_to_string(directory.join(NAMES)).unwrap_or_default();
        for name in names.split_whitespace().map(OsString::from) {
            let value = all.remove(&name).flatten();
            self.fields.insert(name, value);
        }
        true
    }

    fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (name, value) in &self.fields {
            bytes.extend(name.as_bytes());
            bytes.extend(value.iter().flat_map(|value| b"=".iter().chain(value.as_bytes())));
            bytes.push(0);
        }
        bytes.push(0);
        bytes
    }

    fn get(&self, name: &str) -> Option<&OsStr> {
        self.fields.get(OsStr::new(name))?.as_deref()
    }

    fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.to_str()?.parse().ok()
    }

    fn line(&self) -> Option<LineNumber> {
        self.number(":line").map(LineNumber::new)
    }

    fn time(&self) -> Instant {
        let now = Instant::now();
        // bash may write a start late, and then says when that was, in microseconds.
        let said = self.number(":since").filter(|&micros| micros > 0).map(Duration::from_micros);
        let time =
            said.and_then(|said| SystemTime::UNIX_EPOCH.checked_add(said)).unwrap_or(self.written);
        now.checked_sub(time.elapsed().unwrap_or_default()).unwrap_or(now)
    }
}

/// A shell's three files. The default is that of a shell that has hooks and has told nothing.
#[derive(Clone, Debug, Default)]
pub struct Report {
    start: Option<Record>,
    end: Option<Record>,
    prompt: Option<Record>,
}

impl Report {
    /// Reads a shell's files, or none if it has no hooks that use this directory. `name` is its
    /// process's, by which the report of a shell that it has replaced is known.
    pub fn read(directory: &Path, shell: Process, name: &str) -> Option<Self> {
        Part::Prompt.of(directory, shell).exists().then_some(())?;
        let [start, end, mut prompt] =
            Part::EACH.map(|part| Record::read_patiently(&part.of(directory, shell)));
        if let Some(prompt) = &mut prompt {
            prompt.narrow(directory);
        }
        let writer = prompt.as_ref().and_then(|prompt| prompt.get(":shell")?.to_str());
        writer.is_none_or(|writer| name.contains(writer)).then_some(Self { start, end, prompt })
    }

    /// A variable at the last prompt: none if unreported, and `Some(None)` if not exported.
    pub fn variable(&self, name: &str) -> Option<Option<&OsStr>> {
        Some(self.prompt.as_ref()?.fields.get(OsStr::new(name))?.as_deref())
    }

    pub fn variables(&self) -> impl Iterator<Item = (&OsString, &Option<OsString>)> {
        let fields = self.prompt.iter().flat_map(|prompt| &prompt.fields);
        fields.filter(|(name, _)| !dump::is_remark(name))
    }

    /// What the hook has said of itself at the last prompt, for `doctor`.
    pub fn remark(&self, name: &str) -> Option<&OsStr> {
        self.prompt.as_ref()?.get(&format!(":{name}"))
    }

    pub fn has_prompt(&self) -> bool {
        self.prompt.is_some()
    }

    /// Makes the variables unknown, once they can no longer be counted on.
    pub fn forget_variables(&mut self) {
        self.prompt = None;
    }

    fn started(&self) -> LineNumber {
        self.start.as_ref().and_then(Record::line).unwrap_or_default()
    }

    fn ended(&self) -> LineNumber {
        [&self.end, &self.prompt]
            .into_iter()
            .flatten()
            .filter_map(Record::line)
            .max()
            .unwrap_or_default()
    }

    pub fn is_running(&self) -> bool {
        self.started() > self.ended()
    }

    /// Whether more than one line has started since the last end.
    pub fn misses_ends(&self) -> bool {
        self.started() > self.ended().next()
    }

    /// How long ago the last line started.
    pub fn start_age(&self) -> Option<Duration> {
        self.start.as_ref()?.written.elapsed().ok()
    }

    /// The last line that has started, with its secrets still in it.
    pub fn typed(&self) -> Typed {
        let text = |name| {
            let bytes = self.start.as_ref()?.get(name)?.as_bytes();
            let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_TYPED)]);
            Some(text.trim().to_owned()).filter(|text| !text.is_empty())
        };
        text(":typed")
            .map(Typed::Told)
            .or(text(":recalled").map(Typed::Recalled))
            .unwrap_or_default()
    }

    /// Each sign with its time, the oldest first. `actual` is where the shell is now.
    pub fn signs(&self, secrets: &Secrets, actual: Option<PathBuf>) -> Vec<(Hook, Instant)> {
        let start = self.start.as_ref().and_then(|start| {
            Some((Hook::Started(start.line()?, self.typed().masked(secrets)), start.time()))
        });
        let end = self
            .end
            .as_ref()
            .and_then(|end| Some((Hook::Ended(end.line()?, end.number(":status")?), end.time())));
        let prompt = self.prompt.as_ref().and_then(|prompt| {
            let named = prompt.get(":directory")?.into();
            let time = prompt.written.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
            let serial = (time.as_nanos() as u64).wrapping_add(prompt.number(":line")?);
            Some((Hook::Prompt { serial, named, actual }, prompt.time()))
        });
        let signs = if self.is_running() { [end, start, prompt] } else { [start, end, prompt] };
        let signs: Vec<_> = signs.into_iter().flatten().collect();
        if signs.is_empty() { vec![(Hook::Lost, Instant::now())] } else { signs }
    }
}

/// Every variable that a shell exported at its last prompt, if it was asked for them.
pub fn all_variables(directory: &Path, shell: Process) -> Option<Variables> {
    dump::take(&mut Record::read_patiently(&Part::Prompt.of(directory, shell))?.fields)
}

/// Takes the variables that are not asked for by name out of a shell's report.
pub(super) fn keep_named(directory: &Path, shell: Process) {
    let file = Part::Prompt.of(directory, shell);
    let bytes = match Record::read_patiently(&file) {
        Some(mut record) => record.narrow(directory).then(|| record.bytes()),
        // The rest of one that is still being written goes to a file that has no name.
        None => file.exists().then(Vec::new),
    };
    if bytes.is_some_and(|bytes| replace(&file, &bytes).is_err()) {
        let _ = fs::remove_file(file);
    }
}

pub(super) fn shells_in(directory: &Path) -> impl Iterator<Item = Process> + use<> {
    let shell = |file: PathBuf| file.file_name()?.to_str()?.split('.').next()?.parse().ok();
    let shells = files_in(directory).filter_map(shell);
    shells.collect::<BTreeSet<_>>().into_iter()
}

pub fn forget(directory: &Path, shell: Process) {
    Part::EACH.into_iter().for_each(|part| drop(fs::remove_file(part.of(directory, shell))));
}

pub fn forget_ended(directory: &Path) {
    shells_in(directory).filter(|shell| !shell.exists()).for_each(|shell| forget(directory, shell));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(files: &[(Part, &[u8])]) -> Option<Report> {
        let root = tempfile::tempdir().unwrap();
        for (part, bytes) in files {
            fs::write(part.of(root.path(), Process::own()), bytes).unwrap();
        }
        Report::read(root.path(), Process::own(), "bash")
    }

    #[test]
    fn only_a_whole_report_of_this_shell_counts() {
        let told = |text: &[u8]| {
            let report = report(&[(Part::Prompt, text)]).unwrap();
            format!("{:?}", ["A", "C"].map(|name| report.variable(name)))
        };
        assert_eq!(told(b"A=b=\n\0C\0\0"), r#"[Some(Some("b=\n")), Some(None)]"#);
        assert_eq!(told(b"A=new\0"), "[None, None]");
        let appended = "A=old\0C=gone\0\0".repeat(400_000) + "A=\0\0";
        assert_eq!(told(appended.as_bytes()), r#"[Some(Some("")), None]"#);
        let huge = format!("B={}\0A=cut off\0\0", "x".repeat(MAX_FILE as usize));
        assert_eq!(told(huge.as_bytes()), "[None, None]");
        assert!(report(&[]).is_none() && report(&[(Part::Prompt, b":shell=zsh\0\0")]).is_none());
    }

    #[test]
    fn of_every_variable_a_report_keeps_the_named_ones() {
        for dump in [
            ":all\0A=a\0B=b",
            ":declared=declare -x A=\"a\"\ndeclare -x B=\"b\"\n",
            ":listed=A a\nB b\n",
            r#":json={"A":"a","B":"b"}"#,
        ] {
            let (root, shell) = (tempfile::tempdir().unwrap(), Process::own());
            let (directory, file) = (root.path(), Part::Prompt.of(root.path(), shell));
            fs::write(directory.join("names"), "A C\n").unwrap();
            fs::write(&file, format!(":line=1\0{dump}\0\0")).unwrap();
            let report = Report::read(directory, shell, "sh").unwrap();
            let told = ["A", "B", "C"].map(|name| report.variable(name));
            assert_eq!(told, [Some(Some("a".as_ref())), None, Some(None)], "{dump}");
            let all = all_variables(directory, shell).unwrap();
            assert_eq!(all.into_keys().collect::<Vec<_>>(), ["A", "B"]);
            keep_named(directory, shell);
            assert_eq!(fs::read(&file).unwrap(), b":line=1\0A=a\0C\0\0");
            assert_eq!(all_variables(directory, shell), None);
        }
    }

    #[test]
    fn signs_come_in_the_order_of_their_lines() {
        let signs = |start: &[u8], end: &[u8]| {
            let report = report(&[(Part::Prompt, b""), (Part::Start, start), (Part::End, end)]);
            let signs = report.unwrap().signs(&Secrets::default(), None);
            signs.into_iter().map(|(hook, _)| hook).collect::<Vec<_>>()
        };
        let started = Hook::Started(LineNumber::new(2), Typed::Told("x --token ***".into()));
        let ended = |number| Hook::Ended(LineNumber::new(number), 7);
        let start = b":line=2\0:typed=\t x --token a\n\0\0";
        assert_eq!(signs(start, b":line=1\0:status=7\0\0"), [ended(1), started.clone()]);
        assert_eq!(signs(start, b":line=2\0:status=7\0\0"), [started, ended(2)]);
        assert_eq!(signs(b":line=x\0\0", b":line=1\0:status=\xff\0\0"), [Hook::Lost]);
    }
}
