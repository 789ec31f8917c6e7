//! A list to choose from. Only the rows in view are ever drawn.

use std::collections::BTreeSet;

use super::common::{Drawn, Outcome, at_most};
use super::editor::Editor;
use crate::curses::{Point, Size, Window, sanitize, text_width};
use crate::input::{Keystroke, Motion, Wheel};
use crate::scene::border::Border;
use crate::scene::chrome::Chrome;
use crate::scene::text::Text;

const MAX_ROWS: u16 = 20;
const MIN_COLS: usize = 20;
const MAX_FILTER_BYTES: usize = 256;
/// An item is cut to this length, since no window is wide enough to show more.
const MAX_SHOWN_CHARS: usize = 500;
const WHEEL_ROWS: usize = 3;
/// Starts a filter where its first character would be an item's key.
const FILTER_KEY: char = '/';

pub struct Item {
    text: String,
    lowered: String,
    key: Option<char>,
    /// The same text, for an item of the config.
    styled: Option<Text>,
}

impl Item {
    pub fn literal(text: &str) -> Self {
        let text = sanitize(text);
        let lowered = text.to_lowercase();
        let text = text.chars().take(MAX_SHOWN_CHARS).collect();
        Self { text, lowered, key: None, styled: None }
    }

    pub(in crate::scene) fn styled(mut text: Text, key: Option<char>) -> Self {
        let plain = Self::literal(&text.plain());
        text.truncate(2 * MAX_SHOWN_CHARS);
        // Cloning gives back the memory of what was cut off.
        Self { key, styled: Some(text.clone()), ..plain }
    }

    fn width(&self) -> usize {
        if self.text.is_ascii() { self.text.len() } else { text_width(&self.text) }
    }
}

pub struct Menu {
    title: String,
    items: Vec<Item>,
    /// The width of the widest item.
    width: usize,
    has_keys: bool,
    /// While there is a filter, the items' keys type into it like any other.
    filter: Option<Editor>,
    /// The filter that `matches` is for, in lower case.
    applied: String,
    matches: Vec<usize>,
    /// These three are places in `matches`.
    selected: usize,
    top: usize,
    pressed: Option<usize>,
    /// The size inside the border, as last drawn.
    size: Size,
}

impl Menu {
    pub fn new(title: &str, items: Vec<Item>) -> Self {
        Self {
            title: Border::clean_title(title),
            width: items.iter().map(Item::width).max().unwrap_or(0),
            has_keys: items.iter().any(|item| item.key.is_some()),
            filter: None,
            applied: String::new(),
            matches: (0..items.len()).collect(),
            items,
            selected: 0,
            top: 0,
            pressed: None,
            size: Size::new(1, 1),
        }
    }

    pub fn press(&mut self, keystroke: Keystroke) -> Option<Outcome> {
        // A paste is many keystrokes, and the items are gone through once for all of them.
        if !matches!(keystroke, Keystroke::Char(_) | Keystroke::Pasted(_) | Keystroke::Erase(_)) {
            self.apply_filter();
        }
        let (count, page) = (self.matches.len().max(1), usize::from(self.size.rows));
        match keystroke {
            Keystroke::Enter => return self.choice(),
            Keystroke::Up => self.selected = (self.selected + count - 1) % count,
            Keystroke::Down => self.selected = (self.selected + 1) % count,
            Keystroke::PageUp => self.scroll(Wheel::Up, page),
            Keystroke::PageDown => self.scroll(Wheel::Down, page),
            Keystroke::Move(Motion::Home) => self.selected = 0,
            Keystroke::Move(Motion::End) => self.selected = count - 1,
            Keystroke::Wheel(wheel) => {
                self.scroll(wheel, if count > page { WHEEL_ROWS } else { 1 })
            }
            Keystroke::Press(at) => {
                self.pressed = self.match_at(at);
                self.selected = self.pressed.unwrap_or(self.selected);
            }
            // Choosing at the release leaves nothing of the click for the program.
            Keystroke::Release(at) => {
                let pressed = self.pressed.take()?;
                return self.choice().filter(|_| self.match_at(at) == Some(pressed));
            }
            Keystroke::Char(c) if self.has_keys && self.filter.is_none() => {
                match self.items.iter().position(|item| item.key == Some(c)) {
                    Some(index) => return Some(Outcome::Chosen(index)),
                    None if c == FILTER_KEY => self.filter = Some(Editor::new(MAX_FILTER_BYTES)),
                    None => self.edit_filter(keystroke),
                }
            }
            _ => self.edit_filter(keystroke),
        }
        None
    }

    fn choice(&self) -> Option<Outcome> {
        self.matches.get(self.selected).copied().map(Outcome::Chosen)
    }

    fn match_at(&self, at: Point) -> Option<usize> {
        let is_inside =
            (1..=self.size.rows).contains(&at.row) && (1..=self.size.cols).contains(&at.col);
        let place = is_inside.then(|| self.top + usize::from(at.row - 1));
        place.filter(|&place| place < self.matches.len())
    }

    fn scroll(&mut self, wheel: Wheel, rows: usize) {
        let page = usize::from(self.size.rows);
        let last = self.matches.len().saturating_sub(1);
        let moved = |place: usize, most: usize| match wheel {
            Wheel::Up => place.saturating_sub(rows),
            Wheel::Down => (place + rows).min(most),
        };
        self.top = moved(self.top, self.matches.len().saturating_sub(page));
        self.selected = moved(self.selected, last);
    }

    fn edit_filter(&mut self, keystroke: Keystroke) {
        self.filter.get_or_insert_with(|| Editor::new(MAX_FILTER_BYTES)).press(keystroke);
        self.filter.take_if(|editor| editor.text().is_empty());
    }

    /// An item matches if it has every word of the filter, in any letter case.
    fn apply_filter(&mut self) {
        let filter = self.filter.as_ref().map_or("", Editor::text).to_lowercase();
        if filter == self.applied {
            return;
        }
        if !filter.starts_with(&self.applied) {
            self.matches = (0..self.items.len()).collect();
        }
        let words: BTreeSet<&str> = filter.split_whitespace().collect();
        let text = |index: &usize| &self.items[*index].lowered;
        self.matches.retain(|index| words.iter().all(|word| text(index).contains(word)));
        self.selected = self.matches.iter().position(|index| *text(index) == filter).unwrap_or(0);
        self.applied = filter;
        self.pressed = None;
    }

    /// Sizes the menu and scrolls to the selection. The size does not follow the filter, so
    /// nothing moves while one is typed.
    fn fit(&mut self, room: Size) {
        let rows = at_most(self.items.len().max(1), room.rows.min(MAX_ROWS));
        let scrolls = self.items.len() > usize::from(rows);
        let footer =
            MIN_COLS + if scrolls { 2 * self.items.len().to_string().len() + 2 } else { 0 };
        let body = self.width + 2 + if self.has_keys { 4 } else { 0 };
        let cols = at_most(body.max(footer).max(text_width(&self.title) + 3), room.cols);
        self.size = Size::new(rows, cols);
        let page = usize::from(rows);
        let top = self.top.min(self.matches.len().saturating_sub(page));
        self.top = top.clamp((self.selected + 1).saturating_sub(page), self.selected);
    }

    pub fn draw(&mut self, room: Size, chrome: &Chrome) -> Drawn {
        self.apply_filter();
        self.fit(room);
        let mut list = Window::blank(self.size, chrome.body());
        for (row, place) in (0..self.size.rows).zip(self.top..self.matches.len()) {
            self.draw_item(&mut list, row, place, chrome);
        }
        if self.matches.is_empty() {
            list.put_str(Point::new(0, 1), "nothing matches", chrome.muted());
        }
        let count = match self.matches.len() {
            count if count > usize::from(self.size.rows) => {
                format!("{}/{count}", self.selected + 1)
            }
            _ => String::new(),
        };
        let hints: &[&str] = match self.filter {
            Some(_) => &[],
            None if self.has_keys => &["/ filters, Esc closes", "Esc closes"],
            None => &["type to filter, Esc closes", "type to filter", "Esc closes"],
        };
        let border = Border { title: &self.title, hints, count: &count, ..Border::default() };
        let (mut window, free) = (border.around(&list, chrome), border.free_cols(self.size.cols));
        self.draw_thumb(&mut window, chrome);
        let cursor = self.filter.as_mut().map(|filter| {
            let at = Point::new(self.size.rows + 1, 1);
            let cols = at_most(text_width(&sanitize(filter.text())) + 3, free);
            window.put_str(at, &" ".repeat(cols.into()), chrome.body());
            window.put_str(Point { col: 2, ..at }, "/", chrome.key());
            filter.draw(&mut window, Point { col: 3, ..at }, cols.saturating_sub(2), chrome.body())
        });
        Drawn { window, cursor }
    }

    fn draw_item(&self, list: &mut Window, row: u16, place: usize, chrome: &Chrome) {
        let (item, is_selected) = (&self.items[self.matches[place]], place == self.selected);
        let cols = self.size.cols;
        let style = if is_selected { chrome.selected() } else { chrome.body() };
        list.put_str(Point::new(row, 0), &" ".repeat(cols.into()), style);
        let styled = item.styled.clone().filter(|_| !is_selected);
        let mut text = styled.unwrap_or_else(|| Text::literal(&item.text, style));
        text.cut(cols.saturating_sub(if self.has_keys { 5 } else { 2 }).into());
        text.draw(list, Point::new(row, 1));
        if let Some(key) = item.key.filter(|_| self.filter.is_none()).map(String::from) {
            let at = Point::new(row, cols.saturating_sub(1 + text_width(&key) as u16));
            list.put_str(at, &key, if is_selected { style } else { chrome.key() });
        }
    }

    /// Marks on the right border which part of the list is in view.
    fn draw_thumb(&self, window: &mut Window, chrome: &Chrome) {
        let (page, count) = (usize::from(self.size.rows), self.matches.len());
        if count > page {
            let len = (page * page / count).max(1);
            let first = self.top * (page - len) / (count - page);
            for row in first..first + len {
                window.put_str(Point::new(row as u16 + 1, self.size.cols + 1), "█", chrome.key());
            }
        }
    }
}
