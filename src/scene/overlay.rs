//! An overlay's window, and where it is copied to.

use super::text::Text;
use crate::config::{Anchor, Place};
use crate::curses::{CopyError, CopyMode, Point, Rect, Size, Style, Window};

/// More cells than any terminal shows.
const MAX_CELLS: usize = 100_000;
const MAX_SIDE: usize = 10_000;

#[derive(Clone)]
pub struct Sheet {
    window: Window,
    place: Place,
    mode: CopyMode,
    /// `copywin`'s `sminrow` and `smincol`.
    pub from: Point,
    /// `copywin`'s `dmaxrow` and `dmaxcol`. Without it the overlay is clipped to the child's area.
    pub to: Option<Point>,
}

/// The corner of something of size `inner` that is anchored in `outer`.
pub fn anchor_point(anchor: Anchor, inner: Size, outer: Size) -> Point {
    let (down, across) = (anchor as u16 / 3, anchor as u16 % 3);
    Point::new(
        outer.rows.saturating_sub(inner.rows) * down / 2,
        outer.cols.saturating_sub(inner.cols) * across / 2,
    )
}

impl Sheet {
    /// Shorter lines are padded with blanks, so the window is a rectangle.
    pub fn new(
        text: &Text,
        style: Style,
        border: bool,
        place: Place,
        mode: CopyMode,
    ) -> Result<Self, String> {
        let lines = text.lines();
        let (rows, cols) = (lines.len(), lines.iter().map(Text::width).max().unwrap_or(0));
        if cols == 0 {
            return Err("the overlay has no text".into());
        }
        if rows * cols > MAX_CELLS || rows.max(cols) > MAX_SIDE {
            return Err(format!(
                "the overlay is {rows} rows by {cols} columns: the most is {MAX_CELLS} cells, and {MAX_SIDE} a side"
            ));
        }
        let mut window = Window::blank(Size::new(rows as u16, cols as u16), style);
        (0..).zip(&lines).for_each(|(row, line)| line.draw(&mut window, Point::new(row, 0)));
        let window = if border { window.boxed("", style) } else { window };
        Ok(Self { window, place, mode, from: Point::default(), to: None })
    }

    /// An overlay of text in which nothing is markup. `in_style` gives it its colours.
    pub fn literal(text: &str, border: bool, place: Place, mode: CopyMode) -> Result<Self, String> {
        let style = Style::default();
        Self::new(&Text::literal(text, style), style, border, place, mode)
    }

    pub fn in_style(mut self, style: Style) -> Self {
        self.window.restyle(|_| style);
        self
    }

    fn corner(&self, area: Size) -> Point {
        let size = self.window.size();
        let copied = Size::new(
            size.rows.saturating_sub(self.from.row),
            size.cols.saturating_sub(self.from.col),
        );
        match self.place {
            Place::At(at) => at,
            Place::Anchored(anchor) => anchor_point(anchor, copied, area),
        }
    }

    /// Copies it as curses would, errors and all.
    pub fn copy_onto(&self, layer: &mut Window) -> Result<(), CopyError> {
        let min = self.corner(layer.size());
        match self.to {
            Some(max) => layer.copywin(&self.window, self.from, Rect { min, max }, self.mode),
            None => layer.copy_overlap(&self.window, self.from, min, self.mode),
        }
    }

    /// Copies as much of it as still fits, for the area may have shrunk since it was shown.
    pub fn draw(&self, layer: &mut Window) {
        let (area, min) = (layer.size(), self.corner(layer.size()));
        let _wholly_outside = match self.to {
            Some(to) => {
                let max = Point::new(to.row.min(area.rows - 1), to.col.min(area.cols - 1));
                layer.copywin(&self.window, self.from, Rect { min, max }, self.mode)
            }
            None => self.copy_onto(layer),
        };
    }
}
