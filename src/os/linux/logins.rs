//! Linux's records of logins. They are read as files, because musl's calls for them do nothing.

use std::fs::{File, read_to_string};
use std::os::unix::fs::FileExt;
use std::path::Path;

use super::sensors::entries;
use crate::os::wtmp::Login;
use crate::os::{c_text, process};

const PATH: &str = "/var/log/wtmp";
const CURRENT_PATH: &str = "/var/run/utmp";
const RECORD: usize = size_of::<libc::utmpx>();
/// A login does not wait for a search further back than this many records.
const MAX_RECORDS: u64 = 64 * 1024;
const RECORDS_PER_READ: u64 = 256;

/// A user's logins, the newest first.
pub fn logins(user: &str) -> impl Iterator<Item = Login> {
    let file = File::open(PATH).ok();
    let count = file
        .as_ref()
        .and_then(|file| file.metadata().ok())
        .map_or(0, |meta| meta.len() / RECORD as u64);
    let ends =
        (count.saturating_sub(MAX_RECORDS) + 1..=count).rev().step_by(RECORDS_PER_READ as usize);
    let blocks = ends.map_while(move |end| {
        let start = end.saturating_sub(RECORDS_PER_READ);
        let mut block = vec![0; (end - start) as usize * RECORD];
        file.as_ref()?.read_exact_at(&mut block, start * RECORD as u64).ok().map(|()| block)
    });
    blocks.flat_map(move |block| {
        block
            .as_chunks()
            .0
            .iter()
            .rev()
            .filter_map(|record| parse(record, user))
            .collect::<Vec<_>>()
    })
}

/// From the record of who is logged in, or from logind's where there is none.
pub fn count() -> Option<usize> {
    recorded_count().or_else(|| {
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

/// A record can outlive its process.
fn recorded_count() -> Option<usize> {
    let bytes = std::fs::read(CURRENT_PATH).ok()?;
    let is_login = |record: &libc::utmpx| {
        record.ut_type == libc::USER_PROCESS && process::exists(record.ut_pid)
    };
    Some(bytes.as_chunks().0.iter().map(record).filter(is_login).count())
}

fn record(bytes: &[u8; RECORD]) -> libc::utmpx {
    // SAFETY: the bytes are as many as a record has, and any bytes make a valid one.
    unsafe { bytes.as_ptr().cast::<libc::utmpx>().read_unaligned() }
}

fn parse(bytes: &[u8; RECORD], user: &str) -> Option<Login> {
    let record = record(bytes);
    let text = |field| c_text(field).to_string_lossy().into_owned();
    if record.ut_type != libc::USER_PROCESS || text(&record.ut_user) != user {
        return None;
    }
    // The field's width differs between processors.
    #[allow(clippy::useless_conversion)]
    let time = jiff::Timestamp::from_second(record.ut_tv.tv_sec.into()).ok()?;
    Some(Login { time, terminal: text(&record.ut_line), host: text(&record.ut_host) })
}
