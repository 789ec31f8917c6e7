//! A control sequence, parsed.

const MAX_PARAMS: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
pub struct Csi {
    /// The private marker, such as `?`, or 0.
    pub marker: u8,
    /// The intermediate byte, or 0. Sequences that no terminal acts on have 0xff.
    pub intermediate: u8,
    pub last: u8,
    len: usize,
    /// Bit n is set where a colon stands before parameter n.
    colons: u64,
    params: [u16; MAX_PARAMS],
}

pub(super) enum Parsed {
    /// The sequence ends before this index.
    Complete(usize),
    /// As `Complete`, with more parameters than terminals agree on.
    Overflowing(usize),
    /// A control character stands at this index.
    Interrupted(usize),
    Incomplete,
}

impl Csi {
    /// Parses the sequence whose parameters start at `at`.
    #[inline(always)]
    pub(super) fn parse(&mut self, bytes: &[u8], mut at: usize) -> Parsed {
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
                self.params[len % MAX_PARAMS] = value as u16;
                self.last = byte;
                self.len = MAX_PARAMS.min(len + 1);
                if self.intermediate != 0 && bytes[at - 2] != self.intermediate {
                    self.intermediate = 0xff;
                }
                let ending = if len < MAX_PARAMS { Parsed::Complete } else { Parsed::Overflowing };
                return ending(at);
            }
            match byte {
                b';' | b':' => {
                    self.params[len % MAX_PARAMS] = value as u16;
                    len += 1;
                    value = 0;
                    self.colons |= u64::from(byte == b':') << (len % 64);
                }
                b'<'..=b'?' if at == first + 1 => self.marker = byte,
                0x20..0x30 if self.intermediate == 0 => self.intermediate = byte,
                0x20..0x40 => self.intermediate = 0xff,
                0..0x20 => return Parsed::Interrupted(at - 1),
                _ => {}
            }
        }
        Parsed::Incomplete
    }

    /// Every parameter and sub-parameter. An omitted one is 0, so there is always at least one.
    #[inline]
    pub fn params(&self) -> &[u16] {
        &self.params[..self.len]
    }

    #[inline]
    pub fn param(&self, index: usize) -> u16 {
        self.params().get(index).copied().unwrap_or(0)
    }

    /// A parameter for which 0 means 1.
    #[inline]
    pub fn count(&self, index: usize) -> u16 {
        self.param(index).max(1)
    }

    /// How many sub-parameters follow the parameter at `index`.
    #[inline]
    pub fn sub_params(&self, index: usize) -> usize {
        (self.colons >> (index + 1)).trailing_ones() as usize
    }

    #[inline]
    pub fn is(&self, last: u8) -> bool {
        self.last == last && self.marker == 0 && self.intermediate == 0
    }
}
