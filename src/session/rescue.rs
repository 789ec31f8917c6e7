//! What the terminal must be sent if ripbar is killed, kept in step with what it shows.

use std::io::Write;

use crate::compose::Compositor;
use crate::curses::Layout;
use crate::input::Modes;
use crate::os;

#[derive(Default)]
pub struct Rescue(Option<(Layout, Modes, bool)>);

impl Rescue {
    pub fn follow(&mut self, compositor: &Compositor) {
        let state = (compositor.layout(), compositor.terminal_modes(), compositor.is_alternate());
        if self.0.replace(state) != Some(state) {
            os::rescue::set_sequence(&sequence(state.0, &state.1, state.2));
        }
    }
}

impl Drop for Rescue {
    /// Without a bar, the terminal's state is the child's own affair.
    fn drop(&mut self) {
        os::rescue::set_sequence(&[]);
    }
}

/// It leaves the cursor where it finds it, because the shell may have printed its prompt by then.
fn sequence(layout: Layout, modes: &Modes, is_alternate: bool) -> Vec<u8> {
    // CAN ends whatever sequence was cut short.
    let mut out = b"\x18\x1b[?2026l".to_vec();
    modes.write_change(&Modes::default(), &mut out);
    if is_alternate {
        out.extend(b"\x1b[?1049l");
    }
    out.extend(b"\x1b[0m\x1b(B\x0f\x1b[4l\x1b[?7h\x1b7\x1b[?69l\x1b[r");
    let rows = layout.terminal().rows;
    for row in (0..layout.top()).chain(rows - layout.bottom()..rows) {
        let _ = write!(out, "\x1b[{}H\x1b[K", row + 1);
    }
    out.extend(b"\x1b8");
    out
}
