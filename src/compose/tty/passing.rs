//! Writing for the child, and having the model follow.

use super::Tty;

use crate::output::{Csi, Fact, Mode, Op, Question, Run, Scanner, Sink, Token};
use crate::terminals::{LoneMarks, Repeat};

/// The longest REP that is sent as single characters. Below the margins, where one row is
/// overwritten again and again, a longer one is cut to about this.
const MAX_SPELLED: u16 = 4096;

impl Tty {
    /// Forwards plain output now, and leaves applying it to the model to `catch_up`.
    pub fn defer(&mut self, plain: &[u8]) {
        self.child().put(plain);
        self.deferred.push(plain);
    }

    #[inline(always)]
    pub fn deferred(&self) -> &[u8] {
        self.deferred.buffer()
    }

    /// Applies to the model the output that `defer` has forwarded.
    pub fn catch_up(&mut self) {
        if !self.deferred().is_empty() {
            let has_text = self.model.follow(&mut self.deferred, &mut |_, _| {});
            self.handover.note_childs_output(has_text);
            self.note(Fact::OutputPaused);
        }
    }

    /// Forwards as much of the scanner as the fast path can.
    pub fn run_fast(&mut self, scanner: &mut Scanner) -> Run {
        self.step_back();
        let run = self.model.run_fast(scanner, self.barrier(), Some(self.wire.bytes()));
        self.handover.note_childs_output(run.printed);
        if run.set_visibility {
            self.wire.note_modes(|modes| modes.cursor_hidden = self.model.modes().cursor_hidden);
        }
        if run.set_blinking {
            self.wire.note_modes(|modes| modes.cursor_blinks = self.model.modes().cursor_blinks);
        }
        // The child has begun a synchronized update, and its end will close ripbar's too.
        self.wire.own_update(self.wire.is_in_update() && !run.began_update);
        run
    }

    /// Follows the end of the child's update without forwarding it. It is now ripbar's to end.
    pub fn take_over_update(&mut self) {
        self.step_back();
        self.model.end_update();
        self.wire.own_update(true);
    }

    #[inline(always)]
    pub fn end_token(&mut self, token: Token) {
        self.model.end_token(token);
    }

    /// Forwards the text of one token.
    pub fn print(&mut self, text: &str) {
        if self.hardens_wraps() && !self.screen().carriage.stays_in_row(text.len()) {
            self.print_softly(text);
        } else {
            self.fence().print(text);
        }
        self.handover.note_childs_output(true);
    }

    /// Whether ripbar has printed since the child's last character, on a terminal that would then
    /// not join a combining mark to that character.
    #[inline]
    pub fn has_parted_letter(&self) -> bool {
        self.screen().quirks().text.lone_marks != LoneMarks::Join
            && !self.handover.child_printed_last()
            && self.deferred().is_empty()
            && self.model.printer().last_char().is_some()
    }

    /// Forwards combining marks. If a paint has parted them from their base, that is printed again.
    pub fn print_marks(&mut self, marks: &str) {
        let (cursor, at) = (self.screen().cursor(), self.screen().cursor_point());
        let can_print = !cursor.is_in_doubt() && !self.model.printer().inserts() && at.col > 0;
        if self.has_parted_letter() && can_print {
            let base = at.col - u16::from(!cursor.pending_wrap);
            let (col, cell) = self.character(at.row, base);
            self.child().goto_col(col).put(cell.printed().as_bytes());
        }
        self.print(marks);
    }

    /// Forwards one operation, and follows what it does to the terminal's own state.
    pub fn pass(&mut self, op: Op, csi: &Csi, bytes: &[u8]) {
        self.step_back();
        match op {
            // Mode 1048 goes as DECSC: not every terminal knows it, and the restore may be rebuilt.
            Op::SaveCursor if csi.marker == b'?' => self.fence().pass(op, csi, b"\x1b7"),
            Op::RestoreCursor
                if self.handover.slot_is_childs() && !self.model.has_drifting_save() =>
            {
                self.fence().pass(op, csi, if csi.marker == b'?' { b"\x1b8" } else { bytes });
            }
            Op::RestoreCursor | Op::RestoreSwitchCursor => {
                let replaced = self.screen().cursor().clone();
                let autowrapped = self.screen().carriage.autowraps();
                self.model.apply(op, csi);
                if self.screen().carriage.autowraps() != autowrapped {
                    self.wire.put(if autowrapped { b"\x1b[?7l" } else { b"\x1b[?7h" });
                }
                self.place_cursor();
                self.rebuild_cursor(&replaced);
            }
            Op::Repeat(count) if self.screen().quirks().text.repeat != Repeat::CellOnLeft => {
                self.repeat(count, csi, bytes)
            }
            _ if matches!(
                op,
                Op::Keyboard(_) | Op::Reset | Op::SoftReset | Op::SaveModes | Op::ReadModes
            ) || op.switches_from(self.screen().is_alternate()) =>
            {
                // These read or replace the terminal's modes, so ripbar's own must be taken off
                // first.
                self.wire.set_modes(self.model.modes());
                self.model.apply(op, csi);
                self.wire.note_modes(|modes| *modes = self.model.modes());
                self.wire.put(bytes);
            }
            _ => self.fence().pass(op, csi, bytes),
        }
        let (wire, screen) = (&mut self.wire, self.model.screen());
        match op {
            Op::Ask(Question::Position) => {
                wire.note_childs_query(screen.origin());
                self.note(Fact::Addressed);
            }
            Op::SaveCursor => self.handover.note_save(true),
            Op::Keypad(on) => wire.note_modes(|modes| modes.application_keypad = on),
            Op::Mode(Mode::Other(number), on) => {
                wire.note_modes(|modes| modes.set(number, on, screen.quirks()))
            }
            // The child's own mode 2026 replaces any synchronized update of ripbar's.
            Op::Mode(Mode::Synchronized, _) => wire.own_update(false),
            _ => {}
        }
    }

    fn repeat(&mut self, count: u16, csi: &Csi, bytes: &[u8]) {
        let Some(c) = self.model.printer().last_char() else {
            self.wire.put(if self.handover.child_printed_last() { bytes } else { b"" });
            return;
        };
        if self.screen().quirks().text.repeat == Repeat::OverRow {
            if !self.handover.child_printed_last() {
                self.handover.note_childs_output(true);
                // REP would repeat ripbar's last character. So the child's is printed first, in the
                // cell that REP then overwrites.
                let (col, inserts) = (self.screen().cursor().col, self.model.printer().inserts());
                self.wire.put(if inserts { b"\x1b[4l" } else { b"" }).goto_col(col);
                self.wire.put(c.encode_utf8(&mut [0; 4]).as_bytes()).goto_col(col);
                self.wire.put(if inserts { b"\x1b[4h" } else { b"" });
            }
            return self.fence().pass(Op::Repeat(count), csi, bytes);
        }
        let may_harden =
            self.hardens_wraps() && !self.screen().carriage.stays_in_row(2 * usize::from(count));
        if may_harden && count <= MAX_SPELLED {
            (0..count).for_each(|_| self.print_char_softly(c));
        } else if self.screen().cursor().row > self.screen().margins().bottom {
            let cols = self.screen().size().cols;
            let rounds = count.saturating_sub(MAX_SPELLED) / (cols * 2).max(1);
            (0..count - rounds * cols * 2).for_each(|_| self.fence().print_char(c));
        } else if self.handover.child_printed_last() {
            self.fence().pass(Op::Repeat(count), csi, bytes);
        } else {
            self.model.apply(Op::Repeat(count), csi);
            self.wire.put(c.encode_utf8(&mut [0; 4]).as_bytes()).times(count - 1, b'b');
        }
        self.handover.note_childs_output(true);
    }
}
