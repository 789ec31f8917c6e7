//! The macros that stand within a paragraph (mdoc(7), MACRO SYNTAX).

use super::sheet::{Font, Text};

/// An argument of a macro. One in quotes is never a macro or a punctuation mark itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word<'a> {
    Bare(&'a str),
    Quoted(&'a str),
}

impl<'a> Word<'a> {
    pub fn split(mut line: &'a str) -> Vec<Self> {
        let mut words = Vec::new();
        while let Some(rest) = Some(line.trim_start()).filter(|rest| !rest.is_empty()) {
            let quoted = rest.strip_prefix('"');
            let (rest, end) = quoted.map_or((rest, ' '), |rest| (rest, '"'));
            let (word, after) = rest.split_once(end).unwrap_or((rest, ""));
            words.push(if quoted.is_some() { Self::Quoted(word) } else { Self::Bare(word) });
            line = after;
        }
        words
    }

    pub fn text(self) -> String {
        let (Self::Bare(word) | Self::Quoted(word)) = self;
        unescape(word)
    }

    fn as_macro(self) -> Option<Macro> {
        let Self::Bare(name) = self else { return None };
        Some(match name {
            "Cm" | "Ic" | "Sy" => Macro::Font(Font::Bold),
            "Ar" | "Em" | "Pa" | "Sx" | "Va" => Macro::Font(Font::Underlined),
            "Dv" | "Ev" | "Li" | "No" => Macro::Font(Font::Plain),
            "Fl" => Macro::Flag,
            "Nm" => Macro::Name,
            "Ns" => Macro::NoSpace,
            "Oo" => Macro::Open("["),
            "Oc" => Macro::Close("]"),
            "Op" => Macro::Enclose("[", "]"),
            "Pq" => Macro::Enclose("(", ")"),
            "Dq" | "Qq" => Macro::Enclose("\"", "\""),
            "Ql" | "Sq" => Macro::Enclose("`", "`"),
            _ => return None,
        })
    }

    fn is_closing(self) -> bool {
        matches!(self, Self::Bare("." | "," | ":" | ";" | ")" | "]" | "?" | "!"))
    }

    fn is_text(self) -> bool {
        self.as_macro().is_none()
            && !self.is_closing()
            && !matches!(self, Self::Bare("(" | "[" | "|"))
    }
}

#[derive(Clone, Copy)]
enum Macro {
    Font(Font),
    Flag,
    Name,
    NoSpace,
    Open(&'static str),
    Close(&'static str),
    /// Around the rest of the line, short of the punctuation at its end.
    Enclose(&'static str, &'static str),
}

pub fn unescape(text: &str) -> String {
    text.replace("\\&", "").replace("\\-", "-").replace("\\(dq", "\"").replace("\\e", "\\")
}

/// Text that is being gathered from several lines.
#[derive(Default)]
pub struct Phrase {
    text: Text,
    /// The next word follows with no space.
    is_glued: bool,
}

impl Phrase {
    pub fn take(&mut self) -> Text {
        std::mem::take(self).text
    }

    pub fn add(&mut self, text: &str, font: Font) {
        if !std::mem::take(&mut self.is_glued) {
            self.text.push(" ", Font::Plain);
        }
        self.text.push(text, font);
    }

    /// Adds a line of macros. `name` is what `.Nm` stands for.
    pub fn add_macros(&mut self, words: &[Word], name: &str) {
        let end = words.iter().rposition(|word| !word.is_closing()).map_or(0, |last| last + 1);
        let (words, punctuation) = words.split_at(end);
        let (mut font, mut prefix, mut closers) = (Font::Plain, "", Vec::new());
        for (at, word) in words.iter().enumerate() {
            let Some(found) = word.as_macro() else {
                match word {
                    _ if word.is_text() => self.add(&format!("{prefix}{}", word.text()), font),
                    _ if word.is_closing() => self.close(&word.text()),
                    Word::Bare("|") => self.add("|", Font::Plain),
                    _ => self.open(&word.text()),
                }
                continue;
            };
            font = match found {
                Macro::Font(font) => font,
                Macro::Flag | Macro::Name => Font::Bold,
                _ => Font::Plain,
            };
            prefix = if matches!(found, Macro::Flag) { "-" } else { "" };
            let has_argument = words.get(at + 1).is_some_and(|next| next.is_text());
            match found {
                Macro::Flag if !has_argument => self.add("-", font),
                Macro::Name if !has_argument => self.add(name, font),
                Macro::Font(_) | Macro::Flag | Macro::Name => {}
                Macro::NoSpace => self.is_glued = true,
                Macro::Open(mark) => self.open(mark),
                Macro::Close(mark) => self.close(mark),
                Macro::Enclose(opener, closer) => {
                    self.open(opener);
                    closers.push(closer);
                }
            }
        }
        closers.iter().rev().for_each(|closer| self.close(closer));
        punctuation.iter().for_each(|mark| self.close(&mark.text()));
    }

    fn open(&mut self, mark: &str) {
        self.add(mark, Font::Plain);
        self.is_glued = true;
    }

    fn close(&mut self, mark: &str) {
        self.is_glued = true;
        self.add(mark, Font::Plain);
    }
}
