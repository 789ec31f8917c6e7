//! Writing for the child, and having the model follow.

use super::Tty;
use crate::curses::TerminalRow;
use crate::input::Query;
use crate::output::{Csi, Mode, Op, Question, Run, Scanner, Sink};
use crate::terminals::{LoneMarks, Repeat};

/// The longest REP that is sent as single characters. Below the margins, where one row is
/// overwritten again and again, a longer one is cut to about this.
const MAX_SPELLED: u16 = 4096;
const FRAME_END: &[u8] = b"\x1b[?2026l";

impl Tty {
    /// Forwards plain output now, and leaves applying it to the model to `catch_up`.
    pub fn defer(&mut self, plain: &[u8]) {
        self.child().put(plain);
        self.deferred.push(plain);
    }

    pub fn deferred(&self) -> &[u8] {
        self.deferred.buffer()
    }

    pub fn deferred_len(&self) -> usize {
        self.deferred.buffer().len()
    }

    /// Applies to the model the output that `defer` has forwarded.
    pub fn catch_up(&mut self) {
        if self.deferred_len() > 0 {
            self.state.child_printed_last |= self.model.follow(&mut self.deferred, &mut |_, _| {});
            self.screen_mut().note_used_row();
        }
    }

    /// Forwards as much of the scanner as the fast path can.
    pub fn run_fast(&mut self, scanner: &mut Scanner) -> Run {
        self.step_back();
        let run = self.model.run_fast(scanner, self.barrier(), Some(&mut self.out));
        self.state.child_printed_last |= run.printed;
        if run.set_visibility {
            self.state.modes.cursor_hidden = self.model.modes().cursor_hidden;
        }
        if run.set_blinking {
            self.state.modes.cursor_blinks = self.model.modes().cursor_blinks;
        }
        // The child has begun a synchronized frame, and its end will close ripbar's too.
        self.state.synchronizing &= !run.began_frame;
        run
    }

    /// Whether the scanner's next token ends the child's synchronized frame.
    pub fn is_at_frame_end(&self, scanner: &Scanner) -> bool {
        self.model.is_synchronized()
            && scanner.rest().is_some_and(|rest| rest.starts_with(FRAME_END))
    }

    /// Whether the scanner holds another frame's end, after the one that is its next token.
    pub fn has_later_frame_end(scanner: &Scanner) -> bool {
        let later = scanner.rest().and_then(|rest| rest.get(FRAME_END.len()..));
        later.is_some_and(|later| memchr::memmem::find(later, FRAME_END).is_some())
    }

    /// Forwards the end of the child's frame, which must be the scanner's next token.
    pub fn pass_frame_end(&mut self, scanner: &mut Scanner) {
        self.take_over_frame(scanner);
        self.end_frame();
    }

    /// As `pass_frame_end`, but the terminal stays in the frame, which is now ripbar's to end.
    pub fn take_over_frame(&mut self, scanner: &mut Scanner) {
        self.step_back();
        scanner.skip(FRAME_END.len());
        self.model.end_frame();
        self.state.synchronizing = true;
    }

    /// Forwards the text of one token.
    pub fn print(&mut self, text: &str) {
        if self.hardens_wraps() && !self.screen().stays_in_row(text.len()) {
            self.print_softly(text);
        } else {
            self.fence().print(text);
        }
        self.state.child_printed_last = true;
    }

    /// Whether ripbar has printed since the child's last character, on a terminal that would then
    /// not join a combining mark to that character.
    #[inline]
    pub fn has_parted_letter(&self) -> bool {
        self.screen().quirks().text.lone_marks != LoneMarks::Join
            && !self.state.child_printed_last
            && self.deferred_len() == 0
            && self.model.printer().last_char().is_some()
    }

    /// Forwards combining marks. If a paint has parted them from their base, that is printed again.
    pub fn print_marks(&mut self, marks: &str) {
        let (cursor, at) = (self.screen().cursor(), self.screen().cursor_point());
        let can_print = !cursor.is_in_doubt() && !self.model.printer().inserts() && at.col > 0;
        if self.has_parted_letter() && can_print {
            let base = at.col - u16::from(!cursor.pending_wrap);
            let (col, cell) = self.screen_mut().character(TerminalRow(at.row), base);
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
            Op::RestoreCursor if self.state.slot_is_childs && !self.model.has_drifting_save() => {
                self.fence().pass(op, csi, if csi.marker == b'?' { b"\x1b8" } else { bytes });
            }
            Op::RestoreCursor | Op::RestoreSwitchCursor => {
                let replaced = self.screen().cursor().clone();
                let autowrapped = self.screen().autowraps();
                self.model.apply(op, csi);
                if self.screen().autowraps() != autowrapped {
                    self.out.put(if autowrapped { b"\x1b[?7l" } else { b"\x1b[?7h" });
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
                self.set_modes(self.model.modes());
                self.model.apply(op, csi);
                self.state.modes = self.model.modes();
                self.out.put(bytes);
            }
            _ => self.fence().pass(op, csi, bytes),
        }
        let (state, screen) = (&mut self.state, self.model.screen());
        match op {
            Op::Ask(Question::Position) => {
                self.queries.push(Query::Child { origin: screen.origin() });
                self.screen_mut().note_addressed();
            }
            Op::SaveCursor => state.slot_is_childs = true,
            Op::Keypad(on) => state.modes.application_keypad = on,
            Op::Mode(Mode::Other(number), on) => state.modes.set(number, on, screen.quirks()),
            // The child's own mode 2026 replaces any synchronized frame of ripbar's.
            Op::Mode(Mode::Synchronized, _) => state.synchronizing = false,
            _ => {}
        }
    }

    fn repeat(&mut self, count: u16, csi: &Csi, bytes: &[u8]) {
        let Some(c) = self.model.printer().last_char() else {
            self.out.put(if self.state.child_printed_last { bytes } else { b"" });
            return;
        };
        if self.screen().quirks().text.repeat == Repeat::OverRow {
            if !std::mem::replace(&mut self.state.child_printed_last, true) {
                // REP would repeat ripbar's last character. So the child's is printed first, in the
                // cell that REP then overwrites.
                let (col, inserts) = (self.screen().cursor().col, self.model.printer().inserts());
                self.out.put(if inserts { b"\x1b[4l" } else { b"" }).goto_col(col);
                self.out.put(c.encode_utf8(&mut [0; 4]).as_bytes()).goto_col(col);
                self.out.put(if inserts { b"\x1b[4h" } else { b"" });
            }
            return self.fence().pass(Op::Repeat(count), csi, bytes);
        }
        let may_harden =
            self.hardens_wraps() && !self.screen().stays_in_row(2 * usize::from(count));
        if may_harden && count <= MAX_SPELLED {
            (0..count).for_each(|_| self.print_char_softly(c));
        } else if self.screen().cursor().row > self.screen().margins().bottom {
            let cols = self.screen().size().cols;
            let rounds = count.saturating_sub(MAX_SPELLED) / (cols * 2).max(1);
            (0..count - rounds * cols * 2).for_each(|_| self.fence().print_char(c));
        } else if self.state.child_printed_last {
            self.fence().pass(Op::Repeat(count), csi, bytes);
        } else {
            self.model.apply(Op::Repeat(count), csi);
            self.out.put(c.encode_utf8(&mut [0; 4]).as_bytes()).times(count - 1, b'b');
        }
        self.state.child_printed_last = true;
    }
}
