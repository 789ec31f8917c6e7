//! A model with no terminal behind it, for pop-ups. It answers its program's queries itself.

use super::{Fact, Model, Question, Row, Scanner, Screen, Sink};
use crate::curses::{Cell, Layout, Point, Size, Window};
use crate::input::Modes;
use crate::terminals::Quirks;

pub struct Emulator {
    scanner: Scanner,
    model: Model,
}

impl Emulator {
    pub fn new(size: Size) -> Self {
        let model = Model::new(Layout::whole(size), Quirks::default());
        Self { scanner: Scanner::new(true), model }
    }

    pub fn size(&self) -> Size {
        self.model.screen().size()
    }

    pub fn cursor(&self) -> Point {
        self.model.screen().cursor_point()
    }

    pub fn modes(&self) -> Modes {
        self.model.modes()
    }

    /// Follows the program's output, and appends the answers to its queries to `replies`.
    pub fn feed(&mut self, bytes: &[u8], replies: &mut Vec<u8>) {
        self.scanner.push(bytes);
        self.model
            .follow(&mut self.scanner, &mut |question, screen| answer(question, screen, replies));
    }

    /// Resizes as a terminal that does not rewrap would, keeping the cursor's row in view.
    pub fn resize(&mut self, size: Size) {
        let cursor = self.cursor();
        let first = (cursor.row + 1).saturating_sub(size.rows);
        let rows = self.model.contents(false).rows.split_off(first.into());
        let cursor = Point::new(cursor.row - first, cursor.col);
        self.model.note(Fact::Rebuilt(Layout::whole(size), &rows, cursor));
    }

    /// The text of the last row that is not blank.
    pub fn last_line(&mut self) -> String {
        let rows = self.model.contents(false).rows;
        rows.iter().map(Row::text).rfind(|line| !line.is_empty()).unwrap_or_default()
    }

    pub fn window(&mut self) -> Window {
        let mut window = Window::blank(self.size(), Default::default());
        for row in 0..self.size().rows {
            for (col, cell) in (0..).zip(self.model.row(row).cells) {
                if !cell.right_half {
                    let (text, style) = (cell.printed(), cell.pen.style);
                    window.put(Point::new(row, col), Cell::new(text, cell.wide, style));
                }
            }
        }
        window
    }
}

fn answer(question: Question, screen: &Screen, replies: &mut Vec<u8>) {
    let (cursor, size, origin) = (screen.cursor(), screen.size(), screen.origin());
    let (row, col) =
        (cursor.row.0.saturating_sub(origin.row), cursor.col.saturating_sub(origin.col));
    match question {
        Question::Position => replies.csi(&[row + 1, col + 1], b"R"),
        Question::Size => replies.csi(&[8, size.rows, size.cols], b"t"),
        Question::Status => replies.put(b"\x1b[0n"),
        Question::Attributes => replies.put(b"\x1b[?62;22c"),
        Question::OriginMode if cursor.origin => replies.put(b"\x1b[?6;1$y"),
        Question::OriginMode => replies.put(b"\x1b[?6;2$y"),
        Question::Rows => replies,
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The screen after `bytes`, rows joined by `|`, and the replies.
    fn run(bytes: &str) -> (String, String) {
        let mut emulator = Emulator::new(Size::new(3, 6));
        let mut replies = Vec::new();
        emulator.feed(bytes.as_bytes(), &mut replies);
        let window = emulator.window();
        let rows: Vec<_> = (0..3).map(|row| window.row_text(row).trim_end().to_owned()).collect();
        (rows.join("|"), String::from_utf8(replies).unwrap())
    }

    #[test]
    fn what_vt100_lacks_is_filled_in() {
        for (bytes, expected) in [
            ("\x1b(0lqk\x1b(Bq", "┌─┐q||"),
            ("\x1b[?7labcdefgh", "abcdeh||"),
            ("abc\r\x1b[4hXY", "XYabc||"),
            ("\x1b[3g\x1b[3G\x1bH\r\tx\x1b[Zy", "  y||"),
            ("a\x1bDb\x1bEc", "a| b|c"),
            ("\x1b[2a\x1b[1ex", "|  x|"),
            ("a\x1b[s\x1b[3;3H\x1b[ub", "ab||"),
            ("\x1b[2;3r\x1b#8x", "xEEEEE|EEEEEE|EEEEEE"),
            ("\x1b[4h\x1b(0\x1b[!pqq\rx", "xq||"),
            ("a\x1b[?1048h\x1b[?1047hb\x1b[?1047l\x1b[?1048lc", "ac||"),
            ("\u{fffd}\u{26a0}\u{fe0f}x", "\u{fffd}\u{26a0}\u{fe0f}x||"),
            ("abcdef\r\nghijkl\x1b[?69h\x1b[2;4s\x1b[S", "ahijef|g   kl|"),
            ("\x1b[2;3r\x1b[3Hx\x1b[9Ay", "| y|x"),
        ] {
            assert_eq!(run(bytes).0, expected, "{bytes:?}");
        }
    }

    #[test]
    fn queries_are_answered() {
        assert_eq!(run("\x1b[2;3H\x1b[6n\x1b[18t\x1b[c").1, "\x1b[2;3R\x1b[8;3;6t\x1b[?62;22c");
    }
}
