//! Lays out as much of mdoc(7) as ripbar's manuals use. A test holds the result against mandoc's.

use super::inline::{Phrase, Word, unescape};
use super::sheet::{Font, MARGIN, Sheet};

/// What `-offset indent` and `-width Ds` come to.
const STEP: usize = 4;

/// The section or subsection of that title, from its heading on.
pub fn section<'a>(manual: &'a str, title: &str) -> Option<&'a str> {
    [".Sh", ".Ss"].into_iter().find_map(|level| {
        let headings = ["", "\\&"].map(|guard| format!("\n{level} {title}{guard}\n"));
        let rest = &manual[headings.iter().find_map(|heading| manual.find(heading))? + 1..];
        let ends = [".Sh", level].into_iter().filter_map(|next| rest.find(&format!("\n{next} ")));
        Some(&rest[..ends.min().unwrap_or(rest.len())])
    })
}

pub fn lay_out(manual: &str, sheet: &mut Sheet) {
    let mut reader = Reader {
        sheet,
        phrase: Phrase::default(),
        name: String::new(),
        section: String::new(),
        lists: Vec::new(),
    };
    let mut lines = manual.lines();
    while let Some(line) = lines.next() {
        match line.strip_prefix('.').map(Word::split) {
            None => reader.phrase.add(&unescape(line), Font::Plain),
            Some(words) if words.first() == Some(&Word::Bare("Bd")) => {
                reader.display(lines.by_ref().take_while(|line| *line != ".Ed"));
            }
            Some(words) => reader.follow(&words),
        }
    }
    reader.end_paragraph();
}

#[derive(Clone, Copy)]
struct List {
    tags_at: usize,
    text_at: usize,
    is_compact: bool,
}

struct Reader<'a> {
    sheet: &'a mut Sheet,
    phrase: Phrase,
    name: String,
    section: String,
    /// The lists that are open, the innermost last.
    lists: Vec<List>,
}

impl Reader<'_> {
    fn follow(&mut self, words: &[Word]) {
        let [Word::Bare(name), arguments @ ..] = words else { return };
        let text = || arguments.iter().map(|word| word.text()).collect::<Vec<_>>().join(" ");
        if matches!(*name, "Sh" | "Ss" | "Pp" | "Dl" | "Bl" | "It" | "El") {
            self.end_paragraph();
        }
        match *name {
            "Dd" | "Dt" | "Os" => {}
            "Sh" => {
                self.section = text();
                self.sheet.heading(0, &self.section);
            }
            "Ss" => self.sheet.heading(MARGIN / 2, &text()),
            "Pp" => self.sheet.blank_line(),
            "Dl" => self.sheet.literal(self.indent() + STEP, &text()),
            "Nd" => self.phrase.add(&format!("- {}", text()), Font::Plain),
            "Bl" => self.open_list(arguments),
            "It" => self.item(arguments),
            "El" => drop(self.lists.pop()),
            _ => {
                match (*name, self.section.as_str()) {
                    ("Nm", "NAME") => self.name = text(),
                    ("Nm", "SYNOPSIS") => self.end_paragraph(),
                    _ => {}
                }
                self.phrase.add_macros(words, &self.name);
            }
        }
    }

    fn indent(&self) -> usize {
        self.lists.last().map_or(MARGIN, |list| list.text_at)
    }

    fn end_paragraph(&mut self) {
        self.sheet.paragraph(self.indent(), &self.phrase.take());
    }

    fn display<'t>(&mut self, lines: impl Iterator<Item = &'t str>) {
        self.end_paragraph();
        self.sheet.blank_line();
        lines.for_each(|line| self.sheet.literal(self.indent() + STEP, &unescape(line)));
    }

    fn open_list(&mut self, options: &[Word]) {
        let has = |option| options.contains(&Word::Bare(option));
        let widest = options.iter().skip_while(|word| **word != Word::Bare("-width")).nth(1);
        let width = widest.map_or(0, |tag| tag.text().len() + 2).max(STEP);
        let tags_at = self.indent() + if has("-offset") { STEP } else { 0 };
        self.lists.push(List { tags_at, text_at: tags_at + width, is_compact: has("-compact") });
    }

    fn item(&mut self, tag: &[Word]) {
        let Some(list) = self.lists.last() else { return };
        if !list.is_compact {
            self.sheet.blank_line();
        }
        self.phrase.add_macros(tag, &self.name);
        self.sheet.tag(list.tags_at, &self.phrase.take());
    }
}
