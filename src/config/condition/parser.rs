//! Reads a condition. `not` binds tightest, then `and`, then `or`.

use std::iter::Peekable;

use regex_lite::RegexBuilder;

use super::token::{self, Kind, Token};
use super::{Comparison, Expression, Quantity, Test};
use crate::config::ValueName;
use crate::config::diagnostic::Mistake;

const MAX_BYTES: usize = 1024;
/// How deep brackets and `not` can nest together, and also the groups in a regular expression.
const MAX_DEPTH: u32 = 16;
/// The memory of one compiled regular expression, which also bounds the time of a match.
const MAX_PATTERN_BYTES: usize = 16 * 1024;

pub fn parse(source: &str) -> Result<Expression, Mistake> {
    if source.len() > MAX_BYTES {
        let why = format!("the condition has {} bytes, and {MAX_BYTES} is the most", source.len());
        return Err(Mistake::new(why).hint("let a [command] work it out"));
    }
    let mut parser = Parser { tokens: token::split(source)?.into_iter().peekable(), last: None };
    let expression = parser.any(0)?;
    match parser.tokens.next() {
        None => Ok(expression),
        Some(token) => Err(stray(token)),
    }
}

/// The mistake of a token that follows a whole condition.
fn stray(token: Token) -> Mistake {
    let mistake = match token.kind {
        Kind::Close => Mistake::new("`)` closes nothing").hint("remove it, or add `(`"),
        _ => Mistake::new(format!("unexpected `{}`", token.text))
            .hint("compare with == != < <= > >= or ~, and join with `and` or `or`"),
    };
    token.blame(mistake)
}

struct Parser<'a> {
    tokens: Peekable<std::vec::IntoIter<Token<'a>>>,
    last: Option<Token<'a>>,
}

impl<'a> Parser<'a> {
    fn take_if(&mut self, wanted: impl Fn(Kind) -> bool) -> Option<Token<'a>> {
        let token = self.tokens.next_if(|token| wanted(token.kind))?;
        self.last = Some(token);
        Some(token)
    }

    /// The next token. If there is none, the mistake asks for `what`.
    fn require(&mut self, what: &str) -> Result<Token<'a>, Mistake> {
        self.take_if(|_| true).ok_or_else(|| match self.last {
            Some(last) => last.blame(
                Mistake::new(format!("the condition ends after `{}`", last.text))
                    .hint(format!("add {what}")),
            ),
            None => Mistake::new("the condition is empty").hint("write one such as `cpu > 80`"),
        })
    }

    fn any(&mut self, depth: u32) -> Result<Expression, Mistake> {
        let mut parts = vec![self.all(depth)?];
        while self.take_if(|kind| kind == Kind::Or).is_some() {
            parts.push(self.all(depth)?);
        }
        Ok(Expression::Any(parts))
    }

    fn all(&mut self, depth: u32) -> Result<Expression, Mistake> {
        let mut parts = vec![self.operand(depth)?];
        while self.take_if(|kind| kind == Kind::And).is_some() {
            parts.push(self.operand(depth)?);
        }
        Ok(Expression::All(parts))
    }

    fn operand(&mut self, depth: u32) -> Result<Expression, Mistake> {
        let token = self.require("a value's name")?;
        let refuse = |why: String, hint: &str| Err(token.blame(Mistake::new(why).hint(hint)));
        match token.kind {
            Kind::Not | Kind::Open if depth == MAX_DEPTH => {
                refuse(format!("the condition is nested more than {MAX_DEPTH} deep"), "flatten it")
            }
            Kind::Not => Ok(Expression::Not(self.operand(depth + 1)?.into())),
            Kind::Open => {
                let inner = self.any(depth + 1)?;
                match self.take_if(|_| true) {
                    Some(close) if close.kind == Kind::Close => Ok(inner),
                    Some(other) => Err(stray(other)),
                    None => refuse("`(` is not closed".into(), "add `)`"),
                }
            }
            Kind::Word if Quantity::read(token.text).is_none() => {
                let name = token.text.parse::<ValueName>().map_err(|why| token.blame(why))?;
                Ok(Expression::Test(name, self.test()?))
            }
            _ => refuse(
                format!("expected a value's name, and found `{}`", token.text),
                "the name comes first, as in `cpu > 80`",
            ),
        }
    }

    fn test(&mut self) -> Result<Test, Mistake> {
        let sign = self.take_if(|kind| matches!(kind, Kind::Comparison(_) | Kind::Tilde));
        match sign.map(|sign| sign.kind) {
            None => Ok(Test::NotEmpty),
            Some(Kind::Comparison(comparison)) => {
                compare(comparison, self.require("a number, or text in single quotes")?)
            }
            Some(_) => pattern(self.require("a regular expression in single quotes")?),
        }
    }
}

fn compare(comparison: Comparison, literal: Token) -> Result<Test, Mistake> {
    if literal.kind != Kind::Quoted {
        let quantity = Quantity::read(literal.text).ok_or_else(|| unquoted(literal, comparison))?;
        return Ok(Test::Quantity(comparison, quantity));
    }
    let text = literal.unquoted();
    Ok(match Quantity::read(&text).filter(|_| comparison.is_ordering()) {
        Some(quantity) => Test::Quantity(comparison, quantity),
        None => Test::Text(comparison, text),
    })
}

fn unquoted(literal: Token, comparison: Comparison) -> Mistake {
    let hint = match literal.kind {
        Kind::Word if !comparison.is_ordering() => format!("write `'{}'`", literal.text),
        _ => "write one such as 80, 61% or 1m30s".into(),
    };
    let why = format!("`{}` is not a number, a duration or quoted text", literal.text);
    literal.blame(Mistake::new(why).hint(hint))
}

fn pattern(literal: Token) -> Result<Test, Mistake> {
    if literal.kind != Kind::Quoted {
        let mistake = Mistake::new("a regular expression goes in single quotes");
        return Err(literal.blame(mistake.hint(format!("write `'{}'`", literal.text))));
    }
    let text = literal.unquoted();
    let built =
        RegexBuilder::new(&text).size_limit(MAX_PATTERN_BYTES).nest_limit(MAX_DEPTH).build();
    built.map(Test::Matches).map_err(|error| {
        let hint = match text.starts_with('*') {
            true => "it matches anywhere in the value, so leave out the first `*`".into(),
            false => error.to_string(),
        };
        literal.blame(Mistake::new("bad regular expression").hint(hint))
    })
}
