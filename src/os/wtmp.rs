//! The system's record of logins.

use std::fs::File;
use std::os::unix::fs::FileExt;

const PATH: &str = "/var/log/wtmp";
const CURRENT_PATH: &str = "/var/run/utmp";
const RECORD: usize = size_of::<libc::utmpx>();
/// A login does not wait for a search further back than this many records.
const MAX_RECORDS: u64 = 64 * 1024;
const RECORDS_PER_READ: u64 = 256;

pub struct Login {
    pub time: jiff::Timestamp,
    pub terminal: String,
    pub host: String,
}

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

/// How many logins are going on. A record can outlive its process.
pub fn current_logins() -> Option<usize> {
    let bytes = std::fs::read(CURRENT_PATH).ok()?;
    let is_login = |record: &libc::utmpx| {
        record.ut_type == libc::USER_PROCESS && super::process::exists(record.ut_pid)
    };
    Some(bytes.as_chunks().0.iter().map(record).filter(is_login).count())
}

fn record(bytes: &[u8; RECORD]) -> libc::utmpx {
    // SAFETY: the bytes are as many as a record has, and any bytes make a valid one.
    unsafe { bytes.as_ptr().cast::<libc::utmpx>().read_unaligned() }
}

fn parse(bytes: &[u8; RECORD], user: &str) -> Option<Login> {
    let record = record(bytes);
    let text = |field: &[libc::c_char]| {
        let bytes: Vec<u8> =
            field.iter().map(|c| c.to_ne_bytes()[0]).take_while(|&byte| byte != 0).collect();
        String::from_utf8_lossy(&bytes).into_owned()
    };
    if record.ut_type != libc::USER_PROCESS || text(&record.ut_user) != user {
        return None;
    }
    // The field's width differs between processors.
    #[allow(clippy::useless_conversion)]
    let time = jiff::Timestamp::from_second(record.ut_tv.tv_sec.into()).ok()?;
    Some(Login { time, terminal: text(&record.ut_line), host: text(&record.ut_host) })
}
