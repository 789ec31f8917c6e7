//! Cuts a condition into tokens.

use super::Comparison;
use crate::config::diagnostic::Mistake;

/// The first sign that matches is taken, so the longer of two that start alike comes first.
const SIGNS: [(&str, Kind); 9] = [
    ("==", Kind::Comparison(Comparison::Equal)),
    ("!=", Kind::Comparison(Comparison::Unequal)),
    ("<=", Kind::Comparison(Comparison::AtMost)),
    (">=", Kind::Comparison(Comparison::AtLeast)),
    ("<", Kind::Comparison(Comparison::Less)),
    (">", Kind::Comparison(Comparison::Greater)),
    ("~", Kind::Tilde),
    ("(", Kind::Open),
    (")", Kind::Close),
];

/// The signs of other languages, each with its hint. One wins over a shorter sign in `SIGNS`.
const FOREIGN: [(&str, &str); 15] = [
    ("===", "write `==`"),
    ("!==", "write `!=`"),
    ("=~", "write `~`"),
    ("~=", "write `~` for a pattern, or `!=`"),
    ("!~", "write `not NAME ~ 'PATTERN'`"),
    ("<>", "write `!=`"),
    ("=>", "write `>=`"),
    ("=<", "write `<=`"),
    ("&&", "write `and`"),
    ("||", "write `or`"),
    ("=", "write `==`"),
    ("!", "write `not`"),
    ("&", "write `and`"),
    ("|", "write `or`"),
    ("$", "write a value's bare name, such as `shell.NAME` for a variable"),
];

const OTHER_QUOTES: [char; 6] = ['"', '`', '‘', '’', '“', '”'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A value's name, or a number.
    Word,
    Quoted,
    Comparison(Comparison),
    Tilde,
    Open,
    Close,
    And,
    Or,
    Not,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The condition up to this token.
    before: &'a str,
}

impl Token<'_> {
    /// Puts a mistake at this token.
    pub fn blame(&self, mistake: Mistake) -> Mistake {
        mistake.about_after(self.text, self.before)
    }

    /// The text between the quotes, in which a doubled quote is one.
    pub fn unquoted(&self) -> String {
        self.text[1..self.text.len() - 1].replace("''", "'")
    }
}

pub fn split(source: &str) -> Result<Vec<Token<'_>>, Mistake> {
    let (mut tokens, mut rest) = (Vec::new(), source.trim_start());
    while !rest.is_empty() {
        let before = &source[..source.len() - rest.len()];
        let (text, kind) =
            first(rest).map_err(|(text, mistake)| mistake.about_after(text, before))?;
        tokens.push(Token { kind, text, before });
        rest = rest[text.len()..].trim_start();
    }
    Ok(tokens)
}

/// The token that `rest` starts with, or else the text that is wrong.
fn first(rest: &str) -> Result<(&str, Kind), (&str, Mistake)> {
    let sign = SIGNS.into_iter().find(|(sign, _)| rest.starts_with(sign));
    let foreign = FOREIGN.into_iter().find(|(sign, _)| rest.starts_with(sign));
    let refuse = |text, why: &str, hint: &str| Err((text, Mistake::new(why).hint(hint)));
    match (sign, foreign) {
        (_, Some((other, hint))) if sign.is_none_or(|(sign, _)| sign.len() < other.len()) => {
            refuse(other, &format!("a condition has no `{other}`"), hint)
        }
        (Some(sign), _) => Ok(sign),
        _ if rest.starts_with('\'') => match quoted_length(rest) {
            Some(length) => Ok((&rest[..length], Kind::Quoted)),
            None => refuse(rest, "the quote is not closed", "add `'`"),
        },
        _ if rest.starts_with(OTHER_QUOTES) => {
            let inside = rest.split(OTHER_QUOTES).nth(1).unwrap_or_default();
            refuse(
                word(rest),
                "text goes in straight single quotes",
                &format!("write `'{inside}'`"),
            )
        }
        _ if rest.starts_with(['{', '#']) => {
            let name = word(rest).trim_matches(['#', '{', '}']);
            refuse(word(rest), "a name has no braces in a condition", &format!("write `{name}`"))
        }
        _ => Ok((word(rest), keyword(word(rest)))),
    }
}

fn keyword(word: &str) -> Kind {
    match word.to_lowercase().as_str() {
        "and" => Kind::And,
        "or" => Kind::Or,
        "not" => Kind::Not,
        _ => Kind::Word,
    }
}

/// The word that `rest` starts with, at least one character long. A tilde after a colon is part of
/// it, as in `disk:~/work`.
fn word(rest: &str) -> &str {
    let ends = |&(at, c): &(usize, char)| {
        c.is_whitespace() || "()=!<>&|'".contains(c) || (c == '~' && !rest[..at].ends_with(':'))
    };
    &rest[..rest.char_indices().skip(1).find(ends).map_or(rest.len(), |(at, _)| at)]
}

fn quoted_length(rest: &str) -> Option<usize> {
    let mut length = 0;
    while rest[length..].starts_with('\'') {
        length += rest[length + 1..].find('\'')? + 2;
    }
    Some(length)
}
