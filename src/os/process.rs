//! Looking at other processes, through Linux's `/proc`.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::ExitStatus;

use nix::unistd::{Pid, getpgid, getsid};

/// How many processes are looked at in search of the foreground.
const MAX_SEARCHED: usize = 512;
/// Linux keeps this many bytes of a process's name.
const NAME_BYTES: usize = 15;

/// The process group that has a terminal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Foreground {
    pub group: Option<Pid>,
    /// The name of each member, the leader first.
    pub programs: Vec<String>,
    pub directory: Option<PathBuf>,
}

impl Foreground {
    /// Looks for the members of `group` among the descendants of `ancestor`.
    pub fn find(group: Pid, ancestor: Pid) -> Self {
        let mut members = vec![group];
        let mut family = vec![ancestor];
        for searched in 0..MAX_SEARCHED {
            let Some(&pid) = family.get(searched) else { break };
            if pid != group && getpgid(Some(pid)) == Ok(group) {
                members.push(pid);
            }
            let children = read(pid, &format!("task/{pid}/children")).unwrap_or_default();
            family.extend(
                children.split_whitespace().filter_map(|pid| pid.parse().ok()).map(Pid::from_raw),
            );
        }
        Self {
            group: Some(group),
            programs: members
                .iter()
                .filter_map(|&pid| read(pid, "comm"))
                .map(|name| name.trim_end_matches('\n').into())
                .collect(),
            directory: members
                .iter()
                .find_map(|pid| fs::read_link(format!("/proc/{pid}/cwd")).ok()),
        }
    }

    /// This process's parent, standing in where there is no child to look at.
    pub fn of_parent() -> Self {
        let name = read(Pid::parent(), "comm").map(|name| name.trim_end().into());
        Self {
            group: None,
            programs: name.into_iter().collect(),
            directory: std::env::current_dir().ok(),
        }
    }
}

/// Whether a process called `found` is the program `wanted`, whose name may be too long to keep.
pub fn is_named(found: &str, wanted: &str) -> bool {
    found == wanted || (found.len() == NAME_BYTES && wanted.starts_with(found))
}

fn read(pid: Pid, file: &str) -> Option<String> {
    fs::read(format!("/proc/{pid}/{file}")).ok().map(|bytes| String::from_utf8_lossy(&bytes).into())
}

pub fn exists(pid: i32) -> bool {
    pid > 0 && nix::sys::signal::kill(Pid::from_raw(pid), None) != Err(nix::errno::Errno::ESRCH)
}

/// Whether sshd started this session with a command, and not with a login shell that is still there.
pub fn is_sshd_command() -> bool {
    let leader = getsid(None).ok();
    let is_login_shell =
        leader.and_then(|pid| read(pid, "cmdline")).is_none_or(|words| words.starts_with('-'));
    let parent = leader
        .and_then(|pid| read(pid, "stat"))
        .and_then(|stat| stat.rsplit(')').next()?.split_whitespace().nth(1)?.parse().ok());
    !is_login_shell
        && parent
            .and_then(|pid| read(Pid::from_raw(pid), "comm"))
            .is_some_and(|name| name.starts_with("sshd"))
}

/// The exit status and the message that a shell gives for a program that it could not start.
pub fn spawn_failure(program: &str, error: &std::io::Error) -> (u8, String) {
    match error.kind() {
        std::io::ErrorKind::NotFound if !program.contains('/') => {
            (127, format!("{program}: command not found"))
        }
        std::io::ErrorKind::NotFound => (127, format!("{program}: {}", super::describe(error))),
        _ => (126, format!("{program}: {}", super::describe(error))),
    }
}

/// An exit status as a shell reports it.
pub fn exit_code(status: ExitStatus) -> u8 {
    status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8
}
