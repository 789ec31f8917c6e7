//! The files through which a session and its shells' hooks talk. docs/shells.md has their format.
//!
//! They do not talk through the terminal, where any printed text could pass for a hook, and which
//! a multiplexer does not pass on. Nor through a pipe, which would stop a shell whose session is
//! suspended or gone. A file holds only the last report, so it does not grow, and whichever session
//! shows the shell can read it.

mod declared;
mod dump;
mod listed;
mod report;
mod request;

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{fs, io};

pub use report::{Report, all_variables, forget, forget_ended};
pub use request::{Needs, Request};

use crate::os::private;
use crate::os::process::{Process, variable_in};

const EXTENSION: &str = "env";
/// The file that lists the variables which are asked for.
const NAMES: &str = "names";
const LINES: &str = "lines";

/// The value of each variable that a shell has told of, or none for one that it does not export.
pub type Variables = BTreeMap<OsString, Option<OsString>>;

/// The hooks' directory of the session that listens on this socket.
pub fn beside(socket: &Path) -> PathBuf {
    socket.with_added_extension(EXTENSION)
}

/// What stands for a socket in a pane whose multiplexer was started outside any session.
pub fn stand_in_socket() -> PathBuf {
    private::candidates().into_iter().next().unwrap_or_default().join("panes")
}

/// The directory that the hooks use in a shell that was started with these variables.
pub fn directory_for(environment: &[OsString]) -> Option<PathBuf> {
    let given = |name: &&str| variable_in(environment, name).filter(|value| !value.is_empty());
    let socket = ["RIPBAR_SOCKET", "RIPBAR_SILENT"].iter().find_map(given).map(OsStr::to_owned);
    let in_pane = || ["TMUX", "STY"].iter().find_map(given).map(|_| stand_in_socket());
    Some(beside(&socket.map(PathBuf::from).or_else(in_pane)?)).filter(|path| path.is_absolute())
}

/// Whether the start and end of each line are asked for, which the first release did not do.
pub fn takes_lines(directory: &Path) -> bool {
    directory.join(LINES).exists()
}

/// Whether a session has asked for reports in this directory.
pub fn is_asking(directory: &Path) -> bool {
    directory.join(NAMES).is_file()
}

fn files_in(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    directory.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Writes a file so that no reader finds a part of it.
fn replace(file: &Path, text: &[u8]) -> io::Result<()> {
    private::may_write(text.len()).then_some(()).ok_or(io::ErrorKind::FileTooLarge)?;
    let draft = file.with_file_name(format!("draft-{}", Process::own()));
    fs::write(&draft, text)?;
    fs::rename(draft, file)
}
