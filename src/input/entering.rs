//! Finds Enter among what is typed for the child.
//!
//! A line end within a bracketed paste is only text (xterm's control sequences, "Bracketed Paste
//! Mode"). Under kitty's keyboard protocol a shell may get Enter as `CSI 13 u`.

const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";

#[derive(Default)]
pub struct Entering {
    is_in_paste: bool,
    /// How many bytes of the next paste bracket, opening or closing, have been seen.
    matched: usize,
}

impl Entering {
    /// Scans the next piece of input. Returns whether it has an Enter outside a paste.
    pub fn follow(&mut self, bytes: &[u8]) -> bool {
        let mut has_enter = false;
        for (at, &byte) in bytes.iter().enumerate() {
            let is_key = || matches!(&bytes[at..], [0x1b, b'[', b'1', b'3', b'u' | b';', ..]);
            has_enter |= !self.is_in_paste && (matches!(byte, b'\r' | b'\n') || is_key());
            let bracket = if self.is_in_paste { PASTE_END } else { PASTE_START };
            self.matched = if byte == bracket[self.matched] {
                self.matched + 1
            } else {
                (byte == 0x1b).into()
            };
            if self.matched == bracket.len() {
                (self.is_in_paste, self.matched) = (!self.is_in_paste, 0);
            }
        }
        has_enter
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_end_counts_outside_a_bracketed_paste_however_that_is_cut() {
        let mut entering = Entering::default();
        for (bytes, is_enter) in [
            ("ls", false),
            ("\r", true),
            ("\x1b\x1b[20", false),
            ("0~a\nb\x1b[13u\x1b[201", false),
            ("~", false),
            ("\x1b[13u", true),
            ("\x1b[13~\x1b[200~\r\x1b[201~\n", true),
        ] {
            assert_eq!(entering.follow(bytes.as_bytes()), is_enter, "{bytes:?}");
        }
    }
}
