//! WezTerm. This is a program of its own, which `.ci/wezterm` builds.

use std::error::Error;
use std::io::{self, PipeReader, Read, Write};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use wezterm_term::color::ColorPalette;
use wezterm_term::{CellAttributes, Line, Terminal, TerminalConfiguration, TerminalSize};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Answers are written on another thread. Pasting this after them tells when all have come.
const MARK: &str = "the end of the answers";

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Open(usize, usize),
    Feed(String),
    Resize(usize, usize),
    View,
}

#[derive(Debug)]
struct Defaults;

impl TerminalConfiguration for Defaults {
    fn color_palette(&self) -> ColorPalette {
        ColorPalette::default()
    }
}

fn size(rows: usize, cols: usize) -> TerminalSize {
    TerminalSize { rows, cols, pixel_width: cols * 8, pixel_height: rows * 16, dpi: 96 }
}

fn style(cell: &CellAttributes) -> String {
    // Most cells are plain, and naming takes long.
    if *cell == CellAttributes::default() {
        return String::new();
    }
    let name = |cell: &CellAttributes| {
        let colors = (cell.foreground(), cell.background(), cell.underline_color());
        let lines = (cell.intensity(), cell.underline(), cell.blink(), cell.strikethrough());
        let others = (cell.italic(), cell.reverse(), cell.invisible());
        format!("{colors:?}{lines:?}{others:?}{:?}", cell.hyperlink().map(|link| link.uri()))
    };
    Some(name(cell)).filter(|own| *own != name(&CellAttributes::default())).unwrap_or_default()
}

fn row(line: &Line, cols: usize) -> Value {
    let cells = line.visible_cells().filter(|cell| cell.cell_index() < cols);
    let mut runs: Vec<(String, String)> = Vec::new();
    for cell in cells {
        match (runs.last_mut(), style(cell.attrs())) {
            (Some(last), style) if last.1 == style => last.0 += cell.str(),
            (_, style) => runs.push((cell.str().into(), style)),
        }
    }
    json!({ "runs": runs, "wraps": line.last_cell_was_wrapped() })
}

struct Core {
    terminal: Terminal,
    answers: PipeReader,
}

impl Core {
    fn open(size: TerminalSize) -> Outcome<Self> {
        let (answers, writer) = io::pipe()?;
        let terminal = Terminal::new(size, Arc::new(Defaults), "WezTerm", "0", Box::new(writer));
        Ok(Self { terminal, answers })
    }

    /// Gives the answers.
    fn feed(&mut self, text: &str) -> Outcome<String> {
        self.terminal.advance_bytes(Vec::from_iter(text.chars().map(|byte| byte as u8)));
        self.terminal.send_paste(MARK)?;
        let is_bracketed = self.terminal.bracketed_paste_enabled();
        let mark = if is_bracketed { format!("\x1b[200~{MARK}\x1b[201~") } else { MARK.into() };
        let (mut answers, mut byte) = (String::new(), [0]);
        while !answers.ends_with(&mark) {
            self.answers.read_exact(&mut byte)?;
            answers.push(byte[0].into());
        }
        answers.truncate(answers.len() - mark.len());
        Ok(answers)
    }

    fn view(&self) -> Value {
        let (grid, cursor) = (self.terminal.screen(), self.terminal.cursor_pos());
        let mut history = Vec::new();
        grid.for_each_phys_line(|_, line| history.push(row(line, grid.physical_cols)));
        let screen = history.split_off(history.len() - grid.physical_rows);
        if self.terminal.is_alt_screen_active() {
            history.clear();
        }
        let cursor = (cursor.y, cursor.x.min(grid.physical_cols - 1));
        json!({ "history": history, "screen": screen, "cursor": cursor })
    }
}

fn main() -> Outcome<()> {
    let mut core = Core::open(size(1, 1))?;
    for line in io::stdin().lines() {
        let (mut reply, mut view) = (String::new(), None);
        match serde_json::from_str(&line?)? {
            Request::Open(rows, cols) => core = Core::open(size(rows, cols))?,
            Request::Feed(text) => reply = core.feed(&text)?,
            Request::Resize(rows, cols) => core.terminal.resize(size(rows, cols)),
            Request::View => view = Some(core.view()),
        }
        writeln!(io::stdout(), "{}", json!({ "reply": reply, "view": view }))?;
    }
    Ok(())
}
