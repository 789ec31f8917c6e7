//! Where the sockets are: a directory that only the user can enter.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use crate::os::private::{candidates, is_private};
use crate::os::process;

/// Names the session's socket to the child and everything that it starts.
pub const SOCKET_VARIABLE: &str = "RIPBAR_SOCKET";
const EXTENSION: &str = "sock";

pub fn socket_path(directory: &Path, id: &str) -> PathBuf {
    directory.join(format!("{id}.{EXTENSION}"))
}

pub fn id_of(socket: &Path) -> String {
    socket.file_stem().unwrap_or_default().to_string_lossy().into()
}

pub fn with_id<'a>(sockets: &'a [PathBuf], id: &str) -> Option<&'a PathBuf> {
    sockets.iter().find(|socket| id_of(socket) == id)
}

/// Removes a socket that nobody listens on (ECONNREFUSED in unix(7)). Returns whether it did.
pub fn remove_if_stale(socket: &Path) -> bool {
    let is_refused = UnixStream::connect(socket)
        .is_err_and(|error| error.kind() == ErrorKind::ConnectionRefused);
    is_refused && fs::remove_file(socket).is_ok()
}

fn sockets_in(directory: &Path) -> Vec<PathBuf> {
    let Some(Ok(entries)) = is_private(directory).then(|| directory.read_dir()) else {
        return Vec::new();
    };
    let sockets = entries.flatten().filter(|it| it.file_type().is_ok_and(|kind| kind.is_socket()));
    let paths = sockets.map(|entry| entry.path());
    paths.filter(|path| path.extension().is_some_and(|it| it == EXTENSION)).collect()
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
    let own = std::env::var_os(SOCKET_VARIABLE)
        .and_then(|socket| Some(Path::new(&socket).parent()?.to_owned()));
    directories.extend(own.filter(|own| !directories.contains(own)));
    let mut sockets: Vec<PathBuf> =
        directories.iter().flat_map(|directory| sockets_in(directory)).collect();
    sockets.retain(|socket| !remove_if_stale(socket));
    sockets.sort_by_key(|socket| (id_of(socket).len(), id_of(socket)));
    sockets
}
