//! Finds the lines of a flood that will have scrolled away before anyone can look at them.
//!
//! They need not go through the virtual screen, provided that they hold nothing but text, line
//! ends, tabs and SGR. That is checked 64 bytes at a time, with one bit for each byte.

use memchr::{memchr_iter, memrchr_iter};
use wide::u8x16;

use super::scanner::run_length;

const ESC: u8 = 0x1b;
const BLOCK: usize = 64;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Survey {
    /// At least this many bytes hold nothing but text, line ends, tabs and SGR.
    pub plain: usize,
    /// This many are whole lines, followed by a line and then by enough to fill the screen.
    pub skippable: usize,
}

/// `wrap_at` is the width at which lines wrap, if they do.
pub fn survey(bytes: &[u8], rows: usize, wrap_at: Option<usize>) -> Survey {
    let plain = &bytes[..plain_length(bytes)];
    let mut line_ends = memrchr_iter(b'\n', plain);
    let (mut end, mut filled) = (line_ends.next().unwrap_or(0), 0);
    while filled < rows
        && let Some(start) = line_ends.next()
    {
        filled += least_rows(&plain[start + 1..end], wrap_at);
        end = start;
    }
    // The first line that is followed lands on a used row, so it must scroll away too.
    let skippable =
        line_ends.take(2).find(|&at| at > 0 && plain[at - 1] == b'\r').map_or(0, |at| at + 1);
    // A terminal may take a byte that is not UTF-8 for a control.
    let is_text = simdutf8::basic::from_utf8(&plain[..skippable]).is_ok();
    Survey { plain: plain.len(), skippable: if is_text { skippable } else { 0 } }
}

/// The fewest rows that a line takes, in whichever column it starts.
#[inline(always)]
fn least_rows(line: &[u8], wrap_at: Option<usize>) -> usize {
    match wrap_at {
        Some(cols) if line.len() > cols => run_length::<true>(line).div_ceil(cols).max(1),
        _ => 1,
    }
}

/// If `bytes` hold nothing but text, line ends, tabs and SGR, how many of them are whole tokens.
pub fn whole_if_plain(bytes: &[u8]) -> Option<usize> {
    let is_param = |byte: &&u8| (b'0'..=b';').contains(*byte);
    let params = bytes.iter().rev().take(BLOCK).take_while(is_param).count();
    let unfinished = match bytes[..bytes.len() - params] {
        [.., ESC, b'['] => params + 2,
        [.., ESC] if params == 0 => 1,
        _ => 0,
    };
    let whole = match simdutf8::compat::from_utf8(&bytes[..bytes.len() - unfinished]) {
        Ok(text) => text.len(),
        Err(error) => {
            error.error_len().is_none().then(|| error.valid_up_to()).filter(|_| unfinished == 0)?
        }
    };
    // The last block is filled up with text, which a sequence that is still open fails on.
    let (blocks, rest) = bytes[..whole].as_chunks::<BLOCK>();
    let mut last = [b' '; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    (plain_blocks(blocks.iter().chain([&last])) > blocks.len()).then_some(whole)
}

/// Whether plain output that starts in column `col` may reach past the last of `cols`.
pub fn may_wrap(plain: &[u8], col: u16, cols: u16) -> bool {
    let ends = memchr_iter(b'\r', plain).chain([plain.len()]);
    let (mut start, mut indent) = (0, usize::from(col));
    memchr::memchr(b'\t', plain).is_some()
        || ends.into_iter().any(|end| {
            let feed = usize::from(start < end && plain[start] == b'\n');
            let reach = std::mem::take(&mut indent) + end - start - feed;
            start = end + 1;
            reach > usize::from(cols)
        })
}

/// Where the SGR sequences start that decide the pen after `lines`: those from the last reset on.
pub fn deciding_sgr(lines: &[u8]) -> impl Iterator<Item = usize> {
    let is_reset = |&at: &usize| {
        [&b"\x1b[m"[..], b"\x1b[0m", b"\x1b[0;"].iter().any(|reset| lines[at..].starts_with(reset))
    };
    let from = memrchr_iter(ESC, lines).find(is_reset).unwrap_or(0);
    memchr_iter(ESC, &lines[from..]).map(move |at| from + at)
}

/// One bit for each byte of a block that lies from `first` to `last`.
#[inline(always)]
fn mask(block: &[u8; BLOCK], first: u8, last: u8) -> u64 {
    #[inline(always)]
    fn lane(bytes: [u8; 16], first: u8, last: u8) -> u64 {
        let offset = u8x16::from_array(bytes) - u8x16::splat(first);
        offset.min(u8x16::splat(last - first)).simd_eq(offset).to_bitmask().into()
    }
    let lanes = block.as_chunks().0;
    lane(lanes[0], first, last)
        | lane(lanes[1], first, last) << 16
        | lane(lanes[2], first, last) << 32
        | lane(lanes[3], first, last) << 48
}

fn plain_length(bytes: &[u8]) -> usize {
    plain_blocks(bytes.as_chunks().0.iter()) * BLOCK
}

/// How many blocks come before one with a control that is not a line end, a tab or part of an SGR.
fn plain_blocks<'a>(blocks: impl Iterator<Item = &'a [u8; BLOCK]>) -> usize {
    // What the block before leaves open: its last two escapes, and a run of parameters.
    let (mut earlier_escapes, mut in_params, mut count) = (0u64, false, 0);
    for block in blocks {
        let controls =
            mask(block, 0, 0x1f) & !(mask(block, b'\t', b'\n') | mask(block, b'\r', b'\r'));
        if controls != 0 || earlier_escapes >> 62 != 0 || in_params {
            let (escapes, params) = (mask(block, ESC, ESC), mask(block, b'0', b';'));
            let (brackets, starts) =
                (escapes << 1 | earlier_escapes >> 63, escapes << 2 | earlier_escapes >> 62);
            // Adding a bit at the start of a run of ones carries it to just past the run's end.
            let (sum, carried) = params.overflowing_add(starts | u64::from(in_params));
            let strays =
                (brackets & !mask(block, b'[', b'[')) | (sum & !params & !mask(block, b'm', b'm'));
            if controls != escapes || strays != 0 {
                break;
            }
            earlier_escapes = escapes;
            in_params = carried;
        }
        count += 1;
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn anything_but_sgr_ends_the_plain_part_wherever_it_stands() {
        let long = format!("\x1b[{}m", "1;".repeat(70));
        let plain = ["\x1b[m", "\x1b[38:5:1;4m", "\r\n\t漢", &long];
        let other = [
            "\x1b[2J",
            "\x1b[?1m",
            "\x1b7",
            "\x1b[1\nm",
            "\x1b[1 m",
            "\x08",
            "\x1b\x1b[m",
            "\x1b]0m",
        ];
        for (sequence, is_plain) in
            plain.map(|text| (text, true)).into_iter().chain(other.map(|text| (text, false)))
        {
            for at in 0..2 * BLOCK {
                let text = format!(
                    "{}{sequence}{}",
                    "m".repeat(at),
                    "m".repeat(6 * BLOCK - at - sequence.len())
                );
                let len = plain_length(text.as_bytes());
                assert!(
                    if is_plain { len == text.len() } else { len < at + sequence.len() },
                    "{sequence:?} at {at}"
                );
            }
        }
    }

    #[test]
    fn an_unfinished_token_is_left_for_later() {
        let cases: [(&[u8], _); 7] = [
            (b"a\x1b[1mb", Some(6)),
            (b"a\x1b[1;", Some(1)),
            (b"a\x1b", Some(1)),
            (b"a\xe6\xbc", Some(1)),
            (b"a\xff", None),
            (b"a\x1b7", None),
            (b"a\x1b[?", None),
        ];
        assert_eq!(cases.map(|case| whole_if_plain(case.0)), cases.map(|case| case.1));
    }

    #[test]
    fn the_lines_that_stay_on_the_screen_are_kept() {
        let text = "012345\r\n".repeat(16);
        let survey = |rows, wrap_at| survey(text.as_bytes(), rows, wrap_at);
        assert_eq!(survey(4, None), Survey { plain: 128, skippable: 11 * 8 });
        assert_eq!(survey(15, None).skippable, 0);
        assert_eq!([6, 5, 2].map(|cols| survey(4, Some(cols)).skippable / 8), [11, 13, 13]);
    }
}
