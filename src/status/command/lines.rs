//! The newest whole line of a stream, however its bytes arrive.

/// The rest of a longer line is dropped.
const MAX_LINE: usize = 64 * 1024;

/// A carriage return ends a line too, as in a progress display, unless that line is empty.
#[derive(Default)]
pub struct Lines {
    unfinished: Vec<u8>,
    last_byte: Option<u8>,
    newest: Option<Vec<u8>>,
}

fn is_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl Lines {
    /// Takes more of the stream. Only its last two lines are scanned, so a flood is cheap.
    pub fn push(&mut self, bytes: &[u8]) {
        let ends_line = |&at: &usize| {
            let before = at.checked_sub(1).map(|at| bytes[at]).or(self.last_byte);
            match bytes[at] {
                b'\n' => before != Some(b'\r'),
                _ => before.is_some_and(|byte| !is_end(&byte)),
            }
        };
        if let Some(end) = memchr::memrchr2_iter(b'\n', b'\r', bytes).find(ends_line) {
            self.continue_with(&bytes[..end]);
            self.newest = Some(std::mem::take(&mut self.unfinished));
        }
        self.continue_with(bytes);
        self.last_byte = bytes.last().copied().or(self.last_byte);
    }

    /// Makes the unfinished line what it is after these bytes.
    fn continue_with(&mut self, mut bytes: &[u8]) {
        if let Some(end) = memchr::memrchr2(b'\n', b'\r', bytes) {
            self.unfinished.clear();
            bytes = &bytes[end + 1..];
        }
        let room = MAX_LINE - self.unfinished.len();
        self.unfinished.extend_from_slice(&bytes[..bytes.len().min(room)]);
    }

    /// Ends a last line that has no end of its own.
    pub fn finish(&mut self) {
        self.push(b"\r");
    }

    pub fn has_news(&self) -> bool {
        self.newest.is_some()
    }

    /// The newest line that has ended since the last call.
    pub fn take_newest(&mut self) -> Option<Vec<u8>> {
        self.newest.take()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_newest_whole_line_counts() {
        let mut lines = Lines::default();
        for (bytes, newest) in [
            ("a\nb\nc", Some("b")),
            ("d", None),
            ("\r", Some("cd")),
            ("\n", None),
            ("\r1%\r2%\r", Some("2%")),
            ("x\n\n", Some("")),
        ] {
            lines.push(bytes.as_bytes());
            assert_eq!(lines.take_newest().as_deref(), newest.map(str::as_bytes), "{bytes:?}");
        }
    }

    #[test]
    fn it_does_not_matter_how_the_bytes_are_cut() {
        let piece = prop_oneof![
            8 => prop::sample::select(vec!["a", "b", "\r", "\n"]).prop_map(String::from),
            1 => Just("x".repeat(MAX_LINE - 1)),
        ];
        let newest = |pieces: &[String], step: usize| {
            let mut lines = Lines::default();
            pieces.chunks(step).for_each(|read| lines.push(read.concat().as_bytes()));
            (lines.newest, lines.unfinished)
        };
        crate::testing::seeded(500, (prop::collection::vec(piece, 0..12), 2..13_usize), |it| {
            prop_assert!(newest(&it.0, 1) == newest(&it.0, it.1));
            Ok(())
        });
    }
}
