//! Windows of cells, and `copywin`, `overlay` and `overwrite` between them, after curs_overlay(3X).

use compact_str::CompactString;
use unicode_segmentation::UnicodeSegmentation;

use super::{Link, Point, Rect, Size, Style, cluster_width};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// One grapheme cluster. It is empty in the right half of a wide one.
    pub text: CompactString,
    pub wide: bool,
    pub style: Style,
    pub link: Option<Link>,
}

impl Cell {
    pub fn new(text: impl Into<CompactString>, wide: bool, style: Style) -> Self {
        Self { text: text.into(), wide, style, link: None }
    }

    /// The cell for a grapheme cluster, or `None` if that has no width or is not safe to show.
    pub fn of_cluster(cluster: &str, style: Style) -> Option<Self> {
        let width = cluster_width(cluster);
        (width > 0).then(|| Self::new(cluster, width == 2, style))
    }

    pub fn blank(style: Style) -> Self {
        Self::new(CompactString::const_new(" "), false, style)
    }

    pub fn is_right_half(&self) -> bool {
        self.text.is_empty()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CopyMode {
    /// Blanks (U+0020) are not copied, whatever their style.
    Overlay,
    #[default]
    Overwrite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CopyError {
    #[error("the rectangle is inverted")]
    Inverted,
    #[error("the rectangle leaves the source, which is {} rows by {} columns", .0.rows, .0.cols)]
    LeavesSource(Size),
    #[error("the rectangle leaves the destination, which is {} rows by {} columns", .0.rows, .0.cols)]
    LeavesDestination(Size),
}

/// A grid of cells. A cell that was never drawn is transparent, and no copy carries it over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    size: Size,
    /// A row stays empty until it is drawn on, so a mostly transparent window is small.
    rows: Vec<Vec<Option<Cell>>>,
}

impl Window {
    pub fn transparent(size: Size) -> Self {
        Self { size, rows: vec![Vec::new(); size.rows.into()] }
    }

    pub fn blank(size: Size, style: Style) -> Self {
        let row = vec![Some(Cell::blank(style)); size.cols.into()];
        Self { size, rows: vec![row; size.rows.into()] }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    /// The cells of a row. A row that was never drawn on has none.
    pub fn row(&self, row: u16) -> &[Option<Cell>] {
        self.rows.get(usize::from(row)).map_or(&[], Vec::as_slice)
    }

    pub fn cell(&self, at: Point) -> Option<&Cell> {
        self.row(at.row).get(usize::from(at.col))?.as_ref()
    }

    /// The text of a row, with a blank for each transparent cell.
    pub fn row_text(&self, row: u16) -> String {
        (0..self.size.cols)
            .map(|col| self.cell(Point::new(row, col)).map_or(" ", |cell| &cell.text))
            .collect()
    }

    /// Writes text on one row and returns the column after it.
    ///
    /// It stops before a cluster that would cross the right edge. Control characters and
    /// clusters of no width are dropped.
    pub fn put_str(&mut self, at: Point, text: &str, style: Style) -> u16 {
        let mut col = at.col;
        for cluster in text.graphemes(true) {
            let width = cluster_width(cluster);
            if width > self.size.cols.saturating_sub(col) {
                break;
            }
            if width > 0 {
                let cell = Cell::new(cluster, width == 2, style);
                self.put(Point::new(at.row, col), cell);
                col += width;
            }
        }
        col
    }

    /// Puts a cell, with its right half if it is wide. A wide character that loses one half has
    /// the other blanked, and a cell that does not fit is dropped.
    pub fn put(&mut self, at: Point, cell: Cell) {
        let cols = usize::from(self.size.cols);
        let first = usize::from(at.col);
        let last = first + usize::from(cell.wide);
        let Some(row) = self.rows.get_mut(usize::from(at.row)).filter(|_| last < cols) else {
            return;
        };
        row.resize(cols, None);
        if let Some(half) = row[first].as_ref().filter(|old| old.is_right_half()) {
            row[first - 1] = Some(Cell::blank(half.style));
        }
        if let Some(half) = row[last].as_ref().filter(|old| old.wide) {
            row[last + 1] = Some(Cell::blank(half.style));
        }
        if cell.wide {
            row[last] = Some(Cell { text: CompactString::default(), wide: false, ..cell.clone() });
        }
        row[first] = Some(cell);
    }

    /// This window inside a box of lines, with a title on the top line.
    pub fn boxed(&self, title: &str, style: Style) -> Self {
        let Size { rows, cols } = self.size;
        let mut boxed = Self::blank(Size::new(rows + 2, cols + 2), style);
        let line = "─".repeat(cols.into());
        boxed.put_str(Point::new(0, 0), &format!("┌{line}┐"), style);
        boxed.put_str(Point::new(0, 1), super::cut(title, cols.into()), style);
        boxed.put_str(Point::new(rows + 1, 0), &format!("└{line}┘"), style);
        for row in 1..=rows {
            boxed.put_str(Point::new(row, 0), "│", style);
            boxed.put_str(Point::new(row, cols + 1), "│", style);
        }
        // The copy fails only for an empty window, which rightly leaves an empty box.
        let _ = boxed.copy_overlap(self, Point::default(), Point::new(1, 1), CopyMode::Overwrite);
        boxed
    }

    /// Curses' `copywin`: fills `to` from the part of `source` that starts at `from`.
    ///
    /// Nothing is copied on an error. Half a wide character at an edge is copied as a blank.
    pub fn copywin(
        &mut self,
        source: &Self,
        from: Point,
        to: Rect,
        mode: CopyMode,
    ) -> Result<(), CopyError> {
        let (down, across) = check_copy(source.size, from, self.size, to)?;
        for row in (0..=down).filter(|row| !source.row(from.row + row).is_empty()) {
            for col in 0..=across {
                let Some(cell) = source.cell(Point::new(from.row + row, from.col + col)) else {
                    continue;
                };
                let halved = (cell.is_right_half() && col == 0) || (cell.wide && col == across);
                let cell = if halved { Cell::blank(cell.style) } else { cell.clone() };
                let skipped = mode == CopyMode::Overlay && cell.text == " ";
                if !skipped && !cell.is_right_half() {
                    self.put(Point::new(to.min.row + row, to.min.col + col), cell);
                }
            }
        }
        Ok(())
    }

    /// Curses' `overlay` and `overwrite`: copies the part of `source` from `from` onward that
    /// overlaps this window when put at `at`. It is an error if none of it does.
    pub fn copy_overlap(
        &mut self,
        source: &Self,
        from: Point,
        at: Point,
        mode: CopyMode,
    ) -> Result<(), CopyError> {
        self.copywin(source, from, overlap(source.size, from, self.size, at)?, mode)
    }
}

/// Checks the bounds of a `copywin`. Returns how far `to` reaches down and across from its corner.
pub fn check_copy(
    source: Size,
    from: Point,
    destination: Size,
    to: Rect,
) -> Result<(u16, u16), CopyError> {
    let down = to.max.row.checked_sub(to.min.row).ok_or(CopyError::Inverted)?;
    let across = to.max.col.checked_sub(to.min.col).ok_or(CopyError::Inverted)?;
    if to.max.row >= destination.rows || to.max.col >= destination.cols {
        return Err(CopyError::LeavesDestination(destination));
    }
    if from.row.saturating_add(down) >= source.rows
        || from.col.saturating_add(across) >= source.cols
    {
        return Err(CopyError::LeavesSource(source));
    }
    Ok((down, across))
}

/// The rectangle that the part of `source` from `from` onward covers when it is put at `at`.
pub fn overlap(source: Size, from: Point, destination: Size, at: Point) -> Result<Rect, CopyError> {
    if at.row >= destination.rows || at.col >= destination.cols {
        return Err(CopyError::LeavesDestination(destination));
    }
    if from.row >= source.rows || from.col >= source.cols {
        return Err(CopyError::LeavesSource(source));
    }
    let rows = (source.rows - from.row).min(destination.rows - at.row);
    let cols = (source.cols - from.col).min(destination.cols - at.col);
    Ok(Rect { min: at, max: Point::new(at.row + rows - 1, at.col + cols - 1) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(text: &str) -> Window {
        let mut window =
            Window::blank(Size::new(1, crate::curses::text_width(text) as u16), Style::default());
        window.put_str(Point::default(), text, Style::default());
        window
    }

    fn copy(source: &str, from: u16, to: (u16, u16), under: &str) -> Result<String, CopyError> {
        let mut window = line(under);
        let to = Rect { min: Point::new(0, to.0), max: Point::new(0, to.1) };
        let copied = window.copywin(&line(source), Point::new(0, from), to, CopyMode::Overwrite);
        assert!(copied.is_ok() || window == line(under));
        copied.map(|()| window.row_text(0))
    }

    #[test]
    fn copywin_bounds_are_inclusive_and_checked() {
        assert_eq!(copy("abcd", 1, (2, 4), "......"), Ok("..bcd.".into()));
        assert_eq!(copy("abcd", 0, (3, 2), "......"), Err(CopyError::Inverted));
        assert_eq!(
            copy("abcd", 2, (2, 4), "......"),
            Err(CopyError::LeavesSource(Size::new(1, 4)))
        );
        assert_eq!(
            copy("abcd", 0, (1, 2), ".."),
            Err(CopyError::LeavesDestination(Size::new(1, 2)))
        );
    }

    #[test]
    fn half_a_wide_character_is_blanked_on_both_sides_of_a_copy() {
        assert_eq!(copy("ab", 0, (1, 2), "漢字"), Ok(" ab ".into()));
        assert_eq!(copy("漢字語", 1, (0, 3), "....."), Ok(" 字 .".into()));
    }

    #[test]
    fn overlay_skips_blanks_and_overwrite_copies_them() {
        for (mode, expected) in [(CopyMode::Overlay, "..a.b"), (CopyMode::Overwrite, "..a b")] {
            let mut window = line(".....");
            let copied =
                window.copy_overlap(&line("a bc"), Point::default(), Point::new(0, 2), mode);
            assert_eq!((copied, window.row_text(0).as_str()), (Ok(()), expected));
        }
    }

    #[test]
    fn text_never_holds_a_control_or_crosses_the_edge() {
        let mut window = line("....");
        assert_eq!(window.put_str(Point::default(), "a\x1b\u{9b}漢字", Style::default()), 3);
        assert_eq!(window.row_text(0), "a漢.");
    }
}
