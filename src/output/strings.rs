//! Recognises the control strings that draw, move the cursor or ask for rows.

use unicode_width::UnicodeWidthStr;

use super::StringKind;
use crate::curses::Size;
use crate::terminals::Quirks;

/// Something that a string may put on the screen, and that the model does not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drawing {
    /// An image, which moves the cursor by an amount that only the terminal knows.
    Image,
    /// iTerm2's `ClearScrollback`, which clears the screen too.
    Clear,
    /// OSC 66 (kitty's "The text sizing protocol"), which takes at most `size` from the cursor on.
    Text { size: Size, is_blank: bool },
}

impl StringKind {
    /// What a string that starts with `body` may draw on this terminal.
    pub fn drawing(self, body: &[u8], whole: bool, quirks: &Quirks) -> Option<Drawing> {
        let is_image = match self {
            Self::Osc => match body.strip_prefix(b"66;") {
                Some(_) if quirks.support.lacks_sized_text => false,
                Some(text) if whole => return sized_text(text),
                Some(_) => true,
                None if body == b"1337;ClearScrollback" => return Some(Drawing::Clear),
                None => body.starts_with(b"1337;File"),
            },
            // Sixel ends its parameters with `q` and ReGIS with `p`.
            // DECRSPS puts the cursor where an earlier report had it.
            Self::Dcs => {
                let last = body.iter().find(|byte| !matches!(byte, b'0'..=b';'));
                matches!(last, Some(b'q' | b'p')) || body.starts_with(b"1$t")
            }
            Self::Apc if quirks.support.lacks_apc_images => false,
            // In kitty's graphics protocol `a=T` and `a=p` place an image, and `C=1` and `U=1`
            // leave the cursor alone. Chunks (`m=1`) are placed by the last, which may omit the
            // action.
            Self::Apc => self.kitty_keys(body).is_some_and(|mut keys| {
                !keys.any(|key| match key {
                    [b'a', b'=', action] => !matches!(action, b'T' | b'p'),
                    _ => matches!(key, b"C=1" | b"U=1" | b"m=1"),
                })
            }),
            Self::Passthrough | Self::Other => false,
        };
        is_image.then_some(Drawing::Image)
    }

    /// Whether a string that starts with `body` places a kitty image over the cells. A virtual
    /// placement (`U=1`) does not: see "Unicode placeholders" in kitty's graphics protocol.
    pub fn places_kitty_image(self, body: &[u8]) -> bool {
        let has = |wanted: &[u8]| {
            self.kitty_keys(body).is_some_and(|mut keys| keys.any(|key| key == wanted))
        };
        (has(b"a=T") || has(b"a=p")) && !has(b"U=1")
    }

    /// Whether the string is a DECRQSS for the margins that DECSTBM set.
    pub fn asks_for_rows(self, body: &[u8]) -> bool {
        self == Self::Dcs && body == b"$qr"
    }

    /// Whether the string is an OSC 133 mark at which some terminals start a new row.
    pub fn asks_for_fresh_line(self, body: &[u8]) -> bool {
        let mark = body.strip_prefix(b"133;").filter(|_| self == Self::Osc);
        matches!(mark, Some([b'A' | b'L' | b'N'] | [b'A' | b'N', b';', ..]))
    }

    pub(super) fn kitty_keys(self, body: &[u8]) -> Option<impl Iterator<Item = &[u8]>> {
        let rest = body.strip_prefix(b"G").filter(|_| self == Self::Apc)?;
        Some(rest.split(|&byte| byte == b';').next()?.split(|&byte| byte == b','))
    }
}

fn sized_text(body: &[u8]) -> Option<Drawing> {
    let body = String::from_utf8_lossy(body);
    let (keys, text) = body.split_once(';').filter(|(_, text)| !text.is_empty())?;
    let value = |name: &str| {
        let found = keys.split(':').find_map(|key| key.strip_prefix(name)?.parse::<u8>().ok());
        found.map(u16::from).filter(|&value| value > 0)
    };
    let (scale, width) = (value("s=").unwrap_or(1), value("w=").unwrap_or(text.width() as u16));
    let size = Size::new(scale, width.saturating_mul(scale));
    Some(Drawing::Text { size, is_blank: text.trim_matches(' ').is_empty() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_images_move_the_cursor_by_an_unknown_amount() {
        let drawing = |kind: StringKind, body| kind.drawing(body, true, &Quirks::default());
        let image = Some(Drawing::Image);
        assert_eq!(drawing(StringKind::Dcs, b"0;1q#0"), image);
        assert_eq!(drawing(StringKind::Apc, b"Ga=T,f=100;AAAA"), image);
        assert_eq!(drawing(StringKind::Osc, b"1337;File=inline=1:AAAA"), image);
        assert_eq!(drawing(StringKind::Dcs, b"+q544e"), None);
        assert_eq!(drawing(StringKind::Apc, b"Ga=q,i=1;AAAA"), None);
        assert_eq!(drawing(StringKind::Apc, b"Ga=T,C=1;AAAA"), None);
        assert_eq!(drawing(StringKind::Apc, b"Ga=T,m=1;AAAA"), None);
        assert_eq!(drawing(StringKind::Apc, b"Gm=0;AAAA"), image);
        let text = Drawing::Text { size: Size::new(2, 6), is_blank: false };
        assert_eq!(drawing(StringKind::Osc, b"66;s=2;abc"), Some(text));
    }
}
