//! Finding where a run of text ends.

use wide::u8x16;

use super::{DEL, Token};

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

/// How many bytes come before the first C0 control or DEL, or with `ASCII` before the first byte
/// that is not printable ASCII. It looks at sixteen at a time.
#[inline(always)]
pub fn run_length<const ASCII: bool>(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let Some((chunk, after)) = rest.split_first_chunk() {
        let (chunk, del) = (u8x16::from_array(*chunk), u8x16::splat(DEL));
        let controls = chunk.min(u8x16::splat(0x1f)).simd_eq(chunk) | chunk.simd_eq(del);
        // The mask is made of each byte's top bit, which is set beyond ASCII.
        let stops = if ASCII { controls | chunk } else { controls }.to_bitmask();
        if stops != 0 {
            return bytes.len() - rest.len() + stops.trailing_zeros() as usize;
        }
        rest = after;
    }
    let goes_on = |byte: &&u8| matches!(**byte, 0x20..DEL) || (!ASCII && **byte > DEL);
    bytes.len() - rest.len() + rest.iter().take_while(goes_on).count()
}
