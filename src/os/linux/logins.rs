//! Linux's records of logins (utmp(5)). They are read as files: musl's calls for them do nothing.

use std::fs::{File, read_to_string};
use std::os::unix::fs::FileExt;
use std::path::Path;

use super::entries;
use super::utmp::{Layout, Record};
use crate::os::process;
use crate::os::wtmp::Login;

const PATH: &str = "/var/log/wtmp";
const CURRENT_PATH: &str = "/var/run/utmp";
/// A login does not wait for a search further back than this many records.
const MAX_RECORDS: u64 = 64 * 1024;
const RECORDS_PER_READ: u64 = 256;

/// The records of users' logins in a file, the newest first.
fn records(path: impl AsRef<Path>) -> Option<impl Iterator<Item = Record>> {
    let file = File::open(path).ok()?;
    let (len, mut start) = (file.metadata().ok()?.len(), [0; Layout::SAMPLE]);
    let sampled = file.read_at(&mut start, 0).ok()?;
    let layout = Layout::of(&start[..sampled], len);
    let count = len / layout.size() as u64;
    let ends =
        (count.saturating_sub(MAX_RECORDS) + 1..=count).rev().step_by(RECORDS_PER_READ as usize);
    let blocks = ends.map_while(move |end| {
        let start = end.saturating_sub(RECORDS_PER_READ);
        let mut block = vec![0; (end - start) as usize * layout.size()];
        file.read_exact_at(&mut block, start * layout.size() as u64).ok().map(|()| block)
    });
    Some(blocks.flat_map(move |block| {
        let records = block.chunks_exact(layout.size()).rev();
        records.filter_map(|record| layout.read(record)).collect::<Vec<_>>()
    }))
}

/// A user's logins, the newest first.
pub fn logins(user: &str) -> impl Iterator<Item = Login> {
    records(PATH).into_iter().flatten().filter_map(move |record| record.login_of(user))
}

/// How many logins there are, going by utmp, or by logind's files where there is no utmp.
pub fn count() -> Option<usize> {
    recorded_count(Path::new(CURRENT_PATH)).or_else(|| {
        let sessions = Path::new("/run/systemd/sessions");
        // Beside each session's file stands a FIFO.
        let files = entries(sessions).filter(|path| path.is_file());
        let is_login = |text: &String| {
            text.lines().any(|line| line.starts_with("CLASS=user"))
                && !text.contains("STATE=closing")
        };
        let count = files.filter_map(|path| read_to_string(path).ok()).filter(is_login).count();
        sessions.is_dir().then_some(count)
    })
}

/// Counts the records whose process lives. One that names no process counts, as it does for `who`.
fn recorded_count(path: &Path) -> Option<usize> {
    let is_current = |record: &Record| record.process().is_none_or(process::exists);
    Some(records(path)?.filter(is_current).count())
}

#[cfg(test)]
mod tests {
    use super::super::utmp::tests::record;
    use super::*;

    #[test]
    fn logins_are_counted_in_either_layout_whatever_the_files_length() {
        let (own, gone) = (std::process::id() as i32, i32::MAX);
        let file = tempfile::NamedTempFile::new().unwrap();
        for layout in [Layout::Narrow, Layout::Wide] {
            let others = [(2, 0, "reboot"), (8, own, "left"), (7, gone, "lost"), (7, own, "")];
            let others = others.map(|(kind, id, user)| record(layout, kind, id, user)).concat();
            // 24 wide records are as long as 25 narrow ones.
            for (logins, torn) in (0..30).flat_map(|logins| [(logins, 0), (logins, 16)]) {
                let current = (0..logins).flat_map(|n| record(layout, 7, own * (n % 2), "ann"));
                let bytes = others.iter().copied().chain(current).chain(vec![0; torn]);
                std::fs::write(&file, bytes.collect::<Vec<u8>>()).unwrap();
                assert_eq!(recorded_count(file.path()), Some(logins as usize), "{layout:?}");
            }
            std::fs::write(&file, record(layout, 7, own, "ann")).unwrap();
            let login = records(&file).unwrap().next().unwrap().login_of("ann").unwrap();
            let found = (login.time.as_second(), &*login.terminal, &*login.host);
            assert_eq!(found, (3_000_000_000, "pts/1", "far"));
        }
    }
}
