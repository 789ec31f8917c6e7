//! The foreground of a terminal (credentials(7)), and how programs start and end.

mod handle;

use std::ffi::{CStr, OsStr, OsString};
use std::iter::repeat;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use nix::unistd::{AccessFlags, Pid, access};

pub(super) use handle::is_terminal_name;
pub use handle::{Process, exists};

/// How many processes are searched for the members of the foreground.
const MAX_SEARCHED: usize = 512;
/// Linux and macOS keep this many bytes of a process's name (proc(5), TASK_COMM_LEN).
pub(super) const NAME_BYTES: usize = 15;
/// The monitor's name in `ps`. `pkill -9 ripbar` must spare the process that mends the terminal.
pub(super) const MONITOR_NAME: &CStr = c"bar-monitor";
/// Programs that run another in their place, perhaps in a session or on a terminal of its own.
const RELAYS: [&str; 7] = ["doas", "runuser", "script", "sshpass", "su", "sudo", "sudo-rs"];

/// The process group that has a terminal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Foreground {
    pub group: Option<Pid>,
    /// The leader first, and each after those that it descends from.
    pub members: Vec<Process>,
    /// The name of each member.
    pub programs: Vec<String>,
    pub directory: Option<PathBuf>,
}

impl Foreground {
    /// Looks for the members of `group` among the descendants of `ancestor`.
    pub fn find(group: Pid, ancestor: impl Into<Process>) -> Self {
        let mut members = vec![Process::from(group)];
        let mut family = vec![ancestor.into()];
        for searched in 0..MAX_SEARCHED {
            let Some(&process) = family.get(searched) else { break };
            if process != members[0] && process.group() == Some(group) {
                members.push(process);
            }
            family.extend(process.children());
        }
        if is_monitor(members[0]) {
            members.remove(0);
        }
        Self {
            group: Some(group),
            programs: members.iter().filter_map(|member| member.name()).collect(),
            directory: members.iter().find_map(|member| member.directory()),
            members,
        }
    }

    /// The group that a member such as sudo passes the keys on to.
    pub fn relayed(&self) -> Option<Self> {
        let relays = self.members.iter().filter(|it| it.name().is_some_and(|name| is_relay(&name)));
        let mut children =
            relays.flat_map(|&relay| relay.children().into_iter().zip(repeat(relay)));
        let (child, relay) = children.find(|(child, _)| child.group() != self.group)?;
        let group = child.terminal_group().filter(|&group| Some(group) != self.group);
        Some(Self::find(group.or(child.group())?, relay))
    }

    /// Stands in where there is no child to survey. It has the name of this process's parent, and
    /// the variables and the directory that this process has from it.
    pub fn of_parent() -> Self {
        Self {
            group: None,
            members: vec![Process::own()],
            programs: Process::from(Pid::parent()).name().into_iter().collect(),
            directory: std::env::current_dir().ok(),
        }
    }
}

/// Whether a process is a monitor, or the listener that one has forked.
pub fn is_monitor(process: Process) -> bool {
    let Some(name) = process.name() else { return false };
    if cfg!(target_os = "linux") {
        return name.as_bytes() == MONITOR_NAME.to_bytes();
    }
    // Only Linux lets a process take a name, and ripbar has no other copies of itself.
    (name == "ripbar" || Process::own().name() == Some(name)) && process.is_fork()
}

pub fn is_relay(name: &str) -> bool {
    RELAYS.contains(&name)
}

/// Whether a process called `found` is the program `wanted`, whose name may be too long to keep.
pub fn is_named(found: &str, wanted: &str) -> bool {
    found == wanted || (found.len() == NAME_BYTES && wanted.starts_with(found))
}

/// Collects a change in a child without waiting, and returns what waitpid(2) does and the status.
/// nix's wrapper cannot report a real-time signal.
pub(super) fn poll_child(id: libc::pid_t, flags: libc::c_int) -> (libc::pid_t, libc::c_int) {
    let mut status = 0;
    // SAFETY: `status` outlives the call.
    (unsafe { libc::waitpid(id, &mut status, libc::WNOHANG | flags) }, status)
}

/// Takes a variable out of the environment. No thread may have been started (setenv(3)).
pub fn take_variable(name: &str) -> Option<OsString> {
    let value = std::env::var_os(name)?;
    // SAFETY: the caller has started no thread that could read the environment.
    unsafe { std::env::remove_var(name) };
    Some(value)
}

/// The two sides of `NAME=VALUE`.
pub fn split_variable(pair: &OsStr) -> Option<(&OsStr, &OsStr)> {
    let (name, rest) = pair.as_bytes().split_at(memchr::memchr(b'=', pair.as_bytes())?);
    Some((OsStr::from_bytes(name), OsStr::from_bytes(&rest[1..])))
}

/// The value of a variable in a list of `NAME=VALUE`.
pub fn variable_in<'a>(pairs: &'a [OsString], name: &str) -> Option<&'a OsStr> {
    let mut pairs = pairs.iter().filter_map(|pair| split_variable(pair));
    pairs.find(|(key, _)| *key == name).map(|(_, value)| value)
}

/// Fails with the reason why a file could not be run, as far as access(2) can tell.
pub fn check_runnable(path: &Path) -> std::io::Result<()> {
    Ok(access(path, AccessFlags::X_OK)?)
}

/// What a shell exits with and says if it cannot start a program (bash(1), EXIT STATUS).
pub fn spawn_failure(program: &str, error: &std::io::Error) -> (u8, String) {
    let is_missing = error.kind() == std::io::ErrorKind::NotFound;
    let is_command = is_missing && !program.contains('/');
    let why = if is_command { "command not found".into() } else { super::describe(error) };
    (if is_missing { 127 } else { 126 }, format!("{program}: {why}"))
}

/// An exit status as a shell reports it.
pub fn exit_code(status: ExitStatus) -> u8 {
    status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8
}

/// Ends this process as another has ended: of the same signal, or else by giving its status.
pub fn end_as(status: ExitStatus) -> u8 {
    if let Some(signal) = status.signal() {
        super::signals::pass_on_death(signal);
    }
    exit_code(status)
}
