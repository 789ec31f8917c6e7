//! The fast path for floods: text, line ends, SGR, links, moves, margins, edits and mode 2026.
//!
//! It does the work of the scanner, the model and the fence in one loop, and stops at anything
//! else. It must leave the same state and write the same bytes as they would.

mod skip;

use std::ops::Range;

use super::Model;
use super::edit::{self, erase_chars, erase_line};
use super::region::{keeps_margins, write_margins};
use super::screen::Screen;
use super::steady::Leeway;
use crate::curses::Point;
use crate::output::charset::ASCII;
use crate::output::csi::Parsed;
use crate::output::op::Span;
use crate::output::scanner::{decode, run_length, whole_osc_body};
use crate::output::sink::write_number;
use crate::output::{Csi, Op, Part, Sink};
use skip::skip_lines;

/// The fewest bytes between two calls of `skip_lines`, so that fruitless ones stay cheap.
const SURVEY_GAP: usize = 1024;

/// What one run of the fast path did: how many bytes it took, and what its caller must follow up.
#[derive(Default)]
pub struct Run {
    pub len: usize,
    pub printed: bool,
    pub ends_in_text: bool,
    /// The run showed or hid the cursor (mode 25).
    pub set_visibility: bool,
    pub set_blinking: bool,
    /// The run began a synchronized update. It stops before one ends, as a paint may be due.
    pub began_update: bool,
    /// The run stopped only because new margins may call for a different `Barrier`.
    pub awaits_barrier: bool,
}

/// Output that the fast path could follow but must stop at, as the compositor has to act first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barrier {
    None,
    /// Text that may wrap.
    Wraps,
    /// Text that may wrap, and a line feed that may scroll.
    Scrolls,
    /// Every sequence whose effect may depend on the cursor's row.
    Rows,
}

impl Barrier {
    pub fn stops_wraps(self) -> bool {
        matches!(self, Self::Wraps | Self::Scrolls)
    }
}

/// What the fast path did with a control sequence.
enum Outcome {
    Refused,
    Followed,
    /// Followed, but the row that it names has another number on the terminal.
    Placed,
    /// Followed, and it was a DECSTBM.
    Confined(Span),
}

/// The state of a run in progress.
struct Pass<'a> {
    bytes: &'a [u8],
    barrier: Barrier,
    at: usize,
    /// The index up to which `skip_lines` need not be called again.
    surveyed: usize,
    /// The index after the last character that was printed.
    text_end: Option<usize>,
    /// The flags of the result so far.
    run: Run,
    out: Option<&'a mut Vec<u8>>,
    /// How many of `bytes` have gone to `out`. Copying waits, so that the pieces are long.
    copied: usize,
}

impl Pass<'_> {
    /// Forwards the bytes before `range`, then what `write` produces in place of `range`.
    #[inline(always)]
    fn replace(&mut self, range: Range<usize>, write: impl FnOnce(&mut Vec<u8>)) {
        if let Some(out) = &mut self.out {
            write(out.put(&self.bytes[self.copied..range.start]));
        }
        self.copied = range.end;
    }
}

impl Model {
    /// Follows as much of `bytes` as the fast path can, and forwards that to `out` if there is one.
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

    /// Follows the end of the child's synchronized update.
    pub fn end_update(&mut self) {
        self.is_synchronized = false;
        self.printer.end_text(&self.screen);
    }

    /// Calls `Printer::end_text` if the run has passed another token since its last text.
    #[inline(always)]
    fn end_earlier_text(&mut self, pass: &Pass) {
        if pass.at > pass.text_end.unwrap_or(0) {
            self.printer.end_text(&self.screen);
        }
    }

    #[inline(always)]
    fn run_steadily(&mut self, pass: &mut Pass) {
        let (bytes, start) = (pass.bytes, pass.at);
        // Entering the steady loop costs as much as a token. RI, OSC and private modes would end it
        // at once, and often come several in a row.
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

    /// Follows one token, steady cursor or not. Returns `None` to end the run, before it or after.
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
            // DECSCUSR only needs forwarding, as the model does not hold the cursor's shape.
            [0x1b, b'[', b'0'..=b'9', b' ', b'q', ..] if barrier != Barrier::Rows => pass.at += 5,
            [0x1b, b'[', ..] => return self.run_sequence(pass, csi),
            [b'\n', ..] => return self.run_line_feed(pass),
            _ => pass.at += self.run_control(rest, barrier)?,
        }
        Some(())
    }

    /// Follows DECSET or DECRST of modes 25 and 12, and DECSET of 2026, which programs send around
    /// each redraw. `bytes` start after `CSI ?`. Returns how many of them it took.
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
                (self.is_synchronized, run.began_update) = (true, true);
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
                    !screen.is_alternate() || screen.quirks().wrap.hardened_by_region;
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
        if pass.at > pass.surveyed && !stops_scrolls && self.screen.carriage.is_scrolling_region() {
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

    /// Prints a run of ASCII, or one other character, from the start of `bytes`, and returns its
    /// length. It takes no more, because the steady loop is faster for what follows.
    #[inline(never)]
    fn run_text(&mut self, bytes: &[u8], barrier: Barrier) -> Option<usize> {
        let screen = &mut self.screen;
        let may_wrap = !barrier.stops_wraps() && !is_below_margins(screen);
        let fits = |len: &usize| *len > 0 && (may_wrap || screen.carriage.stays_in_row(*len));
        if bytes[0].is_ascii() {
            let len = Some(run_length::<true>(bytes)).filter(fits)?;
            self.printer.print_ascii(screen, &bytes[..len]);
            return Some(len);
        }
        let (c, len) = decode(*bytes.first_chunk()?).filter(|(_, len)| fits(len))?;
        // In the child's first cell, a combining mark could attach to the top line above.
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
            // Terminals differ on an explicit 0 and on an omitted bottom margin: `resolve_spelled`.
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
            // DL and SU may feed history, so the top lines must be taken away first.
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

    /// Follows the control or escape sequence that starts `bytes`, and returns its length.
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
                screen.carriage.set_link(&body[2..], true);
                return Some(2 + len);
            }
            _ if barrier == Barrier::Rows => return None,
            [0x07, ..] => {}
            [0x1b, b'M', ..] if cursor.row >= screen.margins().top && !cursor.row_in_doubt => {
                super::motion::reverse_index(screen);
                return Some(2);
            }
            // Terminfo's `sgr0` often includes SI or `ESC ( B`, which usually change nothing.
            [0x0f, ..] if cursor.charsets.active == 0 => {}
            [0x1b, b'(', ASCII, ..] if cursor.charsets.designated[0] == ASCII => return Some(3),
            _ => return None,
        }
        Some(1)
    }
}

/// Rewrites the CUP, HVP or VPA in `csi` with the terminal's number for the cursor's row.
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

/// Whether the fast path may follow moves. In origin mode the fence must rewrite most of them.
#[inline(always)]
fn allows_moves(screen: &Screen, barrier: Barrier) -> bool {
    barrier != Barrier::Rows && !screen.cursor().origin
}

/// Below the margins, only the fence keeps a line feed or a wrap from reaching a bottom line.
#[inline(always)]
fn is_below_margins(screen: &Screen) -> bool {
    screen.cursor().row > screen.margins().bottom
}
