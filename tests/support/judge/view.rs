//! What any core can tell about its history and its screen.

use std::sync::Arc;

use serde::Deserialize;
use unicode_width::UnicodeWidthChar;

/// Text, and its style in the core's own words. A plain style is empty.
type Run = (String, String);

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(from = "WireRow")]
pub struct Row {
    /// Neighbours differ in style, and plain blanks at the end are left out. Rows are often copied.
    runs: Arc<[Run]>,
    /// Its line goes on in the next row.
    wraps: bool,
}

#[derive(Deserialize)]
struct WireRow {
    runs: Vec<Run>,
    wraps: bool,
}

impl From<WireRow> for Row {
    fn from(row: WireRow) -> Self {
        Self::new(row.runs, row.wraps)
    }
}

impl Row {
    pub fn new(pieces: impl IntoIterator<Item = Run>, wraps: bool) -> Self {
        let mut runs: Vec<Run> = Vec::new();
        for (text, style) in pieces.into_iter().filter(|(text, _)| !text.is_empty()) {
            match runs.last_mut() {
                Some(last) if last.1 == style => last.0 += &text,
                _ => runs.push((text, style)),
            }
        }
        if let Some((text, _)) = runs.pop_if(|(_, style)| style.is_empty()) {
            let text = text.trim_end_matches(' ');
            runs.extend((!text.is_empty()).then(|| (text.into(), String::new())));
        }
        Self { runs: runs.into(), wraps }
    }

    /// Its text without trailing blanks.
    pub fn text(&self) -> String {
        let text: String = self.runs.iter().map(|(text, _)| text.as_str()).collect();
        text.trim_end_matches(' ').into()
    }

    pub fn characters(&self) -> impl Iterator<Item = char> {
        self.runs.iter().flat_map(|(text, _)| text.chars())
    }

    /// Its text with each change of style marked.
    pub fn describe(&self) -> String {
        self.runs.iter().map(|(text, style)| format!("«{style}»{text}")).collect()
    }

    pub fn wraps(&self) -> bool {
        self.wraps
    }

    pub(super) fn end_line(&mut self) {
        self.wraps = false;
    }

    /// The text and the style in each of its first columns. A wide character's second is empty.
    pub(super) fn cells(&self, at_least: usize) -> Vec<Run> {
        let mut cells: Vec<Run> = Vec::new();
        for (text, style) in self.runs.iter() {
            for character in text.chars() {
                match (character.width().unwrap_or(1), cells.last_mut()) {
                    (0, Some(last)) => last.0.push(character),
                    (width, _) => {
                        cells.push((character.into(), style.clone()));
                        cells.extend((1..width).map(|_| Run::default()));
                    }
                }
            }
        }
        cells.resize(cells.len().max(at_least), (" ".into(), String::new()));
        cells
    }
}

/// An image's first row, counted from the start of history, and its height in rows.
pub type Image = (i32, i32);

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct View {
    /// The oldest row comes first. The alternate screen has none.
    history: Vec<Row>,
    screen: Vec<Row>,
    /// Its row on the screen and its column, which is the last at a pending wrap.
    cursor: (u16, u16),
    #[serde(default)]
    images: Vec<Image>,
}

impl View {
    pub fn new(history: Vec<Row>, screen: Vec<Row>, cursor: (u16, u16)) -> Self {
        Self { history, screen, cursor, images: Vec::new() }
    }

    pub fn history(&self) -> &[Row] {
        &self.history
    }

    pub fn screen(&self) -> &[Row] {
        &self.screen
    }

    /// History and then the screen.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.history.iter().chain(&self.screen)
    }

    pub fn cursor(&self) -> (u16, u16) {
        self.cursor
    }

    pub fn images(&self) -> &[Image] {
        &self.images
    }
}
