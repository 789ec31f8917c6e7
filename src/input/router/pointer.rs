//! Decides where a mouse event goes, and makes its coordinates relative to that program's area.

use super::{Event, Router};
use crate::curses::{ChildRow, Point, Rect};
use crate::input::Context;
use crate::input::modes::Encoding;
use crate::input::mouse::{Gesture, Mouse};
use crate::input::requests::PromptClicks;
use crate::terminals::Answer;

impl Router {
    /// Records a cell's size in pixels if `answer` gives it, for mouse events in mode 1016.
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

    /// Translates or withholds a mouse event. Returns false if it is to be passed on unchanged.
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
                // Without a bottom line the child's area has no lower limit.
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
        // `at` is clamped to 0, so a point left of or above the window is inside unless a line or a
        // pop-up's edge lies between.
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
            // Negative values are not clamped: on a bare terminal the child would get them too.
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
