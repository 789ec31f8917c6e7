//! What stands between the segments of a line.

use super::Template;
use super::diagnostic::{Mistake, suggest};
use super::fields::Field;
use super::scope::Scope;

pub const SHAPES: [(&str, Shape); 3] =
    [("powerline", Shape::Arrow), ("round", Shape::Round), ("slant", Shape::Slant)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Arrow,
    Round,
    Slant,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Separator {
    Shaped(Shape),
    Text(Template),
}

pub fn read(field: &Field, scope: &Scope) -> Option<Separator> {
    let text = field.text()?;
    let word = text.trim().to_lowercase();
    if let Some((_, shape)) = SHAPES.iter().find(|(name, _)| *name == word) {
        return Some(Separator::Shaped(*shape));
    }
    if let Some(hint) = suggest(&word, SHAPES.iter().map(|(name, _)| *name)) {
        field.warn(Mistake::new(format!("the separator is the text `{text}`")).hint(hint));
    }
    scope.template(field).filter(|_| word != "none").map(Separator::Text)
}
