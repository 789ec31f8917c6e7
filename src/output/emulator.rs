//! A virtual screen with no terminal behind it, for pop-ups. It answers queries itself.

use super::fence::write_csi;
use super::{Csi, Op, Question, Row, Scanner, Screen, Token};
use crate::curses::{Cell, Layout, Point, Size, TerminalRow, Window};
use crate::input::Modes;
use crate::terminals::Quirks;

pub struct Emulator {
    scanner: Scanner,
    screen: Screen,
}

impl Emulator {
    pub fn new(size: Size) -> Self {
        Self {
            scanner: Scanner::new(true),
            screen: Screen::new(Layout::whole(size), Quirks::default()),
        }
    }

    pub fn size(&self) -> Size {
        self.screen.layout().child()
    }

    pub fn cursor(&self) -> Point {
        self.screen.cursor_point()
    }

    pub fn modes(&self) -> Modes {
        self.screen.modes
    }

    /// Follows the program's output, and appends the answers to its queries to `replies`.
    pub fn feed(&mut self, bytes: &[u8], replies: &mut Vec<u8>) {
        self.scanner.push(bytes);
        self.screen.follow(&mut self.scanner, replies);
    }

    /// Resizes as a terminal that does not rewrap would, keeping the cursor's row in view.
    pub fn resize(&mut self, size: Size) {
        let cursor = self.cursor();
        let first = (cursor.row + 1).saturating_sub(size.rows);
        let rows: Vec<Row> =
            (first..self.size().rows).map(|row| self.screen.row(TerminalRow(row))).collect();
        self.screen.rebuild(Layout::whole(size), &rows, Point::new(cursor.row - first, cursor.col));
    }

    /// The last row that has any text.
    pub fn last_line(&mut self) -> String {
        self.screen.text().lines().rfind(|line| !line.is_empty()).unwrap_or_default().into()
    }

    pub fn window(&mut self) -> Window {
        let mut window = Window::blank(self.size(), Default::default());
        for row in self.screen.child_rows() {
            for (col, cell) in (0..).zip(self.screen.row(TerminalRow(row)).cells) {
                if !cell.right_half {
                    let text = if cell.text.is_empty() { " ".into() } else { cell.text };
                    window.put(
                        Point::new(row, col),
                        Cell { text, wide: cell.wide, style: cell.pen.style },
                    );
                }
            }
        }
        window
    }
}

impl Screen {
    /// Applies every whole token in the scanner, with no terminal to forward them to. It tells
    /// whether any was text.
    pub fn follow(&mut self, scanner: &mut Scanner, replies: &mut Vec<u8>) -> bool {
        let (no_params, mut printed) = (Csi::default(), false);
        loop {
            if let Some(rest) = scanner.rest().filter(|_| self.can_rush()) {
                let rushed = self.rush(rest, None);
                scanner.skip(rushed.len);
                printed |= rushed.printed;
            }
            let Some((token, range, buffer)) = scanner.next() else { break };
            printed |= matches!(token, Token::Ascii(_) | Token::Unicode(_));
            let mut perform = |op, csi| match self.resolve(op) {
                Op::Ask(question) => answer(question, self, replies),
                op => self.apply(op, csi),
            };
            match token {
                Token::Control(byte) => perform(Op::from_control(byte), &no_params),
                Token::Escape { intermediate, last } => {
                    perform(Op::from_escape(intermediate, last), &no_params)
                }
                Token::Csi(csi) => perform(Op::from_csi(csi), csi),
                Token::Ascii(text) => self.print_ascii(text),
                Token::Unicode(text) => self.print_str(text),
                Token::Invalid => self.print_invalid(&buffer[range]),
                Token::String { .. } | Token::StringEnd { .. } | Token::Opaque | Token::Void => {}
            }
        }
        scanner.discard_scanned();
        printed
    }
}

fn answer(question: Question, screen: &Screen, replies: &mut Vec<u8>) {
    let (cursor, size) = (screen.cursor(), screen.layout().child());
    match question {
        Question::Position => {
            let origin = screen.origin();
            let row = cursor.row.0.saturating_sub(origin.row);
            write_csi(replies, &[row + 1, cursor.col.saturating_sub(origin.col) + 1], b"R");
        }
        Question::Size => write_csi(replies, &[8, size.rows, size.cols], b"t"),
        Question::Status => replies.extend_from_slice(b"\x1b[0n"),
        Question::Attributes => replies.extend_from_slice(b"\x1b[?62;22c"),
        Question::OriginMode => {
            replies.extend_from_slice(if cursor.origin { b"\x1b[?6;1$y" } else { b"\x1b[?6;2$y" });
        }
    }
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
