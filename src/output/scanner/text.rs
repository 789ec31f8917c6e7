//! Finding where a run of text ends, and decoding its characters.

use wide::u8x16;

use super::{DEL, Token};

/// Text is validated in runs of at most this length, so that invalid input takes linear time.
const MAX_RUN: usize = 512;

/// How much printable ASCII `window` starts with.
#[inline(always)]
pub fn ascii_length(window: u8x16) -> usize {
    (stops::<true>(window) | 1 << 16).trailing_zeros() as usize
}

/// A bit for each byte that ends a run of text: a C0 control, DEL, or with `ASCII` any from 0x80.
#[inline(always)]
fn stops<const ASCII: bool>(window: u8x16) -> u32 {
    let controls =
        window.min(u8x16::splat(0x1f)).simd_eq(window) | window.simd_eq(u8x16::splat(DEL));
    // The mask is made of each byte's top bit, which is set beyond ASCII.
    if ASCII { controls | window } else { controls }.to_bitmask()
}

/// The text token that starts `bytes` and its length, or `None` for an unfinished character.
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

/// The character beyond ASCII that starts `bytes`, and its length, if it is valid UTF-8.
#[inline(always)]
pub fn decode(bytes: [u8; 4]) -> Option<(char, usize)> {
    let word = u32::from_le_bytes(bytes);
    let tail = |index: u32| word >> (8 * index) & 0x3f;
    let checked = |code, least, len| Some((char::from_u32(code).filter(|_| code >= least)?, len));
    if word & 0xc0_c0f0 == 0x80_80e0 {
        checked((word & 0xf) << 12 | tail(1) << 6 | tail(2), 0x800, 3)
    } else if word & 0xc0e0 == 0x80c0 {
        checked((word & 0x1f) << 6 | tail(1), 0x80, 2)
    } else if word & 0xc0c0_c0f8 == 0x8080_80f0 {
        checked((word & 7) << 18 | tail(1) << 12 | tail(2) << 6 | tail(3), 0x1_0000, 4)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn what_is_not_utf8_is_not_decoded() {
        seeded(
            20_000,
            (0x80..=0xffu8, prop::array::uniform3(0x70..0xd0u8)),
            |(lead, [a, b, c])| {
                let bytes = [lead, a, b, c];
                let first =
                    bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
                prop_assert_eq!(decode(bytes).map(|(c, _)| c), first);
                Ok(())
            },
        );
    }
}
