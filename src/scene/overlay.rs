//! An overlay's text, and where it is copied to. Only the part that shows is ever made into cells.

use unicode_segmentation::UnicodeSegmentation;

use super::text::{MAX_CELLS, MAX_SIDE, Text, without_tabs};
use crate::config::{Anchor, Place};
use crate::curses::{
    Cell, CopyError, CopyMode, Point, Rect, Size, Style, Window, check_copy, overlap, text_width,
};

enum Rows {
    /// Text that is safe to show, all in the overlay's style, with newlines between its rows.
    Plain(Box<str>),
    Styled(Vec<Text>),
}

/// An overlay's text as the source window of `copywin` in curs_overlay(3x). Shorter rows count as
/// padded with blanks, so it is a rectangle.
pub struct Sheet {
    rows: Rows,
    /// The size includes the border.
    size: Size,
    has_border: bool,
    place: Place,
    mode: CopyMode,
    /// `copywin`'s `sminrow` and `smincol`.
    from: Point,
    /// `copywin`'s `dmaxrow` and `dmaxcol`. Without it the overlay is clipped to the child's area.
    to: Option<Point>,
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
    pub fn styled(text: &Text, border: bool, place: Place, mode: CopyMode) -> Result<Self, String> {
        Self::new(Rows::Styled(text.lines()), border, place, mode)
    }

    /// An overlay of text in which nothing is markup.
    pub fn literal(text: &str, border: bool, place: Place, mode: CopyMode) -> Result<Self, String> {
        let lines: Vec<String> = text.split('\n').map(without_tabs).collect();
        let mut text = lines.join("\n");
        // A final newline starts no row, even if something that cannot show follows it.
        if lines.last().is_some_and(|last| text_width(last) == 0) {
            text.truncate(text.rfind('\n').map_or(0, |end| end + 1));
        }
        Self::new(Rows::Plain(text.into()), border, place, mode)
    }

    fn new(content: Rows, has_border: bool, place: Place, mode: CopyMode) -> Result<Self, String> {
        let widths: Vec<usize> = match &content {
            Rows::Plain(text) => text.lines().map(text_width).collect(),
            Rows::Styled(lines) => lines.iter().map(Text::width).collect(),
        };
        let (rows, cols) = (widths.len(), widths.into_iter().max().unwrap_or(0));
        if cols == 0 {
            return Err("the overlay has no text".into());
        }
        if rows * cols > MAX_CELLS || rows.max(cols) > MAX_SIDE {
            return Err(format!(
                "the overlay is {rows} rows by {cols} columns: the most is {MAX_CELLS} cells, and {MAX_SIDE} a side"
            ));
        }
        let [rows, cols] = [rows, cols].map(|side| side as u16 + 2 * u16::from(has_border));
        let (size, from) = (Size::new(rows, cols), Point::default());
        Ok(Self { rows: content, size, has_border, place, mode, from, to: None })
    }

    pub fn with_corners(self, from: Point, to: Option<Point>) -> Self {
        Self { from, to, ..self }
    }

    /// The rectangle that the sheet fills in an area of this size, or curses' error.
    pub fn target(&self, area: Size) -> Result<Rect, CopyError> {
        self.target_up_to(self.to, area)
    }

    /// As much of the sheet's rectangle as still fits, since the area may have shrunk.
    pub fn visible(&self, area: Size) -> Option<Rect> {
        let clip = |to: Point| Point::new(to.row.min(area.rows - 1), to.col.min(area.cols - 1));
        self.target_up_to(self.to.map(clip), area).ok()
    }

    fn target_up_to(&self, to: Option<Point>, area: Size) -> Result<Rect, CopyError> {
        let copied = Size::new(
            self.size.rows.saturating_sub(self.from.row),
            self.size.cols.saturating_sub(self.from.col),
        );
        let min = match self.place {
            Place::At(at) => at,
            Place::Anchored(anchor) => anchor_point(anchor, copied, area),
        };
        let Some(max) = to else { return overlap(self.size, self.from, area, min) };
        check_copy(self.size, self.from, area, Rect { min, max }).map(|_| Rect { min, max })
    }

    pub fn is_opaque(&self) -> bool {
        self.mode == CopyMode::Overwrite
    }

    pub fn draw(&self, layer: &mut Window, style: Style) {
        let Some(target) = self.visible(layer.size()) else { return };
        let (down, across) = (target.max.row - target.min.row, target.max.col - target.min.col);
        let mut part =
            Part { window: Window::blank(Size::new(down + 1, across + 1), style), from: self.from };
        let inset = u16::from(self.has_border);
        let (first, count) = (self.from.row.saturating_sub(inset), usize::from(down) + 1);
        let starts = (first + inset..).map(|row| Point::new(row, inset)).take(count);
        match &self.rows {
            Rows::Plain(text) => {
                starts.zip(text.lines().skip(first.into())).for_each(|(at, line)| {
                    part.put(at, line.graphemes(true).filter_map(|it| Cell::of_cluster(it, style)));
                })
            }
            Rows::Styled(lines) => starts
                .zip(lines.iter().skip(first.into()))
                .for_each(|(at, line)| part.put(at, line.cells().iter().cloned())),
        }
        if self.has_border {
            part.put_border(self.size, style);
        }
        // The part has the target's size, so the copy cannot fail.
        let _ = layer.copywin(&part.window, Point::default(), target, self.mode);
    }
}

/// The part of a sheet that starts at `from`. What is put outside it is dropped.
struct Part {
    window: Window,
    from: Point,
}

impl Part {
    /// Puts cells from a point of the sheet onward. Half a wide character becomes a blank.
    fn put(&mut self, at: Point, cells: impl Iterator<Item = Cell>) {
        let Size { rows, cols } = self.window.size();
        let Some(row) = at.row.checked_sub(self.from.row).filter(|&row| row < rows) else { return };
        let (shown, mut next) = (self.from.col..self.from.col + cols, at.col);
        for cell in cells {
            let (first, last) = (next, next + u16::from(cell.wide));
            if first >= shown.end {
                break;
            } else if last >= shown.start {
                let is_whole = first >= shown.start && last < shown.end;
                let cell = if is_whole { cell } else { Cell::blank(cell.style) };
                self.window.put(Point::new(row, first.saturating_sub(shown.start)), cell);
            }
            next = last + 1;
        }
    }

    fn put_border(&mut self, sheet: Size, style: Style) {
        let cell = |glyph| Cell::new(glyph, false, style);
        for row in self.from.row..self.from.row + self.window.size().rows {
            let [left, right] = match row {
                0 => ["┌", "┐"],
                _ if row == sheet.rows - 1 => ["└", "┘"],
                _ => ["│", "│"],
            };
            if left != right {
                self.put(Point::new(row, self.from.col), std::iter::repeat(cell("─")));
            }
            self.put(Point::new(row, 0), std::iter::once(cell(left)));
            self.put(Point::new(row, sheet.cols - 1), std::iter::once(cell(right)));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_part_that_shows_is_what_copywin_takes_from_the_whole_window() {
        let point = || (0..5_u16, 0..9_u16).prop_map(|(row, col)| Point::new(row, col));
        let places = (point(), point(), prop::option::of(point()));
        let cases = ("[a漢 \t\n\u{301}]{0,16}", any::<[bool; 3]>(), places);
        crate::testing::seeded(3000, cases, |(text, [border, is_plain, skips], (at, from, to))| {
            let (style, area) = (Style::default(), Size::new(5, 9));
            let mode = if skips { CopyMode::Overlay } else { CopyMode::Overwrite };
            let cells = Text::literal(&text, style);
            let sheet = match is_plain {
                true => Sheet::literal(&text, border, Place::At(at), mode),
                false => Sheet::styled(&cells, border, Place::At(at), mode),
            };
            let (lines, Ok(sheet)) = (cells.lines(), sheet) else {
                prop_assert!(cells.lines().iter().all(|line| line.width() == 0));
                return Ok(());
            };
            let sheet = Sheet { from, to, ..sheet };
            let cols = lines.iter().map(Text::width).max().unwrap();
            let mut whole = Window::blank(Size::new(lines.len() as u16, cols as u16), style);
            (0..).zip(&lines).for_each(|(row, line)| line.draw(&mut whole, Point::new(row, 0)));
            let whole = if border { whole.boxed("", style) } else { whole };
            let [mut expected, mut drawn] = [(); 2].map(|()| Window::transparent(area));
            let copied = match to {
                Some(max) => expected.copywin(&whole, from, Rect { min: at, max }, mode),
                None => expected.copy_overlap(&whole, from, at, mode),
            };
            sheet.draw(&mut drawn, style);
            prop_assert_eq!((sheet.target(area).map(drop), drawn), (copied, expected));
            Ok(())
        });
    }
}
