//! What a pop-up's command has left on its screen, in a window that just holds it.

use super::common::{Drawn, at_most};
use crate::config::Level;
use crate::curses::{Cell, CopyMode, Point, Size, Style, Window, text_width};
use crate::scene::border::Border;
use crate::scene::chrome::Chrome;

const HINT: &str = "any key closes";
/// A long title, which is often a script, does not widen the window beyond this.
const MAX_TITLE_COLS: usize = 40;

pub struct Output {
    title: String,
    status: u8,
    screen: Window,
    /// The part of the screen that is not blank. It starts in the first column of `first_row`.
    first_row: u16,
    size: Size,
}

impl Output {
    /// Returns none if the screen is blank, as there is then nothing to read.
    pub fn new(title: String, status: u8, screen: Window) -> Option<Self> {
        let blank = Some(Cell::blank(Style::default()));
        let end = |row| screen.row(row).iter().rposition(|cell| *cell != blank);
        let mut rows = (0..screen.size().rows).filter(|&row| end(row).is_some());
        let cols = rows.clone().filter_map(end).max()? as u16 + 1;
        let first_row = rows.next()?;
        let size = Size::new(rows.next_back().unwrap_or(first_row) - first_row + 1, cols);
        Some(Self { title, status, screen, first_row, size })
    }

    /// If the terminal has become too small for the output, its last rows are shown.
    pub fn draw(&self, room: Size, chrome: &Chrome) -> Drawn {
        let (level, count) = match self.status {
            0 => (Level::Info, String::new()),
            status => (Level::Alert, format!("exit {status}")),
        };
        let footer = HINT.len() + 3 + if count.is_empty() { 0 } else { count.len() + 3 };
        let least = footer.max(text_width(&self.title).min(MAX_TITLE_COLS) + 3);
        let cols = at_most(least.max(usize::from(self.size.cols) + 2), room.cols);
        let size = Size::new(self.size.rows.min(room.rows), cols);
        let mut inner = Window::blank(size, Style::default());
        let from = Point::new(self.first_row + self.size.rows - size.rows, 0);
        let at = Point::new(0, (cols > self.size.cols).into());
        // Both corners lie inside their windows, so the copy can be clipped but cannot fail.
        let _ = inner.copy_overlap(&self.screen, from, at, CopyMode::Overwrite);
        let (title, hints) = (&self.title, &[HINT]);
        let border = Border { title, hints, count: &count, level, ..Border::default() };
        Drawn { window: border.around(&inner, chrome), cursor: None }
    }
}
