//! A background command in a session of its own, which has no way to the terminal.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nix::errno::Errno;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::{Pid, setsid};

#[derive(Default)]
struct State {
    cancelled: bool,
    /// Set only while the leader has not been reaped, so the number cannot be someone else's.
    group: Option<Pid>,
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<State>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn kill(&self) {
        if let Some(group) = self.lock().group {
            let _ = killpg(group, Signal::SIGKILL);
        }
    }
}

/// The event loop's end. Dropping it kills the command's process group.
pub struct Job(Shared);

/// The end of the thread that runs the command.
pub struct JobHandle(Shared);

pub struct Running {
    shared: Shared,
    child: Child,
}

impl Job {
    pub fn new() -> (Self, JobHandle) {
        let shared = Shared::default();
        (Self(shared.clone()), JobHandle(shared))
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.0.lock().cancelled = true;
        self.0.kill();
    }
}

impl JobHandle {
    /// The calling thread must outlive the command, which Linux kills when that thread ends.
    pub fn spawn(&self, mut command: Command) -> io::Result<Running> {
        let detach = || {
            setsid()?;
            #[cfg(target_os = "linux")]
            nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?;
            close_inherited_on_exec();
            Ok(())
        };
        // SAFETY: the closure runs between fork and exec, and only makes system calls.
        unsafe { command.pre_exec(detach) };
        let running = Running { shared: self.0.clone(), child: command.spawn()? };
        running.shared.lock().group = Some(running.pid());
        if running.shared.lock().cancelled {
            running.kill();
        }
        Ok(running)
    }
}

/// Keeps the descriptors that ripbar inherited, of which one may be the terminal, from a command.
pub(super) fn close_inherited_on_exec() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call only sets a flag on descriptors.
    if unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) } == 0
    {
        return;
    }
    for fd in 3..1024 {
        // SAFETY: as above, and a number that is not open is an error that does no harm.
        unsafe { libc::fcntl(fd, libc::F_SETFD, libc::FD_CLOEXEC) };
    }
}

impl Running {
    fn pid(&self) -> Pid {
        Pid::from_raw(self.child.id() as i32)
    }

    /// Tells whether it has ended. nix has no `waitid` for macOS.
    fn wait_unreaped(&self, flags: libc::c_int) -> nix::Result<bool> {
        let flags = flags | libc::WEXITED | libc::WNOWAIT;
        // SAFETY: all zeroes is a valid `siginfo_t`, and it outlives the call.
        unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            Errno::result(libc::waitid(libc::P_PID, self.child.id() as _, &mut info, flags))?;
            Ok(info.si_pid() != 0)
        }
    }

    pub fn has_ended(&self) -> bool {
        self.wait_unreaped(libc::WNOHANG) != Ok(false)
    }

    pub fn kill(&self) {
        self.shared.kill();
    }

    /// Waits for the command, and gives its exit status.
    pub fn finish(mut self, kill_leftovers: bool) -> io::Result<u8> {
        while self.wait_unreaped(0) == Err(Errno::EINTR) {}
        if kill_leftovers {
            self.kill();
        }
        self.shared.lock().group = None;
        self.child.wait().map(super::process::exit_code)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.kill();
        self.shared.lock().group = None;
        let _ = self.child.wait();
    }
}
