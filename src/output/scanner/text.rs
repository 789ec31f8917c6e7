//! Finding where a run of text ends.

use wide::u8x16;

use super::{DEL, Token};

/// Text is validated in runs of this length at most, which keeps invalid input linear.
const MAX_RUN: usize = 512;

/// How much printable ASCII `window` starts with.
#[inline(always)]
pub fn ascii_length(window: u8x16) -> usize {
    (stops::<true>(window) | 1 << 16).trailing_zeros() as usize
}

/// One bit for each C0 control or DEL, and with `ASCII` for each byte beyond that too.
#[inline(always)]
fn stops<const ASCII: bool>(window: u8x16) -> u32 {
    let controls =
        window.min(u8x16::splat(0x1f)).simd_eq(window) | window.simd_eq(u8x16::splat(DEL));
    // The mask is made of each byte's top bit, which is set beyond ASCII.
    if ASCII { controls | window } else { controls }.to_bitmask()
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
        let stops = stops::<ASCII>(u8x16::from_array(*chunk));
        if stops != 0 {
            return bytes.len() - rest.len() + stops.trailing_zeros() as usize;
        }
        rest = after;
    }
    let goes_on = |byte: &&u8| matches!(**byte, 0x20..DEL) || (!ASCII && **byte > DEL);
    bytes.len() - rest.len() + rest.iter().take_while(goes_on).count()
}
