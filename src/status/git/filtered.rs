//! Finds the files that only seem changed because their clean filter (gitattributes(5)) is off.
//!
//! git takes a file of another size for changed without reading it. It filters one that has the
//! same size and another time, and compares the result with the blob. Here the blob is asked what
//! it was made from, and where it cannot tell, the file is compared with how it was last seen.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{File, Metadata};
use std::io::{self, BufRead, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::config::Config;
use super::drivers::{BLOB_START, Driver, Fingerprint, fingerprint};
use super::files;
use super::runner::Runner;
use crate::status::tool::{self, Failure};

const MAX_SIGHTINGS: usize = 1024;
/// How many bytes one count may read for new sightings.
const SIGHTING_BUDGET: u64 = 32 * 1024 * 1024;

/// The content of files with an opaque filter, as it was while the index vouched for them.
#[derive(Clone, Default)]
pub struct Sightings(Arc<Mutex<BTreeMap<PathBuf, Sighting>>>);

struct Sighting {
    blob: String,
    content: Fingerprint,
}

impl Sightings {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Sighting>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes room, if there is none, by forgetting the files outside this tree.
    pub fn keep_only(&self, tree: &Path) {
        let mut sightings = self.lock();
        if sightings.len() >= MAX_SIGHTINGS {
            sightings.retain(|path, _| path.starts_with(tree));
        }
    }

    fn get(&self, entry: &Entry) -> Option<Fingerprint> {
        self.lock().get(&entry.path).filter(|it| it.blob == entry.blob).map(|it| it.content)
    }

    fn wants(&self, entry: &Entry) -> bool {
        let sightings = self.lock();
        let known = sightings.get(&entry.path);
        known.map_or(sightings.len() < MAX_SIGHTINGS, |known| known.blob != entry.blob)
    }
}

/// What the index has of a file.
#[derive(Default)]
struct Entry {
    /// The file's path as git prints it.
    name: Vec<u8>,
    path: PathBuf,
    blob: String,
    /// The size's low 32 bits (gitformat-index(5), INDEX ENTRY), or 0 if git does not know it.
    size: u32,
    /// When its status last changed, as `SECONDS:NANOSECONDS`.
    changed: String,
}

impl Entry {
    /// A record of `ls-files --stage --debug -z` has indented lines about the previous entry, whose
    /// format may change (git-ls-files(1)). Takes those, and returns the next entry's line.
    fn complete<'a>(&mut self, mut record: &'a [u8]) -> &'a [u8] {
        while let Some(end) = memchr::memchr(b'\n', record).filter(|_| record.starts_with(b" ")) {
            let line = String::from_utf8_lossy(&record[..end]);
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["size:", size, ..] => self.size = size.parse().unwrap_or(0),
                ["ctime:", time] => self.changed = time.into(),
                _ => {}
            }
            record = &record[end + 1..];
        }
        record
    }

    /// Reads `MODE BLOB STAGE\tNAME` (git-ls-files(1), OUTPUT). None unless it is a regular file's.
    fn start(line: &[u8], tree: &Path) -> Option<Self> {
        let (fields, name) = line.split_at(memchr::memchr(b'\t', line)?);
        let blob = str::from_utf8(fields).ok()?.strip_prefix("100")?.split(' ').nth(1)?.into();
        let (name, path) = (name[1..].into(), tree.join(files::as_path(&name[1..])));
        Some(Self { name, path, blob, ..Self::default() })
    }

    fn open(&self) -> Option<(File, Metadata)> {
        let file = files::open(&self.path)?;
        let meta = file.metadata().ok()?;
        Some((file, meta))
    }

    /// Whether nothing has been done to the file since git last read it.
    fn vouches_for(&self, meta: &Metadata) -> bool {
        self.size == meta.size() as u32
            && self.changed == format!("{}:{}", meta.ctime(), meta.ctime_nsec())
    }
}

/// The names and commands of the filters that would run on a file's way into the index.
fn active(config: &Config) -> impl Iterator<Item = (&[u8], &[u8])> {
    let commands = ["clean", "process"].into_iter().flat_map(|it| config.subsections("filter", it));
    commands.filter(|(_, command)| !command.is_empty())
}

pub fn is_possible(config: &Config) -> bool {
    active(config).next().is_some()
}

/// How many of the `edited` files would be found unchanged if their filters ran.
pub fn count_unchanged(
    git: &Runner,
    edited: &BTreeSet<Vec<u8>>,
    sightings: &Sightings,
) -> Result<usize, Failure> {
    let driver = |(name, command)| (name, Driver::of(name, command, git.tree().repository()));
    let drivers: BTreeMap<&[u8], Driver> = active(git.config()).map(driver).collect();
    let has_opaque = drivers.values().any(|driver| matches!(driver, Driver::Opaque));
    if edited.is_empty() && !has_opaque {
        return Ok(0);
    }
    let is_wanted = |it: &Entry| edited.contains(&it.name) || (has_opaque && sightings.wants(it));
    let entries = filtered_entries(git, is_wanted)?;
    let (mut suspects, mut budget) = (Vec::new(), SIGHTING_BUDGET);
    for (entry, name) in entries.iter().zip(filter_names(git, &entries)?) {
        let Some(driver) = drivers.get(name.as_slice()) else { continue };
        if matches!(driver, Driver::Opaque) && sightings.wants(entry) {
            sight(entry, sightings, &mut budget, git);
        }
        suspects.extend(edited.contains(&entry.name).then_some((entry, driver)));
    }
    let mut unchanged = 0;
    for ((entry, driver), blob) in suspects.iter().zip(blob_starts(git, &suspects)?) {
        unchanged += usize::from(is_unchanged(entry, driver, &blob, sightings, git)?);
    }
    Ok(unchanged)
}

fn is_unchanged(
    entry: &Entry,
    driver: &Driver,
    blob: &[u8],
    sightings: &Sightings,
    git: &Runner,
) -> io::Result<bool> {
    let Some((file, meta)) = entry.open() else { return Ok(false) };
    let has_same_size = entry.size == meta.size() as u32;
    if !has_same_size && entry.size != 0 {
        return Ok(false);
    }
    Ok(match (driver.makes(&file, blob, git.deadline())?, sightings.get(entry)) {
        (Some(verdict), _) => verdict,
        (None, Some(seen)) => fingerprint(&file, git.deadline())? == seen,
        (None, None) => has_same_size,
    })
}

/// Notes a file's content, if the index vouches for it from before it is read until after.
fn sight(entry: &Entry, sightings: &Sightings, budget: &mut u64, git: &Runner) -> Option<()> {
    let (file, meta) = entry.open().filter(|(_, meta)| entry.vouches_for(meta))?;
    *budget = budget.checked_sub(meta.size())?;
    let content = fingerprint(&file, git.deadline()).ok()?;
    file.metadata().ok().filter(|meta| entry.vouches_for(meta))?;
    sightings.lock().insert(entry.path.clone(), Sighting { blob: entry.blob.clone(), content });
    Some(())
}

/// The wanted entries among those that have a `filter` attribute.
fn filtered_entries(
    git: &Runner,
    is_wanted: impl Fn(&Entry) -> bool,
) -> Result<Vec<Entry>, Failure> {
    let (mut entries, mut open) = (Vec::new(), None);
    git.list_index(&["--debug", "--", ":(exclude,attr:!filter)"], |record| {
        let line = open.as_mut().unwrap_or(&mut Entry::default()).complete(record);
        let next = Entry::start(line, git.tree().path()).filter(&is_wanted);
        entries.extend(std::mem::replace(&mut open, next));
    })?;
    Ok(entries)
}

/// The value of each entry's `filter` attribute.
fn filter_names(git: &Runner, entries: &[Entry]) -> Result<Vec<Vec<u8>>, Failure> {
    if entries.is_empty() {
        return Ok(Vec::new());
    }
    let input: Vec<u8> =
        entries.iter().flat_map(|it| it.name.iter().chain(&[0])).copied().collect();
    git.converse(&["check-attr", "-z", "--stdin", "filter"], &input, |output| {
        // Each answer is the path, the attribute and its value (git-check-attr(1), OUTPUT).
        let mut answer = || (0..3).try_fold(Vec::new(), |_, _| next_record(output, 0));
        entries.iter().map(|_| answer()).collect()
    })
}

/// The start of each suspect's blob. It is empty where the driver has no use for it.
fn blob_starts(git: &Runner, suspects: &[(&Entry, &Driver)]) -> Result<Vec<Vec<u8>>, Failure> {
    let is_asked = |driver: &Driver| !matches!(driver, Driver::Opaque);
    let asked = suspects.iter().filter(|(_, driver)| is_asked(driver));
    let input: String = asked.flat_map(|(entry, _)| [&entry.blob, "\n"]).collect();
    if input.is_empty() {
        return Ok(vec![Vec::new(); suspects.len()]);
    }
    git.converse(&["cat-file", "--batch"], input.as_bytes(), |output| {
        let mut next = |driver| if is_asked(driver) { next_blob(output) } else { Ok(Vec::new()) };
        suspects.iter().map(|(_, driver)| next(driver)).collect()
    })
}

/// Reads `HASH blob SIZE`, that many bytes and a newline (git-cat-file(1), BATCH OUTPUT).
fn next_blob(output: &mut dyn BufRead) -> io::Result<Vec<u8>> {
    let header = String::from_utf8_lossy(&next_record(output, b'\n')?).into_owned();
    let size = header.rsplit(' ').next().and_then(|size| size.parse::<u64>().ok());
    let (size, mut start) = (size.ok_or(io::ErrorKind::InvalidData)?, Vec::new());
    output.take(size.min(BLOB_START)).read_to_end(&mut start)?;
    io::copy(&mut output.take(size.saturating_sub(BLOB_START) + 1), &mut io::sink())?;
    Ok(start)
}

fn next_record(output: &mut dyn BufRead, end: u8) -> io::Result<Vec<u8>> {
    let mut record = Vec::new();
    match tool::next_record(output, end, &mut record)? {
        true => Ok(record),
        false => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}
