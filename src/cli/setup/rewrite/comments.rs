//! The comments of a config. `toml_edit` ties each to the item after it, and so drops it with that.

use std::collections::HashSet;
use std::ops::Range;

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

fn spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let comments = Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
    comments.map(|token| token.span().start()..token.span().end())
}

/// Each comment, from its `#`.
pub fn all(text: &str) -> impl Iterator<Item = &str> {
    spans(text).map(|span| text[span].trim_end())
}

/// The text without these comments, and without the lines that held nothing else.
pub fn without(text: &str, unwanted: &[&str]) -> String {
    if unwanted.is_empty() {
        return text.into();
    }
    let (mut kept, mut from) = (String::new(), 0);
    for span in spans(text).filter(|span| unwanted.contains(&text[span.clone()].trim_end())) {
        kept += text[from..span.start].trim_end_matches([' ', '\t']);
        let is_alone = kept.is_empty() || kept.ends_with('\n');
        from = text.len().min(span.end + usize::from(is_alone));
    }
    (kept + &text[from..]).trim_start_matches('\n').into()
}

/// The new text, and at its end each comment of the old one that it lacks, but for the unwanted.
pub fn with_lost(new: String, old: &str, unwanted: &[&str]) -> String {
    // A comment on a shelved line is the end of a longer one.
    let endings = all(&new).flat_map(|it| it.match_indices('#').map(|(at, _)| &it[at..]));
    let known: HashSet<&str> = endings.chain(unwanted.iter().copied()).collect();
    let lost: Vec<&str> = all(old).filter(|comment| !known.contains(comment)).collect();
    if lost.is_empty() { new } else { format!("{}\n\n{}\n", new.trim_end(), lost.join("\n")) }
}
