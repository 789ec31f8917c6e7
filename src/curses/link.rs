//! The target of an OSC 8 hyperlink, encoded so that it cannot inject controls into a terminal.

use std::fmt::Write;
use std::sync::Arc;

/// VTE and iTerm2 ignore a longer target.
const MAX_BYTES: usize = 2083;

/// A URI of printable ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link(Arc<str>);

impl Link {
    /// Percent-encodes every byte outside `!` to `~`. Returns `None` if the URI is empty or too
    /// long.
    pub fn new(uri: &[u8]) -> Option<Self> {
        let mut encoded = String::new();
        for &byte in uri.iter().take(MAX_BYTES + 1) {
            match byte {
                b'!'..=b'~' => encoded.push(byte.into()),
                _ => write!(encoded, "%{byte:02X}").ok()?,
            }
        }
        (1..=MAX_BYTES).contains(&encoded.len()).then(|| Self(encoded.into()))
    }

    pub fn uri(&self) -> &str {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_holds_no_control_and_has_a_bounded_length() {
        let link = Link::new("file:///a b\x1b\\\u{9c}".as_bytes());
        assert_eq!(link.as_ref().map(Link::uri), Some("file:///a%20b%1B\\%C2%9C"));
        assert_eq!(Link::new(b""), None);
        assert_eq!(Link::new(&[b'a'; MAX_BYTES + 1]), None);
    }
}
