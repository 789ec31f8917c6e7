//! Turns rules and faces into styles that this terminal can show, and keeps their text readable.

use crate::config::{Colors, Face, Newest, Paint, Rules, Theme, ValueName, Variable};
use crate::curses::{Attributes, Color, Palette, Rgb, Role, Style};
use crate::status::Value;
use crate::terminals::Abilities;

pub type Lookup<'a> = &'a dyn Fn(&ValueName) -> Value;

/// Where a colour is defined: in the style itself, in `[colors]`, or in the theme.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Style,
    Colors,
    Theme,
}

/// A paint as the terminal will show it.
#[derive(Clone, Copy)]
struct Tone {
    color: Color,
    role: Option<Role>,
    source: Source,
}

impl Tone {
    fn is_strong(self) -> bool {
        self.role.is_some_and(Role::is_strong)
    }

    fn is_trouble(self) -> bool {
        self.role.is_some_and(Role::is_trouble)
    }
}

pub struct Painter<'a> {
    lookup: Lookup<'a>,
    colors: &'a Colors,
    theme: Theme,
    abilities: Abilities,
}

impl<'a> Painter<'a> {
    /// With sixteen colours every theme is `terminal`, because their dark greys would be black.
    pub fn new(lookup: Lookup<'a>, colors: &'a Colors, theme: Theme, abilities: Abilities) -> Self {
        let theme = if abilities.palette() == Palette::Sixteen { Theme::Terminal } else { theme };
        Self { lookup, colors, theme, abilities }
    }

    pub fn abilities(&self) -> Abilities {
        self.abilities
    }

    pub fn has_colors(&self) -> bool {
        self.abilities.palette() != Palette::None
    }

    pub fn value(&self, name: &ValueName) -> Value {
        (self.lookup)(name)
    }

    pub fn shows(&self, rules: &Rules) -> bool {
        rules.when.as_ref().is_none_or(|when| when.holds(&|name| self.value(name).plain()))
    }

    pub fn face(&self, rules: &Rules, base: &Face) -> Face {
        rules.face(base, |when| when.holds(&|name| self.value(name).plain()))
    }

    /// The style for shapes, whose colours must match those of the cells beside them.
    pub fn exact(&self, face: &Face) -> Style {
        let [fg, bg] = [&face.fg, &face.bg].map(|paint| self.tone(paint).color);
        self.finish(face, fg, bg)
    }

    /// The style for text, whose colours are changed where it could not be read otherwise.
    pub fn style(&self, face: &Face) -> Style {
        let (fg, bg) = (self.tone(&face.fg), self.tone(&face.bg));
        if (fg.source, bg.source) == (Source::Style, Source::Style) {
            return self.finish(face, fg.color, bg.color);
        }
        let (text, background) = self.readable(fg, bg, face.newest);
        let mut style = self.finish(face, text, background);
        if !self.has_colors() && (fg.is_trouble() || bg.is_trouble()) {
            style.attributes |= Attributes::BOLD;
        }
        // Many terminals would show bold black as grey.
        let is_chosen_here = fg.source == Source::Theme || text != fg.color;
        if is_chosen_here && matches!(style.fg, Color::Named(0..8)) {
            style.attributes -= Attributes::BOLD;
        }
        style
    }

    fn finish(&self, face: &Face, fg: Color, bg: Color) -> Style {
        let underline_color = self.tone(&face.underline).color;
        self.abilities.palette().fit(Style { fg, bg, underline_color, attributes: face.attributes })
    }

    fn tone(&self, written: &Paint) -> Tone {
        let meant = self.colors.resolve(written);
        let role_of =
            |paint: &Paint| if let Paint::Role(role) = paint { Some(*role) } else { None };
        let role = role_of(written).or(role_of(meant));
        let (color, source) = match (meant, role) {
            (Paint::Role(role), _) => (self.of_theme(*role), Source::Theme),
            (Paint::Fixed(color), Some(role)) if self.would_lose(role, *color) => {
                (self.of_theme(role), Source::Theme)
            }
            (Paint::Fixed(color), _) if meant == written => (*color, Source::Style),
            (Paint::Fixed(color), _) => (*color, Source::Colors),
            // A verb named a colour of `[colors]`, and a reload has taken that away.
            (Paint::Own(_), _) => (Color::Default, Source::Style),
        };
        Tone { color: self.fit(color), role, source }
    }

    /// Whether stepping this role's colour down to sixteen could make the bar vanish.
    fn would_lose(&self, role: Role, color: Color) -> bool {
        self.abilities.palette() == Palette::Sixteen
            && matches!(role, Role::Text | Role::Muted | Role::Surface | Role::Raised)
            && matches!(color, Color::Rgb(..) | Color::Indexed(16..))
    }

    fn of_theme(&self, role: Role) -> Color {
        self.theme.color(role, || self.value(&ValueName::Plain(Variable::Host)).plain())
    }

    /// Without colours a background is kept for now, because it is shown as reverse.
    fn fit(&self, color: Color) -> Color {
        if self.has_colors() { self.abilities.palette().fit_color(color) } else { color }
    }

    /// The colours of text and background, changed if need be so that the one reads on the other.
    fn readable(&self, fg: Tone, bg: Tone, newest: Newest) -> (Color, Color) {
        let has_sixteen = self.theme == Theme::Terminal;
        let Some(under) = bg.color.rgb().filter(|_| self.has_colors()) else {
            // The theme's black is meant for its white bar, and not for the terminal's background.
            let is_black = has_sixteen && fg.source == Source::Theme && fg.color == Color::Named(0);
            return (if is_black { Color::Default } else { fg.color }, bg.color);
        };
        let reads = |color: &Color| color.rgb().is_some_and(|text| text.reads_on(under));
        if reads(&fg.color) || !self.may_change(fg, bg, newest) {
            return (fg.color, bg.color);
        }
        let text = match fg.color.rgb().filter(|_| !bg.is_strong()) {
            // No shade is to be had, so trouble is shown as a background.
            Some(color) if has_sixteen && fg.is_trouble() => return (self.ink(color), fg.color),
            Some(color) if !has_sixteen => color
                .shades_toward(under.opposite())
                .map(|shade| self.fit(shade.into()))
                .find(reads),
            _ => Some(self.tone(&Paint::Role(Role::Text)).color).filter(reads),
        };
        (text.unwrap_or_else(|| self.ink(under)), bg.color)
    }

    /// Whether unreadable text may get another colour. One chosen with its background in view may not.
    fn may_change(&self, fg: Tone, bg: Tone, newest: Newest) -> bool {
        let is_stepped_down = self.abilities.palette() == Palette::Sixteen && fg.role.is_some();
        match newest {
            _ if fg.source == Source::Theme || is_stepped_down => fg.is_strong() || bg.is_strong(),
            Newest::Background => bg.source != Source::Style,
            Newest::Foreground => fg.role.is_some() && bg.is_strong(),
            Newest::Both => false,
        }
    }

    /// A colour for text that reads on this background.
    fn ink(&self, under: Rgb) -> Color {
        let inks = self.theme.inks().map(|ink| self.fit(ink));
        let reading = inks.into_iter().find(|ink| ink.rgb().is_some_and(|ink| ink.reads_on(under)));
        reading.unwrap_or_else(|| self.fit(under.opposite().into()))
    }
}
