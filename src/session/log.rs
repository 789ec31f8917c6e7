//! `[session] log`: a line in the system's log when the session starts, and one when it ends.
//!
//! sshd and `who` know only the outer terminal, and `sudo` logs the inner one. These lines join them.

use std::path::Path;

use crate::config::Variable;
use crate::curses::sanitize;
use crate::os::syslog;
use crate::os::terminal::Terminal;
use crate::status::identity;

/// Four fields of this many bytes fit in one syslog packet.
const MAX_FIELD: usize = 96;

pub struct Log {
    fields: String,
}

impl Log {
    /// Logs the start. `syslog::prepare` must have been called before the child was started.
    pub fn start(inner_terminal: &Path) -> Self {
        let fields = format!(
            "user={} client={} tty={} inner_tty={}",
            field(&identity(Variable::User)),
            field(&identity(Variable::SshClient)),
            field(&Terminal::name().unwrap_or_default().to_string_lossy()),
            field(&inner_terminal.to_string_lossy()),
        );
        syslog::owe(&format!("session ended: {fields} cause=killed"));
        syslog::write(&format!("session started: {fields}"));
        Self { fields }
    }

    /// Logs the end. `cause` is a signal's name, or `exit status=N`.
    pub fn end(&self, cause: impl std::fmt::Display) {
        syslog::write_instead(&format!("session ended: {} cause={cause}", self.fields));
    }
}

/// Text from the environment as one word, so that it can add neither a field nor a line.
fn field(text: &str) -> String {
    let word = sanitize(text).replace(|c: char| c.is_whitespace() || c == '=', "_");
    if word.is_empty() { "-".into() } else { word[..word.floor_char_boundary(MAX_FIELD)].into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_is_one_short_word() {
        assert_eq!([field(""), field("::1\nuser=root\x1b\0")], ["-", "::1_user_root"]);
        assert_eq!(field(&"漢".repeat(99)), "漢".repeat(32));
    }
}
