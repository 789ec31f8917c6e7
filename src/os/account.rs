//! Who the user is, and which machine this is.

use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use nix::unistd::{User, geteuid, gethostname};

pub fn uid() -> u32 {
    geteuid().as_raw()
}

fn entry() -> Option<User> {
    User::from_uid(geteuid()).ok().flatten()
}

/// `su` can leave `USER` as it was, so the password database is asked first.
pub fn user_name() -> String {
    entry()
        .map(|user| user.name)
        .or_else(|| std::env::var("USER").ok())
        .unwrap_or_else(|| uid().to_string())
}

pub fn shell() -> Option<PathBuf> {
    entry().map(|user| user.shell).filter(|shell| !shell.as_os_str().is_empty())
}

/// The host's name up to its first dot.
pub fn host_name() -> String {
    gethostname()
        .unwrap_or_default()
        .to_string_lossy()
        .split('.')
        .next()
        .unwrap_or_default()
        .to_owned()
}

/// The user at the other end of a socket.
#[cfg(target_os = "linux")]
pub fn peer_uid(stream: &UnixStream) -> Option<u32> {
    use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
    getsockopt(stream, PeerCredentials).ok().map(|peer| peer.uid())
}
