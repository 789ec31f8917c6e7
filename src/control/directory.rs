//! Where the sockets are: a directory that only the user can enter.

use std::fs::{self, DirBuilder};
use std::io::ErrorKind;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use crate::os::{account, process};

const EXTENSION: &str = "sock";

/// The directories to try, the preferred one first.
pub fn candidates() -> Vec<PathBuf> {
    let absolute =
        |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    // After `su`, the variable can still name the other user's directory.
    let runtime = absolute("XDG_RUNTIME_DIR")
        .filter(|path| path.metadata().is_ok_and(|meta| meta.uid() == account::uid()));
    let temporary =
        absolute("TMPDIR").unwrap_or("/tmp".into()).join(format!("ripbar-{}", account::uid()));
    runtime.map(|path| path.join("ripbar")).into_iter().chain([temporary]).collect()
}

/// Whether this is a real directory of the user's that nobody else can enter.
fn is_private(directory: &Path) -> bool {
    directory
        .symlink_metadata()
        .is_ok_and(|meta| meta.is_dir() && meta.uid() == account::uid() && meta.mode() & 0o077 == 0)
}

/// Makes the directory if it is missing, and tells whether it is safe to use.
pub fn prepare(directory: &Path) -> bool {
    // Whatever the outcome, what is there afterwards is what counts.
    let _ = DirBuilder::new().mode(0o700).create(directory);
    is_private(directory)
}

pub fn socket_path(directory: &Path, id: &str) -> PathBuf {
    directory.join(format!("{id}.{EXTENSION}"))
}

/// Where a session and its shells' hooks leave files for each other.
pub fn for_hooks(socket: &Path) -> PathBuf {
    socket.with_added_extension("env")
}

pub fn id_of(socket: &Path) -> String {
    socket.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// Removes a socket that nobody listens on, and tells whether it did.
pub fn remove_if_stale(socket: &Path) -> bool {
    let is_refused = UnixStream::connect(socket)
        .is_err_and(|error| error.kind() == ErrorKind::ConnectionRefused);
    if is_refused {
        // Most sessions have none.
        let _ = fs::remove_dir_all(for_hooks(socket));
    }
    is_refused && fs::remove_file(socket).is_ok()
}

fn sockets_in(directory: &Path) -> Vec<PathBuf> {
    let entries = is_private(directory)
        .then(|| directory.read_dir().ok())
        .flatten()
        .into_iter()
        .flatten()
        .flatten();
    let sockets = entries
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_socket()))
        .map(|entry| entry.path());
    sockets
        .filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION))
        .collect()
}

/// Removes the sockets of sessions whose process is gone. Live sessions are not woken for it.
pub fn sweep(directory: &Path) {
    for socket in sockets_in(directory) {
        if !id_of(&socket).parse().is_ok_and(process::exists) {
            remove_if_stale(&socket);
        }
    }
}

/// The sockets of the user's live sessions, in order of their ids.
pub fn sessions() -> Vec<PathBuf> {
    let mut directories = candidates();
    let own = std::env::var_os(super::SOCKET_VARIABLE)
        .and_then(|socket| Some(Path::new(&socket).parent()?.to_owned()));
    directories.extend(own.filter(|own| !directories.contains(own)));
    let mut sockets: Vec<PathBuf> =
        directories.iter().flat_map(|directory| sockets_in(directory)).collect();
    sockets.retain(|socket| !remove_if_stale(socket));
    sockets.sort_by_key(|socket| (id_of(socket).len(), id_of(socket)));
    sockets
}
