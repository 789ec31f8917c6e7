//! Colours as people write them.

use std::str::FromStr;
use std::sync::Arc;

use super::diagnostic::{Mistake, suggest};
use crate::curses::{Color, Role};

pub const COLORS: [&str; 8] =
    ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Paint {
    Fixed(Color),
    Role(Role),
    /// A name that `[colors]` must give, in the letter case in which it was written.
    Own(Arc<str>),
}

impl Default for Paint {
    fn default() -> Self {
        Self::Fixed(Color::Default)
    }
}

impl Paint {
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Own(one), Self::Own(other)) => one.eq_ignore_ascii_case(other),
            _ => self == other,
        }
    }

    /// The mistake of naming a colour that is neither built in nor one of `own`.
    pub fn unknown<'a>(name: &str, own: impl Iterator<Item = &'a str>) -> Mistake {
        let mut known: Vec<String> = own.map(String::from).collect();
        known.extend(Role::ALL.map(|(name, _)| name.into()));
        known.extend(COLORS.map(String::from));
        known.extend(COLORS.map(|name| format!("bright-{name}")));
        let hint = suggest(name, known.iter().map(String::as_str)).unwrap_or(
            "use a role such as accent, a name such as red or one from [colors], 0 to 255, or #rrggbb; see `ripbar help styles`"
                .into(),
        );
        Mistake::new(format!("unknown colour `{name}`")).about(name).hint(hint)
    }
}

impl FromStr for Paint {
    type Err = Mistake;

    fn from_str(name: &str) -> Result<Self, Mistake> {
        let lower = name.to_lowercase();
        let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
        let known = fixed(&lower).map(Self::Fixed).or(Role::named(&lower).map(Self::Role));
        known
            .or_else(|| is_name.then(|| Self::Own(name.into())))
            .ok_or_else(|| Self::unknown(name, std::iter::empty()))
    }
}

fn fixed(name: &str) -> Option<Color> {
    let named =
        |name: &str| COLORS.iter().position(|known| *known == name).map(|index| index as u8);
    if let Some(rest) = name.strip_prefix("bright") {
        return named(rest.trim_start_matches(['-', '_'])).map(|index| Color::Named(index + 8));
    }
    if let Some(hex) = name.strip_prefix('#') {
        let is_hex = hex.len() == 6 && hex.bytes().all(|byte| byte.is_ascii_hexdigit());
        let [_, r, g, b] = u32::from_str_radix(hex, 16).ok().filter(|_| is_hex)?.to_be_bytes();
        return Some(Color::Rgb(r, g, b));
    }
    let number = name.trim_start_matches("colour").trim_start_matches("color");
    match name {
        "terminal" => Some(Color::Default),
        "gray" | "grey" => Some(Color::Named(8)),
        _ => named(name).map(Color::Named).or(number.parse().ok().map(Color::Indexed)),
    }
}
