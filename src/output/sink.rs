//! Writing control sequences.

use std::ops::Range;

use crate::curses::Point;

/// A buffer of bytes for a terminal, with chainable methods that append control sequences.
pub trait Sink {
    fn bytes(&mut self) -> &mut Vec<u8>;

    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes().extend_from_slice(bytes);
        self
    }

    /// Writes CSI, `params` and `ending`. There must be at least one parameter.
    fn csi(&mut self, params: &[u16], ending: &[u8]) -> &mut Self {
        let out = self.bytes();
        out.push(0x1b);
        for (index, &param) in params.iter().enumerate() {
            write_number(out, if index == 0 { b'[' } else { b';' }, param);
        }
        // Pushing a byte or two is faster than the call that would copy them.
        ending.iter().for_each(|&byte| out.push(byte));
        self
    }

    /// Writes `CSI count last`, or nothing for a count of 0, which a terminal would take for 1.
    fn times(&mut self, count: u16, last: u8) -> &mut Self {
        if count > 0 { self.csi(&[count], &[last]) } else { self }
    }

    fn goto(&mut self, to: Point) -> &mut Self {
        let out = self.bytes();
        out.push(0x1b);
        write_number(out, b'[', to.row + 1);
        write_number(out, b';', to.col + 1);
        out.push(b'H');
        self
    }

    fn goto_row(&mut self, row: u16) -> &mut Self {
        self.goto(Point::new(row, 0))
    }

    fn goto_col(&mut self, col: u16) -> &mut Self {
        self.csi(&[col + 1], b"G")
    }

    /// Sets the scroll region with DECSTBM, which homes the cursor.
    fn region(&mut self, rows: Range<u16>) -> &mut Self {
        self.csi(&[rows.start + 1, rows.end], b"r")
    }

    fn line_feeds(&mut self, count: u16) -> &mut Self {
        self.put(&b"\n".repeat(count.into()))
    }
}

impl Sink for Vec<u8> {
    fn bytes(&mut self) -> &mut Vec<u8> {
        self
    }
}

/// Writes the byte `before`, then `number` in decimal. Up to three digits go in a single store,
/// with no branch on their count.
#[inline(always)]
pub(super) fn write_number(out: &mut Vec<u8>, before: u8, number: u16) {
    if number >= 1000 {
        return write_long_number(out, before, number);
    }
    let [hundreds, tens, ones] = [number / 100, number / 10 % 10, number % 10].map(u32::from);
    let zeros = usize::from(number < 100) + usize::from(number < 10);
    let digits = (hundreds | tens << 8 | ones << 16 | 0x30_3030) >> (8 * zeros);
    let end = out.len() + 4 - zeros;
    out.extend((digits << 8 | u32::from(before)).to_le_bytes());
    out.truncate(end);
}

#[cold]
fn write_long_number(out: &mut Vec<u8>, before: u8, number: u16) {
    out.push(before);
    out.extend(number.to_string().bytes());
}
