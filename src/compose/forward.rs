//! Takes the child's tokens to the terminal, until they run out or must wait.

use unicode_width::UnicodeWidthChar;

use super::cover::{Cover, Damage};
use super::hazard::{self, Hazard};
use super::modes;
use super::pace::MAX_UNPAINTED;
use super::perform::perform;
use super::tty::{Holder, Tty, gains_by_lifting};
use crate::output::{
    Barrier, Csi, Fact, Mode, Op, Protocol, Report, Reports, Run, Scanner, Sink, StringKind, Token,
    last_char, may_wrap, whole_if_plain,
};
use crate::terminals::{ColumnMode, Reentry};

/// From this many bytes in one read, it pays to take the overlays off and use the fast path.
const FLOOD: usize = 256;
/// The model catches up once it lags by this many bytes.
pub const MAX_DEFERRED: usize = 256 * 1024;
const UPDATE_END: &[u8] = b"\x1b[?2026l";

/// Why output that has been read is not on its way to the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backlog {
    /// The output came while forwarding had to wait, as for an answer or a relayout.
    Held,
    /// The child has just changed the width with DECCOLM, and the rest is meant for the new width.
    AwaitsWidth,
    /// The child has just saved a cursor that an image had moved. Only the terminal knows its row,
    /// so it must be asked first.
    AwaitsRow,
}

#[derive(Default)]
pub struct Forwarder {
    backlog: Option<Backlog>,
    /// How much of the scanner's buffer has been dealt with.
    consumed: usize,
    reports: Reports,
    /// A protocol, such as Tektronix, that the last token switched the terminal to.
    starting: Option<Protocol>,

    is_in_cluster: bool,
    /// An image has moved the cursor since the terminal last said where that is.
    moved_by_image: bool,
    /// A width that DECCOLM has just set, on a terminal that sends no SIGWINCH for it.
    silent_width: Option<u16>,

    /// How much of a flood has come since a paint was first needed.
    unpainted: usize,
    /// Disables the fast path, so that tests can compare it with the slow one.
    slow: bool,
}

impl Forwarder {
    #[inline(always)]
    pub fn backlog(&self) -> Option<Backlog> {
        self.backlog
    }

    /// Whether the child's output ended on a character whose grapheme cluster may continue.
    pub fn is_in_cluster(&self) -> bool {
        self.is_in_cluster
    }

    /// Turns a wait for the new width into an ordinary backlog.
    pub fn stop_awaiting_width(&mut self) {
        self.backlog = self.backlog.map(|_| Backlog::Held);
    }

    /// After a panic, the part of the scanner's buffer that the terminal has not been sent.
    pub fn unsent<'a>(&self, scanner: &'a Scanner) -> &'a [u8] {
        &scanner.buffer()[self.consumed..]
    }

    pub fn take_reports(&mut self) -> Vec<Report> {
        self.reports.take()
    }

    pub fn is_at_prompt(&self) -> bool {
        self.reports.is_at_prompt()
    }

    pub fn take_silent_width(&mut self) -> Option<u16> {
        self.silent_width.take()
    }

    pub fn take_moved_by_image(&mut self) -> bool {
        std::mem::take(&mut self.moved_by_image)
    }

    /// Notes new output in the scanner, which becomes a backlog. If `early`, plain text that cannot
    /// wrap is forwarded at once instead.
    pub fn receive(&mut self, scanner: &mut Scanner, tty: &mut Tty, early: bool) {
        // The terminal is not identified yet, and may be one on which a wrap needs care.
        let is_short = |tty: &Tty| {
            let line = tty.deferred().rsplit(|&byte| byte == b'\r').next().unwrap_or_default();
            let col = u16::try_from(line.len()).unwrap_or(u16::MAX);
            !may_wrap(scanner.buffer(), col, tty.screen().size().cols)
        };
        let sent = early && is_short(tty) && self.defer(scanner, tty, Barrier::Wraps);
        self.backlog = if sent { None } else { self.backlog.or(Some(Backlog::Held)) };
    }

    /// Counts the output for the next `forward` as part of a flood. For a flood of lines, takes the
    /// scroll region away if the terminal scrolls faster without one.
    pub fn make_way_for_flood(&mut self, scanner: &Scanner, tty: &mut Tty, cover: &mut Cover) {
        let earlier = if cover.needs_paint(tty) { self.unpainted } else { 0 };
        self.unpainted = earlier.saturating_add(scanner.buffer().len());

        if tty.screen().quirks().scroll.is_slow_in_region
            && !tty.margin.is_lifted()
            && let Some(output) = scanner.rest()
        {
            tty.catch_up();
            if gains_by_lifting(tty.screen(), output) {
                cover.prepare(tty, Hazard::Floods);
            }
        }
    }

    /// Forwards every whole token in the scanner, unless one leaves a backlog.
    pub fn forward(
        &mut self,
        scanner: &mut Scanner,
        tty: &mut Tty,
        cover: &mut Cover,
        in_flood: bool,
    ) {
        self.backlog = None;

        // Deferring a large read pays only if it scrolls away. Otherwise it is just parsed twice.
        let pays = !tty.deferred().is_empty()
            || scanner.buffer().len() < FLOOD
            || tty.screen().carriage.is_scrolling_region();
        if pays && self.defer(scanner, tty, Barrier::None) {
            if tty.deferred().len() >= MAX_DEFERRED {
                tty.catch_up();
            }
            return;
        }
        tty.catch_up();
        if !self.slow && scanner.rest().is_some_and(|rest| rest.len() >= FLOOD) {
            cover.prepare(
                tty,
                if tty.margin.has_images() { Hazard::ScrollsUp } else { Hazard::Cells },
            );
            if tty.margin.is_lifted() && self.defer(scanner, tty, Barrier::None) {
                return;
            }
        }
        let mut in_cluster = false;
        scanner.assume(tty.screen().quirks());
        while self.backlog.is_none() {
            let run = if self.can_run_fast(tty) { tty.run_fast(scanner) } else { Run::default() };
            let ended_update = self.end_update(scanner, tty, cover, in_flood);
            self.consumed = scanner.position();
            in_cluster = !ended_update && if run.len > 0 { run.ends_in_text } else { in_cluster };
            if ended_update || run.awaits_barrier {
                continue;
            }
            let Some((token, bytes)) = scanner.next() else { break };
            in_cluster = matches!(token, Token::Unicode(_));
            self.token(tty, cover, token, bytes);
            tty.end_token(token);
            if let Some(protocol) = self.starting.take() {
                scanner.hand_over(protocol);
            }
            self.consumed = scanner.position();
        }
        self.is_in_cluster =
            in_cluster && tty.model().printer().last_char().is_some_and(may_be_continued);
        tty.note(Fact::OutputPaused);
        scanner.discard_scanned();
        self.consumed = 0;
    }

    /// Consumes the end of the child's synchronized update, if that is the next token and no paint
    /// must come first. Returns whether it did.
    ///
    /// An update that has displaced a bar must not show without it, but a paint for each can cost
    /// more than the updates do. So the terminal is kept in one synchronized update up to the last
    /// that was read, and in a flood up to the next paint.
    fn end_update(
        &self,
        scanner: &mut Scanner,
        tty: &mut Tty,
        cover: &Cover,
        in_flood: bool,
    ) -> bool {
        let rest = if tty.model().is_synchronized() { scanner.rest() } else { None };
        let Some(later) = rest.and_then(|rest| rest.strip_prefix(UPDATE_END)) else { return false };
        if tty.handover.is_in_popup() {
            return false;
        }
        let can_wait = in_flood && self.unpainted < MAX_UNPAINTED;
        let stays_open = match cover.needs_paint(tty) {
            false if !self.slow => false,
            true if can_wait || memchr::memmem::find(later, UPDATE_END).is_some() => true,
            _ => return false,
        };
        scanner.skip(UPDATE_END.len());
        tty.take_over_update();
        if !stays_open {
            tty.wire.end_update();
        }
        true
    }

    fn token(&mut self, tty: &mut Tty, cover: &mut Cover, token: Token, bytes: &[u8]) {
        match token {
            Token::Ascii(_) | Token::Unicode(_) => {
                let text = str::from_utf8(bytes).unwrap_or_default();
                // Leading combining marks go first: some terminals detach them from their base if
                // anything comes between.
                let (marks, rest) = text.split_at(text.find(takes_room).unwrap_or(text.len()));
                if !marks.is_empty() {
                    cover.prepare(tty, hazard::of_marks(text, tty.screen()));
                    // kitty puts a mark in the first column on the row above, which may be a top
                    // line.
                    if tty.screen().cursor().col == 0 {
                        cover.suspect_damage();
                    }
                    tty.print_marks(marks);
                }
                if !rest.is_empty() {
                    cover.prepare(tty, hazard::of_text(rest, tty.screen()));
                    tty.print(rest);
                }
            }
            Token::Invalid => {
                cover.prepare(tty, Hazard::ScrollsUp);
                tty.fence().print_invalid(bytes);
                // Some terminals take these for 8-bit controls.
                cover.suspect_damage();
            }
            Token::Control(_) | Token::Escape { .. } => {
                self.operation(tty, cover, Op::from_token(token), &Csi::default(), bytes);
            }
            Token::Csi(csi) => self.operation(tty, cover, Op::from_token(token), csi, bytes),
            Token::String { kind, body, whole } => {
                note_image(tty, kind, body);
                let drawing = kind.drawing(body, whole, tty.screen().quirks());
                let hazard = hazard::of_string(drawing, whole, tty.screen());
                cover.prepare(tty, if kind.asks_for_rows(body) { Hazard::Asks } else { hazard });
                if whole {
                    self.start_fresh_line(tty, cover, kind, body);
                    tty.fence().pass_string(kind, body, bytes);
                } else {
                    // Nothing of ripbar's can be written until the string ends.
                    tty.wire.end_update();
                    tty.child().put(bytes);
                }
                self.follow_string(tty, cover, kind, body, whole);
            }
            Token::StringEnd { kind, body } => {
                note_image(tty, kind, body);
                tty.wire.put(bytes);
                self.follow_string(tty, cover, kind, body, true);
            }
            Token::Opaque => _ = tty.child().put(bytes),
            Token::Tangle { plain } => self.tangle(tty, cover, plain, bytes),
            Token::Lost(protocol) => {
                let before = tty.wire.bytes().len();
                cover.prepare(tty, Hazard::Unknown);
                tty.wire.end_update();
                // The `**` that opens a ZMODEM header has gone already. If ripbar wrote after it,
                // it is sent again, since it must come right before the rest.
                let is_parted =
                    protocol == Some(Protocol::Zmodem) && tty.wire.bytes().len() > before;
                tty.child().put(if is_parted { b"**" } else { b"" }).put(bytes);
            }
            Token::Regained => {
                tty.wire.put(bytes);
                regain(tty, cover);
            }
        }
    }

    /// Forwards `plain`, the well-formed tokens that the malformed `bytes` amount to. If they come
    /// through unchanged, the terminal gets the child's own bytes in their place.
    fn tangle(&mut self, tty: &mut Tty, cover: &mut Cover, plain: &[u8], bytes: &[u8]) {
        let start = tty.wire.bytes().len();
        let mut scanner = Scanner::of_plain(plain, tty.screen().quirks());
        while let Some((token, bytes)) = scanner.next() {
            self.token(tty, cover, token, bytes);
        }
        if let Some(at) = memchr::memmem::rfind(&tty.wire.bytes()[start..], plain) {
            let (range, quirks) = (start + at..start + at + plain.len(), tty.screen().quirks());
            tty.wire.replace_outside_update(range, bytes, quirks.modes.reads_split_updates);
        }
        cover.suspect_damage();
    }

    /// Sends NEL where a prompt mark would start a new row, so that the fence sees the move.
    fn start_fresh_line(
        &mut self,
        tty: &mut Tty,
        cover: &mut Cover,
        kind: StringKind,
        body: &[u8],
    ) {
        let (cursor, quirks) = (tty.screen().cursor(), tty.screen().quirks());
        let is_inside_row = cursor.col > 0 && !cursor.is_in_doubt();
        if quirks.text.prompt_starts_fresh_line && is_inside_row && kind.asks_for_fresh_line(body) {
            self.operation(tty, cover, Op::NextLine, &Csi::default(), b"\x1bE");
        }
    }

    /// Forwards the scanner's bytes ahead of the model, if they are only text, line ends, SGR and
    /// links. Returns whether it did. Such output cannot leave the child's area, and in a flood
    /// most of it scrolls away before the model is read. `passed` is a barrier that the caller has
    /// already checked the output against.
    fn defer(&mut self, scanner: &mut Scanner, tty: &mut Tty, passed: Barrier) -> bool {
        let is_free = !tty.barrier().stops_wraps() || tty.barrier() == passed;
        // Below the margins even a line feed needs the fence.
        let is_held = tty.screen().cursor().row <= tty.screen().margins().bottom;
        let rest = scanner.rest().filter(|_| self.can_run_fast(tty) && is_free && is_held);
        let Some(plain) = rest.and_then(|rest| Some(&rest[..whole_if_plain(rest)?])) else {
            return false;
        };
        tty.defer(plain);
        if let Some(last) = last_char(plain) {
            self.is_in_cluster = may_be_continued(last);
        }
        scanner.skip(plain.len());
        scanner.discard_scanned();
        true
    }

    fn can_run_fast(&self, tty: &Tty) -> bool {
        let is_clear = !tty.handover.is_overlaid() && tty.handover.holder() == Holder::Child;
        // The fast path heeds only one barrier, and a lifted margin needs `Barrier::Rows`.
        let is_heeded = !tty.margin.is_lifted() || tty.barrier() == Barrier::Rows;
        !self.slow
            && is_clear
            && is_heeded
            && !tty.has_parted_letter()
            && tty.model().can_run_fast()
    }

    fn follow_string(
        &mut self,
        tty: &mut Tty,
        cover: &mut Cover,
        kind: StringKind,
        body: &[u8],
        whole: bool,
    ) {
        if let Some(drawing) = kind.drawing(body, whole, tty.screen().quirks()) {
            tty.note(Fact::Drawn(drawing));
            if tty.screen().cursor().row_in_doubt {
                cover.suspect_damage();
                self.moved_by_image = true;
            }
        }
        if kind != StringKind::Osc {
            return;
        }
        if let Some(link) = body.strip_prefix(b"8;") {
            tty.note(Fact::Link(link, whole));
        } else if whole {
            self.reports.follow_osc(body);
        }
    }

    fn operation(&mut self, tty: &mut Tty, cover: &mut Cover, op: Op, csi: &Csi, bytes: &[u8]) {
        let (is_alternate, quirks) = (tty.screen().is_alternate(), tty.screen().quirks());
        let reenters = op == Op::Mode(Mode::AlternateSaved, true) && is_alternate;
        if reenters {
            cover.suspect_damage();
        }
        let op = tty.model().resolve_spelled(op, bytes);
        let steps = match op {
            _ if reenters && quirks.modes.reentry == Reentry::SavesAndClears => modes::reenter(),
            _ if is_alternate && modes::must_leave_first(op, quirks) => modes::leave_for(op, bytes),
            Op::PrivateModes(on) if csi.params().len() == 1 => {
                return self.operation(tty, cover, Op::Mode(csi.param(0).into(), on), csi, bytes);
            }
            Op::PrivateModes(on) => modes::set(bytes, on),
            Op::RestoreModes => modes::restore(tty, csi, bytes),
            _ => return self.resolved_operation(tty, cover, op, csi, bytes),
        };
        for (op, bytes) in steps {
            self.operation(tty, cover, op, csi, &bytes);
        }
    }

    fn resolved_operation(
        &mut self,
        tty: &mut Tty,
        cover: &mut Cover,
        op: Op,
        csi: &Csi,
        bytes: &[u8],
    ) {
        if !ignores_row(op) {
            tty.restore_margin();
        }
        // No question is asked inside the child's synchronized update, where some terminals would
        // hold it back. An update of ripbar's own is ended by the paint below.
        let awaits_row = matches!(op, Op::SaveCursor)
            && self.moved_by_image
            && tty.screen().cursor().row_in_doubt
            && !tty.model().is_synchronized();
        if (matches!(op, Op::Mode(Mode::Synchronized, false)) || awaits_row)
            && cover.frame().layout() == tty.screen().ripped_layout()
            && !cover.has_returned()
            && cover.needs_paint(tty)
        {
            cover.paint(tty);
            self.unpainted = 0;
        }
        perform(tty, cover, op, csi, bytes);
        self.reports.follow(op);
        self.starting = self.starting.or(op.protocol());
        // Some terminals ignore a sequence with too many parameters, so its effect is unknown.
        if csi.overflows
            && !matches!(op, Op::Sgr | Op::Cursors | Op::Ignored | Op::Mode(Mode::Other(_), _))
        {
            regain(tty, cover);
        }
        if let Some(cols) = tty.model().new_width(op) {
            let is_silent = tty.screen().quirks().modes.columns == ColumnMode::ResizesSilently;
            self.silent_width = is_silent.then_some(cols);
            self.backlog = Some(Backlog::AwaitsWidth);
        } else if cover.has_returned() {
            self.backlog = Some(Backlog::Held);
        } else if self.backlog != Some(Backlog::AwaitsWidth) {
            self.backlog = awaits_row.then_some(Backlog::AwaitsRow);
        }
    }
}

/// Recovers from output that the model could not follow: every row is foreign, the region is set
/// again, and the whole frame is to be repainted.
pub fn regain(tty: &mut Tty, cover: &mut Cover) {
    tty.note(Fact::LostTrack);
    tty.set_region();
    cover.damage(Damage::all());
}

fn note_image(tty: &mut Tty, kind: StringKind, body: &[u8]) {
    let (is_alternate, quirks) = (tty.screen().is_alternate(), tty.screen().quirks());
    if kind.places_kitty_image(body) && !is_alternate && !quirks.support.lacks_apc_images {
        tty.margin.note_images(true);
    }
}

/// Whether `op` does the same on whichever row the cursor is.
fn ignores_row(op: Op) -> bool {
    use Op::*;
    matches!(op, Sgr | CarriageReturn | LineFeed | Tab | Backspace | EraseLine(_))
}

fn takes_room(c: char) -> bool {
    c.is_ascii() || c.width() != Some(0)
}

/// Whether more of a grapheme cluster often follows `c`: it is an emoji, ZWJ or U+FE0F.
fn may_be_continued(c: char) -> bool {
    matches!(c, '\u{200d}' | '\u{2600}'..'\u{27c0}' | '\u{fe0f}' | '\u{1f000}'..'\u{1fb00}')
}

#[cfg(test)]
impl Forwarder {
    pub fn disable_fast_path(&mut self) {
        self.slow = true;
    }
}
