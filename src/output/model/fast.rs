//! The fast path for floods: text, line ends, SGR, cursor addressing and erasing to the end of a line.
//!
//! It does the work of the scanner, the model and the fence in one loop, and stops at anything
//! else. It must leave the same state and write the same bytes as they would.

use super::cursor::Margins;
use super::edit::erase_line;
use super::motion::Motion;
use super::print::Printer;
use super::screen::Screen;
use crate::curses::Point;
use crate::output::csi::Parsed;
use crate::output::pen::{PenId, SgrKey};
use crate::output::scanner::text;
use crate::output::{Csi, Part, Sink, Token, plain};

/// How far the fast path got.
#[derive(Default)]
pub struct Run {
    pub len: usize,
    /// It printed something.
    pub printed: bool,
    /// It ended in text that is not ASCII.
    pub ends_in_unicode: bool,
}

/// What else the fast path stops at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barrier {
    None,
    /// Text that may wrap.
    Wraps,
    /// That, and a line feed that may scroll.
    Scrolls,
}

/// Follows as much of `bytes` as it can, and forwards that to any `out`.
pub fn run(
    screen: &mut Screen,
    motion: &Motion,
    printer: &mut Printer,
    bytes: &[u8],
    barrier: Barrier,
    mut out: Option<&mut Vec<u8>>,
) -> Run {
    let (mut printed, mut csi) = (false, Csi::default());
    let (mut at, mut copied, mut surveyed, mut unicode_end) = (0, 0, 0, usize::MAX);
    // Only its number is kept up to date in the loop, and not the cursor's pen itself.
    let mut pen = screen.pen_id();
    while let Some(&byte) = bytes.get(at) {
        at = match byte {
            0x1b => {
                let key = SgrKey::at(&bytes[at..]);
                if let Some((key, len)) = key
                    && let Some(next) = screen.recall_sgr(pen, key)
                {
                    pen = next;
                    at += len;
                    continue;
                }
                let is_csi = bytes.get(at + 1) == Some(&b'[');
                let Some(Parsed::Complete(end)) = is_csi.then(|| csi.parse(bytes, at + 2)) else {
                    break;
                };
                if csi.overflows {
                    break;
                }
                if csi.is(b'H') && csi.count(0) - 1 <= screen.margins().bottom.0 {
                    let to = Point::new(csi.count(0) - 1, csi.count(1) - 1);
                    screen.goto(to);
                    if let Some(out) = out.as_mut().filter(|_| screen.layout().top() > 0) {
                        out.put(&bytes[copied..at]).goto(Point::new(screen.cursor_row().0, to.col));
                        copied = end;
                    }
                } else if csi.is(b'm') {
                    pen = screen.learn_sgr(pen, &csi, key.map(|(key, _)| key));
                    if !screen.cursor().pen.is_exact() {
                        at = end;
                        break;
                    }
                } else if csi.is(b'K') && csi.param(0) == 0 {
                    screen.load_background(pen);
                    erase_line(screen, Part::ToEnd);
                } else {
                    break;
                }
                end
            }
            b'\r' => {
                screen.carriage_return();
                at + 1
            }
            b'\n' if barrier == Barrier::Scrolls && may_scroll(screen) => break,
            b'\n' => {
                screen.load_background(pen);
                motion.line_feed(screen);
                at += 1;
                if at <= surveyed || barrier == Barrier::Scrolls || !is_scrolling(screen) {
                    continue;
                }
                let survey = plain::survey(&bytes[at..], screen.child_rows().end.into());
                surveyed = at + survey.plain;
                let cols = screen.size().cols;
                let lines = &bytes[at..at + survey.skippable];
                if barrier == Barrier::Wraps && plain::may_wrap(lines, screen.cursor().col, cols) {
                    continue;
                }
                pen = skip_lines(screen, &bytes[at..at + survey.skippable], pen);
                at += survey.skippable;
                if !screen.cursor().pen.is_exact() {
                    break;
                }
                at
            }
            b'\t' if !screen.cursor().pending_wrap => {
                motion.tab_forward(screen, 1);
                at + 1
            }
            0..0x20 | 0x7f => break,
            _ => match text(&bytes[at..]) {
                Some((_, len)) if barrier != Barrier::None && !screen.stays_in_row(len) => break,
                Some((Token::Ascii(text), len)) => {
                    if !printer.print_within_row(screen, text, pen) {
                        screen.load_background(pen);
                        printer.print_ascii(screen, text);
                    }
                    printed = true;
                    at + len
                }
                Some((Token::Unicode(text), len)) => {
                    screen.load_background(pen);
                    printer.print_str(screen, text);
                    printed = true;
                    unicode_end = at + len;
                    unicode_end
                }
                _ => break,
            },
        };
    }
    screen.load_pen(pen);
    if let Some(out) = out {
        out.put(&bytes[copied..at]);
    }
    Run { len: at, printed, ends_in_unicode: unicode_end == at }
}

#[inline]
fn may_scroll(screen: &Screen) -> bool {
    screen.cursor().row == screen.margins().bottom || screen.cursor().is_in_doubt()
}

/// Whether every further line scrolls the whole of the child's area.
#[inline]
fn is_scrolling(screen: &Screen) -> bool {
    screen.cursor().row == screen.margins().bottom
        && screen.margins() == Margins::full(screen.size())
        && !screen.cursor().row_in_doubt
}

/// Passes over whole lines that will have scrolled away. Only their last pen lives on.
fn skip_lines(screen: &mut Screen, lines: &[u8], mut pen: PenId) -> PenId {
    if !lines.is_empty() {
        let mut csi = Csi::default();
        for start in plain::deciding_sgr(lines) {
            if matches!(csi.parse(lines, start + 2), Parsed::Complete(_)) {
                pen = screen.learn_sgr(pen, &csi, None);
            }
        }
        screen.step_to_col(0, false);
        screen.doubt_column(0);
    }
    pen
}
