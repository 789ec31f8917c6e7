//! Finds HEAD in one table of git's reftable format.
//!
//! A table's references are sorted, and only a few names sort before `HEAD`, so the start of its
//! first block is all that is read.

/// What `table` says of HEAD, worded as a `HEAD` file would have it.
pub fn head(table: &[u8]) -> Option<String> {
    let mut rest = table.strip_prefix(b"REFT")?;
    // After the version come the block size and two counters. Version 2 then names its hash.
    let hash_len = match rest.split_off(..20)?[0] {
        1 => 20,
        2 if rest.split_off(..4)? == b"s256" => 32,
        2 => 20,
        _ => return None,
    };
    let [b'r', high, middle, low] = *rest.split_off(..4)? else { return None };
    let block_len = usize::try_from(u32::from_be_bytes([0, high, middle, low])).ok()?;
    rest = &rest[..block_len.checked_sub(table.len() - rest.len())?.min(rest.len())];

    let mut name = Vec::new();
    while name.as_slice() < b"HEAD".as_slice() {
        name.truncate(number(&mut rest)?);
        let length_and_kind = number(&mut rest)?;
        name.extend(rest.split_off(..length_and_kind >> 3)?);
        let _update_index = number(&mut rest)?;
        let value = match length_and_kind & 7 {
            hashes @ 0..=2 => {
                let bytes = rest.split_off(..hashes * hash_len)?;
                bytes.iter().map(|byte| format!("{byte:02x}")).collect()
            }
            3 => {
                let len = number(&mut rest)?;
                format!("ref: {}", String::from_utf8_lossy(rest.split_off(..len)?))
            }
            _ => return None,
        };
        if name == b"HEAD" {
            return Some(value);
        }
    }
    None
}

/// Takes seven bits from each byte, up to one whose top bit is clear. Each further byte also adds
/// one to what came before it.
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

    #[test]
    fn head_is_found_among_other_references_with_either_hash() {
        let long = "x".repeat(200);
        let earlier = [b"\0\x51AUTO_MERGE\0", &[7; 20][..], b"\0\x18HAT\0"].concat();
        let records = [&earlier, &b"\x01\x1bEAD\0\x80\x48"[..], long.as_bytes()].concat();
        assert_eq!(head(&table(b"\x01", b"", &records)), Some(format!("ref: {long}")));
        assert_eq!(head(&table(b"\x01", b"", &earlier)), None);
        let detached = [b"\0\x21HEAD\0", &[0xab; 32][..]].concat();
        assert_eq!(head(&table(b"\x02", b"s256", &detached)), Some("ab".repeat(32)));
    }

    #[test]
    fn a_damaged_table_does_no_harm() {
        let whole = table(b"\x01", b"", b"\0\x23HEAD\0\x04main");
        for at in 0..whole.len() {
            let expected = (at >= whole.len() - 5).then(|| "ref: main".to_owned());
            assert_eq!(head(&whole[..at]), expected);
            assert_eq!(head(&[&whole[..at.min(33)], &[0xff; 64]].concat()), None);
        }
    }
}
