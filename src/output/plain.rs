//! Finds the lines of a flood that will have scrolled away before anyone can look at them.
//!
//! They need not go through the virtual screen, provided that they are *plain*: nothing but text,
//! line ends, tabs, SGR and links. That is checked 64 bytes at a time, with one bit for each byte.

use memchr::{memchr_iter, memrchr, memrchr_iter};
use unicode_width::UnicodeWidthChar;
use wide::u8x16;

use super::scanner::{MAX_HELD, decode, run_length, whole_osc_body};

const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
const BLOCK: usize = 64;
const LINK_START: &[u8] = b"\x1b]8;";

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Survey {
    /// At least this many bytes are plain.
    pub plain: usize,
    /// This many bytes are whole lines that can be skipped: one more line and a screenful follow.
    pub skippable: usize,
    pub has_sgr: bool,
    pub has_links: bool,
}

/// Finds how much of `bytes` is plain, and how much of that will scroll off a screen of `rows`.
/// `wrap_at` is the width at which lines wrap, or `None` with autowrap off.
pub fn survey(bytes: &[u8], rows: usize, wrap_at: Option<usize>) -> Survey {
    let mut check = Check::default();
    let plain = &bytes[..check.count(bytes.as_chunks().0) * BLOCK];
    let mut line_ends = memrchr_iter(b'\n', plain);
    let (mut end, mut filled) = (line_ends.next().unwrap_or(0), 0);
    while filled < rows
        && let Some(start) = line_ends.next()
    {
        filled += least_rows(&plain[start + 1..end], wrap_at, rows - filled);
        end = start;
    }
    // The first line after the skipped ones lands on a row with old text, so it must scroll away
    // too. Skipping ends at a CR LF, where the column is known.
    let skippable =
        line_ends.take(2).find(|&at| at > 0 && plain[at - 1] == b'\r').map_or(0, |at| at + 1);
    // A terminal may take a byte that is not UTF-8 for a control.
    let is_text = simdutf8::basic::from_utf8(&plain[..skippable]).is_ok();
    let skippable = if is_text { skippable } else { 0 };
    Survey { plain: plain.len(), skippable, has_sgr: check.has_sgr, has_links: check.has_links }
}

/// The fewest rows that a line takes, in whichever column it starts, counted up to `enough`.
#[inline(always)]
fn least_rows(line: &[u8], wrap_at: Option<usize>, enough: usize) -> usize {
    match wrap_at {
        Some(cols) if line.len() > cols => least_cells(line, enough * cols).div_ceil(cols).max(1),
        _ => 1,
    }
}

/// Counts, up to `enough`, the characters of a plain line that take a column before anything moves
/// the cursor. A wide one counts once, since some terminals give it only the last column.
#[inline(never)]
fn least_cells(mut line: &[u8], enough: usize) -> usize {
    let mut cells = 0;
    while cells < enough {
        let (len, more) = match *line {
            [b' '..=b'~', ..] => {
                let len = run_length::<true>(line);
                (len, len)
            }
            [ESC, b'[', ..] if let Some(last) = line.iter().position(|&byte| byte == b'm') => {
                (last + 1, 0)
            }
            [ESC, b']', ref body @ ..] if let Some((_, len)) = whole_osc_body(body) => (2 + len, 0),
            [a, b, c, d, ..] if let Some((c, len)) = decode([a, b, c, d]) => {
                (len, c.width().unwrap_or(0).min(1))
            }
            _ => break,
        };
        cells += more;
        line = &line[len..];
    }
    cells
}

/// If `bytes` are plain, returns their length without any unfinished token at the end.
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
    let whole = match unfinished_link(&bytes[..whole]) {
        // The scanner must see an unfinished link, since a string is held only for a limited time.
        Some(0) => return None,
        start => start.unwrap_or(whole),
    };
    // The last block is padded with spaces, so a sequence that is still open fails the check.
    let (blocks, rest) = bytes[..whole].as_chunks::<BLOCK>();
    let mut last = [b' '; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    let mut check = Check::default();
    let is_plain = check.count(blocks) == blocks.len() && check.count(&[last]) == 1;
    (is_plain && check.link_blocks == 0).then_some(whole)
}

/// The start of an unfinished OSC 8 at the end of `bytes`, if it is short enough to be held.
fn unfinished_link(bytes: &[u8]) -> Option<usize> {
    let start = memrchr(ESC, bytes)?;
    let link = &bytes[start..];
    let is_link = link.iter().zip(LINK_START).all(|(byte, expected)| byte == expected);
    let is_open = || run_length::<false>(&link[1..]) == link.len() - 1;
    (is_link && link.len() < MAX_HELD && is_open()).then_some(start)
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

/// The offsets of the SGRs that decide the pen after `lines`: those from the last reset on.
pub fn deciding_sgr(lines: &[u8]) -> impl Iterator<Item = usize> {
    let is_reset =
        |&at: &usize| matches!(lines[at + 1..], [b'[', b'm', ..] | [b'[', b'0', b'm' | b';', ..]);
    let from = memrchr_iter(ESC, lines).find(is_reset).unwrap_or(0);
    let escapes = memchr_iter(ESC, &lines[from..]).map(move |at| from + at);
    escapes.filter(|&at| lines.get(at + 1) == Some(&b'['))
}

/// What follows `8;` in the last sequence of `lines` that opens or closes a link.
pub fn last_link(lines: &[u8]) -> Option<&[u8]> {
    let start = memrchr_iter(ESC, lines).find(|&at| lines[at..].starts_with(LINK_START))?;
    Some(whole_osc_body(&lines[start + LINK_START.len()..])?.0)
}

/// A bit for each byte of `block`, set where its value lies in `first..=last`.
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

/// Shifts the mask `own` on by `bytes` positions, carrying bits in from the `earlier` block's mask.
#[inline(always)]
fn after(own: u64, earlier: u64, bytes: u32) -> u64 {
    own << bytes | earlier >> (u64::BITS - bytes)
}

/// Marks the byte after each run of `ones` that holds one of `starts`, and returns whether such a
/// run goes on into the next block. Adding a bit within a run of ones carries to just past its end.
#[inline(always)]
fn run_ends(ones: u64, starts: u64) -> (u64, bool) {
    let (sum, goes_on) = ones.overflowing_add(starts);
    (sum & !ones, goes_on)
}

/// The state that the check for plain output carries from one block to the next.
#[derive(Default)]
struct Check {
    /// Masks of the last block: escapes, the `[` and `]` after them, and an escape ending a link.
    escapes: u64,
    csi_openers: u64,
    link_openers: u64,
    link_enders: u64,
    in_params: bool,
    /// How many blocks have ended inside the link that is open.
    link_blocks: usize,
    /// A sequence is unfinished, so the next block needs checking even if it has no escape.
    is_open: bool,
    has_sgr: bool,
    has_links: bool,
}

impl Check {
    /// Counts the leading blocks whose controls are all line ends, tabs, or part of an SGR or a
    /// link.
    #[inline(never)]
    fn count(&mut self, blocks: &[[u8; BLOCK]]) -> usize {
        for (index, block) in blocks.iter().enumerate() {
            let controls = mask(block, 0, 0x1f);
            let rare = controls & !(mask(block, b'\t', b'\n') | mask(block, b'\r', b'\r'));
            if (rare != 0 || self.is_open) && !self.follow_sequences(block, controls, rare) {
                return index;
            }
        }
        blocks.len()
    }

    /// Whether all `rare` controls, which are neither line ends nor tabs, belong to SGRs or links.
    #[inline(always)]
    fn follow_sequences(&mut self, block: &[u8; BLOCK], controls: u64, rare: u64) -> bool {
        let escapes = mask(block, ESC, ESC);
        let openers = after(escapes, self.escapes, 1);
        let csi_openers = openers & mask(block, b'[', b'[');
        let starts = after(csi_openers, self.csi_openers, 1) | u64::from(self.in_params);
        let (lasts, in_params) = run_ends(mask(block, b'0', b';'), starts);
        let (others, strays) = (openers & !csi_openers, rare & !escapes);
        let has_only_sgr = others | strays | self.link_enders == 0 && self.link_blocks == 0;
        let is_plain = lasts & !mask(block, b'm', b'm') == 0
            && (has_only_sgr || self.follow_links(block, controls, escapes, others, strays));
        (self.escapes, self.csi_openers, self.in_params) = (escapes, csi_openers, in_params);
        self.has_sgr |= csi_openers != 0;
        self.is_open = (escapes | csi_openers) >> 63 != 0 || in_params || self.link_blocks > 0;
        is_plain
    }

    /// Whether links account for all `others`, the bytes after an escape that open no CSI, and for
    /// all `strays`, the rare controls other than escapes.
    #[inline(always)]
    fn follow_links(
        &mut self,
        block: &[u8; BLOCK],
        controls: u64,
        escapes: u64,
        others: u64,
        strays: u64,
    ) -> bool {
        let openers = others & mask(block, b']', b']');
        let misspelt = after(openers, self.link_openers, 1) & !mask(block, b'8', b'8')
            | after(openers, self.link_openers, 2) & !mask(block, b';', b';');
        let (ends, goes_on) = run_ends(!controls, openers | u64::from(self.link_blocks > 0));
        let closers = after(ends & escapes, self.link_enders, 1);
        let is_plain = misspelt == 0
            && others == openers | closers
            && closers & !mask(block, b'\\', b'\\') == 0
            && ends & !escapes == strays
            && strays & !mask(block, BEL, BEL) == 0;
        let earlier_blocks = if openers == 0 { self.link_blocks } else { 0 };
        self.link_blocks = if goes_on { earlier_blocks + 1 } else { 0 };
        (self.link_openers, self.link_enders) = (openers, ends & escapes & 1 << 63);
        self.has_links = true;
        is_plain && self.link_blocks < MAX_HELD / BLOCK - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn anything_but_sgr_and_links_ends_the_plain_part_wherever_it_stands() {
        let long = format!("\x1b[{}m", "1;".repeat(70));
        let long_link = format!("\x1b]8;;{}\x1b\\", "[a]".repeat(45));
        let plain = [
            "\x1b[m",
            "\x1b[38:5:1;4m",
            "\r\n\t漢",
            "\x1b]8;\x07",
            "\x1b]8;id=1;é\x1b\\\x1b[1ma\x1b]8;;\x07\r\n",
            &long,
            &long_link,
        ];
        let other = [
            "\x1b[2J",
            "\x1b[?1m",
            "\x1b7",
            "\x1b[1\nm",
            "\x1b[1 m",
            "\x08",
            "\x07",
            "\x1b\\",
            "\x1b\x1b[m",
            "\x1b]0m",
            "\x1b]8\x07",
            "\x1b]88;\x07",
            "\x1b]8;;a\n",
            "\x1b]8;;a\x18",
            "\x1b]8;;a\x1b[",
            "\x1b]8;;a\x1b]",
            "\x1b]8;;a\x1bm",
            "\x1b]8;;\x07\x07",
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
                let len = survey(text.as_bytes(), 1, None).plain;
                assert!(
                    if is_plain { len == text.len() } else { len < at + sequence.len() },
                    "{sequence:?} at {at}"
                );
            }
        }
    }

    #[test]
    fn an_unfinished_token_is_left_for_later() {
        let cases: [(&[u8], _); 13] = [
            (b"a\x1b[1mb", Some(6)),
            (b"a\x1b[1;", Some(1)),
            (b"a\x1b", Some(1)),
            (b"a\xe6\xbc", Some(1)),
            (b"a\xff", None),
            (b"a\x1b7", None),
            (b"a\x1b[?", None),
            (b"a\x1b]", Some(1)),
            (b"a\x1b]8;;b", Some(1)),
            (b"a\x1b]8;;b\x1b", Some(1)),
            (b"a\x1b]8;;b\x07", Some(8)),
            (b"a\x1b]2;b", None),
            (b"\x1b]8;;b", None),
        ];
        assert_eq!(cases.map(|case| whole_if_plain(case.0)), cases.map(|case| case.1));
    }

    #[test]
    fn a_link_that_is_too_long_to_hold_is_not_plain() {
        for (at, end) in (0..BLOCK).flat_map(|at| [(at, "\x07"), (at, "")]) {
            let text = format!("{}\x1b]8;{}{end}", "a".repeat(at), ";".repeat(MAX_HELD - 1));
            assert_eq!(whole_if_plain(text.as_bytes()), None);
        }
    }

    #[test]
    fn only_what_surely_takes_a_column_is_counted() {
        let line = "a\x1b[1mя\u{301}漢\x1b]8;;mm\x07bc\u{200d}\x1b]8;;\x1b\\d\rnot this";
        assert_eq!([99, 2].map(|enough| least_cells(line.as_bytes(), enough)), [6, 2]);
    }

    #[test]
    fn the_lines_that_stay_on_the_screen_are_kept() {
        let text = "012345\r\n".repeat(16);
        let survey = |rows, wrap_at| survey(text.as_bytes(), rows, wrap_at);
        assert_eq!(survey(4, None), Survey { plain: 128, skippable: 11 * 8, ..Survey::default() });
        assert_eq!(survey(15, None).skippable, 0);
        assert_eq!([6, 5, 2].map(|cols| survey(4, Some(cols)).skippable / 8), [11, 13, 13]);
    }
}
