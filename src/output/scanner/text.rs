//! Finding where a run of text ends.

use super::Token;

/// Text is validated in runs of this length at most, which keeps invalid input linear.
const MAX_RUN: usize = 512;

/// The printable ASCII at the start of `bytes`.
#[inline(always)]
pub fn ascii(bytes: &[u8]) -> &[u8] {
    &bytes[..run_length::<true>(bytes)]
}

/// The text at the start of `bytes` and its length, or none if that is part of a character.
#[inline(always)]
pub fn text(bytes: &[u8]) -> Option<(Token<'_>, usize)> {
    let ascii = run_length::<true>(bytes);
    if ascii > 0 {
        return Some((Token::Ascii(&bytes[..ascii]), ascii));
    }
    let run = &bytes[..run_length::<false>(&bytes[..bytes.len().min(MAX_RUN)])];
    match simdutf8::compat::from_utf8(run) {
        Ok(text) => Some((Token::Unicode(text), run.len())),
        Err(error) if error.valid_up_to() > 0 => {
            let text = simdutf8::basic::from_utf8(&run[..error.valid_up_to()]).unwrap_or_default();
            Some((Token::Unicode(text), error.valid_up_to()))
        }
        Err(error) => match error.error_len() {
            None if run.len() == bytes.len() => None,
            len => Some((Token::Invalid, len.unwrap_or(run.len()))),
        },
    }
}

/// How many bytes come before the first C0 control or DEL, or with `ASCII` before the first byte that
/// is not printable ASCII. It looks at eight at a time.
#[inline(always)]
pub fn run_length<const ASCII: bool>(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let mut stops = word.wrapping_sub(ONES * 0x20) & !word;
        if ASCII {
            stops |= word | word.wrapping_add(ONES);
        } else {
            stops |= (word ^ (ONES * 0x7f)).wrapping_sub(ONES) & !word;
        }
        // A carry can only disturb bytes after the first stop.
        stops &= ONES * 0x80;
        if stops != 0 {
            return index * 8 + stops.trailing_zeros() as usize / 8;
        }
    }
    let goes_on = |byte: &&u8| matches!(**byte, 0x20..0x7f) || (!ASCII && **byte >= 0x80);
    words.len() * 8 + rest.iter().take_while(goes_on).count()
}
