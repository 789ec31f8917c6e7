//! Templates: text with `#[STYLE]` and `{NAME}` in it.

use std::str::FromStr;

use super::diagnostic::Mistake;
use super::{StyleChange, ValueName};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Style(StyleChange),
    Value(ValueName),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Template(Vec<Piece>);

impl Template {
    /// Text in which nothing is markup.
    pub fn literal(text: &str) -> Self {
        Self(vec![Piece::Text(text.into())])
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }

    /// A chart is followed by the value that it pictures.
    pub fn values(&self) -> impl Iterator<Item = &ValueName> {
        self.0
            .iter()
            .filter_map(|piece| if let Piece::Value(name) = piece { Some(name) } else { None })
            .flat_map(ValueName::with_source)
    }

    pub fn styles(&self) -> impl Iterator<Item = &StyleChange> {
        self.0
            .iter()
            .filter_map(|piece| if let Piece::Style(style) = piece { Some(style) } else { None })
    }

    fn push_text(&mut self, text: &str) {
        match self.0.last_mut() {
            Some(Piece::Text(last)) => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.0.push(Piece::Text(text.into())),
        }
    }
}

impl FromStr for Template {
    type Err = Mistake;

    fn from_str(mut rest: &str) -> Result<Self, Mistake> {
        let mut template = Self::default();
        while let Some(at) = rest.find(['{', '}', '#']) {
            template.push_text(&rest[..at]);
            let markup = &rest[at..];
            let unpaired = |what: &str, hint: &str| Mistake::new(what).about(markup).hint(hint);
            rest = if ["{{", "}}", "##"].iter().any(|pair| markup.starts_with(pair)) {
                template.push_text(&markup[..1]);
                &markup[2..]
            } else if let Some(inner) = markup.strip_prefix("#[") {
                let closed = inner.split_once(']');
                let (style, rest) = closed.ok_or_else(|| {
                    unpaired("`#[` is not closed", "add `]`, or write `##[` for the text itself")
                })?;
                template.0.push(Piece::Style(style.parse()?));
                rest
            } else if let Some(inner) = markup.strip_prefix('{') {
                let closed = inner.split_once('}');
                let (name, rest) = closed.ok_or_else(|| {
                    unpaired("`{` is not closed", "add `}`, or write `{{` for a literal brace")
                })?;
                template.0.push(Piece::Value(name.parse()?));
                rest
            } else if markup.starts_with('}') {
                return Err(unpaired("`}` closes nothing", "write `}}` for a literal brace"));
            } else {
                template.push_text("#");
                &markup[1..]
            };
        }
        template.push_text(rest);
        Ok(template)
    }
}
