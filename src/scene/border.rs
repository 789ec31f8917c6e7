//! The box around a window that has the keyboard, and what is written on it.

use std::ops::Range;

use super::chrome::Chrome;
use super::text::Text;
use crate::config::Level;
use crate::curses::{Point, Size, Window, sanitize};

const BUTTON: &str = "[x]";
const MAX_TITLE_CHARS: usize = 500;

/// What is written on a border. Only the title can be text from outside, and the rest is ASCII.
#[derive(Default)]
pub struct Border<'a> {
    pub title: &'a str,
    /// Ways to say which keys work. The first that fits stands at the bottom left.
    pub hints: &'a [&'a str],
    /// A place in a list or an exit status, for the bottom right.
    pub count: &'a str,
    pub level: Level,
    /// A button that closes the window stands at the top right.
    pub has_button: bool,
}

impl Border<'_> {
    /// Makes a title one safe line, and drops what no window is wide enough to show.
    pub fn clean_title(text: &str) -> String {
        sanitize(text).trim().chars().take(MAX_TITLE_CHARS).collect()
    }

    /// The largest inside of a box that fits in `area`. It has at least one cell.
    pub fn room_in(area: Size) -> Size {
        Size::new(area.rows.saturating_sub(2).max(1), area.cols.saturating_sub(2).max(1))
    }

    /// The button's columns in a box with this many inside.
    pub fn button(&self, cols: u16) -> Option<Range<u16>> {
        let start = cols.checked_sub(BUTTON.len() as u16).filter(|&start| start > 0)?;
        self.has_button.then_some(start..cols)
    }

    /// How much of the bottom line the count leaves free.
    pub fn free_cols(&self, cols: u16) -> u16 {
        match self.count.len() as u16 {
            0 => cols,
            len => cols.checked_sub(len + 3).unwrap_or(cols),
        }
    }

    pub fn around(&self, inner: &Window, chrome: &Chrome) -> Window {
        let (bottom, cols) = (inner.size().rows + 1, inner.size().cols);
        let mut window = inner.boxed("", chrome.border(self.level));
        let button = self.button(cols);
        let room = button.as_ref().map_or(cols, |button| button.start - 1).saturating_sub(2);
        let mut title = Text::literal(&Self::clean_title(self.title), chrome.heading());
        title.cut(room.into());
        if title.width() > 0 {
            window.put_str(Point::new(0, 1), &format!(" {} ", title.plain()), chrome.heading());
        }
        if let Some(button) = button {
            window.put_str(Point::new(0, button.start), BUTTON, chrome.key());
        }
        let free = self.free_cols(cols);
        if free < cols {
            let count = format!(" {} ", self.count);
            window.put_str(Point::new(bottom, free + 2), &count, chrome.muted());
        }
        if let Some(hint) = self.hints.iter().find(|hint| hint.len() + 2 <= usize::from(free)) {
            window.put_str(Point::new(bottom, 1), &format!(" {hint} "), chrome.muted());
        }
        window
    }
}
