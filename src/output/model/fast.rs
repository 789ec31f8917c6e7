//! The fast path for floods: text, line ends, SGR, links, moves, margins, edits and frames.
//!
//! It does the work of the scanner, the model and the fence in one loop, and stops at anything
//! else. It must leave the same state and write the same bytes as they would.

mod skip;

use std::ops::Range;

use super::Model;
use super::edit::{self, erase_chars, erase_line};
use super::screen::{Leeway, Screen};
use crate::curses::Point;
use crate::output::charset::ASCII;
use crate::output::csi::Parsed;
use crate::output::fence::{keeps_margins, write_margins};
use crate::output::op::Span;
use crate::output::scanner::{decode, run_length, whole_osc_body};
use crate::output::sink::write_number;
use crate::output::{Csi, Op, Part, Sink};
use skip::skip_lines;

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
    pub set_blinking: bool,
    /// It began a synchronized frame. It stops at the end of one, which a paint may have to precede.
    pub began_frame: bool,
    /// It stopped only because new margins may call for another barrier.
    pub awaits_barrier: bool,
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
    /// What it has done besides text and cells.
    run: Run,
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
            run: Run::default(),
            out,
            copied: 0,
        };
        loop {
            self.run_steadily(&mut pass);
            if self.run_token(&mut pass, &mut csi).is_none() {
                break;
            }
        }
        let Pass { at, text_end, .. } = pass;
        pass.replace(at..at, |_| {});
        self.end_earlier_text(&pass);
        let ends_in_text = text_end == Some(at);
        Run { len: at, printed: text_end.is_some(), ends_in_text, ..pass.run }
    }

    /// Follows the end of the child's synchronized frame.
    pub fn end_frame(&mut self) {
        self.is_synchronized = false;
        self.printer.end_text(&self.screen);
    }

    /// Tells the printer if anything has come since the last text.
    #[inline(always)]
    fn end_earlier_text(&mut self, pass: &Pass) {
        if pass.at > pass.text_end.unwrap_or(0) {
            self.printer.end_text(&self.screen);
        }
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
            moves: allows_moves(&self.screen, pass.barrier),
            feeds_lines: !self.line_feed_returns(),
            risks_wraps: !pass.barrier.stops_wraps(),
            scrolls_until: match pass.barrier {
                Barrier::Scrolls => usize::MAX,
                _ => bytes.len().saturating_sub(pass.surveyed),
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
                self.end_earlier_text(pass);
                pass.at += self.run_text(rest, barrier)?;
                pass.text_end = Some(pass.at);
            }
            [0x1b, b'[', b'?', ref mode @ ..] => {
                pass.at += 3 + self.run_mode(mode, &mut pass.run)?
            }
            // The cursor's shape is not followed.
            [0x1b, b'[', b'0'..=b'9', b' ', b'q', ..] if barrier != Barrier::Rows => pass.at += 5,
            [0x1b, b'[', ..] => return self.run_sequence(pass, csi),
            [b'\n', ..] => return self.run_line_feed(pass),
            _ => pass.at += self.run_control(rest, barrier)?,
        }
        Some(())
    }

    /// Follows one of the private modes that programs set around each redraw, and gives the length
    /// of its number with the last byte.
    #[inline(always)]
    fn run_mode(&mut self, bytes: &[u8], run: &mut Run) -> Option<usize> {
        match *bytes {
            [b'2', b'5', last @ (b'h' | b'l'), ..] => {
                (self.modes.cursor_hidden, run.set_visibility) = (last == b'l', true);
            }
            [b'1', b'2', last @ (b'h' | b'l'), ..] => {
                (self.modes.cursor_blinks, run.set_blinking) = (last == b'h', true);
            }
            [b'2', b'0', b'2', b'6', b'h', ..] => {
                (self.is_synchronized, run.began_frame) = (true, true);
                return Some(5);
            }
            _ => return None,
        }
        Some(3)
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
                pass.run.awaits_barrier =
                    !screen.is_alternate() || screen.quirks().region_hardens_wraps;
                !pass.run.awaits_barrier
            }
        };
        pass.at = end;
        goes_on.then_some(())
    }

    #[inline(always)]
    fn run_line_feed(&mut self, pass: &mut Pass) -> Option<()> {
        let stops_scrolls = pass.barrier == Barrier::Scrolls;
        if stops_scrolls && may_scroll(&self.screen) || is_below_margins(&self.screen) {
            return None;
        }
        self.motion.line_feed(&mut self.screen);
        pass.at += 1;
        if pass.at > pass.surveyed && !stops_scrolls && self.screen.is_scrolling_region() {
            let (skipped, plain) =
                skip_lines(&mut self.screen, &pass.bytes[pass.at..], pass.barrier);
            pass.surveyed = pass.at + plain.max(SURVEY_GAP);
            pass.at += skipped;
        }
        self.screen.cursor().pen.is_exact().then_some(())
    }

    #[inline(always)]
    fn is_steady(&self) -> bool {
        !self.screen.cursor().wrap_in_doubt && self.printer.prints_plainly(&self.screen)
    }

    /// Prints the ASCII or the one other character that starts `bytes` in any state, and gives its
    /// length. The innermost loop is faster for what follows.
    #[inline(never)]
    fn run_text(&mut self, bytes: &[u8], barrier: Barrier) -> Option<usize> {
        let screen = &mut self.screen;
        let may_wrap = !barrier.stops_wraps() && !is_below_margins(screen);
        let fits = |len: &usize| *len > 0 && (may_wrap || screen.stays_in_row(*len));
        if bytes[0].is_ascii() {
            let len = Some(run_length::<true>(bytes)).filter(fits)?;
            self.printer.print_ascii(screen, &bytes[..len]);
            return Some(len);
        }
        let (c, len) = decode(*bytes.first_chunk()?).filter(|(_, len)| fits(len))?;
        // A combining mark can land on a top line from the first cell.
        if screen.is_under_top_line() {
            return None;
        }
        self.printer.print(screen, c);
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
            _ if !allows_moves(screen, barrier) && csi.last != b'K' => Outcome::Refused,
            b'H' | b'f' | b'd' => {
                if csi.last != b'd' {
                    screen.goto_col(csi.count(1) - 1);
                }
                screen.goto_row(count - 1);
                let is_same_row = screen.cursor_row().0 == count - 1;
                if is_same_row { Outcome::Followed } else { Outcome::Placed }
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
            b'B' | b'E' if is_sure && count <= margins.bottom.0.saturating_sub(cursor.row.0) => {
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
            [0x07, ..] => {}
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

/// In origin mode the fence rewrites most moves.
#[inline(always)]
fn allows_moves(screen: &Screen, barrier: Barrier) -> bool {
    barrier != Barrier::Rows && !screen.cursor().origin
}

/// Below the margins a line feed or a wrap needs the fence, or it could take the cursor onto a bottom line.
#[inline(always)]
fn is_below_margins(screen: &Screen) -> bool {
    screen.cursor().row > screen.margins().bottom
}
