//! The fence: forwards the child's output untouched, except what could leave its area.
//!
//! The real terminal has a scroll region around the child's rows, and never has origin mode on. The
//! model applies each operation first, so the fence can replace an unsafe move with an absolute
//! move to where the virtual cursor ended.

use super::model::{Fact, keeps_margins, replacement, would_wrap, write_margins};
use super::op::Height;
use super::{Csi, Mode, Model, Op, Part, Screen, Sink, StringKind, place};
use crate::curses::{ChildRow, Point};
use crate::terminals::WideAtEdge;

/// Whether the cursor is on the last row and below the bottom margin, where a bare terminal
/// would keep it in place and the real one would walk it onto a bottom line.
fn is_held_at_bottom(screen: &Screen) -> bool {
    let (row, layout) = (screen.cursor().row, screen.layout());
    row > screen.margins().bottom && row == layout.last_child_row() && layout.bottom() > 0
}

/// Applies the child's output to the model and writes it, rewritten where needed, to `out`. The
/// terminal's cursor must be the child's.
pub struct Fence<'a> {
    model: &'a mut Model,
    out: &'a mut Vec<u8>,
}

impl<'a> Fence<'a> {
    pub fn new(model: &'a mut Model, out: &'a mut Vec<u8>) -> Self {
        Self { model, out }
    }

    pub fn print(&mut self, text: &str) {
        let screen = self.model.screen();
        if screen.cursor().row > screen.margins().bottom && screen.layout().bottom() > 0 {
            return text.chars().for_each(|c| self.print_char(c));
        }
        self.model.print(text);
        self.out.put(text.as_bytes());
    }

    pub fn print_char(&mut self, c: char) {
        self.follow_char(c);
        self.out.put(c.encode_utf8(&mut [0; 4]).as_bytes());
    }

    pub fn print_invalid(&mut self, bytes: &[u8]) {
        if let Some(c) = replacement(self.model.screen(), bytes) {
            self.follow_char(c);
        }
        // A terminal that is not set to UTF-8 shows these bytes as text that the model lacks.
        if !self.model.screen().quirks().text.replaces_invalid_bytes {
            self.model.note(Fact::CursorRowIsForeign);
        }
        self.out.put(bytes);
    }

    /// Forwards a whole control string, with any row that it names moved to the terminal's.
    pub fn pass_string(&mut self, kind: StringKind, body: &[u8], bytes: &[u8]) {
        self.out.put(
            place::string(kind, body, self.model.screen().layout()).as_deref().unwrap_or(bytes),
        );
    }

    /// Applies `c` to the model. On the last row below the margins a bare terminal wraps to the
    /// start of the same row, so a CR is sent ahead of `c` to keep it off a bottom line.
    fn follow_char(&mut self, c: char) {
        let screen = self.model.screen();
        if is_held_at_bottom(screen) && would_wrap(screen, c) {
            let pads = !screen.cursor().pending_wrap
                && screen.quirks().wrap.wide_at_edge == WideAtEdge::Pads;
            self.out.put(if pads { b" \r" } else { b"\r" });
        }
        self.model.print_char(c);
    }

    /// Applies `op` and forwards its `bytes`, or a replacement that stays in the child's area.
    pub fn pass(&mut self, op: Op, csi: &Csi, bytes: &[u8]) {
        let screen = self.model.screen();
        let (row_before, was_pending_wrap) = (screen.cursor().row, screen.cursor().pending_wrap);
        let (held_at_bottom, charsets) = (is_held_at_bottom(screen), screen.cursor().charsets);
        self.model.apply(op, csi);

        let (screen, out) = (self.model.screen(), &mut *self.out);
        let (layout, cursor, at) = (screen.layout(), screen.cursor(), screen.cursor_point());
        let moved = cursor.row.0.abs_diff(row_before.0);
        let is_held = match op {
            Op::ReverseIndex => {
                row_before == ChildRow(0) && screen.margins().top.0 > 0 && layout.top() > 0
            }
            _ => held_at_bottom,
        };
        match op {
            Op::Goto(Point { row, .. }) | Op::Row(row) if row == at.row && !cursor.origin => {
                out.put(bytes)
            }
            Op::Goto(to) if !cursor.origin => out.goto(Point::new(at.row, to.col)),
            Op::Row(_) => out.csi(&[at.row + 1], b"d"),
            Op::StepTo(_) => out.goto(at),
            Op::Left(_) | Op::Right(_) if moved > 0 => out.goto(at),
            Op::Shift(_) if charsets.is_displaced() => {
                charsets.write_change(&cursor.charsets, out);
                out.put(bytes)
            }
            Op::TabOnNextRow if is_held => out.goto(at),
            Op::Goto(_) | Op::Up { .. } | Op::Down { .. } | Op::RowForward(_) | Op::Column(_)
                if cursor.origin =>
            {
                out.goto(at)
            }
            // The scroll region stops CUU at the top, and a row in doubt is no basis for clamping.
            Op::Up { .. } if cursor.row_in_doubt => out.put(bytes),
            Op::Up { rows, to_start } | Op::Down { rows, to_start } if rows != moved => {
                if cursor.row_in_doubt {
                    out.times(moved, b'B');
                } else if was_pending_wrap {
                    out.goto(at);
                } else {
                    out.csi(&[at.row + 1], b"d");
                }
                if to_start { out.put(b"\r") } else { out }
            }
            Op::RowForward(rows) if rows != moved => out.csi(&[at.row + 1], b"d"),
            Op::NextLine if is_held => out.put(b"\r"),
            Op::LineFeed if is_held && self.model.line_feed_returns() => out.put(b"\r"),
            Op::Tab if is_held && was_pending_wrap && !cursor.pending_wrap => out.put(b"\r"),
            Op::LineFeed | Op::Index | Op::ReverseIndex if is_held => {
                if cursor.pending_wrap || screen.carriage.keeps_pending_wrap() {
                    out
                } else {
                    out.csi(&[at.row + 1], b"d")
                }
            }
            Op::Margins(span) if span.within(screen.size().rows).is_some() => {
                if keeps_margins(span, screen) {
                    out.put(bytes)
                } else {
                    write_margins(out, screen)
                }
            }
            Op::SideMargins(_) if !cursor.row_in_doubt => out.put(bytes).goto(at),
            Op::Mode(Mode::Origin, on) if on || !screen.quirks().cursor.stays_at_origin_reset => {
                out.goto(at)
            }
            Op::Margins(_) | Op::Mode(Mode::Origin, _) => out,
            // Resetting mode 1049 would restore the cursor that ripbar saved, not the child's.
            Op::Mode(Mode::AlternateSaved, false) => out,
            Op::EraseLine(Part::FromStart) if csi.last == b'J' => out.put(b"\x1b[1K"),
            Op::ResizeWindow(Height::Rows(index)) => {
                out.put(&place::height(bytes, index, 1, layout))
            }
            Op::ResizeWindow(Height::Pixels(index)) => {
                out.put(&place::height(bytes, index, self.model.cell_height(), layout))
            }
            Op::Rectangle { first, .. } => out.put(&place::rectangle(bytes, first, screen)),
            Op::NameRows(indices) => out.put(&place::rows(bytes, indices, layout)),
            Op::Cursors => out.put(&place::cursors(bytes, layout)),
            _ => out.put(bytes),
        };
    }
}
