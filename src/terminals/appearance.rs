//! Whether a terminal is light or dark.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Appearance {
    #[default]
    Dark,
    Light,
}

impl Appearance {
    /// Judges a colour such as `rgb:ffff/fafa/f0f0`, as in the answer to OSC 11, by its brightness.
    pub fn of_background(color: &str) -> Option<Self> {
        let channels = color.strip_prefix("rgb:").or(color.strip_prefix("rgba:"))?;
        let mut levels = channels.split('/').map(level);
        let (red, green, blue) = (levels.next()??, levels.next()??, levels.next()??);
        // Luma, with the weights of ITU-R BT.601.
        let luma = 299 * red + 587 * green + 114 * blue;
        Some(if luma > 1000 * 127 { Self::Light } else { Self::Dark })
    }
}

/// One to four hexadecimal digits, scaled to 255.
fn level(digits: &str) -> Option<u32> {
    let value = u16::from_str_radix(digits, 16).ok().filter(|_| digits.len() <= 4)?;
    Some(u32::from(value) * 255 / ((1 << (4 * digits.len())) - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_background_is_judged_by_its_brightness() {
        for (color, expected) in [
            ("rgb:ffff/ffff/ffff", Some(Appearance::Light)),
            ("rgb:fd/f6/e3", Some(Appearance::Light)),
            ("rgb:f/f/0", Some(Appearance::Light)),
            ("rgb:0000/0000/ffff", Some(Appearance::Dark)),
            ("rgb:00ff/00ff/00ff", Some(Appearance::Dark)),
            ("rgba:2323/2626/2727/ffff", Some(Appearance::Dark)),
            ("rgb:ff/ff", None),
            ("rgb://", None),
            ("rgb:000000000/0/0", None),
            ("?", None),
        ] {
            assert_eq!(Appearance::of_background(color), expected, "{color}");
        }
    }
}
