//! A record of `utmp` or `wtmp` (utmp(5)). The C library that wrote the file decides its layout,
//! and for a static binary that is not the one it was built with.

use std::ops::Range;

use crate::os::c_text;
use crate::os::wtmp::Login;

const USER_PROCESS: i16 = 7;
/// The types of record, but for that of an empty one.
const TYPES: std::ops::RangeInclusive<i16> = 1..=9;
/// Where the fields are that both layouts have in the same place.
const PROCESS_AT: usize = 4;
const TERMINAL: Range<usize> = 8..40;
const USER: Range<usize> = 44..76;
const HOST: Range<usize> = 76..332;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// With times of 32 bits: glibc's on x86-64, which shares its files with 32-bit programs.
    Narrow,
    /// With times of 64 bits: glibc's on AArch64, and musl's.
    Wide,
}

pub struct Record {
    process: i32,
    user: String,
    login: Login,
}

fn field<const N: usize>(record: &[u8], at: usize) -> Option<[u8; N]> {
    record.get(at..)?.first_chunk().copied()
}

fn kind(record: &[u8]) -> Option<i16> {
    field(record, 0).map(i16::from_ne_bytes)
}

impl Layout {
    /// The length of a file's start that `of` needs: a whole number of records in either layout.
    pub const SAMPLE: usize = 9600;

    /// The layout in which more records start with a type, or else the one that fills the file.
    pub fn of(start: &[u8], len: u64) -> Self {
        let fit = |layout: Self| {
            let kinds = start.chunks_exact(layout.size()).filter_map(kind);
            let typed = kinds.filter(|kind| TYPES.contains(kind)).count();
            (typed, len.is_multiple_of(layout.size() as u64))
        };
        if fit(Self::Wide) > fit(Self::Narrow) { Self::Wide } else { Self::Narrow }
    }

    pub fn size(self) -> usize {
        match self {
            Self::Narrow => 384,
            Self::Wide => 400,
        }
    }

    /// None unless the record is a user's login.
    pub fn read(self, record: &[u8]) -> Option<Record> {
        kind(record).filter(|&kind| kind == USER_PROCESS)?;
        let text = |range| {
            let bytes: &[u8] = record.get(range)?;
            Some(c_text(bytemuck::cast_slice(bytes)).to_string_lossy().into_owned())
        };
        let seconds = match self {
            Self::Narrow => u32::from_ne_bytes(field(record, 340)?).into(),
            Self::Wide => i64::from_ne_bytes(field(record, 344)?),
        };
        let time = jiff::Timestamp::from_second(seconds).unwrap_or_default();
        Some(Record {
            process: i32::from_ne_bytes(field(record, PROCESS_AT)?),
            user: text(USER).filter(|user| !user.is_empty())?,
            login: Login { time, terminal: text(TERMINAL)?, host: text(HOST)? },
        })
    }
}

impl Record {
    pub fn process(&self) -> Option<i32> {
        (self.process > 0).then_some(self.process)
    }

    pub fn login_of(self, user: &str) -> Option<Login> {
        (self.user == user).then_some(self.login)
    }
}

#[cfg(test)]
pub mod tests {
    use std::mem::offset_of;

    use super::*;

    pub fn record(layout: Layout, kind: i16, process: i32, user: &str) -> Vec<u8> {
        let mut record = vec![0; layout.size()];
        let mut put = |at: usize, bytes: &[u8]| record[at..][..bytes.len()].copy_from_slice(bytes);
        put(offset_of!(libc::utmpx, ut_type), &kind.to_ne_bytes());
        put(offset_of!(libc::utmpx, ut_pid), &process.to_ne_bytes());
        put(offset_of!(libc::utmpx, ut_line), b"pts/1");
        put(offset_of!(libc::utmpx, ut_user), user.as_bytes());
        put(offset_of!(libc::utmpx, ut_host), b"far");
        match layout {
            Layout::Narrow => put(340, &3_000_000_000_u32.to_ne_bytes()),
            Layout::Wide => put(344, &3_000_000_000_i64.to_ne_bytes()),
        }
        record
    }

    #[test]
    fn this_c_library_has_one_of_the_layouts() {
        let own = (size_of::<libc::utmpx>(), offset_of!(libc::utmpx, ut_tv));
        assert!([(Layout::Narrow.size(), 340), (Layout::Wide.size(), 344)].contains(&own));
    }
}
