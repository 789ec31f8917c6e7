//! Questions: one that takes a line of text, and one that takes yes or no.

use std::ops::Range;

use super::common::{Drawn, Outcome, at_most};
use super::editor::Editor;
use crate::config::Level;
use crate::curses::{Point, Size, Window};
use crate::input::Keystroke;
use crate::scene::border::Border;
use crate::scene::chrome::Chrome;
use crate::scene::text::Text;

const MAX_ANSWER_BYTES: usize = 64 * 1024;
const MAX_PROMPT_CHARS: usize = 8000;
/// A longer line of a prompt is wrapped, however wide the terminal is.
const MAX_COLS: u16 = 72;
const ASK_COLS: usize = 44;
const CONFIRM_COLS: usize = 30;
const BUTTONS: [&str; 2] = ["  Yes  ", "  No  "];
const BUTTON_GAP: u16 = 3;

struct Prompt(String);

impl Prompt {
    fn new(text: &str) -> Self {
        Self(text.trim_end().chars().take(MAX_PROMPT_CHARS).collect())
    }

    /// A window with the prompt at its top. Its last row is free, and where there is room, so is
    /// the one above that.
    fn window(&self, least_cols: usize, room: Size, chrome: &Chrome) -> Window {
        let text = Text::literal(&self.0, chrome.body());
        let most_cols = room.cols.min(MAX_COLS).saturating_sub(2).into();
        let mut rows = text.wrapped(most_cols);
        let most_rows = usize::from(room.rows - 1);
        if rows.len() > most_rows {
            rows.truncate(most_rows);
            if let Some(last) = rows.last_mut() {
                last.append(&Text::literal("…", chrome.body()));
                last.cut(most_cols);
            }
        }
        let cols = rows.iter().map(Text::width).max().unwrap_or(0) + 2;
        let height = if rows.is_empty() { 1 } else { rows.len() + 2 };
        let size = Size::new(at_most(height, room.rows), at_most(cols.max(least_cols), room.cols));
        let mut window = Window::blank(size, chrome.body());
        (0..).zip(&rows).for_each(|(row, text)| text.draw(&mut window, Point::new(row, 1)));
        window
    }

    /// The border's title. It is the prompt if the window has no row to spare for that.
    fn title(&self, inner: &Window) -> &str {
        if inner.size().rows == 1 { &self.0 } else { "" }
    }
}

pub struct Ask {
    prompt: Prompt,
    editor: Editor,
    is_secret: bool,
}

impl Ask {
    pub fn new(prompt: &str, is_secret: bool) -> Self {
        Self { prompt: Prompt::new(prompt), editor: Editor::new(MAX_ANSWER_BYTES), is_secret }
    }

    pub fn is_secret(&self) -> bool {
        self.is_secret
    }

    /// Enter does not accept an answer that was cut for lack of room, until some of it is erased.
    pub fn press(&mut self, keystroke: Keystroke) -> Option<Outcome> {
        if keystroke == Keystroke::Enter && !self.editor.is_full() {
            return Some(Outcome::Answered(self.editor.take()));
        }
        self.editor.press(keystroke);
        None
    }

    pub fn draw(&mut self, room: Size, chrome: &Chrome) -> Drawn {
        let mut inner = self.prompt.window(ASK_COLS, room, chrome);
        let Size { rows, cols } = inner.size();
        let (at, cols) = (Point::new(rows - 1, 1), cols.saturating_sub(2));
        inner.put_str(at, &" ".repeat(cols.into()), chrome.field());
        // Not even the length of a secret shows.
        let cursor = match self.editor.text() {
            _ if !self.is_secret => self.editor.draw(&mut inner, at, cols, chrome.field()),
            "" => at,
            _ => Point { col: inner.put_str(at, "(hidden)", chrome.field()), ..at },
        };
        let (level, hints): (_, &[&str]) = match self.editor.is_full() {
            true => (Level::Alert, &["cut at 64 KiB: erase some, or Esc cancels", "too long"]),
            false => (Level::Info, &["Enter accepts, Esc cancels", "Esc cancels"]),
        };
        let border = Border { title: self.prompt.title(&inner), hints, level, ..Border::default() };
        let cursor = Point::new(cursor.row + 1, cursor.col + 1);
        Drawn { window: border.around(&inner, chrome), cursor: Some(cursor) }
    }
}

pub struct Confirm {
    prompt: Prompt,
    /// The row and the columns of Yes and of No in the window, as last drawn.
    buttons: (u16, [Range<u16>; 2]),
    pressed: Option<usize>,
}

impl Confirm {
    pub fn new(prompt: &str) -> Self {
        Self { prompt: Prompt::new(prompt), buttons: Default::default(), pressed: None }
    }

    pub fn press(&mut self, keystroke: Keystroke) -> Option<Outcome> {
        match keystroke {
            Keystroke::Char('y' | 'Y') => Some(Outcome::Confirmed),
            Keystroke::Char('n' | 'N') | Keystroke::Enter => Some(Outcome::Cancelled),
            Keystroke::Press(at) => {
                self.pressed = self.button_at(at);
                None
            }
            Keystroke::Release(at) => {
                let button = self.pressed.take().filter(|&it| self.button_at(at) == Some(it))?;
                Some(if button == 0 { Outcome::Confirmed } else { Outcome::Cancelled })
            }
            _ => None,
        }
    }

    fn button_at(&self, at: Point) -> Option<usize> {
        let (row, places) = &self.buttons;
        places.iter().position(|cols| at.row == *row && cols.contains(&at.col))
    }

    pub fn draw(&mut self, room: Size, chrome: &Chrome) -> Drawn {
        let mut inner = self.prompt.window(CONFIRM_COLS, room, chrome);
        let Size { rows, cols } = inner.size();
        let mut col = cols.saturating_sub(BUTTONS.concat().len() as u16 + BUTTON_GAP) / 2;
        let mut put = |text, style| {
            let (start, end) = (col, inner.put_str(Point::new(rows - 1, col), text, style));
            col = end + BUTTON_GAP;
            start + 1..end + 1
        };
        self.buttons =
            (rows, [put(BUTTONS[0], chrome.field()), put(BUTTONS[1], chrome.selected())]);
        let hints = &["y for yes, n or Enter for no", "y for yes, n for no", "y or n"];
        let title = self.prompt.title(&inner);
        let border = Border { title, hints, level: Level::Warn, ..Border::default() };
        Drawn { window: border.around(&inner, chrome), cursor: None }
    }
}
