//! Alacritty's core as a judge. It is a Rust library, so it needs no adaptor.

use alacritty_terminal::term::cell::Flags;

use super::super::emulator::{Terminal, cell_style, cell_text};
use super::{Core, Row, View};

impl Core for Terminal {
    fn feed(&mut self, bytes: &[u8]) {
        Terminal::feed(self, bytes);
    }

    fn replies(&mut self) -> Vec<u8> {
        Terminal::replies(self)
    }

    fn resize(&mut self, rows: u16, cols: u16) {
        Terminal::resize(self, rows, cols);
    }

    fn size(&self) -> (u16, u16) {
        Terminal::size(self)
    }

    fn view(&mut self) -> View {
        let rows = |range: std::ops::Range<i32>| range.map(|index| row(self, index)).collect();
        View::new(rows(self.all_rows().start..0), rows(0..self.all_rows().end), self.cursor())
    }
}

fn row(terminal: &Terminal, index: i32) -> Row {
    let cols = terminal.size().1;
    let spacers = Flags::WIDE_CHAR_SPACER | Flags::LEADING_WIDE_CHAR_SPACER;
    let cells = (0..cols)
        .map(|col| terminal.cell(index, col))
        .filter(|cell| !cell.flags.intersects(spacers))
        .map(|cell| (cell_text(cell), cell_style(cell)));
    Row::new(cells, terminal.cell(index, cols - 1).flags.contains(Flags::WRAPLINE))
}
