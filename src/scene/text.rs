//! A template with its values filled in.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::painter::Painter;
use crate::config::{Face, Piece, Template, ValueName, Variable};
use crate::curses::{Cell, Point, Style, Window, sanitize, text_width};
use crate::status::Span;

/// More cells than any terminal shows.
pub(super) const MAX_CELLS: usize = 100_000;
pub(super) const MAX_SIDE: usize = 10_000;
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

/// One line as it is safe to show, with blanks up to each tab stop.
pub(super) fn without_tabs(line: &str) -> String {
    let mut parts = line.split('\t').map(sanitize);
    let (mut plain, mut measured) = (parts.next().unwrap_or_default(), 0);
    for part in parts {
        // What is measured already ends at a tab stop.
        let past_stop = text_width(&plain[measured..]) % TAB_WIDTH;
        plain.extend(std::iter::repeat_n(' ', TAB_WIDTH - past_stop));
        measured = plain.len();
        plain += &part;
    }
    plain
}

impl Text {
    /// Fills in a template. It stops once it has more cells than anything can show, since a short
    /// template can name a long value many times.
    pub fn expand(template: &Template, base: &Face, painter: &Painter) -> Self {
        let (mut text, mut face) = (Self::default(), base.clone());
        for piece in template.pieces() {
            let start = text.cells.len();
            match piece {
                _ if start > MAX_CELLS + MAX_SIDE => break,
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
            self.push(&without_tabs(line), style);
        }
    }

    fn push_span(&mut self, span: &Span, style: Style) {
        let start = self.cells.len();
        self.push(&span.text, style);
        self.cells[start..].iter_mut().for_each(|cell| cell.link.clone_from(&span.link));
    }

    fn push(&mut self, text: &str, style: Style) {
        self.cells.extend(text.graphemes(true).filter_map(|it| Cell::of_cluster(it, style)));
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn width(&self) -> usize {
        width(&self.cells)
    }

    /// The styles of the first and the last cell.
    pub fn edges(&self) -> [Style; 2] {
        [self.cells.first(), self.cells.last()]
            .map(|cell| cell.map(|cell| cell.style).unwrap_or_default())
    }

    pub fn plain(&self) -> String {
        self.cells.iter().map(|cell| cell.text.as_str()).collect()
    }

    /// Whether the template had values and all of them are empty.
    pub fn is_vacant(&self) -> bool {
        !self.values.is_empty() && self.values.iter().all(|(range, _)| range.is_empty())
    }

    /// Splits the text at newlines. A final newline starts no line.
    pub fn lines(&self) -> Vec<Self> {
        let lines = self.cells.split_inclusive(|cell| cell.text.is_empty());
        lines
            .map(|line| Self {
                cells: line.iter().filter(|cell| !cell.text.is_empty()).cloned().collect(),
                values: Vec::new(),
            })
            .collect()
    }

    /// Makes the text one line, with a blank for each newline.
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

    /// The text's lines, each in as many rows of `cols` columns as it needs.
    pub fn wrapped(&self, cols: usize) -> Vec<Self> {
        let mut rows = Vec::new();
        for line in self.lines() {
            let mut rest = line.cells.as_slice();
            rows.push(Self::take_row(&mut rest, cols));
            while !rest.is_empty() {
                rows.push(Self::take_row(&mut rest, cols));
            }
        }
        rows
    }

    /// Takes off as much from the start as fits in `cols` columns, at a blank where there is one.
    fn take_row(rest: &mut &[Cell], cols: usize) -> Self {
        let is_blank = |cell: &Cell| cell.text == " ";
        let most = fitting(rest.iter(), cols).max(1).min(rest.len());
        let blank = rest.get(..=most).and_then(|row| row.iter().rposition(is_blank));
        let (row, after) = rest.split_at(blank.filter(|&at| at > 0).unwrap_or(most));
        *rest = &after[after.iter().take_while(|cell| is_blank(cell)).count()..];
        Self { cells: row.into(), values: Vec::new() }
    }

    pub fn draw(&self, window: &mut Window, at: Point) {
        let mut col = at.col;
        for cell in &self.cells {
            window.put(Point::new(at.row, col), cell.clone());
            col = col.saturating_add(1 + u16::from(cell.wide));
        }
    }
}
