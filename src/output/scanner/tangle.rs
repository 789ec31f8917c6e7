//! *Tangles*: escape sequences that are cut off, or have stray bytes in them.
//!
//! Terminals obey a control inside a sequence at once, and forget a sequence that another cuts off.
//! What is left is the *plain* form, which is what ripbar follows.

use super::{CAN, DEL, ESC, MAX_HELD, SUB, StringKind, Syntax};

/// Where a tangle ends, counted from its start.
pub enum Tangle {
    Ends(usize),
    /// The tangle's last byte starts a string.
    Opens(usize, StringKind),
    TooLong(usize),
}

/// Reads the tangle that starts `bytes`, and writes its `plain` form. `None` if it is unfinished.
pub fn untangle(bytes: &[u8], syntax: Syntax, plain: &mut Vec<u8>) -> Option<Tangle> {
    let mut sequence = vec![ESC];
    plain.clear();
    for (at, &byte) in bytes.iter().enumerate().skip(1) {
        if at > MAX_HELD {
            return Some(Tangle::TooLong(at));
        }
        let is_swallowed = byte == ESC || (byte < b' ' && sequence.len() == 1);
        match byte {
            CAN | SUB => return Some(Tangle::Ends(at + 1)),
            _ if is_swallowed && syntax.swallows_stray_escape => return Some(Tangle::Ends(at + 1)),
            ESC => sequence.truncate(1),
            0..b' ' => plain.push(byte),
            0x80.. if syntax.stray_character_ends_sequence => {
                return Some(Tangle::Ends(at + character_length(&bytes[at..])?));
            }
            DEL.. => {}
            _ => {
                sequence.push(byte);
                let string = syntax.string_kind(byte).filter(|_| sequence.len() == 2);
                let is_last = match sequence[1..] {
                    [b'['] => false,
                    [b'[', ..] => byte >= b'@',
                    _ => byte >= b'0',
                };
                if is_last {
                    plain.append(&mut sequence);
                    let end = at + 1;
                    return Some(string.map_or(Tangle::Ends(end), |kind| Tangle::Opens(end, kind)));
                }
            }
        }
    }
    None
}

/// The length of the character or invalid UTF-8 that starts `bytes`. `None` if it is unfinished.
fn character_length(bytes: &[u8]) -> Option<usize> {
    let start = &bytes[..bytes.len().min(4)];
    match start.utf8_chunks().next()?.valid().chars().next() {
        Some(c) => Some(c.len_utf8()),
        None => str::from_utf8(start).err()?.error_len(),
    }
}
