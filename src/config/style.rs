//! Styles as people write them, such as `fg=black,bg=accent,bold`.

use std::str::FromStr;

use super::Paint;
use super::diagnostic::{Mistake, suggest};
use crate::curses::{Attributes, Color, Role, Style};

/// ripbar's words for attributes, and then those under STYLES in tmux(1).
pub const ATTRIBUTES: [(&str, Attributes); 17] = [
    ("blink", Attributes::BLINK),
    ("bold", Attributes::BOLD),
    ("dim", Attributes::DIM),
    ("italic", Attributes::ITALIC),
    ("reverse", Attributes::REVERSE),
    ("strike", Attributes::STRIKE),
    ("underline", Attributes::UNDERLINE),
    ("bright", Attributes::BOLD),
    ("hidden", Attributes::CONCEAL),
    ("italics", Attributes::ITALIC),
    ("overline", Attributes::OVERLINE),
    ("strikethrough", Attributes::STRIKE),
    ("underscore", Attributes::UNDERLINE),
    ("curly-underscore", Attributes::CURLY_UNDERLINE),
    ("dashed-underscore", Attributes::DASHED_UNDERLINE),
    ("dotted-underscore", Attributes::DOTTED_UNDERLINE),
    ("double-underscore", Attributes::DOUBLE_UNDERLINE),
];

/// The words of tmux's styles that set no colour or attribute, each with what does its job here.
const OTHERWISE: [(&[&str], &str); 6] = [
    (&["align", "noalign"], "put the text in the line's `left`, `center` or `right`"),
    (&["fill"], "give the line a `style` with `bg=`"),
    (&["push-default", "pop-default", "set-default"], "a segment's `style` is its default"),
    (&["list", "nolist", "range", "norange"], "ripbar has no list of windows, so leave it out"),
    (&["acs", "noacs"], "write the characters themselves, such as ─"),
    (&["ignore", "noignore"], "write `##[` for the text itself"),
];

/// Which of a face's colours was set last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Newest {
    #[default]
    Both,
    Foreground,
    Background,
}

/// A style whose colours are still roles and names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Face {
    pub fg: Paint,
    pub bg: Paint,
    pub underline: Paint,
    pub attributes: Attributes,
    pub newest: Newest,
}

impl Face {
    pub fn of(fg: Role, bg: Role) -> Self {
        Self { fg: Paint::Role(fg), bg: Paint::Role(bg), ..Self::default() }
    }

    pub fn reverse() -> Self {
        Self { attributes: Attributes::REVERSE, ..Self::default() }
    }

    /// This face with either or both of its colours replaced.
    pub fn recolored(mut self, fg: Option<Paint>, bg: Option<Paint>) -> Self {
        self.newest = match (&fg, &bg) {
            (Some(_), Some(_)) => Newest::Both,
            (Some(_), None) => Newest::Foreground,
            (None, Some(_)) => Newest::Background,
            (None, None) => self.newest,
        };
        Self { fg: fg.unwrap_or(self.fg), bg: bg.unwrap_or(self.bg), ..self }
    }

    /// This face with the style of a command's output laid over it. Default colours change nothing.
    pub fn under(&self, style: Style, role: Option<Role>) -> Self {
        let own = |color| (color != Color::Default).then_some(Paint::Fixed(color));
        let face = Self {
            underline: own(style.underline_color).unwrap_or(self.underline.clone()),
            attributes: self.attributes | style.attributes,
            ..self.clone()
        };
        face.recolored(role.map(Paint::Role).or(own(style.fg)), own(style.bg))
    }
}

/// One word of a style. `None` is the colour `default`, which is that of the surrounding style.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Step {
    Default,
    Foreground(Option<Paint>),
    Background(Option<Paint>),
    Underline(Option<Paint>),
    Add(Attributes),
    Remove(Attributes),
}

/// Changes to make to a face, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StyleChange(Vec<Step>);

impl StyleChange {
    /// Makes the changes to `face`. The word `default` goes back to `base`.
    pub fn apply(&self, face: &Face, base: &Face) -> Face {
        let (mut face, mut fg, mut bg) = (face.clone(), None, None);
        let or = |paint: &Option<Paint>, base: &Paint| paint.as_ref().unwrap_or(base).clone();
        for step in &self.0 {
            match step {
                Step::Default => (face, fg, bg) = (base.clone(), None, None),
                Step::Foreground(paint) => fg = Some(or(paint, &base.fg)),
                Step::Background(paint) => bg = Some(or(paint, &base.bg)),
                Step::Underline(paint) => face.underline = or(paint, &base.underline),
                Step::Add(attributes) => face.attributes |= *attributes,
                Step::Remove(attributes) => face.attributes -= *attributes,
            }
        }
        face.recolored(fg, bg)
    }

    /// The face that this makes of the terminal's default.
    pub fn face(&self) -> Face {
        self.apply(&Face::default(), &Face::default())
    }

    /// Takes from `face` every attribute and colour that this change names.
    pub fn remove_from(&self, mut face: Face) -> Face {
        for step in &self.0 {
            match step {
                Step::Default | Step::Remove(_) => {}
                Step::Foreground(_) => face.fg = Paint::default(),
                Step::Background(_) => face.bg = Paint::default(),
                Step::Underline(_) => face.underline = Paint::default(),
                Step::Add(attributes) => face.attributes -= *attributes,
            }
        }
        face
    }

    pub fn paints(&self) -> impl Iterator<Item = &Paint> {
        self.0.iter().filter_map(|step| match step {
            Step::Foreground(paint) | Step::Background(paint) | Step::Underline(paint) => {
                paint.as_ref()
            }
            _ => None,
        })
    }
}

/// Any word is taken for a colour's name. `Colors::check` later finds those that are not defined.
impl FromStr for StyleChange {
    type Err = Mistake;

    fn from_str(text: &str) -> Result<Self, Mistake> {
        let mut steps = Vec::new();
        for item in text.split([',', '|']) {
            // STYLES in tmux(1) also allows blanks between items, and people put them around `=`.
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
    let attribute =
        |name: &str| ATTRIBUTES.iter().find(|known| known.0 == name).map(|known| known.1);
    let paint = || match word.split_once('=').unwrap_or_default().1 {
        name if name.eq_ignore_ascii_case("default") => Ok(None),
        name => name.parse().map(Some),
    };
    match lower.split_once('=') {
        Some(("fg", _)) => paint().map(Step::Foreground),
        Some(("bg", _)) => paint().map(Step::Background),
        Some(("us", _)) => paint().map(Step::Underline),
        None if lower == "default" => Ok(Step::Default),
        None if lower == "none" || lower == "noattr" => Ok(Step::Remove(Attributes::all())),
        _ => {
            let removed = lower.strip_prefix("no").map(|name| name.trim_start_matches('-'));
            let step = attribute(&lower).map(Step::Add);
            step.or(removed.and_then(attribute).map(Step::Remove)).ok_or_else(|| unknown(word))
        }
    }
}

fn unknown(word: &str) -> Mistake {
    let lower = word.to_lowercase();
    let key = lower.split('=').next().unwrap_or_default();
    let names = ATTRIBUTES.iter().map(|(name, _)| *name).chain(["default", "none"]);
    let hint = match OTHERWISE.iter().find(|(words, _)| words.contains(&key)) {
        Some((_, way)) => (*way).into(),
        None if matches!(word.parse(), Ok(Paint::Fixed(_) | Paint::Role(_))) => {
            format!("did you mean `fg={word}`?")
        }
        None => suggest(&lower, names).unwrap_or(
            "use fg=COLOR, bg=COLOR, default, blink, bold, dim, italic, reverse, strike, underline; see `ripbar help styles`"
                .into(),
        ),
    };
    Mistake::new(format!("unknown style `{word}`")).about(word).hint(hint)
}
