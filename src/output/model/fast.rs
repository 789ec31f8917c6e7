//! The fast path for floods: text, line ends, SGR, links, moves of the cursor, margins and edits.
//!
//! It does the work of the scanner, the model and the fence in one loop, and stops at anything
//! else. It must leave the same state and write the same bytes as they would.

use std::ops::Range;

use super::Model;
use super::edit::{self, erase_chars, erase_line};
use super::screen::{Leeway, Screen};
use crate::curses::Point;
use crate::output::charset::ASCII;
use crate::output::csi::Parsed;
use crate::output::fence::{keeps_margins, write_margins};
use crate::output::op::Span;
use crate::output::scanner::{text, whole_osc_body};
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
    /// It showed or hid the cursor.
    pub set_visibility: bool,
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
    /// It was followed, and set the margins.
    Confined(Span),
}

/// A run on its way through some output.
struct Pass<'a> {
    bytes: &'a [u8],
    barrier: Barrier,
    at: usize,
    /// How far lines to skip have been looked for.
    surveyed: usize,
    /// The index after the last character that was printed.
    text_end: Option<usize>,
    set_visibility: bool,
    out: Option<&'a mut Vec<u8>>,
    /// How much has gone to `out`. It goes in pieces that are as long as they can be.
    copied: usize,
}

impl Pass<'_> {
    /// Forwards all that comes before `range`, and has `write` stand in for that.
    #[inline(always)]
    fn replace(&mut self, range: Range<usize>, write: impl FnOnce(&mut Vec<u8>)) {
        if let Some(out) = &mut self.out {
            write(out.put(&self.bytes[self.copied..range.start]));
        }
        self.copied = range.end;
    }
}

impl Model {
    /// Follows as much of `bytes` as it can, and forwards that to any `out`.
    pub(super) fn run(&mut self, bytes: &[u8], barrier: Barrier, out: Option<&mut Vec<u8>>) -> Run {
        let mut csi = Csi::default();
        let mut pass = Pass {
            bytes,
            barrier,
            at: 0,
            surveyed: 0,
            text_end: None,
            set_visibility: false,
            out,
            copied: 0,
        };
        loop {
            self.run_steadily(&mut pass);
            if self.run_token(&mut pass, &mut csi).is_none() {
                break;
            }
        }
        let Pass { at, text_end, set_visibility, .. } = pass;
        pass.replace(at..at, |_| {});
        if at > text_end.unwrap_or(0) {
            self.printer.end_text(&self.screen);
        }
        let ends_in_text = text_end == Some(at);
        Run { len: at, printed: text_end.is_some(), ends_in_text, set_visibility }
    }

    #[inline(always)]
    fn run_steadily(&mut self, pass: &mut Pass) {
        let (bytes, start) = (pass.bytes, pass.at);
        // Entering the loop costs as much as a token, and these often come several in a row.
        if matches!(bytes[start..], [0x1b, b'M' | b']', ..] | [0x1b, b'[', b'?', ..])
            || !self.is_steady()
        {
            return;
        }
        let leeway = Leeway {
            names_rows: pass.barrier != Barrier::Rows,
            feeds_lines: !self.line_feed_returns(),
            scrolls_until: match pass.barrier {
                Barrier::Scrolls => usize::MAX,
                _ if self.screen.has_full_margins() => bytes.len().saturating_sub(pass.surveyed),
                _ => 0,
            },
        };
        let left = self.screen.run_steadily(&bytes[start..], &leeway, |left, digits, row| {
            let at = bytes.len() - left;
            pass.replace(at + 1..at + 2 + digits, |out| write_number(out, b'[', row));
        });
        if let end = bytes.len() - left.after_text
            && end > start
        {
            self.printer.note_printed(&bytes[..end]);
            pass.text_end = Some(end);
        }
        pass.at = bytes.len() - left.after_all;
    }

    /// Follows one token in any state. It gives nothing if the run must end, before that or after.
    #[inline(always)]
    fn run_token(&mut self, pass: &mut Pass, csi: &mut Csi) -> Option<()> {
        let (rest, barrier) = (&pass.bytes[pass.at..], pass.barrier);
        match *rest {
            [b' '..=u8::MAX, ..] => {
                pass.at += self.run_text(rest, barrier)?;
                pass.text_end = Some(pass.at);
            }
            [0x1b, b'[', b'?', b'2', b'5', last @ (b'h' | b'l'), ..] => {
                self.modes.cursor_hidden = last == b'l';
                pass.set_visibility = true;
                pass.at += 6;
            }
            [0x1b, b'[', ..] => return self.run_sequence(pass, csi),
            [b'\n', ..] => return self.run_line_feed(pass),
            _ => pass.at += self.run_control(rest, barrier)?,
        }
        Some(())
    }

    #[inline(always)]
    fn run_sequence(&mut self, pass: &mut Pass, csi: &mut Csi) -> Option<()> {
        let (bytes, start) = (pass.bytes, pass.at);
        let Parsed::Complete(end) = csi.parse(bytes, start + 2) else { return None };
        let outcome = self.run_csi(csi, &bytes[start + 2..], end - start - 2, pass.barrier);
        let screen = &self.screen;
        let goes_on = match outcome {
            Outcome::Refused => return None,
            Outcome::Followed => screen.cursor().pen.is_exact(),
            Outcome::Placed => {
                pass.replace(start..end, |out| write_placed(out, csi, screen));
                true
            }
            Outcome::Confined(span) => {
                if !keeps_margins(span, screen) {
                    pass.replace(start..end, |out| _ = write_margins(out, screen));
                }
                // Otherwise the barrier depends on them.
                screen.is_alternate() && !screen.quirks().region_hardens_wraps
            }
        };
        pass.at = end;
        goes_on.then_some(())
    }

    #[inline(always)]
    fn run_line_feed(&mut self, pass: &mut Pass) -> Option<()> {
        let stops_scrolls = pass.barrier == Barrier::Scrolls;
        if stops_scrolls && may_scroll(&self.screen) {
            return None;
        }
        self.motion.line_feed(&mut self.screen);
        pass.at += 1;
        if pass.at > pass.surveyed && !stops_scrolls && self.screen.is_scrolling() {
            let (skipped, plain) =
                skip_lines(&mut self.screen, &pass.bytes[pass.at..], pass.barrier);
            pass.surveyed = pass.at + plain.max(SURVEY_GAP);
            pass.at += skipped;
        }
        self.screen.cursor().pen.is_exact().then_some(())
    }

    #[inline(always)]
    fn is_steady(&self) -> bool {
        let cursor = self.screen.cursor();
        !cursor.is_in_doubt() && !cursor.wrap_in_doubt && self.printer.prints_plainly(&self.screen)
    }

    /// Prints the text that starts `bytes` in any state, and gives its length.
    #[inline(never)]
    fn run_text(&mut self, bytes: &[u8], barrier: Barrier) -> Option<usize> {
        let (token, len) = text(bytes).filter(|_| bytes[0] != 0x7f)?;
        match token {
            _ if barrier.stops_wraps() && !self.screen.stays_in_row(len) => return None,
            // A combining mark can land on a top line from here.
            Token::Unicode(_) if self.screen.is_under_top_line() => return None,
            Token::Ascii(text) => self.printer.print_ascii(&mut self.screen, text),
            Token::Unicode(text) => self.printer.print_str(&mut self.screen, text),
            _ => return None,
        }
        Some(len)
    }

    #[inline(always)]
    fn run_csi(&mut self, csi: &Csi, params: &[u8], len: usize, barrier: Barrier) -> Outcome {
        let screen = &mut self.screen;
        if csi.marker != 0 || csi.intermediate != 0 || csi.overflows {
            return Outcome::Refused;
        }
        if csi.last == b'm' {
            screen.learn_graphics(csi, params, len);
            return Outcome::Followed;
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
            // Terminals differ on what a count of 0 is, or a margin that is left out.
            _ if csi.last != b'K'
                && matches!(params[..len], [b'0', _] | [.., b';', b'0', _] | [.., b';', b'r']) =>
            {
                Outcome::Refused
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
            b'r' if let Op::Margins(span) = Op::from_csi(csi)
                && span.within(screen.size().rows).is_some() =>
            {
                self.apply(Op::Margins(span), csi);
                return Outcome::Confined(span);
            }
            // What may go into history needs the top lines out of its way.
            b'M' | b'S' if screen.feeds_history() => return Outcome::Refused,
            b'L' | b'M' if screen.edits_outside_margins() => return Outcome::Refused,
            b'@' | b'L' | b'M' | b'P' | b'S' | b'T' if csi.params().len() == 1 => {
                edit::apply(screen, Op::from_csi(csi));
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
            [b'\r', ..] => screen.carriage_return(),
            [b'\t', ..] if !cursor.pending_wrap => self.motion.tab_forward(screen, 1),
            [0x08, ..] if cursor.col > 0 => super::motion::move_left(screen, 1),
            [0x1b, b']', b'8', b';', ..] => {
                let (body, len) = whole_osc_body(&bytes[2..])?;
                screen.set_link(&body[2..], true);
                return Some(2 + len);
            }
            _ if barrier == Barrier::Rows => return None,
            [0x1b, b'M', ..] if cursor.row >= screen.margins().top && !cursor.row_in_doubt => {
                super::motion::reverse_index(screen);
                return Some(2);
            }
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
    let cols = screen.size().cols;
    let wrap_at = screen.autowraps().then_some(cols.into());
    let survey = plain::survey(bytes, screen.child_rows().end.into(), wrap_at);
    let lines = &bytes[..survey.skippable];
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
    if screen.quirks().saved_cursor_follows_text.is_some() && screen.feeds_history() {
        // More than a screenful is all that a saved cursor can tell, so wraps need not count.
        screen.deepen_history(memchr::memchr_iter(b'\n', lines).count() as u32);
    }
    screen.step_to_col(0, false);
    screen.doubt_column(0);
    (lines.len(), survey.plain)
}
