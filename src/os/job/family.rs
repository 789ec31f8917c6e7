//! How each system lets a keeper find all that descends from its command, with system calls alone.
//! On Linux that is PR_SET_CHILD_SUBREAPER in prctl(2), and the `children` file in proc(5).

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

pub(super) use native::{adopt_orphans, has_strays};

/// The command itself, which leads a session and a process group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leader {
    Unreaped(Pid),
    /// Its number is free for another once its session is empty.
    Reaped(Pid),
}

impl Leader {
    fn id(self) -> Pid {
        let (Self::Unreaped(id) | Self::Reaped(id)) = self;
        id
    }
}

/// Kills what is still in the command's session, and so has not made itself a daemon. Returns
/// whether there was any.
pub(super) fn kill_session(leader: Leader) -> bool {
    // Where the system cannot list the session, only the leader's group can be reached.
    native::kill_session(leader).unwrap_or_else(|| killpg(leader.id(), Signal::SIGKILL).is_ok())
}

/// Kills what can be found now. The caller repeats it until nothing is left.
pub(super) fn kill(leader: Leader) {
    // Where the system cannot list them, as without /proc, only the leader's group can be reached.
    if !native::kill(leader) || matches!(leader, Leader::Unreaped(_)) {
        let _ = killpg(leader.id(), Signal::SIGKILL);
    }
}

#[cfg(target_os = "linux")]
mod native {
    use nix::fcntl::{OFlag, open};
    use nix::sys::stat::Mode;

    use super::*;

    pub fn adopt_orphans() {
        let _ = nix::sys::prctl::set_child_subreaper(true);
    }

    /// Whether any process of the command has ceased to be a descendant of the keeper.
    pub fn has_strays(_: Leader) -> bool {
        false
    }

    /// Kills the keeper's children, whose own children then become the keeper's. No child's number
    /// can be another's, since only the keeper reaps them.
    pub fn kill(_: Leader) -> bool {
        for_each_child(kill_child)
    }

    pub fn kill_session(leader: Leader) -> Option<bool> {
        let mut is_any = false;
        let is_known = for_each_child(|child| {
            if nix::unistd::getsid(Some(child)) == Ok(leader.id()) {
                is_any = true;
                kill_child(child);
            }
        });
        is_known.then_some(is_any)
    }

    /// Returns whether the children can be listed.
    fn for_each_child(mut each: impl FnMut(Pid)) -> bool {
        let Ok(list) = open(c"/proc/thread-self/children", OFlag::O_RDONLY, Mode::empty()) else {
            return false;
        };
        let (mut buffer, mut id) = ([0; 1024], 0);
        while let Ok(len @ 1..) = nix::unistd::read(&list, &mut buffer) {
            for byte in &buffer[..len] {
                if byte.is_ascii_digit() {
                    id = id * 10 + i32::from(byte - b'0');
                } else if id > 0 {
                    each(Pid::from_raw(std::mem::take(&mut id)));
                }
            }
        }
        true
    }

    /// A /proc that was mounted for another namespace has other numbers, so each is checked.
    fn kill_child(child: Pid) {
        use nix::sys::wait::{Id, WaitPidFlag, waitid};
        let flags = WaitPidFlag::WEXITED | WaitPidFlag::WNOHANG | WaitPidFlag::WNOWAIT;
        if waitid(Id::Pid(child), flags).is_ok() {
            // The group that it may lead goes at once, so that no member acts on another's death.
            let _ = killpg(child, Signal::SIGKILL);
            let _ = nix::sys::signal::kill(child, Signal::SIGKILL);
        }
    }
}

#[cfg(target_os = "freebsd")]
mod native {
    use super::*;

    fn control(command: libc::c_int, data: *mut libc::c_void) -> bool {
        // SAFETY: each caller passes what its command takes.
        unsafe { libc::procctl(libc::P_PID, libc::getpid().into(), command, data) == 0 }
    }

    pub fn adopt_orphans() {
        control(libc::PROC_REAP_ACQUIRE, std::ptr::null_mut());
    }

    pub fn has_strays(_: Leader) -> bool {
        false
    }

    pub fn kill_session(_: Leader) -> Option<bool> {
        None
    }

    pub fn kill(_: Leader) -> bool {
        // `struct procctl_reaper_kill` is twenty words, of which the first is the signal. With no
        // flags it reaches every descendant.
        let mut request = [0; 20];
        request[0] = libc::SIGKILL;
        control(libc::PROC_REAP_KILL, request.as_mut_ptr().cast())
    }
}

/// macOS gives every orphan to launchd. So the command's processes are those in its session, and
/// whatever still descends from one of them.
#[cfg(target_os = "macos")]
mod native {
    use super::*;

    const MAX_PROCESSES: usize = 16 * 1024;
    const MAX_CHILDREN: usize = 1024;
    const MAX_DEPTH: usize = 32;

    pub fn adopt_orphans() {}

    pub fn has_strays(leader: Leader) -> bool {
        matches!(leader, Leader::Reaped(_)) && for_each_in_session(leader.id(), |_| {})
    }

    pub fn kill(leader: Leader) -> bool {
        for_each_in_session(leader.id(), |member| kill_with_descendants(member, MAX_DEPTH))
    }

    pub fn kill_session(leader: Leader) -> Option<bool> {
        Some(for_each_in_session(leader.id(), |member| kill_with_descendants(member, 0)))
    }

    /// Calls `each` with every process in a session. Returns whether there was any.
    fn for_each_in_session(session: Pid, each: impl Fn(Pid)) -> bool {
        let mut ids = [0; MAX_PROCESSES];
        // SAFETY: the size is that of the array.
        unsafe { libc::proc_listallpids(ids.as_mut_ptr().cast(), size_of_val(&ids) as _) };
        let members = listed(&ids).filter(|&id| nix::unistd::getsid(Some(id)) == Ok(session));
        members.map(each).count() > 0
    }

    /// Each process is stopped first, so that it starts no more children while they are listed.
    fn kill_with_descendants(process: Pid, depth: usize) {
        let _ = nix::sys::signal::kill(process, Signal::SIGSTOP);
        let mut ids = [0; MAX_CHILDREN];
        let size = size_of_val(&ids) as _;
        // SAFETY: the size is that of the array.
        unsafe { libc::proc_listchildpids(process.as_raw(), ids.as_mut_ptr().cast(), size) };
        if let Some(depth) = depth.checked_sub(1) {
            listed(&ids).for_each(|child| kill_with_descendants(child, depth));
        }
        let _ = nix::sys::signal::kill(process, Signal::SIGKILL);
    }

    fn listed(ids: &[libc::pid_t]) -> impl Iterator<Item = Pid> {
        ids.iter().filter(|&&id| id > 0).map(|&id| Pid::from_raw(id))
    }
}
