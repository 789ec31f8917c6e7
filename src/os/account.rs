//! Who the user is, from the password database (getpwent(3)), and which machine this is.

use std::ffi::{CStr, OsStr};
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use nix::unistd::{User, geteuid, gethostname};

/// The shell that every POSIX system has.
pub const FALLBACK_SHELL: &str = "/bin/sh";
/// The system's own programs are not looked for on `PATH`, which a login has yet to set.
const TOOL_DIRECTORIES: [&str; 3] = ["/usr/bin", "/bin", "/run/current-system/sw/bin"];
/// A static binary cannot load the modules of nsswitch.conf(5), so it sees only `/etc/passwd`.
const SEES_ONLY_FILES: bool = cfg!(any(target_env = "musl", target_feature = "crt-static"));

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Account {
    name: String,
    uid: u32,
    gid: u32,
    home: PathBuf,
    shell: PathBuf,
}

impl From<User> for Account {
    fn from(user: User) -> Self {
        let User { name, uid, gid, dir, shell, .. } = user;
        Self { name, uid: uid.as_raw(), gid: gid.as_raw(), home: dir, shell }
    }
}

/// What one of the system's programs prints, which is nothing if it is missing.
fn ask(tool: &str, arguments: &[&str]) -> Vec<u8> {
    let start = |directory: &&str| {
        let mut command = Command::new(Path::new(directory).join(tool));
        command.args(arguments).current_dir("/");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()
    };
    let mut output = Vec::new();
    if let Some(mut child) = TOOL_DIRECTORIES.iter().find_map(start) {
        let _ = child.stdout.take().map(|mut pipe| pipe.read_to_end(&mut output));
        // The wait fails where SIGCHLD is ignored, and the output counts all the same.
        let _ = child.wait();
    }
    output
}

impl Account {
    pub fn own() -> Option<Self> {
        static OWN: OnceLock<Option<Account>> = OnceLock::new();
        let find = || {
            let known = User::from_uid(geteuid()).ok().flatten().map(Self::from);
            known.or_else(|| {
                let asked = Self::parse_all(&ask("getent", &["passwd", &uid().to_string()]));
                asked.into_iter().find(|account| account.uid == uid())
            })
        };
        OWN.get_or_init(find).clone()
    }

    /// Every account that the database will list. getpwent(3) allows only one thread to call this.
    pub fn all() -> Vec<Self> {
        let asked = SEES_ONLY_FILES.then(|| Self::parse_all(&ask("getent", &["passwd"])));
        asked.filter(|accounts| !accounts.is_empty()).unwrap_or_else(Self::listed_by_library)
    }

    fn listed_by_library() -> Vec<Self> {
        let mut names = Vec::new();
        // SAFETY: each entry is valid until the next call, and its name is copied before that.
        unsafe {
            libc::setpwent();
            while let Some(entry) = libc::getpwent().as_ref() {
                names.push(CStr::from_ptr(entry.pw_name).to_string_lossy().into_owned());
            }
            libc::endpwent();
        }
        names.iter().filter_map(|name| User::from_name(name).ok()?).map(Self::from).collect()
    }

    /// Parses lines in the format of passwd(5), and leaves any other out.
    fn parse_all(lines: &[u8]) -> Vec<Self> {
        let parse = |line: &[u8]| {
            let fields: Vec<&OsStr> = line.split(|&b| b == b':').map(OsStr::from_bytes).collect();
            // A directory service may put a colon in the full name.
            let [name, _, uid, gid, _, .., home, shell] = fields[..] else { return None };
            Some(Self {
                name: name.to_string_lossy().into(),
                uid: uid.to_str()?.parse().ok()?,
                gid: gid.to_str()?.parse().ok()?,
                home: home.into(),
                shell: shell.into(),
            })
        };
        lines.split(|&byte| byte == b'\n').filter_map(parse).collect()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn uid(&self) -> u32 {
        self.uid
    }

    pub fn home(&self) -> &Path {
        &self.home
    }

    pub fn shell(&self) -> &Path {
        &self.shell
    }

    pub fn groups(&self) -> Vec<String> {
        #[cfg(not(target_os = "macos"))]
        if !SEES_ONLY_FILES {
            use nix::unistd::{Group, getgrouplist};
            let name = std::ffi::CString::new(self.name()).ok();
            let ids = name.and_then(|name| getgrouplist(&name, self.gid.into()).ok());
            let ids = ids.into_iter().flatten();
            return ids.filter_map(|id| Some(Group::from_gid(id).ok()??.name)).collect();
        }
        self.groups_by_asking()
    }

    fn groups_by_asking(&self) -> Vec<String> {
        // A group's name can have a space, but only GNU's id(1) can end each with a zero.
        let listed = |flags, end: u8| {
            let output = ask("id", &[flags, "--", &self.name]);
            let names = output.trim_ascii().split(|&byte| byte == end).filter(|it| !it.is_empty());
            names.map(|name| String::from_utf8_lossy(name).into()).collect::<Vec<String>>()
        };
        Some(listed("-Gnz", 0)).filter(|it| !it.is_empty()).unwrap_or_else(|| listed("-Gn", b' '))
    }
}

pub fn uid() -> u32 {
    geteuid().as_raw()
}

/// `su` can leave `USER` as it was, so the password database is asked first.
pub fn user_name() -> String {
    Account::own()
        .map(|account| account.name)
        .or_else(|| std::env::var("USER").ok())
        .unwrap_or_else(|| uid().to_string())
}

pub fn shell() -> Option<PathBuf> {
    Account::own().map(|account| account.shell).filter(|shell| !shell.as_os_str().is_empty())
}

pub fn full_host_name() -> String {
    gethostname().unwrap_or_default().to_string_lossy().into()
}

/// The host's name up to its first dot.
pub fn host_name() -> String {
    full_host_name().split('.').next().unwrap_or_default().to_owned()
}

/// The user at the other end of a socket (unix(7), SO_PEERCRED).
#[cfg(target_os = "linux")]
pub fn peer_uid(stream: &UnixStream) -> Option<u32> {
    use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
    getsockopt(stream, PeerCredentials).ok().map(|peer| peer.uid())
}

#[cfg(not(target_os = "linux"))]
pub fn peer_uid(stream: &UnixStream) -> Option<u32> {
    nix::unistd::getpeereid(stream).ok().map(|(user, _)| user.as_raw())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_systems_programs_say_what_its_library_does() {
        let root = Account::from(User::from_uid(0.into()).unwrap().unwrap());
        assert_eq!(root.groups_by_asking(), root.groups());
        assert_eq!(Account::parse_all(&ask("getent", &["passwd", "0"])), [root]);
    }

    #[test]
    fn only_a_whole_entry_is_an_account() {
        let accounts = Account::parse_all(b"a:*:7:8:Site: A:/h:/s\nb:*:x:8::/h:/s\nc:*:9:9:/h\n");
        let (home, shell) = ("/h".into(), "/s".into());
        assert_eq!(accounts, [Account { name: "a".into(), uid: 7, gid: 8, home, shell }]);
    }
}
