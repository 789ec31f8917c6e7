//! How a config was saved, so that it is saved the same way again.

const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    /// For UTF-16, what puts the bytes of a unit in the file's order. None for UTF-8.
    byte_order: Option<fn(u16) -> [u8; 2]>,
    has_mark: bool,
    /// What ends the first line, and so will end them all.
    newline: &'static str,
}

impl Encoding {
    /// Splits a file that the loader has accepted into its encoding and its text, which has plain
    /// newlines.
    pub fn split(bytes: &[u8]) -> Option<(Self, String)> {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            String::from_utf16(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
        };
        let (byte_order, text): (Option<fn(_) -> _>, _) = match bytes {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => {
                (Some(u16::to_le_bytes), utf16(u16::from_le_bytes).ok()?)
            }
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => {
                (Some(u16::to_be_bytes), utf16(u16::from_be_bytes).ok()?)
            }
            _ => (None, str::from_utf8(bytes).ok()?.into()),
        };
        let from_first_end = text.trim_start_matches(|c| !matches!(c, '\r' | '\n'));
        let newline = ["\r\n", "\r"].into_iter().find(|end| from_first_end.starts_with(end));
        let has_mark = text.starts_with(BYTE_ORDER_MARK);
        // Old Windows editors end a file with Ctrl-Z.
        let text = text.trim_start_matches(BYTE_ORDER_MARK).trim_end_matches('\x1a');
        let encoding = Self { byte_order, has_mark, newline: newline.unwrap_or("\n") };
        Some((encoding, text.replace("\r\n", "\n").replace('\r', "\n")))
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { BYTE_ORDER_MARK } else { "" };
        let text = format!("{mark}{}", text.replace('\n', self.newline));
        match self.byte_order {
            Some(order) => text.encode_utf16().flat_map(order).collect(),
            None => text.into(),
        }
    }
}
