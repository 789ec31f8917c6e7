//! Tells the terminal the child's directory with OSC 7, so that it opens new tabs there.
//! The sequence holds a `file:` URI: https://ghostty.org/docs/vt/osc/7

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use crate::os::account;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'_').remove(b'-');

#[derive(Default)]
pub struct DirectoryReporter {
    last: Option<PathBuf>,
}

impl DirectoryReporter {
    /// Reports a directory that has changed. It is none while the child sends OSC 7 itself.
    pub fn follow(&mut self, directory: Option<&Path>, out: &mut Vec<u8>) {
        if self.last.as_deref() == directory {
            return;
        }
        self.last = directory.map(PathBuf::from);
        if let Some(directory) = directory {
            let path = percent_encode(directory.as_os_str().as_encoded_bytes(), ESCAPED);
            out.extend(format!("\x1b]7;file://{}{path}\x07", account::full_host_name()).bytes());
        }
    }
}
