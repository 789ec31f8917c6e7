//! Parses a control sequence: CSI, parameters, intermediates and a final byte (ECMA-48, 5.4).

const MAX_PARAMS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Csi {
    /// The private marker, such as `?`, or 0.
    pub marker: u8,
    /// The intermediate byte, or 0. It is 0xff if there are several or a byte is out of order, so
    /// that the sequence matches no operation.
    pub intermediate: u8,
    pub last: u8,
    /// There were more than `MAX_PARAMS` parameters, where terminals differ. The rest are lost.
    pub overflows: bool,
    len: usize,
    /// Bit n is set where a colon stands before parameter n.
    colons: u64,
    /// The extra slot absorbs the parameters beyond `MAX_PARAMS`.
    params: [u16; MAX_PARAMS + 1],
}

impl Default for Csi {
    fn default() -> Self {
        let params = [0; MAX_PARAMS + 1];
        Self { marker: 0, intermediate: 0, last: 0, overflows: false, len: 0, colons: 0, params }
    }
}

pub(super) enum Parsed {
    /// The sequence ends before this index.
    Complete(usize),
    /// A control, DEL or a byte beyond ASCII came before the final byte.
    Interrupted,
    Incomplete,
}

impl Csi {
    /// Parses the sequence whose parameters start at `at`.
    #[inline(always)]
    pub(super) fn parse(&mut self, bytes: &[u8], at: usize) -> Parsed {
        match self.parse_numbers(bytes, at) {
            Some(end) => Parsed::Complete(end),
            None => self.parse_bytes(bytes, at),
        }
    }

    /// The fast case of `parse`, for short numbers and semicolons only. Returns the sequence's end.
    #[inline(always)]
    fn parse_numbers(&mut self, bytes: &[u8], mut at: usize) -> Option<usize> {
        for index in 0..MAX_PARAMS {
            let (value, after, len) = short_number(bytes.get(at..)?)?;
            self.params[index] = value;
            at += len;
            match after {
                b';' => {}
                last @ 0x40..0x7f => {
                    *self = Self {
                        marker: 0,
                        intermediate: 0,
                        last,
                        overflows: false,
                        len: index + 1,
                        colons: 0,
                        ..*self
                    };
                    return Some(at);
                }
                _ => break,
            }
        }
        None
    }

    #[inline(never)]
    fn parse_bytes(&mut self, bytes: &[u8], mut at: usize) -> Parsed {
        let first = at;
        let (mut len, mut value) = (0, 0u32);
        self.marker = 0;
        self.intermediate = 0;
        self.colons = 0;
        while let Some(&byte) = bytes.get(at) {
            at += 1;
            let digit = byte.wrapping_sub(b'0');
            if digit < 10 {
                value = (value * 10 + u32::from(digit)).min(u16::MAX.into());
                continue;
            }
            if (0x40..0x7f).contains(&byte) {
                self.params[len.min(MAX_PARAMS)] = value as u16;
                self.last = byte;
                self.len = MAX_PARAMS.min(len + 1);
                if self.intermediate != 0 && bytes[at - 2] != self.intermediate {
                    self.intermediate = 0xff;
                }
                self.overflows = len >= MAX_PARAMS;
                return Parsed::Complete(at);
            }
            match byte {
                b';' | b':' => {
                    self.params[len.min(MAX_PARAMS)] = value as u16;
                    len += 1;
                    value = 0;
                    self.colons |= u64::from(byte == b':') << len.min(MAX_PARAMS);
                }
                b'<'..=b'?' if at == first + 1 => self.marker = byte,
                0x20..0x30 if self.intermediate == 0 => self.intermediate = byte,
                0x20..0x40 => self.intermediate = 0xff,
                _ => return Parsed::Interrupted,
            }
        }
        Parsed::Incomplete
    }

    /// Every parameter and sub-parameter. An omitted one is 0, so there is always at least one.
    #[inline(always)]
    pub fn params(&self) -> &[u16] {
        &self.params[..self.len]
    }

    #[inline(always)]
    pub fn param(&self, index: usize) -> u16 {
        self.params().get(index).copied().unwrap_or(0)
    }

    /// The parameter at `index` as a count or a position, for which 0 or none means 1.
    #[inline(always)]
    pub fn count(&self, index: usize) -> u16 {
        self.param(index).max(1)
    }

    /// How many sub-parameters follow the parameter at `index`.
    #[inline(always)]
    pub fn sub_params(&self, index: usize) -> usize {
        ((self.colons >> (index + 1)).trailing_ones() as usize).min(self.len - index - 1)
    }

    #[inline(always)]
    pub fn is(&self, last: u8) -> bool {
        self.last == last && self.marker == 0 && self.intermediate == 0
    }
}

/// Reads up to four leading digits. Returns their value, the byte after them, and the length with
/// that byte. It never branches on the length, which a flood makes unpredictable.
#[inline(always)]
pub(super) fn short_number(bytes: &[u8]) -> Option<(u16, u8, usize)> {
    let window = u64::from_le_bytes(*bytes.first_chunk()?);
    let digits = window as u32 ^ 0x3030_3030;
    // Finds the first byte that is no digit. A carry can only disturb the bytes after that one.
    let bits = ((digits.wrapping_add(0x7676_7676) | digits) & 0x8080_8080).trailing_zeros() & !7;
    let padded = (u64::from(digits) << 32 >> bits) as u32;
    let pairs = (padded.wrapping_mul(10) + (padded >> 8)) & 0x00ff_00ff;
    let number = (pairs.wrapping_mul(100 << 16 | 1) >> 16) as u16;
    Some((number, (window >> bits) as u8, bits as usize / 8 + 1))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn both_ways_to_parse_agree() {
        let text = "([0-9]{0,5}[;;;;:]){0,5}[0-9]{0,5}[mmH@~ /:?é\x7f]m.{0,9}";
        seeded(5000, text, |text| {
            let [quick, slow] = [Csi::parse, Csi::parse_bytes].map(|parse| {
                let mut csi = Csi::default();
                let Parsed::Complete(end) = parse(&mut csi, text.as_bytes(), 0) else {
                    return None;
                };
                Some((
                    end,
                    csi.params().to_vec(),
                    csi.colons,
                    csi.marker,
                    csi.intermediate,
                    csi.last,
                ))
            });
            prop_assert_eq!(quick, slow);
            Ok(())
        });
    }
}
