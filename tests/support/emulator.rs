//! The usual judge of what is on the screen: Alacritty's terminal core, which ripbar does not use.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::fmt::Write;
use std::ops::Range;
use std::sync::mpsc::{Receiver, Sender, channel};

use alacritty_terminal::event::{Event, EventListener, WindowSize};
use alacritty_terminal::grid::Dimensions;
use alacritty_terminal::index::{Column, Line};
use alacritty_terminal::term::cell::{Cell, Flags};
use alacritty_terminal::term::test::TermSize;
use alacritty_terminal::term::{Config, Term, TermMode};
use alacritty_terminal::vte::ansi::{Color, NamedColor, Processor};

/// A cell's height and width in pixels.
pub const CELL_PIXELS: (u16, u16) = (16, 8);

struct Listener(Sender<Event>);

impl EventListener for Listener {
    fn send_event(&self, event: Event) {
        if matches!(event, Event::PtyWrite(_) | Event::TextAreaSizeRequest(_)) {
            let _ = self.0.send(event);
        }
    }
}

pub struct Terminal {
    term: Term<Listener>,
    parser: Processor,
    events: Receiver<Event>,
}

/// Everything that a program can tell about its part of a terminal. Rows are written with their
/// attributes, so two snapshots are equal only if every cell is.
#[derive(Debug, PartialEq, Eq)]
pub struct Snapshot {
    pub rows: Vec<String>,
    pub cursor: (i32, usize),
    pub pending_wrap: bool,
    pub pen: String,
    pub modes: TermMode,
}

impl Terminal {
    pub fn new(rows: u16, cols: u16) -> Self {
        let (sender, events) = channel();
        let config =
            Config { kitty_keyboard: true, scrolling_history: 200_000, ..Config::default() };
        let term = Term::new(config, &TermSize::new(cols.into(), rows.into()), Listener(sender));
        Self { term, parser: Processor::new(), events }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.parser.advance(&mut self.term, bytes);
    }

    /// Whether a synchronized update has begun and not ended.
    pub fn is_mid_update(&self) -> bool {
        self.parser.sync_timeout().sync_timeout().is_some()
    }

    /// Shows an unfinished synchronized update, as the terminal's own time limit would.
    pub fn end_update(&mut self) {
        self.parser.stop_sync(&mut self.term);
    }

    /// The answers to the queries so far.
    pub fn replies(&mut self) -> Vec<u8> {
        let (num_lines, num_cols) = self.size();
        let size = WindowSize {
            num_lines,
            num_cols,
            cell_height: CELL_PIXELS.0,
            cell_width: CELL_PIXELS.1,
        };
        let text = |event| match event {
            Event::PtyWrite(text) => text,
            Event::TextAreaSizeRequest(format) => format(size),
            _ => String::new(),
        };
        self.events.try_iter().map(text).collect::<String>().into()
    }

    pub fn resize(&mut self, rows: u16, cols: u16) {
        self.term.resize(TermSize::new(cols.into(), rows.into()));
    }

    pub fn size(&self) -> (u16, u16) {
        (self.term.screen_lines() as u16, self.term.columns() as u16)
    }

    pub fn modes(&self) -> TermMode {
        *self.term.mode()
    }

    pub fn cursor(&self) -> (u16, u16) {
        let point = self.term.grid().cursor.point;
        (point.line.0 as u16, point.column.0 as u16)
    }

    pub fn cell(&self, row: i32, col: u16) -> &Cell {
        &self.term.grid()[Line(row)][Column(col.into())]
    }

    /// A row's text without trailing blanks. Rows of history have negative numbers.
    pub fn text(&self, row: i32) -> String {
        let cells = (0..self.size().1).map(|col| self.cell(row, col));
        let spacers = Flags::WIDE_CHAR_SPACER | Flags::LEADING_WIDE_CHAR_SPACER;
        let text: String =
            cells.filter(|cell| !cell.flags.intersects(spacers)).map(cell_text).collect();
        text.trim_end_matches(' ').to_owned()
    }

    pub fn screen(&self) -> Vec<String> {
        (0..self.size().0.into()).map(|row| self.text(row)).collect()
    }

    pub fn all_rows(&self) -> Range<i32> {
        -(self.term.grid().history_size() as i32)..self.size().0.into()
    }

    pub fn history(&self) -> Vec<String> {
        (self.all_rows().start..0)
            .map(|row| self.text(row))
            .filter(|text| !text.is_empty())
            .collect()
    }

    /// History and screen as lines, with wrapped rows joined and blank lines left out.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = vec![String::new()];
        for row in self.all_rows() {
            let last = self.cell(row, self.size().1 - 1).flags;
            let line = lines.last_mut().unwrap();
            if last.contains(Flags::WRAPLINE) {
                let cells = (0..self.size().1).map(|col| self.cell(row, col));
                let spacers = Flags::WIDE_CHAR_SPACER | Flags::LEADING_WIDE_CHAR_SPACER;
                line.extend(cells.filter(|cell| !cell.flags.intersects(spacers)).map(cell_text));
            } else {
                *line = format!("{line}{}", self.text(row)).trim_end().to_owned();
                lines.push(String::new());
            }
        }
        lines.retain(|line| !line.is_empty());
        lines
    }

    /// History and screen with attributes, without the rows that have no text.
    pub fn transcript(&self) -> Vec<String> {
        self.all_rows()
            .filter(|&row| !self.text(row).is_empty())
            .map(|row| self.describe_row(row))
            .collect()
    }

    pub fn describe_row(&self, row: i32) -> String {
        let mut text = String::new();
        let mut style = String::new();
        for cell in (0..self.size().1).map(|col| self.cell(row, col)) {
            let next = cell_style(cell);
            if next != style {
                let _ = write!(text, "«{next}»");
                style = next;
            }
            text += &if cell.flags.contains(Flags::WIDE_CHAR_SPACER) {
                "·".into()
            } else {
                cell_text(cell)
            };
        }
        text.trim_end_matches(' ').to_owned()
    }

    /// The state of these rows, as if they were the whole terminal.
    pub fn snapshot(&self, rows: Range<u16>) -> Snapshot {
        let cursor = &self.term.grid().cursor;
        Snapshot {
            cursor: (cursor.point.line.0 - i32::from(rows.start), cursor.point.column.0),
            rows: rows.map(|row| self.describe_row(row.into())).collect(),
            pending_wrap: cursor.input_needs_wrap,
            pen: format!("{} {:?}", cell_style(&cursor.template), cursor.charsets),
            // ripbar does the work of origin mode itself, so the terminal never has it on.
            modes: self.modes() - TermMode::ORIGIN,
        }
    }

    /// Whether an erase or a shift has left half of a wide character, which Alacritty keeps in a
    /// state that no bytes can reproduce.
    pub fn has_split_character(&self) -> bool {
        let (rows, cols) = self.size();
        let has = |row, col, flag| col < cols && self.cell(row, col).flags.contains(flag);
        (0..rows.into()).any(|row| {
            has(row, 0, Flags::WIDE_CHAR_SPACER)
                || (0..cols).any(|col| {
                    has(row, col, Flags::WIDE_CHAR) != has(row, col + 1, Flags::WIDE_CHAR_SPACER)
                })
        })
    }
}

/// A cell's characters. Alacritty notes a tab in the blank cell where it began.
pub fn cell_text(cell: &Cell) -> String {
    let first = if cell.c == '\t' { ' ' } else { cell.c };
    std::iter::once(first).chain(cell.zerowidth().unwrap_or_default().iter().copied()).collect()
}

/// A cell's colours, attributes and link. It is empty for a plain cell.
pub fn cell_style(cell: &Cell) -> String {
    let layout = Flags::WRAPLINE
        | Flags::WIDE_CHAR
        | Flags::WIDE_CHAR_SPACER
        | Flags::LEADING_WIDE_CHAR_SPACER;
    let parts = [
        (cell.fg != Color::Named(NamedColor::Foreground)).then(|| format!("fg={:?}", cell.fg)),
        (cell.bg != Color::Named(NamedColor::Background)).then(|| format!("bg={:?}", cell.bg)),
        (!(cell.flags - layout).is_empty()).then(|| format!("{:?}", cell.flags - layout)),
        cell.underline_color().map(|color| format!("under={color:?}")),
        cell.hyperlink().map(|link| format!("link={}", link.uri())),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(",")
}
