//! Colours as sRGB values, and the contrast between them as WCAG 2 defines it.

/// The least contrast that WCAG 2 asks of ordinary text.
const READABLE: f32 = 4.5;

/// The linear intensity, from 0 to 1, of each level of an sRGB channel.
static LIGHT: [f32; 256] = {
    let (mut table, mut level) = ([0.0; 256], 0);
    while level < table.len() {
        table[level] = light(level as f64 / 255.0) as f32;
        level += 1;
    }
    table
};

const fn light(level: f64) -> f64 {
    if level <= 0.04045 {
        return level / 12.92;
    }
    // `powf` is not const. The power 2.4 is the square times its fifth root, by Newton's method.
    let base = (level + 0.055) / 1.055;
    let (square, mut root, mut round) = (base * base, 1.0, 0);
    while round < 20 {
        root = (4.0 * root + square / (root * root * root * root)) / 5.0;
        round += 1;
    }
    square * root
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    pub const BLACK: Self = Self([0; 3]);
    pub const WHITE: Self = Self([255; 3]);

    /// The colour of a hue in degrees, whose channels lie between `low` and `high`.
    pub fn of_hue(degrees: u16, low: u8, high: u8) -> Self {
        let channel = |center: u16| {
            let away = (degrees + 540 - center) % 360;
            let strength = 120 - away.abs_diff(180).clamp(60, 120);
            low + (u16::from(high - low) * strength / 60) as u8
        };
        Self([0, 120, 240].map(channel))
    }

    fn luminance(self) -> f32 {
        let [red, green, blue] = self.0.map(|level| LIGHT[usize::from(level)]);
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }

    /// WCAG 2's contrast ratio, from 1 to 21.
    pub fn contrast(self, other: Self) -> f32 {
        let (one, other) = (self.luminance() + 0.05, other.luminance() + 0.05);
        one.max(other) / one.min(other)
    }

    pub fn reads_on(self, background: Self) -> bool {
        self.contrast(background) >= READABLE
    }

    /// Black or white, whichever contrasts more with this colour. It always meets `READABLE`.
    pub fn opposite(self) -> Self {
        if Self::BLACK.contrast(self) > Self::WHITE.contrast(self) {
            Self::BLACK
        } else {
            Self::WHITE
        }
    }

    /// Sixteen even steps from this colour to `goal`, which is the last.
    pub fn shades_toward(self, goal: Self) -> impl Iterator<Item = Self> {
        const STEPS: u16 = 16;
        (1..=STEPS).map(move |step| {
            let mix = |at: usize| {
                (u16::from(self.0[at]) * (STEPS - step) + u16::from(goal.0[at]) * step) / STEPS
            };
            Self([0, 1, 2].map(|at| mix(at) as u8))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contrast_is_wcags() {
        assert!((Rgb::BLACK.contrast(Rgb::WHITE) - 21.0).abs() < 0.001);
        assert!(Rgb([0x76; 3]).reads_on(Rgb::WHITE) && !Rgb([0x77; 3]).reads_on(Rgb::WHITE));
    }

    #[test]
    fn hues_go_round_from_red() {
        let colors = [0, 30, 120, 180, 300].map(|degrees| Rgb::of_hue(degrees, 0, 200).0);
        assert_eq!(colors, [[200, 0, 0], [200, 100, 0], [0, 200, 0], [0, 200, 200], [200, 0, 200]]);
    }
}
