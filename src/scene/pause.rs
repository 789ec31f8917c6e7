//! How a bar that `idle_stop` has stopped shows that its figures are not current.

use super::chrome::Chrome;
use super::target::Placed;
use crate::curses::{Attributes, Cell, Point, Size, Window, text_width};

/// A terminal that is narrower than this gets the tag without its time.
const MIN_COLS_FOR_TIME: u16 = 40;

/// The word "paused", with the time of day at which the bar stopped.
pub fn tag(since: &str, cols: u16, chrome: &Chrome) -> Window {
    let text =
        if cols < MIN_COLS_FOR_TIME { " paused ".into() } else { format!(" paused {since} ") };
    let size = Size::new(1, (text_width(&text) as u16).min(cols));
    let mut tag = Window::blank(size, chrome.selected());
    tag.put_str(Point::default(), &text, chrome.selected());
    tag
}

/// A line, dimmed, on a row of `cols` columns.
pub fn dimmed(line: &Window, cols: u16) -> Window {
    let mut row = Window::transparent(Size::new(1, cols));
    for (col, cell) in (0..).zip(line.row(0)) {
        if let Some(mut cell) = cell.clone().filter(|cell: &Cell| !cell.is_right_half()) {
            cell.style.attributes |= Attributes::DIM;
            row.put(Point::new(0, col), cell);
        }
    }
    row
}

/// Puts the tag in a window's bottom right corner.
pub fn attach(tag: &Window, window: &mut Window) {
    let Size { rows, cols } = window.size();
    let at = Point::new(rows.saturating_sub(1), cols.saturating_sub(tag.size().cols));
    Placed { window: tag.clone(), at }.draw(window);
}
