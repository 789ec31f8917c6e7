//! How a config was saved, so that it is saved the same way again.

const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Units {
    Utf8,
    Utf16Le,
    Utf16Be,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    units: Units,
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
        let (units, text) = match bytes {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => {
                (Units::Utf16Le, utf16(u16::from_le_bytes).ok()?)
            }
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => {
                (Units::Utf16Be, utf16(u16::from_be_bytes).ok()?)
            }
            _ => (Units::Utf8, str::from_utf8(bytes).ok()?.into()),
        };
        let from_first_end = text.trim_start_matches(|c| !matches!(c, '\r' | '\n'));
        let newline = ["\r\n", "\r"].into_iter().find(|end| from_first_end.starts_with(end));
        let has_mark = text.starts_with(BYTE_ORDER_MARK);
        // Old Windows editors end a file with Ctrl-Z.
        let text = text.trim_start_matches(BYTE_ORDER_MARK).trim_end_matches('\x1a');
        let encoding = Self { units, has_mark, newline: newline.unwrap_or("\n") };
        Some((encoding, text.replace("\r\n", "\n").replace('\r', "\n")))
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { BYTE_ORDER_MARK } else { "" };
        let text = format!("{mark}{}", text.replace('\n', self.newline));
        match self.units {
            Units::Utf8 => text.into(),
            Units::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Units::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}
