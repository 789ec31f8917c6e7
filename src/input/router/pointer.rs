//! Decides where a mouse event goes, and counts its place from there.

use super::{Event, Router};
use crate::curses::{ChildRow, Point, Rect};
use crate::input::Context;
use crate::input::modes::Encoding;
use crate::input::mouse::{Gesture, Mouse};
use crate::input::requests::PromptClicks;
use crate::terminals::Answer;

impl Router {
    /// Keeps the size of a cell, if that is what an answer tells.
    pub(super) fn note_cell(&mut self, answer: &Answer, context: &Context) {
        let cells = context.layout.terminal();
        let (height, width) = match answer {
            Answer::AreaPixels(area) => {
                (area.rows / cells.rows.max(1), area.cols / cells.cols.max(1))
            }
            Answer::CellPixels(cell) => (cell.rows, cell.cols),
            _ => return,
        };
        if height > 0 && width > 0 {
            self.answered_cell = (height, width);
        }
    }

    /// Moves or withholds a mouse event, and tells whether it did.
    pub(super) fn mouse(&mut self, mut mouse: Mouse, context: &Context) -> bool {
        // A terminal reports a click at a shell's prompt even while it does not track the mouse.
        if context.terminal_modes.tracking.is_none() {
            if context.popup.is_some() {
                return true;
            }
            if self.requests.prompt_clicks() == PromptClicks::FromPrompt {
                return false;
            }
        }
        let layout = context.layout;
        let (area, modes) = match context.popup {
            Some(popup) => (popup.area, popup.modes),
            None => {
                let min = Point::new(layout.place(ChildRow(0)).0, 0);
                // A side with no line on it has no limit.
                let last = layout.place(layout.last_child_row()).0;
                let max = Point::new(if layout.bottom() > 0 { last } else { u16::MAX }, u16::MAX);
                (Rect { min, max }, context.child_modes)
            }
        };
        let (height, width) = match context.terminal_modes.encoding {
            Some(Encoding::Pixels) => match (context.cell_pixels, self.answered_cell) {
                ((height @ 1.., width @ 1..), _) | (_, (height @ 1.., width @ 1..)) => {
                    (height.into(), width.into())
                }
                _ => return false,
            },
            _ => (1i64, 1i64),
        };
        let cell = |value: i64, unit: i64| ((value - 1) / unit).clamp(0, u16::MAX.into()) as u16;
        let at = Point::new(cell(mouse.y, height), cell(mouse.x, width));
        // Where there is no line to the left or above, the child's area has no limit there either.
        let inside = area.contains(at);
        let unasked = modes.tracking.is_none() && context.terminal_modes.tracking.is_some();
        let delivered = match mouse.gesture() {
            Gesture::Press { primary } => {
                if primary && !inside && mouse.x >= 0 && mouse.y >= 0 {
                    self.events.push(Event::Click(at));
                }
                self.press_withheld = !inside;
                inside
            }
            Gesture::Drag | Gesture::Release => !self.press_withheld,
            Gesture::Passing => inside,
            Gesture::Leaving => return unasked,
        };
        let into = |value: i64, first: u16, last: u16, unit: i64| {
            let span =
                if last == u16::MAX { i64::MAX } else { (i64::from(last - first) + 1) * unit };
            let moved = value - i64::from(first) * unit;
            // A terminal that reports places beyond its window has a child that can take them.
            if value < 0 { moved } else { moved.clamp(value.min(1), span) }
        };
        let x = into(mouse.x, area.min.col, area.max.col, width);
        let moved = (x, into(mouse.y, area.min.row, area.max.row, height));
        if delivered && !unasked {
            if moved == (mouse.x, mouse.y) {
                return false;
            }
            (mouse.x, mouse.y) = moved;
            self.typed(&mouse.encode());
        }
        true
    }
}
