//! Finds Enter among what is typed for the child.
//!
//! A line end within a bracketed paste is only text (xterm's control sequences, "Bracketed Paste
//! Mode"). Under kitty's keyboard protocol a shell may get Enter as `CSI 13 u`.

/// No key's parameters are longer, and so a longer sequence is not followed to its end.
const MAX_PARAMETERS: usize = 32;

/// How much of a control sequence has been seen.
#[derive(Default)]
enum Scan {
    #[default]
    Text,
    Escape,
    /// What has followed `ESC [`.
    Parameters(Vec<u8>),
}

#[derive(Default)]
pub struct Entering {
    is_in_paste: bool,
    scan: Scan,
}

impl Entering {
    /// Takes the next bytes for the child. Returns whether they hand it a line.
    pub fn follow(&mut self, bytes: &[u8]) -> bool {
        // Every byte must be seen, also after an Enter, as a paste may start there.
        bytes.iter().filter(|&&byte| self.ends_enter(byte)).count() > 0
    }

    fn ends_enter(&mut self, byte: u8) -> bool {
        match (std::mem::take(&mut self.scan), byte) {
            (_, b'\r' | b'\n') => return !self.is_in_paste,
            (_, 0x1b) => self.scan = Scan::Escape,
            (Scan::Escape, b'[') => self.scan = Scan::Parameters(Vec::new()),
            (Scan::Parameters(mut seen), b'0'..=b';') if seen.len() < MAX_PARAMETERS => {
                seen.push(byte);
                self.scan = Scan::Parameters(seen);
            }
            (Scan::Parameters(seen), b'~') if seen == b"200" => self.is_in_paste = true,
            (Scan::Parameters(seen), b'~') if seen == b"201" => self.is_in_paste = false,
            (Scan::Parameters(seen), b'u') => return !self.is_in_paste && is_enter_press(&seen),
            _ => {}
        }
        false
    }
}

/// Reads the parameters of `CSI code:alternates ; modifiers:event u`, in which event 3 is a release.
fn is_enter_press(parameters: &[u8]) -> bool {
    let part = |field: usize, index: usize| {
        parameters.split(|&byte| byte == b';').nth(field)?.split(|&byte| byte == b':').nth(index)
    };
    part(0, 0) == Some(b"13") && part(1, 1) != Some(b"3")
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
            ("\x1b[13;1:3u\x1b[13;2~\x1b[130u\x1b[1", false),
            ("3;1:1u", true),
            ("\x1b[13~\x1b[200~\r\x1b[201~\n", true),
        ] {
            assert_eq!(entering.follow(bytes.as_bytes()), is_enter, "{bytes:?}");
        }
    }
}
