//! What the subcommands print, and the statuses with which they exit.

use std::env;
use std::fmt::Display;
use std::io::Write;
use std::path::Path;

/// Curses' ERR, and a config that does not pass its check.
pub const FAILURE: u8 = 1;
pub const BAD_USAGE: u8 = 2;

/// Prints to standard output. A reader that has had enough, as `head` does, is no failure.
pub fn print(text: impl Display) -> u8 {
    let mut stdout = std::io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            fail(FAILURE, format!("cannot write: {}", crate::os::describe(&error)))
        }
        _ => 0,
    }
}

/// Prints to standard error in one write, so that nothing gets between its parts.
pub fn print_error(text: impl Display) {
    let _ = std::io::stderr().write_all(text.to_string().as_bytes());
}

pub fn complain(why: impl Display) {
    print_error(format_args!("ripbar: {}\n", crate::curses::sanitize(&why.to_string())));
}

pub fn fail(status: u8, why: impl Display) -> u8 {
    complain(why);
    status
}

/// A path as it is shown to the user, with `~` for the home directory.
pub fn short(path: &Path) -> String {
    match env::home_dir().and_then(|home| path.strip_prefix(home).ok()) {
        Some(rest) => format!("~/{}", rest.display()),
        None => path.display().to_string(),
    }
}
