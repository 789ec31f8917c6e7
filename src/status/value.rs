//! A value: text that is safe to show, with any colours and links that a command gave it.

use crate::curses::{Link, Role, Style, sanitize};
use crate::output::{Pen, Scanner, StringKind, Token};
use crate::terminals::Quirks;

/// No line is wide enough for more characters than this.
const MAX_CHARS: usize = 2048;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    /// The style is laid over the template's. Its default colours change nothing.
    pub style: Style,
    /// The text takes this role's colour, in place of the style's.
    pub role: Option<Role>,
    pub link: Option<Link>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value(Vec<Span>);

impl Value {
    pub fn text(text: &str) -> Self {
        let mut value = Self::default();
        value.push(text, Style::default());
        value
    }

    /// A line of a command's output. SGR and links are kept, and every other sequence is dropped.
    pub fn from_output(line: &[u8]) -> Self {
        let (mut value, mut pen, mut scanner) =
            (Self::default(), Pen::default(), Scanner::new(false));
        let mut link = None;
        scanner.push(&line[..line.len().min(MAX_CHARS * 4)]);
        while let Some((token, bytes)) = scanner.next() {
            match token {
                Token::Csi(csi) if csi.is(b'm') => pen.apply_sgr(csi, &Quirks::default()),
                Token::Ascii(_) | Token::Unicode(_) | Token::Invalid | Token::Control(b'\t') => {
                    let text = String::from_utf8_lossy(bytes).into();
                    value.push_span(Span {
                        text,
                        style: pen.style,
                        role: None,
                        link: link.clone(),
                    });
                }
                Token::String { kind: StringKind::Osc, body, whole: true } => {
                    if let Some(rest) = body.strip_prefix(b"8;") {
                        link = rest.splitn(2, |&byte| byte == b';').nth(1).and_then(Link::new);
                    }
                }
                _ => {}
            }
        }
        value
    }

    pub fn push(&mut self, text: &str, style: Style) {
        let end = text.char_indices().nth(MAX_CHARS).map_or(text.len(), |(at, _)| at);
        self.push_span(Span { text: text[..end].into(), style, role: None, link: None });
    }

    pub fn push_in_role(&mut self, text: String, role: Role) {
        self.push_span(Span { text, style: Style::default(), role: Some(role), link: None });
    }

    fn push_span(&mut self, span: Span) {
        let span = Span { text: sanitize(&span.text), ..span };
        let appearance = (span.style, span.role, &span.link);
        match self.0.last_mut() {
            _ if span.text.is_empty() => {}
            Some(last) if (last.style, last.role, &last.link) == appearance => {
                last.text += &span.text
            }
            _ => self.0.push(span),
        }
    }

    pub fn restyle(&mut self, change: impl Fn(&mut Span)) {
        self.0.iter_mut().for_each(change);
    }

    pub fn spans(&self) -> &[Span] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn plain(&self) -> String {
        self.0.iter().map(|span| span.text.as_str()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curses::Color;

    #[test]
    fn controls_and_overrides_are_removed() {
        assert_eq!(Value::text("a\x1b[31m\u{9b}b\u{202e}c\u{2066}\td\x07").plain(), "a[31mbc d");
    }

    #[test]
    fn a_link_lasts_until_it_is_closed() {
        let line = b"a\x1b]8;id=1;file:///x;y\x1b\\b\x1b[mc\x1b]8;;\x07d";
        let value = Value::from_output(line);
        let links = value.spans().iter().map(|it| (&*it.text, it.link.as_ref().map(Link::uri)));
        assert_eq!(
            links.collect::<Vec<_>>(),
            [("a", None), ("bc", Some("file:///x;y")), ("d", None)]
        );
    }

    #[test]
    fn a_commands_output_keeps_its_colours_and_nothing_else() {
        let value =
            Value::from_output("\x1b[2J\x1b]0;title\x07a\x1b[31mb\u{9b}\x1b[mc\r".as_bytes());
        let spans: Vec<_> =
            value.spans().iter().map(|span| (span.text.as_str(), span.style.fg)).collect();
        assert_eq!(spans, [("a", Color::Default), ("b", Color::Named(1)), ("c", Color::Default)]);
    }
}
