//! Styles as people write them, such as `fg=black,bg=cyan,bold`.

use std::str::FromStr;

use super::diagnostic::{Mistake, suggest};
use crate::curses::{Attributes, Color, Style};

pub const ATTRIBUTES: [(&str, Attributes); 7] = [
    ("blink", Attributes::BLINK),
    ("bold", Attributes::BOLD),
    ("dim", Attributes::DIM),
    ("italic", Attributes::ITALIC),
    ("reverse", Attributes::REVERSE),
    ("strike", Attributes::STRIKE),
    ("underline", Attributes::UNDERLINE),
];

pub const COLORS: [&str; 8] =
    ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Default,
    /// None stands for the colour of the surrounding style.
    Foreground(Option<Color>),
    Background(Option<Color>),
    Attribute(Attributes, bool),
}

/// Changes to make to a style, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StyleChange(Vec<Step>);

impl StyleChange {
    pub fn reverse() -> Self {
        Self(vec![Step::Attribute(Attributes::REVERSE, true)])
    }

    /// `default` goes back to `base`.
    pub fn apply(&self, mut style: Style, base: Style) -> Style {
        for step in &self.0 {
            match *step {
                Step::Default => style = base,
                Step::Foreground(color) => style.fg = color.unwrap_or(base.fg),
                Step::Background(color) => style.bg = color.unwrap_or(base.bg),
                Step::Attribute(attribute, on) => style.attributes.set(attribute, on),
            }
        }
        style
    }

    /// The style that this makes of the terminal's default.
    pub fn style(&self) -> Style {
        self.apply(Style::default(), Style::default())
    }

    /// Takes from `style` every attribute and colour that this one names.
    pub fn remove_from(&self, mut style: Style) -> Style {
        for step in &self.0 {
            match *step {
                Step::Default | Step::Attribute(_, false) => {}
                Step::Foreground(_) => style.fg = Color::Default,
                Step::Background(_) => style.bg = Color::Default,
                Step::Attribute(attribute, true) => style.attributes -= attribute,
            }
        }
        style
    }
}

impl FromStr for StyleChange {
    type Err = Mistake;

    fn from_str(text: &str) -> Result<Self, Mistake> {
        let mut steps = Vec::new();
        for item in text.split(',') {
            // tmux also allows blanks between items, and people put them around `=`.
            let joined = item.split('=').map(str::trim).collect::<Vec<_>>().join("=");
            for word in joined.split_whitespace() {
                steps.push(step(word)?);
            }
        }
        Ok(Self(steps))
    }
}

fn step(word: &str) -> Result<Step, Mistake> {
    let lower = word.to_lowercase();
    match word.split_once('=') {
        Some((side, name)) if side.eq_ignore_ascii_case("fg") => {
            return color(name).map(Step::Foreground);
        }
        Some((side, name)) if side.eq_ignore_ascii_case("bg") => {
            return color(name).map(Step::Background);
        }
        None if lower == "default" => return Ok(Step::Default),
        _ => {}
    }
    let name = lower.strip_prefix("no").map(|name| name.trim_start_matches('-'));
    if let Some((_, attribute)) =
        ATTRIBUTES.iter().find(|(known, _)| *known == name.unwrap_or(&lower))
    {
        return Ok(Step::Attribute(*attribute, name.is_none()));
    }
    let names = ATTRIBUTES.iter().map(|(name, _)| *name);
    let hint = match color(word) {
        Ok(_) => format!("did you mean `fg={word}`?"),
        Err(_) => suggest(&lower, names.clone().chain(["default"])).unwrap_or_else(|| {
            format!("use fg=COLOR, bg=COLOR, default, {}", names.collect::<Vec<_>>().join(", "))
        }),
    };
    Err(Mistake::new(format!("unknown style `{word}`")).about(word).hint(hint))
}

fn color(name: &str) -> Result<Option<Color>, Mistake> {
    let lower = name.to_lowercase();
    let named =
        |name: &str| COLORS.iter().position(|known| *known == name).map(|index| index as u8);
    let number = lower.trim_start_matches("colour").trim_start_matches("color");
    let hex = lower
        .strip_prefix('#')
        .filter(|hex| hex.len() == 6 && hex.bytes().all(|b| b.is_ascii_hexdigit()));
    let color = match (lower.as_str(), lower.strip_prefix("bright")) {
        ("default", _) => return Ok(None),
        ("terminal", _) => Some(Color::Default),
        ("gray" | "grey", _) => Some(Color::Named(8)),
        (_, Some(rest)) => {
            named(rest.trim_start_matches(['-', '_'])).map(|index| Color::Named(index + 8))
        }
        _ => match hex.and_then(|hex| u32::from_str_radix(hex, 16).ok()).map(u32::to_be_bytes) {
            Some([_, r, g, b]) => Some(Color::Rgb(r, g, b)),
            None => named(&lower).map(Color::Named).or(number.parse().ok().map(Color::Indexed)),
        },
    };
    color.map(Some).ok_or_else(|| {
        let bright = COLORS.map(|name| format!("bright-{name}"));
        let hint = suggest(&lower, COLORS.into_iter().chain(bright.iter().map(String::as_str)))
            .unwrap_or("use a name such as red or bright-red, 0 to 255, or #rrggbb".into());
        Mistake::new(format!("unknown colour `{name}`")).about(name).hint(hint)
    })
}
