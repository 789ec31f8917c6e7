//! Draws the row of soft labels.

use std::ops::Range;

use super::painter::Painter;
use super::text::Text;
use crate::config::{Face, Label};
use crate::curses::{Attributes, LabelFormat, Point, Role, Size, Style, Window, cut, text_width};

/// With fewer columns than this for each label, a function key is named by its number alone.
const ROOM_FOR_F: u16 = 9;

/// A label as it stands now.
pub struct Shown {
    pub label: Label,
    /// The label's key works. It does not while a full-screen program keeps it.
    pub is_live: bool,
    pub is_pressed: bool,
}

pub struct LabelRow<'a> {
    format: &'a LabelFormat,
    /// The face of a label that has no style of its own.
    base: &'a Face,
    /// The style of the keys' names, and of what lies between the labels.
    ground: Style,
    painter: &'a Painter<'a>,
    window: Window,
}

impl<'a> LabelRow<'a> {
    pub fn new(format: &'a LabelFormat, base: &'a Face, cols: u16, painter: &'a Painter) -> Self {
        let ground = match format.keys && painter.has_colors() {
            true => painter.style(&Face::of(Role::Muted, Role::Surface)),
            false => Style::default(),
        };
        let mut window = Window::blank(Size::new(format.rows(), cols), ground);
        if format.index {
            window.put_str(Point::default(), &"─".repeat(cols.into()), ground);
        }
        Self { format, base, ground, painter, window }
    }

    pub fn draw(mut self, labels: impl Iterator<Item = Shown>) -> Window {
        for (shown, place) in labels.zip(self.format.places(self.window.size().cols)) {
            let (face, mut text) = self.text(&shown);
            // A key that is named must do what the label says, so otherwise both are left out.
            if self.format.keys && (!shown.is_live || text.width() == 0) {
                continue;
            }
            let (start, least_indent) = self.draw_key(&shown.label, text.width(), &place);
            let (row, width) = (self.format.rows() - 1, place.end - start);
            let blanks = " ".repeat(width.into());
            self.window.put_str(Point::new(row, start), &blanks, self.painter.style(&face));
            text.truncate(width.into());
            let indent = shown.label.justify.indent(text.width() as u16, width).max(least_indent);
            text.draw(&mut self.window, Point::new(row, start.saturating_add(indent)));
        }
        self.window
    }

    /// Draws the name of a label's key, before the label or on the index line, if the format has it.
    /// Returns the column at which the label starts, and how far its text is indented at least.
    fn draw_key(&mut self, label: &Label, text_cols: usize, place: &Range<u16>) -> (u16, u16) {
        let (name, start) = (key_name(label), Point::new(0, place.start));
        if !self.format.keys {
            if self.format.index {
                self.window.put_str(start, cut(&name, place.len()), self.ground);
            }
            return (place.start, 0);
        }
        let is_narrow = self.window.size().cols < ROOM_FOR_F * self.format.count() as u16;
        let name = name.strip_prefix('F').filter(|_| is_narrow).unwrap_or(&name);
        // Room that is to spare goes to a blank inside the label, and then to one before the key.
        let spare = place.len().saturating_sub(text_width(name) + text_cols);
        let key = format!("{}{name}", if spare > 1 { " " } else { "" });
        (self.window.put_str(start, cut(&key, place.len()), self.ground), (spare > 0).into())
    }

    fn text(&self, shown: &Shown) -> (Face, Text) {
        let mut face = self.painter.face(&shown.label.rules, self.base);
        if !shown.is_live {
            face.attributes |= Attributes::DIM;
        }
        if shown.is_pressed {
            face.attributes ^= Attributes::REVERSE;
            face.attributes |= Attributes::BOLD;
        }
        let mut text = Text::expand(&shown.label.text, &face, self.painter).joined();
        text.trim_start();
        (face, text)
    }
}

fn key_name(label: &Label) -> String {
    match label.key == label.number.default_key() {
        true => format!("F{}", label.number),
        false => label.key.short_name(),
    }
}
