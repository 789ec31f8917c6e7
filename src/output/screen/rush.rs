//! The fast path for floods: text, line ends, SGR, cursor addressing and erasing to the end of a line.
//!
//! It does the work of the scanner, the virtual screen and the fence in one loop, and stops at
//! anything else. It must leave the same state and write the same bytes as they would.

use super::{Margins, Screen};
use crate::output::csi::Parsed;
use crate::output::fence::write_csi;
use crate::output::pen::{PenId, SgrKey};
use crate::output::scanner::text;
use crate::output::{Csi, Op, Part, Token, unseen};

/// How far the fast path got.
#[derive(Default)]
pub struct Rushed {
    pub len: usize,
    /// It printed something.
    pub printed: bool,
    /// It ended in text that is not ASCII.
    pub ends_in_unicode: bool,
}

impl Screen {
    /// Whether the fast path may be taken. Below the margins even a line feed needs the fence.
    pub fn can_rush(&self) -> bool {
        self.cursor.row <= self.margins.bottom && !self.cursor.origin
    }

    /// Follows as much of `bytes` as it can, and forwards that to any `out`. Nothing of ripbar's
    /// may be in the way.
    pub fn rush(&mut self, bytes: &[u8], mut out: Option<&mut Vec<u8>>) -> Rushed {
        let (mut rushed, mut csi) = (Rushed::default(), Csi::default());
        let (mut at, mut copied, mut surveyed, mut unicode_end) = (0, 0, 0, usize::MAX);
        // Only its number is kept up to date in the loop, and not the cursor's pen itself.
        let mut pen = self.pen_id();
        while let Some(&byte) = bytes.get(at) {
            match byte {
                0x1b => {
                    let key = SgrKey::at(&bytes[at..]);
                    if let Some((next, len)) =
                        key.and_then(|(key, len)| Some((self.pens.after(pen, key)?, len)))
                    {
                        (pen, self.pen_id, at) = (next, Some(next), at + len);
                        continue;
                    }
                    let is_csi = bytes.get(at + 1) == Some(&b'[');
                    let Some(Parsed::Complete(end)) = is_csi.then(|| csi.parse(bytes, at + 2))
                    else {
                        break;
                    };
                    if csi.is(b'H') {
                        let (row, col) = (csi.count(0) - 1, csi.count(1) - 1);
                        if row > self.margins.bottom.0 {
                            break;
                        }
                        self.goto(row, col);
                        if let Some(out) = out.as_mut().filter(|_| self.layout.top() > 0) {
                            out.extend_from_slice(&bytes[copied..at]);
                            write_csi(out, &[self.cursor_row().0 + 1, col + 1], b"H");
                            copied = end;
                        }
                    } else if csi.is(b'm') {
                        pen = self.change_pen(pen, &csi, key.map(|(key, _)| key));
                    } else if csi.is(b'K') && csi.param(0) == 0 {
                        self.sync_background(pen);
                        self.erase_line(Part::ToEnd);
                    } else {
                        break;
                    }
                    at = end;
                }
                b'\r' => {
                    self.carriage_return();
                    at += 1;
                }
                b'\n' => {
                    self.sync_background(pen);
                    self.line_feed();
                    at += 1;
                    if at > surveyed && self.is_scrolling() {
                        let survey = unseen::survey(&bytes[at..], self.terminal_rows().end.into());
                        surveyed = at + survey.plain;
                        pen = self.skip_unseen(&bytes[at..at + survey.unseen], pen);
                        at += survey.unseen;
                    }
                }
                b'\t' if !self.cursor.pending_wrap => {
                    self.apply_motion(Op::Tab);
                    at += 1;
                }
                0..0x20 | 0x7f => break,
                _ => {
                    match text(&bytes[at..]) {
                        Some((Token::Ascii(text), len)) => {
                            if !self.print_within_row(text, pen) {
                                self.sync_background(pen);
                                self.print_ascii(text);
                            }
                            at += len;
                        }
                        Some((Token::Unicode(text), len)) => {
                            self.sync_background(pen);
                            self.print_str(text);
                            at += len;
                            unicode_end = at;
                        }
                        _ => break,
                    }
                    rushed.printed = true;
                }
            }
        }
        self.cursor.pen.clone_from(self.pens.get(pen));
        out.into_iter().for_each(|out| out.extend_from_slice(&bytes[copied..at]));
        Rushed { len: at, ends_in_unicode: unicode_end == at, ..rushed }
    }

    /// Whether every further line scrolls the whole of the child's area.
    #[inline]
    fn is_scrolling(&self) -> bool {
        self.cursor.row == self.margins.bottom
            && self.margins == Margins::full(self.size)
            && !self.cursor.adrift
    }

    /// Erasing and scrolling look at the background of the cursor's pen.
    #[inline]
    fn sync_background(&mut self, pen: PenId) {
        self.cursor.pen.style.bg = self.pens.get(pen).style.bg;
    }

    #[inline(never)]
    fn change_pen(&mut self, pen: PenId, csi: &Csi, key: Option<SgrKey>) -> PenId {
        self.cursor.pen.clone_from(self.pens.get(pen));
        self.select_graphics(csi);
        // A sweep could free the old pen's number, so then the change is not remembered.
        let key = key.filter(|_| !self.pens.wants_sweep());
        let next = self.pen_id();
        if let Some(key) = key {
            self.pens.remember(pen, key, next);
        }
        next
    }

    /// Passes over whole lines that will have scrolled away. Only their last pen lives on.
    fn skip_unseen(&mut self, lines: &[u8], mut pen: PenId) -> PenId {
        if !lines.is_empty() {
            let mut csi = Csi::default();
            for start in unseen::deciding_sgr(lines) {
                if matches!(csi.parse(lines, start + 2), Parsed::Complete(_)) {
                    pen = self.change_pen(pen, &csi, None);
                }
            }
            (self.cursor.col, self.cursor.pending_wrap, self.cursor.slack) = (0, false, 0);
        }
        pen
    }
}
