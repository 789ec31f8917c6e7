//! Takes the child's tokens to the terminal, until they run out or must wait.

use super::cover::Cover;
use super::hazard::{self, Hazard};
use super::perform::perform;
use super::tty::{BottomMargin, Tty};
use crate::output::{Csi, Mode, Op, Report, Scanner, Sink, StringKind, Token, whole_if_plain};

/// For this much output at once it pays to uncover first, and then take the fast path.
const FLOOD: usize = 256;
pub const MAX_DEFERRED: usize = 96 * 1024;

/// More reports than this in one read say nothing that the later ones do not.
const MAX_REPORTS: usize = 256;

/// Why output that has been read is not on its way to the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backlog {
    /// It came while output had to wait.
    Held,
    /// The child has just told the terminal to change its width, and the rest of its output is
    /// meant for the new one.
    AwaitsWidth,
    /// The child has just saved a cursor that an image had moved, and only the terminal knows
    /// where it will come back to.
    AwaitsRow,
}

#[derive(Default, getset::CopyGetters)]
pub struct Forwarder {
    #[getset(get_copy = "pub")]
    backlog: Option<Backlog>,
    /// How much of the scanner's buffer has been dealt with.
    consumed: usize,
    reports: Vec<Report>,
    /// The child's output ended where a cluster may go on.
    #[getset(get_copy = "pub")]
    is_in_cluster: bool,
    /// The child has marked the start of a prompt that it redraws, and no command after it.
    #[getset(get_copy = "pub")]
    is_at_prompt: bool,
    /// An image has moved the cursor since the terminal last said where that is.
    moved_by_image: bool,
    /// The fast path is not taken, so that tests can hold it equal to the slow one.
    slow: bool,
}

impl Forwarder {
    /// Turns a wait for the new width into an ordinary backlog.
    pub fn stop_awaiting_width(&mut self) {
        self.backlog = self.backlog.map(|_| Backlog::Held);
    }

    /// What a panic has left of the scanner's buffer that the terminal has not been sent.
    pub fn unsent<'a>(&self, scanner: &'a Scanner) -> &'a [u8] {
        &scanner.buffer()[self.consumed..]
    }

    pub fn take_reports(&mut self) -> Vec<Report> {
        std::mem::take(&mut self.reports)
    }

    pub fn take_moved_by_image(&mut self) -> bool {
        std::mem::take(&mut self.moved_by_image)
    }

    /// Notes new output in the scanner. If it may go `early` and is plain, it goes at once.
    pub fn receive(&mut self, scanner: &mut Scanner, tty: &mut Tty, early: bool) {
        let sent = early && self.defer(scanner, tty);
        self.backlog = if sent { None } else { self.backlog.or(Some(Backlog::Held)) };
    }

    /// Forwards every whole token in the scanner, unless one leaves a backlog.
    pub fn forward(&mut self, scanner: &mut Scanner, tty: &mut Tty, cover: &mut Cover) {
        self.backlog = None;
        if self.defer(scanner, tty) {
            if tty.deferred_len() >= MAX_DEFERRED {
                tty.catch_up();
            }
            return;
        }
        tty.catch_up();
        if !self.slow && scanner.rest().is_some_and(|rest| rest.len() >= FLOOD) {
            cover.prepare(tty, Hazard::ScrollsUp);
            if tty.bottom_margin() == BottomMargin::Lifted && self.defer(scanner, tty) {
                return;
            }
        }
        let (no_params, mut in_cluster) = (Csi::default(), false);
        while self.backlog.is_none() {
            // The fast path follows absolute moves too, for which the bottom margin must be set.
            if self.can_run_fast(tty) && tty.bottom_margin() != BottomMargin::Lifted {
                let run = tty.run_fast(scanner);
                self.consumed = scanner.position();
                in_cluster = if run.len > 0 { run.ends_in_unicode } else { in_cluster };
            }
            let Some((token, bytes)) = scanner.next() else { break };
            in_cluster = matches!(token, Token::Unicode(_));
            match token {
                Token::Ascii(_) | Token::Unicode(_) => {
                    let text = str::from_utf8(bytes).unwrap_or_default();
                    cover.prepare(tty, hazard::of_text(text, tty.screen()));
                    tty.print(text);
                }
                Token::Invalid => {
                    cover.prepare(tty, Hazard::ScrollsUp);
                    tty.fence().print_invalid(bytes);
                    // Some terminals take these for 8-bit controls.
                    cover.suspect_damage();
                }
                Token::Control(_) | Token::Escape { .. } => {
                    self.operation(tty, cover, Op::from_token(token), &no_params, bytes);
                }
                Token::Csi(csi) => self.operation(tty, cover, Op::from_token(token), csi, bytes),
                Token::String { kind, body, whole } => {
                    note_image(tty, kind, body);
                    cover.prepare(tty, hazard::of_string(kind, body, whole));
                    if !whole {
                        // Nothing of ripbar's can be written until the string ends.
                        tty.end_frame();
                    }
                    tty.child().put(bytes);
                    self.follow_string(tty, cover, kind, body, whole);
                }
                Token::StringEnd { kind, body } => {
                    note_image(tty, kind, body);
                    tty.end_string(bytes);
                    self.follow_string(tty, cover, kind, body, true);
                }
                Token::Opaque => _ = tty.child().put(bytes),
                // What follows must not become part of a string that this sequence cut off.
                Token::Void => tty.end_string(b"\x1b\\"),
            }
            self.consumed = scanner.position();
        }
        self.is_in_cluster =
            in_cluster && tty.model().printer().last_char().is_some_and(may_be_continued);
        scanner.discard_scanned();
        self.consumed = 0;
    }

    /// Forwards the scanner's tokens without following them, if they are only text, line ends and
    /// SGR, and tells whether it did. Those cannot leave the child's area, and in a flood most of
    /// them will have scrolled away by the time that anything looks.
    fn defer(&mut self, scanner: &mut Scanner, tty: &mut Tty) -> bool {
        let rest = scanner.rest().filter(|_| self.can_run_fast(tty) && tty.layout().top() == 0);
        let Some(plain) = rest.and_then(|rest| Some(&rest[..whole_if_plain(rest)?])) else {
            return false;
        };
        tty.defer(plain);
        let last = plain[plain.len().saturating_sub(4)..].utf8_chunks().last();
        if let Some(last) = last.and_then(|chunk| chunk.valid().chars().next_back()) {
            self.is_in_cluster = may_be_continued(last);
        }
        scanner.skip(plain.len());
        scanner.discard_scanned();
        true
    }

    fn can_run_fast(&self, tty: &Tty) -> bool {
        !self.slow && !tty.is_covered() && tty.model().can_run_fast()
    }

    fn follow_string(
        &mut self,
        tty: &mut Tty,
        cover: &mut Cover,
        kind: StringKind,
        body: &[u8],
        whole: bool,
    ) {
        if kind.moves_cursor(body) {
            tty.screen_mut().lose_track(0);
            cover.suspect_damage();
            self.moved_by_image = true;
        }
        if kind != StringKind::Osc {
            return;
        }
        if let Some(link) = body.strip_prefix(b"8;") {
            tty.model_mut().set_link(link, whole);
        } else if whole && let Some(report) = Report::from_osc(body) {
            match report {
                Report::Prompt { redraws } => self.is_at_prompt = redraws,
                Report::CommandStarted => self.is_at_prompt = false,
                _ => {}
            }
            if self.reports.len() == MAX_REPORTS {
                self.reports.drain(..MAX_REPORTS / 2);
            }
            self.reports.push(report);
        }
    }

    fn operation(&mut self, tty: &mut Tty, cover: &mut Cover, op: Op, csi: &Csi, bytes: &[u8]) {
        let op = tty.model().resolve(op);
        if let Op::PrivateModes(on) = op {
            // They are taken apart if any of them needs care.
            let numbers = csi.params();
            let is_other = |&number: &u16| Mode::from(number) == Mode::Other(number);
            let together = numbers.len() == 1 || numbers.iter().all(is_other);
            for (index, &number) in numbers.iter().enumerate() {
                let alone = (!together).then(|| format!("\x1b[?{number}{}", char::from(csi.last)));
                let shared = if index == 0 { bytes } else { &[] };
                let bytes = alone.as_ref().map_or(shared, String::as_bytes);
                self.operation(tty, cover, Op::Mode(number.into(), on), csi, bytes);
            }
            return;
        }
        if !ignores_row(op) {
            tty.restore_margin();
        }
        // Inside a frame, some terminals keep the question waiting. A paint ends ripbar's own.
        let awaits_row = matches!(op, Op::SaveCursor)
            && self.moved_by_image
            && tty.screen().cursor().row_in_doubt
            && !tty.model().is_synchronized();
        if (matches!(op, Op::Mode(Mode::Synchronized, false)) || awaits_row)
            && cover.frame().layout() == tty.layout()
            && cover.needs_paint(tty)
        {
            cover.paint(tty);
        }
        perform(tty, cover, op, csi, bytes);
        self.is_at_prompt &= !matches!(op, Op::Reset);
        if tty.model().changes_width(op) {
            self.backlog = Some(Backlog::AwaitsWidth);
        } else if self.backlog != Some(Backlog::AwaitsWidth) {
            self.backlog = awaits_row.then_some(Backlog::AwaitsRow);
        }
    }
}

fn note_image(tty: &mut Tty, kind: StringKind, body: &[u8]) {
    if kind.places_kitty_image(body) {
        tty.expect_image();
    }
}

/// Whether `op` does the same on whichever row the cursor is.
fn ignores_row(op: Op) -> bool {
    use Op::*;
    matches!(op, Sgr | CarriageReturn | LineFeed | Tab | Backspace | EraseLine(_))
}

/// Whether a character is often followed by more of its cluster.
fn may_be_continued(c: char) -> bool {
    matches!(c, '\u{200d}' | '\u{2600}'..'\u{27c0}' | '\u{fe0f}' | '\u{1f000}'..'\u{1fb00}')
}

#[cfg(test)]
impl Forwarder {
    pub fn disable_fast_path(&mut self) {
        self.slow = true;
    }
}
