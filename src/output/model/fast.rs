//! The fast path for floods: text, line ends, SGR, links, moves of the cursor and erasing in a row.
//!
//! It does the work of the scanner, the model and the fence in one loop, and stops at anything
//! else. It must leave the same state and write the same bytes as they would.

use wide::u8x16;

use super::Model;
use super::edit::{erase_chars, erase_line};
use super::screen::Screen;
use crate::curses::Point;
use crate::output::charset::ASCII;
use crate::output::csi::{Parsed, short_number};
use crate::output::scanner::{ascii, text, whole_osc_body};
use crate::output::sink::write_number;
use crate::output::{Csi, Op, Part, Sink, Token, plain};

/// After a look for lines to skip, the next is at least this many bytes further on.
const SURVEY_GAP: usize = 1024;

/// How far the fast path got.
#[derive(Default)]
pub struct Run {
    pub len: usize,
    /// It printed something.
    pub printed: bool,
    pub ends_in_text: bool,
}

/// What else the fast path stops at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barrier {
    None,
    /// Text that may wrap.
    Wraps,
    /// That, and a line feed that may scroll.
    Scrolls,
    /// Any sequence but those that do the same on whichever row the cursor is.
    Rows,
}

impl Barrier {
    pub fn stops_wraps(self) -> bool {
        matches!(self, Self::Wraps | Self::Scrolls)
    }
}

/// What became of a control sequence.
enum Outcome {
    Refused,
    Followed,
    /// It was followed, and names a row that is another on the terminal.
    Placed,
    /// It was followed, and leaves a pen whose text needs the slow path.
    Inexact,
}

impl Model {
    /// Follows as much of `bytes` as it can, and forwards that to any `out`.
    pub(super) fn run(
        &mut self,
        bytes: &[u8],
        barrier: Barrier,
        mut out: Option<&mut Vec<u8>>,
    ) -> Run {
        let mut csi = Csi::default();
        let (mut at, mut copied, mut surveyed, mut text_end) = (0, 0, 0, None);
        while let Some(&byte) = bytes.get(at) {
            let rest = &bytes[at..];
            if byte >= b' ' {
                let Some(len) = self.run_text(rest, barrier) else { break };
                at += len;
                text_end = Some(at);
            } else if let [0x1b, b'[', params @ ..] = rest {
                if let Some((len, row_digits)) = self.run_common_csi(params, barrier) {
                    if let (Some(digits), Some(out)) = (row_digits, &mut out) {
                        write_number(
                            out.put(&bytes[copied..=at]),
                            b'[',
                            self.screen.cursor_row().0 + 1,
                        );
                        copied = at + 2 + digits;
                    }
                    at += 2 + len;
                    continue;
                }
                let Parsed::Complete(end) = csi.parse(bytes, at + 2) else { break };
                match (self.run_csi(&csi, params, end - at - 2, barrier), &mut out) {
                    (Outcome::Refused, _) => break,
                    (Outcome::Inexact, _) => {
                        at = end;
                        break;
                    }
                    (Outcome::Placed, Some(out)) => {
                        write_placed(out.put(&bytes[copied..at]), &csi, &self.screen);
                        copied = end;
                    }
                    _ => {}
                }
                at = end;
            } else if byte == b'\n' {
                if barrier == Barrier::Scrolls && may_scroll(&self.screen) {
                    break;
                }
                self.motion.line_feed(&mut self.screen);
                at += 1;
                if at > surveyed && barrier != Barrier::Scrolls && self.screen.is_scrolling() {
                    let (skipped, plain) = skip_lines(&mut self.screen, &bytes[at..], barrier);
                    surveyed = at + plain.max(SURVEY_GAP);
                    at += skipped;
                    if !self.screen.cursor().pen.is_exact() {
                        break;
                    }
                }
            } else if byte == b'\r' {
                self.screen.carriage_return();
                at += 1;
            } else {
                let Some(len) = self.run_control(rest, barrier) else { break };
                at += len;
            }
        }
        if let Some(out) = out {
            out.put(&bytes[copied..at]);
        }
        if at > text_end.unwrap_or(0) {
            self.printer.end_text(&self.screen);
        }
        Run { len: at, printed: text_end.is_some(), ends_in_text: text_end == Some(at) }
    }

    /// Prints some of the text that starts `bytes`, and gives its length.
    #[inline(always)]
    fn run_text(&mut self, bytes: &[u8], barrier: Barrier) -> Option<usize> {
        let (screen, printer) = (&mut self.screen, &mut self.printer);
        if bytes[0] >= 0x7f {
            if let len @ 1.. = printer.print_ordinary(screen, bytes) {
                return Some(len);
            }
        } else if let text = ascii(bytes)
            && printer.print_within_row(screen, text)
        {
            return Some(text.len());
        }
        self.run_awkward_text(bytes, barrier)
    }

    #[inline(never)]
    fn run_awkward_text(&mut self, bytes: &[u8], barrier: Barrier) -> Option<usize> {
        let (token, len) = text(bytes).filter(|_| bytes[0] != 0x7f)?;
        match token {
            _ if barrier.stops_wraps() && !self.screen.stays_in_row(len) => return None,
            Token::Ascii(text) => self.printer.print_ascii(&mut self.screen, text),
            Token::Unicode(text) => self.printer.print_str(&mut self.screen, text),
            _ => return None,
        }
        Some(len)
    }

    /// Follows the commonest sequences without parsing them in full, and gives the length of
    /// `params` with the last byte. If they start with a row that is another on the terminal, it
    /// gives the length of that too.
    #[inline(always)]
    fn run_common_csi(
        &mut self,
        params: &[u8],
        barrier: Barrier,
    ) -> Option<(usize, Option<usize>)> {
        let screen = &mut self.screen;
        if let Some(len) = screen.select_true_color(params) {
            return Some((len, None));
        }
        let window = u8x16::from_array(*params.first_chunk()?);
        let letters = window.max(u8x16::splat(b'@')).simd_eq(window).to_bitmask();
        let len = letters.trailing_zeros() as usize + 1;
        match params[..16].get(len - 1)? {
            b'm' => screen.recall_graphics(params, len)?,
            b'K' if len == 1 => erase_line(screen, Part::ToEnd),
            b'H' if barrier != Barrier::Rows => {
                let (row @ 1.., b';', first) = short_number(params)? else { return None };
                let (col @ 1.., b'H', _) = short_number(&params[first..])? else { return None };
                if row - 1 > screen.margins().bottom.0 {
                    return None;
                }
                screen.goto(Point::new(row - 1, col - 1));
                return Some((len, (screen.layout().top() > 0).then_some(first - 1)));
            }
            _ => return None,
        }
        Some((len, None))
    }

    #[inline(always)]
    fn run_csi(&mut self, csi: &Csi, params: &[u8], len: usize, barrier: Barrier) -> Outcome {
        let screen = &mut self.screen;
        if csi.marker != 0 || csi.intermediate != 0 || csi.overflows {
            return Outcome::Refused;
        }
        if csi.last == b'm' {
            screen.learn_graphics(csi, params, len);
            return if screen.cursor().pen.is_exact() {
                Outcome::Followed
            } else {
                Outcome::Inexact
            };
        }
        let count = csi.count(0);
        match csi.last {
            _ if barrier == Barrier::Rows && csi.last != b'K' => Outcome::Refused,
            b'H' | b'f' | b'd' if count - 1 <= screen.margins().bottom.0 => {
                if csi.last != b'd' {
                    screen.goto_col(csi.count(1) - 1);
                }
                screen.goto_row(count - 1);
                if screen.layout().top() > 0 { Outcome::Placed } else { Outcome::Followed }
            }
            _ => self.run_rarer_csi(csi),
        }
    }

    #[inline(never)]
    fn run_rarer_csi(&mut self, csi: &Csi) -> Outcome {
        let (screen, count) = (&mut self.screen, csi.count(0));
        let (cursor, margins) = (screen.cursor(), screen.margins());
        // A move that ends between the margins needs no fence.
        let is_sure = !cursor.row_in_doubt && cursor.row >= margins.top;
        let to_start = matches!(csi.last, b'E' | b'F');
        let op = match csi.last {
            b'K' if let Some(part) = Part::numbered(csi.param(0)) => {
                erase_line(screen, part);
                return Outcome::Followed;
            }
            b'X' => {
                erase_chars(screen, count);
                return Outcome::Followed;
            }
            b'A' | b'F' if is_sure && count <= cursor.row.0 - margins.top.0 => {
                Op::Up { rows: count, to_start }
            }
            b'B' | b'E' if is_sure && count <= margins.bottom.0 - cursor.row.0 => {
                Op::Down { rows: count, to_start }
            }
            b'C' => Op::Right(count),
            b'D' if count <= cursor.col => Op::Left(count),
            b'G' => Op::Column(count - 1),
            _ => return Outcome::Refused,
        };
        self.motion.apply(screen, op, csi);
        Outcome::Followed
    }

    /// Follows the control or escape sequence that starts `bytes`, and gives its length.
    #[inline(always)]
    fn run_control(&mut self, bytes: &[u8], barrier: Barrier) -> Option<usize> {
        let screen = &mut self.screen;
        let cursor = screen.cursor();
        match bytes {
            [b'\t', ..] if !cursor.pending_wrap => self.motion.tab_forward(screen, 1),
            [0x08, ..] if cursor.col > 0 => super::motion::move_left(screen, 1),
            [0x1b, b']', b'8', b';', ..] => {
                let (body, len) = whole_osc_body(&bytes[2..])?;
                screen.set_link(&body[2..], true);
                return Some(2 + len);
            }
            _ if barrier == Barrier::Rows => return None,
            // Terminfo's way to reset the pen has one of these two, which then do nothing.
            [0x0f, ..] if cursor.charsets.active == 0 => {}
            [0x1b, b'(', ASCII, ..] if cursor.charsets.designated[0] == ASCII => return Some(3),
            _ => return None,
        }
        Some(1)
    }
}

/// Writes a move to the cursor's row on the terminal.
#[inline(always)]
fn write_placed(out: &mut Vec<u8>, csi: &Csi, screen: &Screen) {
    let row = screen.cursor_row().0;
    match csi.last {
        b'd' => out.csi(&[row + 1], b"d"),
        _ => out.goto(Point::new(row, csi.count(1) - 1)),
    };
}

#[inline(always)]
fn may_scroll(screen: &Screen) -> bool {
    screen.cursor().row == screen.margins().bottom || screen.cursor().is_in_doubt()
}

/// Passes over the whole lines that will have scrolled away. Only their last pen lives on. It gives
/// their length, and how much of `bytes` is plain.
#[inline(never)]
fn skip_lines(screen: &mut Screen, bytes: &[u8], barrier: Barrier) -> (usize, usize) {
    let survey = plain::survey(bytes, screen.child_rows().end.into());
    let (lines, cols) = (&bytes[..survey.skippable], screen.size().cols);
    if lines.is_empty()
        || (barrier == Barrier::Wraps && plain::may_wrap(lines, screen.cursor().col, cols))
    {
        return (0, survey.plain);
    }
    let mut csi = Csi::default();
    for start in plain::deciding_sgr(lines) {
        if matches!(csi.parse(lines, start + 2), Parsed::Complete(_)) {
            screen.select_graphics(&csi);
        }
    }
    screen.step_to_col(0, false);
    screen.doubt_column(0);
    (lines.len(), survey.plain)
}
