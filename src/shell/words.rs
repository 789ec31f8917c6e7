//! The words and operators of a line, with their places in it.
//!
//! Quoting follows POSIX (Shell Command Language, 2.2 and 2.3), which fish and Nushell are near
//! enough to. A line need not be well formed: a quote that is not closed runs to the end.

use std::ops::Range;

use crate::config::ValueName;

/// Builtins whose arguments assign for good, and not for one command.
const DECLARERS: [&str; 5] = ["declare", "export", "local", "readonly", "typeset"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// `|`, `(`, `)` or a backquote. A new command follows.
    Join,
    /// `;`, `&`, `&&`, `||` or a line end. The command before it has ended, or runs by itself.
    Separator,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    kind: Kind,
    text: &'a str,
    start: usize,
}

impl<'a> Token<'a> {
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The token as it stands in the line, with its quotes.
    pub fn text(&self) -> &'a str {
        self.text
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn unquoted(&self) -> String {
        let words = shell_words::split(self.text).ok().filter(|words| !words.is_empty());
        words.map_or_else(|| self.text.replace(['\'', '"'], ""), |words| words.join(" "))
    }

    /// The name in `NAME=VALUE`.
    pub fn assigned_name(&self) -> Option<&'a str> {
        let name = self.text.split_once('=')?.0;
        ValueName::is_shell_name(name).then_some(name)
    }
}

/// The length of the word at the start of `text`.
fn word_len(text: &str) -> usize {
    let (bytes, mut at, mut quote) = (text.as_bytes(), 0, None);
    while let Some(&byte) = bytes.get(at) {
        match (quote, byte) {
            (Some(open), _) if byte == open => quote = None,
            (None | Some(b'"'), b'\\') => at += 1,
            (Some(_), _) => {}
            (None, b'\'' | b'"') => quote = Some(byte),
            // In `2>&1` the ampersand is part of a redirection.
            (None, b'&') if at > 0 && matches!(bytes[at - 1], b'>' | b'<') => {}
            (None, b' ' | b'\t' | b'\n' | b';' | b'&' | b'|' | b'(' | b')' | b'`') => break,
            (None, _) => {}
        }
        at += 1;
    }
    at.min(text.len())
}

pub fn split(line: &str) -> impl Iterator<Item = Token<'_>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let mut rest = line[start..].trim_start_matches([' ', '\t']);
        while let Some(next) = rest.strip_prefix("\\\n") {
            rest = next.trim_start_matches([' ', '\t']);
        }
        let (kind, len) = match rest.as_bytes() {
            [] => return None,
            [b'&', b'&', ..] | [b'|', b'|', ..] => (Kind::Separator, 2),
            [b';' | b'&' | b'\n', ..] => (Kind::Separator, 1),
            [b'|' | b'(' | b')' | b'`', ..] => (Kind::Join, 1),
            _ => (Kind::Word, word_len(rest)),
        };
        let token = Token { kind, text: &rest[..len], start: line.len() - rest.len() };
        start = token.range().end;
        Some(token)
    })
}

/// Whether a command may have run in the line before the one that runs now.
pub fn is_list(line: &str) -> bool {
    split(line.trim_end()).any(|token| token.kind == Kind::Separator)
}

/// The variables that a line sets for single commands, as in `A=1 make` and `env A=1 make`.
pub fn prefix_assignments(line: &str) -> Vec<&str> {
    let tokens: Vec<Token> = split(line).collect();
    let commands = tokens.split(|token| token.kind != Kind::Word);
    let of_command = |words: &[Token<'_>]| {
        let program = words.iter().position(|word| word.assigned_name().is_none());
        program.is_some_and(|at| !DECLARERS.contains(&words[at].text))
    };
    commands.filter(|words| of_command(words)).flatten().filter_map(Token::assigned_name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_outside_its_quotes() {
        for (line, tokens) in [
            ("a 'b c'\"d\\\" e\"\\ f|g", &["a", "'b c'\"d\\\" e\"\\ f", "|", "g"][..]),
            ("a 2>&1&&b \\\n c;é\\é", &["a", "2>&1", "&&", "b", "c", ";", "é\\é"]),
            ("x=$(a) 'open; \\", &["x=$", "(", "a", ")", "'open; \\"]),
        ] {
            assert_eq!(split(line).map(|token| token.text).collect::<Vec<_>>(), tokens);
        }
    }

    #[test]
    fn only_what_is_set_for_one_command_is_a_prefix() {
        let line = "export A=1; B=2; C=3 make | env D=4 cat";
        assert_eq!(prefix_assignments(line), ["C", "D"]);
        assert!(is_list(line) && !is_list("a ';' | b 2>&1\n"));
    }
}
