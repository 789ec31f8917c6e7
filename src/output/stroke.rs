//! A *stroke*: consecutive characters, gathered so that their row takes them in one copy.
//!
//! Cells past the stroke's end are ignored, so ASCII is always written sixteen cells at a time. In
//! a flood the text's length cannot be predicted, and a loop over it is slow.

use bytemuck::cast;
use wide::{u8x16, u16x8, u32x4};

use super::line::Write;
use super::pens::PenId;
use super::scanner::ascii_length;

/// How many characters of ASCII are taken at a time.
pub const WINDOW: usize = 16;

pub struct Stroke([Write; Self::CAPACITY + WINDOW]);

impl Default for Stroke {
    fn default() -> Self {
        Self([Write::default(); _])
    }
}

impl Stroke {
    pub const CAPACITY: usize = 256;

    #[inline(always)]
    fn window(&mut self, place: usize) -> &mut [Write] {
        // `place` is always below the capacity. The remainder only spares a bounds check.
        &mut self.0[place % Self::CAPACITY..][..WINDOW]
    }

    #[inline(always)]
    pub fn put_ascii(&mut self, place: usize, text: u8x16, PenId(pen): PenId) {
        let pairs = self.window(place).as_chunks_mut().0;
        let pen = u32x4::from_array([pen, pen, pen, pen]);
        put_eight(&mut pairs[..4], u16x8::from_u8x16_low(text), pen);
        put_eight(&mut pairs[4..], u16x8::from_u8x16_high(text), pen);
    }

    /// Adds whole windows of ASCII while they fit into `room`, and returns the rest of `bytes`. The
    /// step is fixed, so the processor can start on a window before the last one is checked.
    #[inline(always)]
    pub fn put_windows<'a>(
        &mut self,
        place: &mut usize,
        room: usize,
        mut bytes: &'a [u8],
        pen: PenId,
    ) -> &'a [u8] {
        while let Some((&text, rest)) = bytes.split_first_chunk::<WINDOW>()
            && *place + WINDOW <= room
            && ascii_length(text.into()) == WINDOW
        {
            self.put_ascii(*place, text.into(), pen);
            *place += WINDOW;
            bytes = rest;
        }
        bytes
    }

    #[inline(always)]
    pub fn put(&mut self, place: usize, c: char, is_wide: bool, pen: PenId) {
        self.window(place)[..2].copy_from_slice(&Write::halves(c, is_wide, pen));
    }

    /// The last character in the first `count` cells, passing over a right half.
    #[inline(always)]
    pub fn last_character(&mut self, count: usize) -> Option<&mut Write> {
        let last = count.checked_sub(1)?;
        let is_wide = self.0.get(last)?.is_right_half();
        self.0.get_mut(last - usize::from(is_wide))
    }

    #[inline(always)]
    pub fn cells(&self, count: usize) -> &[Write] {
        &self.0[..count]
    }
}

#[inline(always)]
fn put_eight(pairs: &mut [[Write; 2]], codes: u16x8, pen: u32x4) {
    let (low, high) = if cfg!(target_endian = "little") {
        (codes.interleave_low(u16x8::ZERO), codes.interleave_high(u16x8::ZERO))
    } else {
        (u16x8::ZERO.interleave_low(codes), u16x8::ZERO.interleave_high(codes))
    };
    let (low, high): (u32x4, u32x4) = (cast(low), cast(high));
    pairs[0] = cast(low.interleave_low(pen));
    pairs[1] = cast(low.interleave_high(pen));
    pairs[2] = cast(high.interleave_low(pen));
    pairs[3] = cast(high.interleave_high(pen));
}
