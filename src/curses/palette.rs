//! Reduces colours to the nearest that the terminal's palette has.

use super::{Attributes, Color, Rgb, Style};

/// xterm's default values for the sixteen named colours.
const NAMED: [[u8; 3]; 16] = [
    [0, 0, 0],
    [205, 0, 0],
    [0, 205, 0],
    [205, 205, 0],
    [0, 0, 238],
    [205, 0, 205],
    [0, 205, 205],
    [229, 229, 229],
    [127, 127, 127],
    [255, 0, 0],
    [0, 255, 0],
    [255, 255, 0],
    [92, 92, 255],
    [255, 0, 255],
    [0, 255, 255],
    [255, 255, 255],
];
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    None,
    Sixteen,
    Indexed,
    Direct,
}

impl Palette {
    /// Reduces the style's colours to this palette. With no colours, a background becomes reverse
    /// video, so that a bar still stands out.
    pub fn fit(self, mut style: Style) -> Style {
        if self == Self::None && style.bg != Color::Default {
            style.attributes |= Attributes::REVERSE;
        }
        let fit = |color| self.fit_color(color);
        Style {
            fg: fit(style.fg),
            bg: fit(style.bg),
            underline_color: fit(style.underline_color),
            ..style
        }
    }

    pub fn fit_color(self, color: Color) -> Color {
        match (self, color) {
            (Self::None, _) => Color::Default,
            (Self::Indexed, Color::Rgb(r, g, b)) => Color::Indexed(nearest_indexed([r, g, b])),
            (Self::Sixteen, Color::Rgb(r, g, b)) => Color::Named(nearest_named([r, g, b])),
            (Self::Sixteen, Color::Indexed(n @ 0..16)) => Color::Named(n),
            (Self::Sixteen, Color::Indexed(n)) => Color::Named(nearest_named(rgb(n))),
            _ => color,
        }
    }
}

impl Color {
    /// The colour's value in xterm's default palette, or `None` for the terminal's unknown default.
    pub fn rgb(self) -> Option<Rgb> {
        match self {
            Self::Default => None,
            Self::Named(index) | Self::Indexed(index) => Some(Rgb(rgb(index))),
            Self::Rgb(red, green, blue) => Some(Rgb([red, green, blue])),
        }
    }
}

impl From<Rgb> for Color {
    fn from(Rgb([red, green, blue]): Rgb) -> Self {
        Self::Rgb(red, green, blue)
    }
}

fn rgb(index: u8) -> [u8; 3] {
    match index {
        0..16 => NAMED[usize::from(index)],
        16..232 => [36, 6, 1].map(|step| CUBE_LEVELS[usize::from((index - 16) / step % 6)]),
        232.. => [8 + (index - 232) * 10; 3],
    }
}

/// The nearest colour in the 256-colour palette's cube and grey ramp. Each frame asks many times,
/// so only three are compared: the cube's nearest and the two nearest greys.
fn nearest_indexed(color: [u8; 3]) -> u8 {
    let step = |level: u8| {
        let gap = |&step: &u8| CUBE_LEVELS[usize::from(step)].abs_diff(level);
        (0..6).min_by_key(gap).unwrap_or(0)
    };
    let [red, green, blue] = color;
    let mean = (u16::from(red) + u16::from(green) + u16::from(blue)) / 3;
    let grey = 232 + (mean.saturating_sub(8) / 10).min(22) as u8;
    nearest(color, [16 + 36 * step(red) + 6 * step(green) + step(blue), grey, grey + 1].into_iter())
}

/// The nearest of the sixteen named colours. By distance alone a muted colour would turn grey, so
/// one that has a hue is saturated first and matched only against those that are not grey.
fn nearest_named(color: [u8; 3]) -> u8 {
    let (low, high) = (color.into_iter().min().unwrap_or(0), color.into_iter().max().unwrap_or(0));
    let is_grey = |index: &u8| matches!(index, 0 | 7 | 8 | 15);
    let stretch =
        |level: u8| (u32::from(level - low) * u32::from(high) / u32::from(high - low).max(1)) as u8;
    match high - low {
        0..48 if high < 96 => 0,
        0..48 => nearest(color, (0..16).filter(is_grey)),
        _ => nearest(color.map(stretch), (0..16).filter(|index| !is_grey(index))),
    }
}

fn nearest(color: [u8; 3], among: impl Iterator<Item = u8>) -> u8 {
    let distance = |&index: &u8| -> u32 {
        rgb(index).iter().zip(color).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    };
    among.min_by_key(distance).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_search_finds_what_the_whole_one_does() {
        crate::testing::seeded(3000, (0..=255u8, -40..40i8, -40..40i8), |(red, green, blue)| {
            let [green, blue] = [green, blue].map(|shift| red.wrapping_add_signed(shift));
            for color in [[red, green, blue], [red, green.reverse_bits(), blue.reverse_bits()]] {
                proptest::prop_assert_eq!(nearest_indexed(color), nearest(color, 16..=255));
            }
            Ok(())
        });
    }

    #[test]
    fn colours_step_down() {
        let red = Color::Rgb(255, 0, 0);
        assert_eq!(Palette::Direct.fit_color(red), red);
        assert_eq!(Palette::Indexed.fit_color(red), Color::Indexed(196));
        assert_eq!(Palette::Indexed.fit_color(Color::Rgb(18, 18, 18)), Color::Indexed(233));
        assert_eq!(Palette::Sixteen.fit_color(red), Color::Named(9));
        assert_eq!(Palette::Sixteen.fit_color(Color::Indexed(25)), Color::Named(4));
        assert_eq!(Palette::Sixteen.fit_color(Color::Indexed(238)), Color::Named(0));
        let plain = Palette::None.fit(Style { fg: red, bg: red, ..Style::default() });
        assert_eq!(plain, Style { attributes: Attributes::REVERSE, ..Style::default() });
    }
}
