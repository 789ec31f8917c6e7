//! Passing notices, stacked upward from the bottom right corner of the child's area.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::chrome::Chrome;
use super::target::Placed;
use super::text::Text;
use crate::config::Level;
use crate::curses::{Point, Size, Window};

const DEFAULT_TIME: Duration = Duration::from_secs(5);
/// When there are more notices than this, the oldest makes way.
const MAX_NOTICES: usize = 16;
const MAX_CHARS: usize = 2000;
/// The columns around a notice's text: a border and a blank on each side.
const MARGIN: u16 = 4;

#[derive(Clone)]
struct Notice {
    text: String,
    level: Level,
    until: Instant,
}

#[derive(Clone, Default)]
pub struct Notices(VecDeque<Notice>);

impl Notices {
    pub fn add(&mut self, text: &str, level: Level, time: Option<Duration>, now: Instant) {
        let text: String = text.chars().take(MAX_CHARS).collect();
        self.remove(&text);
        self.0.truncate(MAX_NOTICES - 1);
        self.0.push_front(Notice { text, level, until: now + time.unwrap_or(DEFAULT_TIME) });
    }

    pub fn remove(&mut self, text: &str) {
        self.0.retain(|notice| notice.text != text);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.iter().map(|notice| notice.until).min()
    }

    pub fn expire(&mut self, now: Instant) {
        self.0.retain(|notice| notice.until > now);
    }

    /// The newest notice is lowest, and always shows. Older ones show as far as they fit.
    pub fn draw(&self, layer: &mut Window, chrome: &Chrome) {
        let area = layer.size();
        let mut free = area.rows;
        for notice in &self.0 {
            let window = window(&notice.text, title(notice.level), notice.level, area, chrome);
            let Size { rows, cols } = window.size();
            if rows > free && free < area.rows {
                break;
            }
            free = free.saturating_sub(rows);
            let at = Point::new(free, area.cols.saturating_sub(cols));
            Placed { window, at }.draw(layer);
        }
    }
}

/// A notice's title names its level, so that the level shows without colours too.
pub fn title(level: Level) -> &'static str {
    match level {
        Level::Info => "",
        Level::Ok => " ok ",
        Level::Warn => " warning ",
        Level::Alert => " alert ",
    }
}

/// Text in a box of the level's colour, wrapped and cut to fit the area.
pub fn window(text: &str, title: &str, level: Level, area: Size, chrome: &Chrome) -> Window {
    let style = chrome.body();
    let mut rows = Text::literal(text, style).wrapped(area.cols.saturating_sub(MARGIN).into());
    rows.truncate(area.rows.saturating_sub(2).max(1).into());
    let cols = rows.iter().map(Text::width).max().unwrap_or(0).max(title.len()) as u16;
    let mut window = Window::blank(Size::new(rows.len() as u16, cols + 2), style);
    (0..).zip(&rows).for_each(|(row, text)| text.draw(&mut window, Point::new(row, 1)));
    let mut boxed = window.boxed("", chrome.border(level));
    boxed.put_str(Point::new(0, 1), title, chrome.title(level));
    boxed
}
