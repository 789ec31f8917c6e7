//! Draws what stands between two segments, in the colours of both.

use super::painter::Painter;
use super::text::Text;
use crate::config::{Face, Paint, Separator, Shape};
use crate::curses::{Attributes, Color, Role, Style};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Rightward,
    Leftward,
}

/// The colour that a blank cell shows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ground {
    Color(Color),
    TerminalBackground,
    TerminalForeground,
}

impl Ground {
    fn of(style: Style) -> Self {
        match (style.attributes.contains(Attributes::REVERSE), style.fg, style.bg) {
            (true, Color::Default, _) => Self::TerminalForeground,
            (false, _, Color::Default) => Self::TerminalBackground,
            (true, color, _) | (false, _, color) => Self::Color(color),
        }
    }

    fn color(self) -> Color {
        if let Self::Color(color) = self { color } else { Color::Default }
    }

    /// The style of a shape of this colour. Only reverse can swap the terminal's own two.
    fn shape_on(self, under: Self) -> Style {
        if self == Self::TerminalBackground || under == Self::TerminalForeground {
            let attributes = Attributes::REVERSE;
            return Style { fg: under.color(), bg: self.color(), attributes, ..Style::default() };
        }
        Style { fg: self.color(), bg: under.color(), ..Style::default() }
    }
}

struct Glyphs {
    solid: &'static str,
    thin: &'static str,
    ascii: &'static str,
}

fn glyphs(shape: Shape, direction: Direction) -> Glyphs {
    let [solid, thin, ascii] = match (shape, direction) {
        (Shape::Arrow, Direction::Rightward) => ["\u{e0b0}", "\u{e0b1}", ">"],
        (Shape::Arrow, Direction::Leftward) => ["\u{e0b2}", "\u{e0b3}", "<"],
        (Shape::Round, Direction::Rightward) => ["\u{e0b4}", "\u{e0b5}", ")"],
        (Shape::Round, Direction::Leftward) => ["\u{e0b6}", "\u{e0b7}", "("],
        (Shape::Slant, Direction::Rightward) => ["\u{e0bc}", "\u{e0bb}", "/"],
        (Shape::Slant, Direction::Leftward) => ["\u{e0ba}", "\u{e0bb}", "/"],
    };
    Glyphs { solid, thin, ascii }
}

/// A line's separator, as this terminal can show it.
pub struct Joiner<'a> {
    separator: Option<&'a Separator>,
    line: &'a Face,
    line_ground: Ground,
    painter: &'a Painter<'a>,
}

impl<'a> Joiner<'a> {
    pub fn new(separator: Option<&'a Separator>, line: &'a Face, painter: &'a Painter) -> Self {
        Self { separator, line, line_ground: Ground::of(painter.style(line)), painter }
    }

    fn has_solid_shapes(&self) -> bool {
        self.painter.abilities().has_font_symbols() && self.painter.has_colors()
    }

    /// The width of whatever `between` gives.
    pub fn width(&self) -> usize {
        self.between(Style::default(), Style::default(), Direction::Rightward).width()
    }

    /// What stands between cells of these styles.
    pub fn between(&self, left: Style, right: Style, direction: Direction) -> Text {
        let (inner, outer) =
            if direction == Direction::Rightward { (left, right) } else { (right, left) };
        let (from, to) = (Ground::of(inner), Ground::of(outer));
        match self.separator {
            None => Text::default(),
            Some(Separator::Text(template)) => {
                let is_within = from == to && from != self.line_ground;
                let face = if is_within { &face_of(inner) } else { self.line };
                Text::expand(template, face, self.painter).joined()
            }
            Some(Separator::Shaped(shape)) => {
                let Glyphs { solid, thin, ascii } = glyphs(*shape, direction);
                if from != to && self.has_solid_shapes() {
                    return Text::literal(solid, from.shape_on(to));
                }
                let glyph = if self.painter.abilities().has_font_symbols() { thin } else { ascii };
                Text::literal(glyph, self.painter.style(&muted(outer)))
            }
        }
    }

    /// The shape that ends a run of segments, where the last has another colour than the line.
    pub fn cap(&self, edge: Style, direction: Direction) -> Text {
        match self.separator {
            Some(Separator::Shaped(shape))
                if self.has_solid_shapes() && Ground::of(edge) != self.line_ground =>
            {
                let style = Ground::of(edge).shape_on(self.line_ground);
                Text::literal(glyphs(*shape, direction).solid, style)
            }
            _ => Text::default(),
        }
    }
}

/// A face with the colours of this style, and none of its emphasis.
fn face_of(style: Style) -> Face {
    let attributes = style.attributes & Attributes::REVERSE;
    Face::default().under(Style { attributes, ..style }, None)
}

fn muted(style: Style) -> Face {
    let is_known = style.bg != Color::Default && !style.attributes.contains(Attributes::REVERSE);
    face_of(style).recolored(is_known.then_some(Paint::Role(Role::Muted)), None)
}
