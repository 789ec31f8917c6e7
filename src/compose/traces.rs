//! What ripbar would leave on the terminal if it were killed, and the bytes that remove it.

use super::tty::Tty;
use super::view::{RELEASE_VIEW, View};
use crate::curses::Layout;
use crate::input::Modes;
use crate::output::Sink;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traces {
    layout: Layout,
    modes: Modes,
    is_alternate: bool,
    has_held_view: bool,
}

impl Traces {
    pub(super) fn of(tty: &Tty, view: View) -> Self {
        Self {
            layout: tty.layout(),
            modes: tty.wire.modes(),
            is_alternate: tty.screen().is_alternate() || tty.is_on_backdrop(),
            has_held_view: view != View::Untouched,
        }
    }

    /// The bytes that reset the modes and margins and erase the lines. They leave the cursor where
    /// it is, because the shell may have printed its prompt by then.
    pub fn removal(&self) -> Vec<u8> {
        // CAN ends whatever sequence was cut short.
        let mut out = b"\x18\x1b[?2026l".to_vec();
        self.modes.write_change(&Modes::default(), &mut out);
        if self.is_alternate {
            out.put(b"\x1b[?1049l");
        }
        if self.has_held_view {
            out.put(RELEASE_VIEW);
        }
        out.put(b"\x1b[0m\x1b(B\x0f\x1b[4l\x1b[?7h\x1b7\x1b[?69l\x1b[r");
        let rows = self.layout.terminal().rows;
        for row in (0..self.layout.top()).chain(rows - self.layout.bottom()..rows) {
            out.csi(&[row + 1], b"H").put(b"\x1b[K");
        }
        out.put(b"\x1b8");
        out
    }
}
