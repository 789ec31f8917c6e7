//! Lays text out for a width, as `man` does.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Font {
    Plain,
    Bold,
    Underlined,
}

/// Characters, each in its font.
#[derive(Clone, Debug, Default)]
pub struct Text(Vec<(char, Font)>);

impl Text {
    pub fn new(text: &str, font: Font) -> Self {
        Self(text.chars().map(|c| (c, font)).collect())
    }

    pub fn push(&mut self, text: &str, font: Font) {
        self.0.extend(Self::new(text, font).0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emphasis {
    None,
    /// With backspaces, which every pager understands whatever its options are (less(1), -u).
    Overstrike,
}

/// Where the text under a heading starts.
pub const MARGIN: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    /// At the top, or below a blank line or a heading, where no blank line is added.
    Apart,
    /// Nothing but a tag stands on this line yet.
    LineStart,
    AfterWord,
}

pub struct Sheet {
    out: String,
    width: usize,
    emphasis: Emphasis,
    column: usize,
    position: Position,
}

impl Sheet {
    pub fn new(width: usize, emphasis: Emphasis) -> Self {
        Self { out: String::new(), width, emphasis, column: 0, position: Position::Apart }
    }

    pub fn finish(mut self) -> String {
        self.end_line();
        self.out
    }

    pub fn heading(&mut self, indent: usize, title: &str) {
        self.blank_line();
        self.paragraph(indent, &Text::new(title, Font::Bold));
        self.position = Position::Apart;
    }

    pub fn blank_line(&mut self) {
        self.end_line();
        if std::mem::replace(&mut self.position, Position::Apart) != Position::Apart {
            self.out.push('\n');
        }
    }

    /// A line as it is, however long.
    pub fn literal(&mut self, indent: usize, line: &str) {
        self.end_line();
        if !line.is_empty() {
            self.move_to(indent);
            self.write(&Text::new(line, Font::Plain).0);
        }
        self.new_line();
    }

    /// The head of a list's item. The next paragraph starts beside it, if there is room.
    pub fn tag(&mut self, indent: usize, text: &Text) {
        self.end_line();
        self.fill(indent, text);
        self.position = self.position.min(Position::LineStart);
    }

    pub fn paragraph(&mut self, indent: usize, text: &Text) {
        if !text.is_empty() {
            if self.column >= indent {
                self.end_line();
            }
            self.fill(indent, text);
            self.end_line();
        }
    }

    fn fill(&mut self, indent: usize, text: &Text) {
        for word in text.0.split(|(c, _)| *c == ' ').filter(|word| !word.is_empty()) {
            if self.position == Position::AfterWord && self.column + 1 + word.len() > self.width {
                self.new_line();
            }
            self.move_to(if self.position == Position::AfterWord {
                self.column + 1
            } else {
                indent
            });
            self.write(word);
        }
    }

    fn move_to(&mut self, column: usize) {
        self.out.extend(std::iter::repeat_n(' ', column.saturating_sub(self.column)));
        self.column = self.column.max(column);
    }

    fn write(&mut self, characters: &[(char, Font)]) {
        for &(c, font) in characters {
            match (self.emphasis, font) {
                (Emphasis::None, _) | (_, Font::Plain) => {}
                (Emphasis::Overstrike, Font::Bold) => self.out.extend([c, '\x08']),
                (Emphasis::Overstrike, Font::Underlined) => self.out.extend(['_', '\x08']),
            }
            self.out.push(c);
        }
        self.column += characters.len();
        self.position = Position::AfterWord;
    }

    fn end_line(&mut self) {
        if self.column > 0 {
            self.new_line();
        }
    }

    fn new_line(&mut self) {
        self.out.push('\n');
        self.column = 0;
        self.position = self.position.min(Position::LineStart);
    }
}
