//! A template with its values filled in.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::painter::Painter;
use crate::config::{Face, Piece, Template, ValueName, Variable};
use crate::curses::{Cell, Point, Style, Window, cluster_width, sanitize};
use crate::status::Span;

const TAB_WIDTH: usize = 8;

/// Styled grapheme clusters. A newline from the template stands as a cell with no text.
#[derive(Clone, Debug, Default)]
pub struct Text {
    cells: Vec<Cell>,
    /// Where each value lies, and whether its end matters more than its start.
    values: Vec<(Range<usize>, bool)>,
}

fn width(cells: &[Cell]) -> usize {
    cells.iter().map(|cell| 1 + usize::from(cell.wide)).sum()
}

/// How many of these cells fit in `cols` columns.
fn fitting<'a>(cells: impl Iterator<Item = &'a Cell>, cols: usize) -> usize {
    let mut used = 0;
    cells
        .take_while(|cell| {
            used += 1 + usize::from(cell.wide);
            used <= cols
        })
        .count()
}

fn ellipsis(style: Style) -> Cell {
    Cell::new("…", false, style)
}

/// Whether this is one of the glyphs with which people join two backgrounds by hand.
fn is_shape(cell: &Cell) -> bool {
    cell.text.starts_with(|c| matches!(c, '\u{e0b0}'..='\u{e0d7}' | '▌' | '▐' | '◢'..='◥'))
}

impl Text {
    pub fn expand(template: &Template, base: &Face, painter: &Painter) -> Self {
        let (mut text, mut face) = (Self::default(), base.clone());
        for piece in template.pieces() {
            let start = text.cells.len();
            match piece {
                Piece::Text(literal) => {
                    text.push_literal(literal, painter.style(&face));
                    for cell in text.cells[start..].iter_mut().filter(|cell| is_shape(cell)) {
                        cell.style = painter.exact(&face);
                    }
                }
                Piece::Style(change) => face = change.apply(&face, base),
                Piece::Value(name) => {
                    for span in painter.value(name).spans() {
                        text.push_span(span, painter.style(&face.under(span.style, span.role)));
                    }
                    text.values
                        .push((start..text.cells.len(), *name == ValueName::Plain(Variable::Cwd)));
                }
            }
        }
        text
    }

    pub fn literal(literal: &str, style: Style) -> Self {
        let mut text = Self::default();
        text.push_literal(literal, style);
        text
    }

    fn push_literal(&mut self, literal: &str, style: Style) {
        for (index, line) in literal.split('\n').enumerate() {
            if index > 0 {
                self.cells.push(Cell::new("", false, style));
            }
            let mut col = 0;
            for (index, part) in line.split('\t').enumerate() {
                let stop = if index > 0 { TAB_WIDTH - col % TAB_WIDTH } else { 0 };
                let from = self.cells.len();
                self.push(&format!("{}{}", " ".repeat(stop), sanitize(part)), style);
                col += width(&self.cells[from..]);
            }
        }
    }

    fn push_span(&mut self, span: &Span, style: Style) {
        let start = self.cells.len();
        self.push(&span.text, style);
        self.cells[start..].iter_mut().for_each(|cell| cell.link.clone_from(&span.link));
    }

    fn push(&mut self, text: &str, style: Style) {
        let cell = |cluster: &str| match cluster_width(cluster) {
            0 => None,
            width => Some(Cell::new(cluster, width == 2, style)),
        };
        self.cells.extend(text.graphemes(true).filter_map(cell));
    }

    pub fn width(&self) -> usize {
        width(&self.cells)
    }

    /// The styles of its first and its last cell.
    pub fn edges(&self) -> [Style; 2] {
        [self.cells.first(), self.cells.last()]
            .map(|cell| cell.map(|cell| cell.style).unwrap_or_default())
    }

    pub fn plain(&self) -> String {
        self.cells.iter().map(|cell| cell.text.as_str()).collect()
    }

    /// Whether it has values and all of them are empty.
    pub fn is_vacant(&self) -> bool {
        !self.values.is_empty() && self.values.iter().all(|(range, _)| range.is_empty())
    }

    /// Its lines. A final newline starts none.
    pub fn lines(&self) -> Vec<Self> {
        let lines = self.cells.split_inclusive(|cell| cell.text.is_empty());
        lines
            .map(|line| Self {
                cells: line.iter().filter(|cell| !cell.text.is_empty()).cloned().collect(),
                values: Vec::new(),
            })
            .collect()
    }

    /// Makes it one line, with a blank for each newline.
    pub fn joined(mut self) -> Self {
        self.cells
            .iter_mut()
            .filter(|cell| cell.text.is_empty())
            .for_each(|cell| cell.text = " ".into());
        self
    }

    pub fn append(&mut self, other: &Self) {
        self.cells.extend_from_slice(&other.cells);
    }

    pub fn trim_start(&mut self) {
        let blanks = self.cells.iter().take_while(|cell| cell.text == " ").count();
        self.cells.drain(..blanks);
    }

    /// Drops what does not fit in `cols` columns, including a wide character that would cross.
    pub fn truncate(&mut self, cols: usize) {
        self.cells.truncate(fitting(self.cells.iter(), cols));
    }

    /// As `truncate`, with an ellipsis where something was dropped.
    pub fn cut(&mut self, cols: usize) {
        if self.width() > cols {
            let kept = fitting(self.cells.iter(), cols.saturating_sub(1));
            let style = self.cells[kept].style;
            self.cells.truncate(kept);
            self.cells.extend((cols > 0).then(|| ellipsis(style)));
        }
    }

    /// Cuts the longest value until the whole is at most `cols` wide, or the value is all gone.
    pub fn shrink(&mut self, cols: usize) {
        let excess = self.width().saturating_sub(cols);
        let longest =
            std::mem::take(&mut self.values).into_iter().max_by_key(|(range, _)| range.len());
        let Some((range, keeps_end)) = longest.filter(|(range, _)| excess > 0 && !range.is_empty())
        else {
            return;
        };
        let value = &self.cells[range.clone()];
        let room = width(value).saturating_sub(excess + 1);
        let dropped = match keeps_end {
            true => range.start..range.end - fitting(value.iter().rev(), room),
            false => range.start + fitting(value.iter(), room)..range.end,
        };
        let style = self.cells[dropped.start].style;
        self.cells.splice(dropped, [ellipsis(style)]);
    }

    /// Its lines, each in as many rows of `cols` columns as it needs.
    pub fn wrapped(&self, cols: usize) -> Vec<Self> {
        let mut rows = Vec::new();
        for mut line in self.lines() {
            rows.push(line.take_row(cols));
            while !line.cells.is_empty() {
                rows.push(line.take_row(cols));
            }
        }
        rows
    }

    /// Takes off as much from the start as fits in `cols` columns, at a blank where there is one.
    fn take_row(&mut self, cols: usize) -> Self {
        let most = fitting(self.cells.iter(), cols).max(1).min(self.cells.len());
        let blank =
            self.cells.get(..=most).and_then(|row| row.iter().rposition(|cell| cell.text == " "));
        let row = self.cells.drain(..blank.filter(|&at| at > 0).unwrap_or(most)).collect();
        self.trim_start();
        Self { cells: row, values: Vec::new() }
    }

    pub fn draw(&self, window: &mut Window, at: Point) {
        let mut col = at.col;
        for cell in &self.cells {
            window.put(Point::new(at.row, col), cell.clone());
            col = col.saturating_add(1 + u16::from(cell.wide));
        }
    }
}
