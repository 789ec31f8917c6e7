//! Finds a reference in one reftable. The format is in git's Documentation/technical/reftable.txt.
//!
//! A table's references are sorted, and few sort before `HEAD` or a branch, so they are read from
//! the start, without the table's index.

use std::io::Read;

/// No more of a table is read.
const READ_LIMIT: u64 = 1024 * 1024;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// The name of another reference.
    Symbolic(String),
    /// An object's hash, in hexadecimal.
    Hash(String),
}

/// What a table says of a reference.
#[derive(Debug, PartialEq, Eq)]
pub enum Record {
    Set(Target),
    /// A deletion hides what older tables say.
    Deleted,
}

impl From<Record> for Option<Target> {
    fn from(record: Record) -> Self {
        if let Record::Set(target) = record { Some(target) } else { None }
    }
}

pub fn find(table: impl Read, wanted: &str) -> Option<Record> {
    let mut table = table.take(READ_LIMIT);
    // After the version come the block size and two counters. Version 2 then names its hash.
    let [b'R', b'E', b'F', b'T', version, high, middle, low, ..] = read::<24>(&mut table)? else {
        return None;
    };
    let (mut header_len, hash_len) = match version {
        1 => (24, 20),
        2 => (28, if &read(&mut table)? == b"s256" { 32 } else { 20 }),
        _ => return None,
    };
    let block_size = length([high, middle, low]);
    loop {
        let [b'r', high, middle, low] = read(&mut table)? else { return None };
        // The first block's length includes the table's header. Blocks are padded to their size.
        let (len, skipped) = (length([high, middle, low]), std::mem::take(&mut header_len) + 4);
        let mut block = Vec::new();
        let padded = len.max(block_size).checked_sub(skipped)?;
        table.by_ref().take(padded as u64).read_to_end(&mut block).ok()?;
        // A block ends with three bytes for each restart point, and their count.
        let (rest, count) = block.get(..len.checked_sub(skipped)?)?.split_last_chunk()?;
        let end = rest.len().checked_sub(3 * usize::from(u16::from_be_bytes(*count)))?;
        let (mut records, mut name) = (&rest[..end], Vec::new());
        while !records.is_empty() {
            let record = take_record(&mut records, &mut name, hash_len)?;
            if name.as_slice() >= wanted.as_bytes() {
                return (name == wanted.as_bytes()).then_some(record);
            }
        }
    }
}

fn read<const N: usize>(table: &mut impl Read) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    table.read_exact(&mut bytes).ok().map(|()| bytes)
}

fn length([high, middle, low]: [u8; 3]) -> usize {
    u32::from_be_bytes([0, high, middle, low]) as usize
}

/// Reads a `ref_record`. `name` comes in as the previous record's, and leaves as this one's.
fn take_record(rest: &mut &[u8], name: &mut Vec<u8>, hash_len: usize) -> Option<Record> {
    name.truncate(number(rest)?);
    let length_and_kind = number(rest)?;
    name.extend(rest.split_off(..length_and_kind >> 3)?);
    let _update_index = number(rest)?;
    match length_and_kind & 7 {
        0 => Some(Record::Deleted),
        // A tag's own hash is followed by that of its commit.
        hashes @ 1..=2 => {
            let hash = &rest.split_off(..hashes * hash_len)?[..hash_len];
            Some(Record::Set(Target::Hash(super::hexadecimal(hash))))
        }
        3 => {
            let len = number(rest)?;
            let target = String::from_utf8_lossy(rest.split_off(..len)?);
            Some(Record::Set(Target::Symbolic(target.into())))
        }
        _ => None,
    }
}

/// Reads a varint: seven bits from each byte, up to one whose top bit is clear. Each further byte
/// also adds one to what came before it.
fn number(bytes: &mut &[u8]) -> Option<usize> {
    let mut value = 0_usize;
    loop {
        let byte = *bytes.split_off_first()?;
        value = value.checked_add(usize::from(byte & 0x7f))?;
        if byte < 0x80 {
            return Some(value);
        }
        value = value.checked_add(1)?.checked_mul(0x80)?;
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn table(version: &[u8], hash: &[u8], records: &[u8]) -> Vec<u8> {
        let mut table = [b"REFT", version, b"\0\x10\0", &[0; 16], hash].concat();
        let restarts = [0, 0, table.len() as u8 + 4, 0, 1];
        let len = (table.len() + 4 + records.len() + restarts.len()) as u16;
        table.extend([b"r\0", &len.to_be_bytes(), records, &restarts].concat());
        table
    }

    fn head(table: &[u8]) -> Option<Target> {
        find(table, "HEAD")?.into()
    }

    #[test]
    fn head_is_found_among_other_references_with_either_hash() {
        let long = "x".repeat(200);
        let earlier = [b"\0\x51AUTO_MERGE\0", &[7; 20][..], b"\0\x18HAT\0"].concat();
        let records = [&earlier, &b"\x01\x1bEAD\0\x80\x48"[..], long.as_bytes()].concat();
        assert_eq!(head(&table(b"\x01", b"", &records)), Some(Target::Symbolic(long)));
        assert_eq!(head(&table(b"\x01", b"", &earlier)), None);
        assert_eq!(find(&table(b"\x01", b"", &earlier)[..], "HAT"), Some(Record::Deleted));
        let detached = [b"\0\x21HEAD\0", &[0xab; 32][..]].concat();
        assert_eq!(head(&table(b"\x02", b"s256", &detached)), Some(Target::Hash("ab".repeat(32))));
    }

    #[test]
    fn a_damaged_table_does_no_harm() {
        let whole = table(b"\x01", b"", b"\0\x23HEAD\0\x04main");
        assert_eq!(head(&whole), Some(Target::Symbolic("main".into())));
        for at in 0..whole.len() {
            assert_eq!(head(&whole[..at]), None);
            assert_eq!(head(&[&whole[..at.min(33)], &[0xff; 64]].concat()), None);
        }
    }
}
