//! `ripbar config init`.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::args::BarFlags;
use super::messages::{FAILURE, fail, print};
use super::save::{self, Readers};
use crate::config::{starter, user_path};
use crate::os::describe;

pub const NOWHERE: &str = "there is nowhere to write: neither XDG_CONFIG_HOME nor HOME is set";

/// Writes the starter to the file that was named, or else to the user's own.
pub fn run(flags: &BarFlags, named: Option<PathBuf>) -> u8 {
    let Some(path) = named.or_else(user_path) else { return fail(FAILURE, NOWHERE) };
    let name = path.display();
    match save::create(&path, starter(flags.preset, flags.theme).as_bytes(), Readers::Usual) {
        Ok(()) => print(format_args!("wrote {name}\n")),
        Err(error)
            if error.kind() == ErrorKind::AlreadyExists && path.symlink_metadata().is_ok() =>
        {
            fail(FAILURE, format!("{name} already exists, and is left as it is"))
        }
        Err(error) => fail(FAILURE, format!("cannot write {name}: {}", describe(&error))),
    }
}
