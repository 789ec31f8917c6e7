//! The innermost loop's part for characters beyond ASCII.

use std::ops::Range;

use super::Screen;
use crate::output::pens::PenId;
use crate::output::scanner::decode;
use crate::output::width::Kind;

impl Screen {
    /// Adds the characters that start `bytes` to the stroke, within the `free` cells. Returns their
    /// length in bytes, and the stroke's new length in cells.
    ///
    /// Some terminals detach a combining mark from its letter if anything comes between them, so a
    /// mark at the very start is taken only if it `follows_text`.
    #[inline(never)]
    pub fn put_characters(
        &mut self,
        bytes: &[u8],
        free: Range<usize>,
        pen: PenId,
        follows_text: bool,
    ) -> (usize, usize) {
        let row = self.cursor_row();
        let (stroke, line) = (&mut self.stroke, self.grid.line(row));
        let (mut rest, mut cells) = (bytes, free.start);
        while cells + 2 <= free.end
            && let Some(&ahead) = rest.first_chunk()
        {
            let Some((c, len)) = decode(ahead) else {
                // A space between two words is not worth leaving this loop for.
                let [b' ', 0x80..=0xff, ..] = rest else { break };
                stroke.put(cells, ' ', false, pen);
                (cells, rest) = (cells + 1, &rest[1..]);
                continue;
            };
            let kind = Kind::of(c);
            if let Some(width) = kind.width() {
                stroke.put(cells, c, width == 2, pen);
                cells += width;
            } else {
                let is_mark = kind == Kind::MARK && (follows_text || rest.len() < bytes.len());
                let letter = stroke.last_character(cells).filter(|_| is_mark);
                if !letter.is_some_and(|letter| line.combine_ahead(letter, c)) {
                    break;
                }
            }
            rest = &rest[len..];
        }
        (bytes.len() - rest.len(), cells)
    }
}
