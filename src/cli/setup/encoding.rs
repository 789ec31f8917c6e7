//! How a config was saved, so that it is saved the same way again.

use crate::config::{ByteOrder, decode_as_saved, plain_text};

const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    /// None for UTF-8.
    byte_order: Option<ByteOrder>,
    has_mark: bool,
    /// What ends the first line, and so will end them all.
    newline: &'static str,
}

impl Encoding {
    /// Splits a file that the loader has accepted into its encoding and its text, which has plain
    /// newlines.
    pub fn split(bytes: &[u8]) -> Option<(Self, String)> {
        let (byte_order, text) = decode_as_saved("", bytes).ok()?;
        let from_first_end = text.trim_start_matches(|c| !matches!(c, '\r' | '\n'));
        let newline = ["\r\n", "\r"].into_iter().find(|end| from_first_end.starts_with(end));
        let has_mark = text.starts_with(BYTE_ORDER_MARK);
        let encoding = Self { byte_order, has_mark, newline: newline.unwrap_or("\n") };
        Some((encoding, plain_text(&text)))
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
