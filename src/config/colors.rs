//! `[colors]`: other meanings for roles and named colours, and names of the user's own.

use serde_json::json;

use super::diagnostic::Mistake;
use super::fields::Field;
use super::schema::{Schema, of_type};
use super::{Paint, StyleChange};
use crate::curses::{Color, Role};

pub const MAX_COLORS: usize = 256;

/// What each role or name of `[colors]` stands for. No entry leads back to itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Colors(Vec<(Paint, Paint)>);

impl Colors {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn meaning(&self, paint: &Paint) -> Option<&Paint> {
        self.0.iter().find(|(name, _)| name.is_same(paint)).map(|(_, meaning)| meaning)
    }

    /// This paint, and each one that it stands for in turn.
    fn chain<'a>(&'a self, paint: &'a Paint) -> impl Iterator<Item = &'a Paint> {
        std::iter::successors(Some(paint), |paint| self.meaning(paint))
    }

    /// The paint that a role or a name stands for, or the same paint if `[colors]` lacks it.
    pub fn resolve<'a>(&'a self, paint: &'a Paint) -> &'a Paint {
        self.meaning(paint).unwrap_or(paint)
    }

    /// Checks that each colour in a style is built in or defined here.
    pub fn check(&self, style: &StyleChange) -> Result<(), Mistake> {
        style.paints().try_for_each(|paint| self.check_paint(paint))
    }

    fn check_paint(&self, paint: &Paint) -> Result<(), Mistake> {
        let own = self.0.iter().filter_map(|(name, _)| match name {
            Paint::Own(name) => Some(&**name),
            _ => None,
        });
        match paint {
            Paint::Own(name) if self.meaning(paint).is_none() => Err(Paint::unknown(name, own)),
            _ => Ok(()),
        }
    }

    pub(super) fn read(table: &Field) -> Self {
        let (mut colors, fields) = (Self::default(), table.entries_up_to(MAX_COLORS));
        let meanings: Vec<_> =
            fields.iter().take(MAX_COLORS).map(|field| (field, colors.add(field))).collect();
        for (field, meaning) in meanings {
            meaning.and_then(|meaning| field.check(colors.check_paint(&meaning)));
        }
        // Chains are followed to their ends now, because `resolve` runs for every style of a frame.
        let last = |meaning| colors.chain(meaning).last().unwrap_or(meaning).clone();
        Self(colors.0.iter().map(|(name, meaning)| (name.clone(), last(meaning))).collect())
    }

    /// Adds one entry and returns its colour. A name with a bad colour is still added, so that its
    /// uses are not mistakes too.
    fn add(&mut self, field: &Field) -> Option<Paint> {
        let name = match field.name.parse() {
            Ok(name @ (Paint::Role(_) | Paint::Own(_) | Paint::Fixed(Color::Named(_))))
                if !field.name.eq_ignore_ascii_case("default") =>
            {
                name
            }
            _ => {
                return field.fail(format!(
                    "`{}` cannot be a colour's name: use a role, or a word of your own",
                    field.name
                ));
            }
        };
        if self.meaning(&name).is_some() {
            return field.fail(format!("[colors] has `{}` twice: keep one", field.name));
        }
        let meaning = field.parse::<Paint>().and_then(|meaning| {
            if self.chain(&meaning).any(|paint| paint.is_same(&name)) {
                return field.fail(format!("`{}` stands for itself: give it a colour", field.name));
            }
            Some(meaning)
        });
        self.0.push((name, meaning.clone().unwrap_or_default()));
        meaning
    }
}

pub fn schema() -> Schema {
    let color = of_type("string")
        .or_integer(0, 255)
        .with("examples", json!(["#ff5555", "bright-red", 208]))
        .described("A role, a colour's name, a number from 0 to 255, or #rrggbb.");
    let roles =
        Role::ALL.iter().fold(Schema::default(), |all, role| all.with(role.0, color.clone()));
    color.by_name().with("maxProperties", MAX_COLORS).with("properties", roles)
}
