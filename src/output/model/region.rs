//! The scroll region that stands for the child's margins on the terminal.

use super::screen::Screen;
use crate::output::Sink;
use crate::output::op::Span;

/// Sets the terminal's scroll region to the child's margins, which homes its cursor.
pub fn write_region(out: &mut Vec<u8>, screen: &Screen) {
    let (layout, margins) = (screen.layout(), screen.margins());
    let top = layout.place(margins.top).0;
    let bottom = layout.place(margins.bottom).0;
    if top == 0 && bottom + 1 == layout.terminal().rows {
        out.put(b"\x1b[r");
    } else {
        out.csi(&[top + 1, bottom + 1], b"r");
    }
}

/// Whether the child's DECSTBM, already applied to `screen`, can be forwarded unchanged.
pub fn keeps_margins(span: Span, screen: &Screen) -> bool {
    screen.layout().top() == 0 && span.ends_within(screen.size().rows) && !screen.cursor().origin
}

/// Replaces a DECSTBM that `keeps_margins` rejects: sets the region, then places the cursor.
pub fn write_margins<'a>(out: &'a mut Vec<u8>, screen: &Screen) -> &'a mut Vec<u8> {
    write_region(out, screen);
    out.goto(screen.cursor_point())
}
