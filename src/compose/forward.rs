//! Takes the child's tokens through the virtual screen and the fence to the terminal.

use std::io::Write;

use super::floor::{Floor, flows};
use super::kitty::OWN_UNSCROLL;
use super::stage::Stage;
use crate::input::Query;
use crate::output::fence::{self, Hazard, Passage, write_goto};
use crate::output::{
    Csi, Mode, Op, Part, Question, Report, Scanner, StringKind, Token, is_irregular, whole_if_plain,
};

/// For this much output at once it pays to uncover first, and then take the fast path.
const FLOOD: usize = 256;
pub const MAX_DEFERRED: usize = 96 * 1024;

/// More reports than this in one read say nothing that the later ones do not.
const MAX_REPORTS: usize = 256;

/// The most characters that a REP is written out as, on a row where more change nothing.
const MAX_SPELLED: u16 = 4096;

impl Stage {
    /// Forwards every whole token in the scanner.
    pub fn forward(&mut self, scanner: &mut Scanner) {
        let is_flood = self.rushes && scanner.rest().is_some_and(|rest| rest.len() >= FLOOD);
        if self.defer(scanner) {
            if self.deferred.buffer().len() >= MAX_DEFERRED {
                self.catch_up();
            }
            return;
        }
        self.catch_up();
        if is_flood {
            self.prepare(Hazard::ScrollsUp);
            if self.floor == Floor::Open && self.defer(scanner) {
                return;
            }
        }
        let (no_params, mut in_cluster) = (Csi::default(), false);
        while !self.awaits_width && !self.awaits_row {
            // The fast path follows absolute moves too, for which the floor must be closed.
            let may_rush = self.can_rush() && self.floor != Floor::Open;
            if let Some(rest) = scanner.rest().filter(|rest| may_rush && !rest.is_empty()) {
                let rushed = self.screen.rush(rest, Some(&mut self.out));
                scanner.skip(rushed.len);
                self.consumed = scanner.position();
                self.child_printed_last |= rushed.printed;
                in_cluster = if rushed.len > 0 { rushed.ends_in_unicode } else { in_cluster };
            }
            let Some((token, range, buffer)) = scanner.next() else { break };
            in_cluster = matches!(token, Token::Unicode(_));
            let bytes = &buffer[range.clone()];
            match token {
                Token::Ascii(_) | Token::Unicode(_) => {
                    self.print(str::from_utf8(bytes).unwrap_or_default())
                }
                Token::Invalid => self.print_invalid(bytes),
                Token::Control(byte) => self.perform(Op::from_control(byte), &no_params, bytes),
                Token::Escape { intermediate, last } => {
                    self.perform(Op::from_escape(intermediate, last), &no_params, bytes);
                }
                Token::Csi(csi) => self.perform(Op::from_csi(csi), csi, bytes),
                Token::String { kind, body, whole } => self.string(kind, body, whole, bytes),
                Token::StringEnd { kind, body } => {
                    self.note_image(kind, body);
                    self.put(bytes);
                    self.follow_string(kind, body, true);
                }
                Token::Opaque => {
                    self.step_back();
                    self.put(bytes);
                }
                // What follows must not become part of a string that this sequence cut off.
                Token::Void => self.put(b"\x1b\\"),
            }
            self.consumed = range.end;
        }
        self.in_cluster = in_cluster && self.screen.last_char().is_some_and(may_be_continued);
        scanner.discard_scanned();
        self.consumed = 0;
    }

    /// Forwards the scanner's tokens without following them, if they are only text, line ends and
    /// SGR, and tells whether it did. Those cannot leave the child's area, and in a flood most of
    /// them will have scrolled away by the time that anything looks.
    pub fn defer(&mut self, scanner: &mut Scanner) -> bool {
        let may_defer = self.can_rush() && self.layout().top() == 0;
        let rest = scanner.rest().filter(|_| may_defer);
        let Some(plain) = rest.and_then(|rest| Some(&rest[..whole_if_plain(rest)?])) else {
            return false;
        };
        self.out.extend_from_slice(plain);
        self.deferred.push(plain);
        let last = plain[plain.len().saturating_sub(4)..].utf8_chunks().last();
        if let Some(last) = last.and_then(|chunk| chunk.valid().chars().next_back()) {
            self.in_cluster = may_be_continued(last);
        }
        let len = plain.len();
        scanner.skip(len);
        scanner.discard_scanned();
        true
    }

    /// Has the virtual screen follow what was deferred. Whatever looks at its cursor or its cells
    /// must call this first.
    pub fn catch_up(&mut self) {
        if !self.deferred.buffer().is_empty() {
            self.child_printed_last |= self.screen.follow(&mut self.deferred, &mut Vec::new());
        }
    }

    fn can_rush(&self) -> bool {
        self.rushes && !self.is_guarded() && self.screen.can_rush()
    }

    fn print(&mut self, text: &str) {
        let (cursor, layout) = (self.screen.cursor(), self.layout());
        // A character never takes more columns than it has bytes.
        let reach = usize::from(cursor.col) + usize::from(cursor.slack) + text.len();
        let may_wrap = cursor.pending_wrap
            || reach > usize::from(self.screen.margins().right) + 1
            || self.screen.has_side_margins();
        let unsure = cursor.adrift
            || cursor.slack > 0
            || (!text.is_ascii() && text.chars().any(is_irregular));
        let wraps = 1 + reach / usize::from(layout.child().cols / 2).max(1);
        let may_scroll = unsure
            || usize::from(cursor.row.0) + wraps > usize::from(self.screen.margins().bottom.0);
        let may_reach_floor =
            may_wrap && cursor.row > self.screen.margins().bottom && layout.bottom() > 0;
        self.prepare(match (may_wrap, may_scroll) {
            (true, true) => Hazard::ScrollsUp,
            (true, false) => Hazard::Cells,
            (false, _) => Hazard::Row,
        });
        if may_reach_floor {
            text.chars().for_each(|c| self.print_near_floor(c));
        } else {
            if text.is_ascii() {
                self.screen.print_ascii(text.as_bytes());
            } else {
                self.screen.print_str(text);
            }
            self.put(text.as_bytes());
        }
        self.child_printed_last = true;
    }

    /// On the last row below the margins, a bare terminal wraps to the start of the same row.
    fn print_near_floor(&mut self, c: char) {
        self.return_if_on_floor(c);
        self.screen.print(c);
        self.put(c.encode_utf8(&mut [0; 4]).as_bytes());
    }

    fn return_if_on_floor(&mut self, c: char) {
        if self.screen.is_on_floor() && self.screen.would_wrap(c) && self.layout().bottom() > 0 {
            let pads =
                !self.screen.cursor().pending_wrap && self.screen.quirks.pads_before_wide_wrap;
            self.put(if pads { b" \r" } else { b"\r" });
        }
    }

    fn print_invalid(&mut self, bytes: &[u8]) {
        self.prepare(Hazard::ScrollsUp);
        if !self.screen.ignores_invalid(bytes) {
            self.return_if_on_floor(char::REPLACEMENT_CHARACTER);
        }
        self.screen.print_invalid(bytes);
        self.put(bytes);
        // Some terminals take these for 8-bit controls.
        self.in_doubt = true;
    }

    fn string(&mut self, kind: StringKind, body: &[u8], whole: bool, bytes: &[u8]) {
        self.note_image(kind, body);
        self.prepare(match (kind.moves_cursor(body), whole) {
            (true, _) => Hazard::ScrollsUp,
            (false, false) => Hazard::Unknown,
            (false, true) => Hazard::None,
        });
        if !whole {
            // Nothing of ripbar's can be written until the string ends.
            self.end_frame();
        }
        self.put(bytes);
        self.follow_string(kind, body, whole);
    }

    fn follow_string(&mut self, kind: StringKind, body: &[u8], whole: bool) {
        self.screen.apply_string(kind, body, whole);
        if kind.moves_cursor(body) {
            self.screen.lose_track();
            (self.in_doubt, self.moved_by_image) = (true, true);
        }
        if kind == StringKind::Osc
            && whole
            && let Some(report) = Report::from_osc(body)
        {
            match report {
                Report::Prompt { redraws } => self.at_prompt = redraws,
                Report::CommandStarted => self.at_prompt = false,
                _ => {}
            }
            if self.reports.len() == MAX_REPORTS {
                self.reports.drain(..MAX_REPORTS / 2);
            }
            self.reports.push(report);
        }
    }

    /// Forwards one operation, with whatever must go before and after it.
    pub fn perform(&mut self, op: Op, csi: &Csi, bytes: &[u8]) {
        let op = self.screen.resolve(op);
        if let Op::PrivateModes(on) = op {
            return self.private_modes(csi, on, bytes);
        }
        if !flows(op) {
            self.close_floor();
        }
        if matches!(op, Op::Reset | Op::EraseHistory) && !self.screen.is_alternate() {
            self.floor = Floor::Fixed;
        }
        let hazard = fence::hazard(op, &self.screen);
        // Inside a frame, some terminals keep the question waiting. A paint ends ripbar's own.
        self.awaits_row = op == Op::SaveCursor
            && self.moved_by_image
            && self.screen.cursor().adrift
            && !self.screen.is_synchronized();
        if (op == Op::Mode(Mode::Synchronized, false) || self.awaits_row)
            && self.wanted_layout() == self.layout()
            && self.needs_paint()
        {
            self.paint();
        }
        self.prepare(hazard);
        if op == Op::Reset {
            // A terminal that holds a frame's bytes back does not see that a reset would end it.
            self.end_frame();
        }
        if matches!(op, Op::Keyboard(_) | Op::Reset | Op::SoftReset) || hazard == Hazard::Switches {
            // These act on the terminal's modes as they are, which must then be the child's.
            self.set_terminal_modes(self.screen.modes);
            self.screen.apply(op, csi);
            self.terminal_modes = self.screen.modes;
            self.put(bytes);
        } else if !self.perform_specially(op, csi, bytes, hazard) {
            let passage = Passage {
                op,
                csi,
                bytes,
                row_before: self.screen.cursor().row,
                was_on_floor: self.screen.is_on_floor(),
                was_pending_wrap: self.screen.cursor().pending_wrap,
                from_first_row: self.exposed,
            };
            self.screen.apply(op, csi);
            passage.forward(&self.screen, &mut self.out);
        }
        self.repair(op, hazard);
    }

    /// Takes a DECSET or DECRST apart if any of its modes needs care.
    fn private_modes(&mut self, csi: &Csi, on: bool, bytes: &[u8]) {
        let modes = csi.params().iter().map(|&number| (number, Mode::from(number)));
        let together = csi.params().len() == 1
            || modes.clone().all(|(_, mode)| matches!(mode, Mode::Other(_)));
        for (index, (number, mode)) in modes.enumerate() {
            let mut alone = Vec::new();
            let bytes = match (together, index) {
                (true, 0) => bytes,
                (true, _) => &[],
                (false, _) => {
                    let _ = write!(alone, "\x1b[?{number}{}", if on { 'h' } else { 'l' });
                    &alone
                }
            };
            self.perform(Op::Mode(mode, on), csi, bytes);
        }
    }

    /// Performs the operations that depend on what ripbar has done to the terminal, and tells
    /// whether `op` was one.
    fn perform_specially(&mut self, op: Op, csi: &Csi, bytes: &[u8], hazard: Hazard) -> bool {
        let top = self.layout().top();
        match op {
            Op::SaveCursor => {
                self.screen.apply(op, csi);
                // Mode 1048 is not known everywhere, and the way back may be rebuilt.
                self.put(if csi.marker == b'?' { b"\x1b7" } else { bytes });
                self.slot_is_childs = true;
            }
            Op::RestoreCursor => {
                let before = self.screen.cursor().clone();
                self.screen.apply(op, csi);
                if self.slot_is_childs {
                    self.put(if csi.marker == b'?' { b"\x1b8" } else { bytes });
                } else {
                    self.rebuild_cursor(&before);
                }
            }
            Op::Repeat(count) => self.repeat(count, bytes),
            Op::Unscroll if bytes.starts_with(OWN_UNSCROLL) => {}
            // Several terminals drop the rows that SU scrolls off, and these are history.
            Op::ScrollUp(count) if top > 0 && self.screen.feeds_history() => {
                let (bottom, eraser) =
                    (self.screen.margins().bottom, self.screen.cursor().pen.eraser());
                let (brush, out) = self.brush();
                brush.select(&eraser, out);
                self.goto(self.layout().place(bottom).0, 0);
                self.line_feeds(count.min(bottom.0 + 1));
                self.screen.apply(op, csi);
            }
            // tmux keeps the screen in its history only if this starts at its own first cell.
            Op::EraseDisplay(Part::ToEnd) if top > 0 && hazard == Hazard::Clears => {
                self.screen.apply(op, csi);
                self.goto(0, 0);
                self.put(bytes);
                self.goto(top, 0);
            }
            _ => return false,
        }
        true
    }

    fn repeat(&mut self, count: u16, bytes: &[u8]) {
        let Some(c) = self.screen.last_char() else { return };
        if self.screen.cursor().row > self.screen.margins().bottom {
            let cols = self.layout().child().cols;
            let rounds = count.saturating_sub(MAX_SPELLED) / (cols * 2).max(1);
            (0..count - rounds * cols * 2).for_each(|_| self.print_near_floor(c));
        } else {
            self.screen.apply(Op::Repeat(count), &Csi::default());
            if self.child_printed_last {
                self.put(bytes);
            } else {
                self.put(c.encode_utf8(&mut [0; 4]).as_bytes());
                self.put_csi(count - 1, b'b');
            }
        }
        self.child_printed_last = true;
    }

    /// Mends what an operation did to the scroll region and notes what it did to the bars.
    fn repair(&mut self, op: Op, hazard: Hazard) {
        match op {
            Op::Ask(Question::Position) => {
                self.queries.push(Query::Child { origin: self.screen.origin() })
            }
            Op::Keypad(on) => self.terminal_modes.application_keypad = on,
            Op::Mode(Mode::Other(number), on) => {
                self.terminal_modes.set(number, on, &self.screen.quirks);
            }
            // From here on the frame is the child's to end.
            Op::Mode(Mode::Synchronized, _) => self.synchronizing = false,
            Op::EraseDisplay(part) | Op::SelectiveEraseDisplay(part) => {
                self.intact.top &= part == Part::ToEnd;
                self.intact.bottom &= part == Part::FromStart;
            }
            Op::ShiftColumns | Op::LineSize | Op::Unscroll => self.in_doubt = true,
            Op::SoftReset => self.set_region(),
            Op::Reset | Op::AlignmentTest | Op::Mode(Mode::Columns132, _) => self.repair_reset(op),
            _ if hazard == Hazard::Switches => self.repair_switch(),
            _ => {}
        }
    }

    fn repair_reset(&mut self, op: Op) {
        let top = self.layout().top();
        self.damage_all();
        if let Op::Mode(Mode::Columns132, on) = op {
            self.awaits_width = self.screen.may_change_width()
                && self.layout().child().cols != if on { 132 } else { 80 };
        }
        if op == Op::Reset {
            (self.exposed, self.primary_is_stale, self.at_prompt) = (false, false, false);
        } else if op != Op::AlignmentTest {
            self.screen.forget_rows(0..top);
            self.exposed = false;
        }
        if self.screen.cursor().adrift {
            // If the cursor went home it is under the top lines, and this brings it out.
            self.make_room(0);
            self.put_csi(top, b'A');
            self.put_csi(top, b'B');
        } else if op != Op::AlignmentTest || !self.screen.quirks.alignment_test_keeps_cursor {
            write_goto(&mut self.out, self.screen.cursor_point());
        }
        self.set_region();
    }

    fn repair_switch(&mut self) {
        let top = self.layout().top();
        self.exposed = top > 0 && !self.screen.is_alternate();
        if !self.screen.is_alternate() && self.primary_is_stale {
            self.primary_is_stale = false;
            return self.enter(self.layout());
        }
        let cursor = self.screen.cursor();
        // kitty homes the cursor on entering, and Alacritty would lose a pending wrap to this.
        if top > 0 && self.screen.is_alternate() && !cursor.adrift && !cursor.pending_wrap {
            write_goto(&mut self.out, self.screen.cursor_point());
        }
        self.set_region();
    }
}

/// Whether a character is often followed by more of its cluster.
fn may_be_continued(c: char) -> bool {
    matches!(c, '\u{200d}' | '\u{2600}'..'\u{27c0}' | '\u{fe0f}' | '\u{1f000}'..'\u{1fb00}')
}
