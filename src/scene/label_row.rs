//! Draws the row of soft labels.

use std::ops::Range;

use super::painter::Painter;
use super::text::Text;
use crate::config::{Face, Label};
use crate::curses::{Attributes, LabelFormat, Point, Role, Size, Style, Window, cut, text_width};

/// In a narrower place a function key is only its number.
const ROOM_FOR_F: u16 = 9;

/// A label as it stands now.
pub struct Shown {
    pub label: Label,
    /// It is not, while a full-screen program has its key.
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
            if self.format.keys {
                self.draw_with_key(&shown, place);
            } else {
                self.draw_as_curses(&shown, place);
            }
        }
        self.window
    }

    fn draw_as_curses(&mut self, shown: &Shown, place: Range<u16>) {
        if self.format.index {
            let name = key_name(&shown.label);
            self.window.put_str(Point::new(0, place.start), cut(&name, place.len()), self.ground);
        }
        let (face, text) = self.text(shown);
        self.draw_text(shown, &face, text, place, 0);
    }

    /// A key that is named must do what the label says, so otherwise both are left out.
    fn draw_with_key(&mut self, shown: &Shown, place: Range<u16>) {
        let (face, text) = self.text(shown);
        if !shown.is_live || text.width() == 0 {
            return;
        }
        let name = key_name(&shown.label);
        let is_narrow = self.window.size().cols < ROOM_FOR_F * self.format.count() as u16;
        let name = name.strip_prefix('F').filter(|_| is_narrow).unwrap_or(&name);
        // Room that is to spare goes to a blank inside the label, and then to one before the key.
        let spare = place.len().saturating_sub(text_width(name) + text.width());
        let key = format!("{}{name}", if spare > 1 { " " } else { "" });
        let start = Point::new(0, place.start);
        let after = self.window.put_str(start, cut(&key, place.len()), self.ground);
        self.draw_text(shown, &face, text, after..place.end, (spare > 0).into());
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

    fn draw_text(
        &mut self,
        shown: &Shown,
        face: &Face,
        mut text: Text,
        place: Range<u16>,
        least_indent: u16,
    ) {
        let (row, width) = (self.format.rows() - 1, place.end - place.start);
        let blanks = " ".repeat(width.into());
        self.window.put_str(Point::new(row, place.start), &blanks, self.painter.style(face));
        text.truncate(width.into());
        let indent = shown.label.justify.indent(text.width() as u16, width).max(least_indent);
        text.draw(&mut self.window, Point::new(row, place.start.saturating_add(indent)));
    }
}

fn key_name(label: &Label) -> String {
    match label.key == label.number.default_key() {
        true => format!("F{}", label.number),
        false => label.key.short_name(),
    }
}
