//! Announcements, stacked downward from the top right corner of the child's area.
//!
//! They may stay for hours, so they avoid the prompt: off the last rows and the first columns.

use super::chrome::Chrome;
use super::notice;
use super::target::Placed;
use crate::config::Level;
use crate::curses::{Point, Size, Window};

/// The name under which `overlay hide` takes announcements off one session's screen.
pub const OVERLAY_NAME: &str = "announcement";
/// The most columns that an announcement takes, with its border.
const MAX_COLS: u16 = 64;

/// Whose an announcement is. Root's is drawn first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Announcer {
    Root,
    User,
}

#[derive(Clone, Default)]
pub struct Announcements(std::collections::BTreeMap<Announcer, (String, Level)>);

impl Announcements {
    /// Replaces or removes an announcer's announcement. Returns whether that changes what is shown.
    pub fn set(&mut self, announcer: Announcer, shown: Option<(&str, Level)>) -> bool {
        let old = match shown {
            Some((text, level)) => self.0.insert(announcer, (text.into(), level)),
            None => self.0.remove(&announcer),
        };
        old.as_ref().map(|(text, level)| (text.as_str(), *level)) != shown
    }

    /// Removes all announcements. Returns whether there were any.
    pub fn hide(&mut self) -> bool {
        !std::mem::take(&mut self.0).is_empty()
    }

    pub fn draw(&self, layer: &mut Window, chrome: &Chrome) {
        let (area, mut row) = (layer.size(), 0);
        for (announcer, (text, level)) in &self.0 {
            let whose = match announcer {
                Announcer::Root => "announcement from root",
                Announcer::User => "your announcement",
            };
            let title = match notice::title(*level) {
                "" => format!(" {whose} "),
                level => format!(" {whose}:{level}"),
            };
            let room = Size::new(area.rows.saturating_sub(row), area.cols.min(MAX_COLS));
            let window = notice::window(text, &title, *level, room, chrome);
            let at = Point::new(row, area.cols.saturating_sub(window.size().cols));
            row = row.saturating_add(window.size().rows);
            Placed { window, at }.draw(layer);
        }
    }
}
