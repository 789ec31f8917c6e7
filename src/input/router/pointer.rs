//! Decides where a mouse event goes, and counts its place from there.

use super::{Event, Router};
use crate::curses::{ChildRow, Point, Rect};
use crate::input::Context;
use crate::input::modes::Encoding;
use crate::input::mouse::{Gesture, Mouse};
use crate::input::requests::PromptClicks;

impl Router {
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
            Some(Encoding::Pixels) => match context.cell_pixels {
                (0, _) | (_, 0) => return false,
                (height, width) => (height.into(), width.into()),
            },
            _ => (1u32, 1u32),
        };
        let cell =
            |value: u32, unit: u32| (value.saturating_sub(1) / unit).min(u16::MAX.into()) as u16;
        let at = Point::new(cell(mouse.y, height), cell(mouse.x, width));
        let inside = area.contains(at);
        let unasked = modes.tracking.is_none() && context.terminal_modes.tracking.is_some();
        let delivered = match mouse.gesture() {
            Gesture::Press { primary } => {
                if primary && !inside {
                    self.events.push(Event::Click(at));
                }
                self.press_withheld = !inside;
                inside
            }
            Gesture::Drag | Gesture::Release => !self.press_withheld,
            Gesture::Passing => inside,
            Gesture::Leaving => return unasked,
        };
        let into = |value: u32, first: u16, last: u16, unit: u32| {
            let span =
                if last == u16::MAX { u32::MAX } else { (u32::from(last - first) + 1) * unit };
            value.saturating_sub(u32::from(first) * unit).clamp(value.min(1), span)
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
