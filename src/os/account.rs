//! Who the user is, and which machine this is.

use std::ffi::{CStr, CString};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use nix::unistd::{Group, User, geteuid, getgrouplist, gethostname};

/// An entry of the password database.
pub struct Account(User);

impl Account {
    pub fn own() -> Option<Self> {
        User::from_uid(geteuid()).ok().flatten().map(Self)
    }

    /// Those that the database is willing to list. Only one thread may call it.
    pub fn all() -> Vec<Self> {
        let mut names = Vec::new();
        // SAFETY: each entry is valid until the next call, and its name is copied before that.
        unsafe {
            libc::setpwent();
            while let Some(entry) = libc::getpwent().as_ref() {
                names.push(CStr::from_ptr(entry.pw_name).to_string_lossy().into_owned());
            }
            libc::endpwent();
        }
        names.iter().filter_map(|name| User::from_name(name).ok()?).map(Self).collect()
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn uid(&self) -> u32 {
        self.0.uid.as_raw()
    }

    pub fn home(&self) -> &Path {
        &self.0.dir
    }

    pub fn shell(&self) -> &Path {
        &self.0.shell
    }

    pub fn groups(&self) -> Vec<String> {
        let ids =
            CString::new(self.name()).ok().and_then(|name| getgrouplist(&name, self.0.gid).ok());
        ids.into_iter().flatten().filter_map(|id| Some(Group::from_gid(id).ok()??.name)).collect()
    }
}

pub fn uid() -> u32 {
    geteuid().as_raw()
}

/// `su` can leave `USER` as it was, so the password database is asked first.
pub fn user_name() -> String {
    Account::own()
        .map(|account| account.0.name)
        .or_else(|| std::env::var("USER").ok())
        .unwrap_or_else(|| uid().to_string())
}

pub fn shell() -> Option<PathBuf> {
    Account::own().map(|account| account.0.shell).filter(|shell| !shell.as_os_str().is_empty())
}

pub fn full_host_name() -> String {
    gethostname().unwrap_or_default().to_string_lossy().into()
}

/// The host's name up to its first dot.
pub fn host_name() -> String {
    full_host_name().split('.').next().unwrap_or_default().to_owned()
}

/// The user at the other end of a socket.
#[cfg(target_os = "linux")]
pub fn peer_uid(stream: &UnixStream) -> Option<u32> {
    use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
    getsockopt(stream, PeerCredentials).ok().map(|peer| peer.uid())
}
