//! A pseudo-terminal (pty(7)), and the program that runs on it.
//!
//! `portable-pty` opens and sizes it. The program is spawned through `std::process`, because the
//! crate's own spawn closes inherited descriptors and puts every standard stream on the terminal.

use std::ffi::CStr;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::termios::{InputFlags, SetArg, Termios, tcgetattr, tcgetsid, tcsetattr};
use nix::unistd::{Pid, setsid, tcgetpgrp};
use portable_pty::{MasterPty, PtySize, native_pty_system};

use super::job::{JobHandle, Purpose};
use super::monitor::{self, Brief};
use super::pipeline::Interrupts;
use super::process::{self, Foreground};
use super::terminal::{self, Reading, Terminal, WindowSize};
use super::typeahead;

nix::ioctl_write_int_bad!(take_as_controlling, libc::TIOCSCTTY);

/// Dropping this hangs up whatever runs on the pseudo-terminal.
pub struct Pty {
    control: Box<dyn MasterPty + Send>,
    master: File,
    /// Held open, so that the master never reports a hang-up while the program lives.
    slave: File,
    path: PathBuf,
    size: WindowSize,
}

fn pty_size(size: WindowSize) -> PtySize {
    PtySize {
        rows: size.cells.rows,
        cols: size.cells.cols,
        pixel_height: size.pixel_height,
        pixel_width: size.pixel_width,
    }
}

/// ptsname(3), for where the crate's `ttyname` fails: in musl that needs /proc to be mounted.
fn slave_name(master: &File) -> io::Result<PathBuf> {
    // SAFETY: the name is valid until the next call, and is copied before that. Only the session's
    // own thread opens pseudo-terminals.
    let name = unsafe {
        let name = libc::ptsname(master.as_raw_fd());
        (!name.is_null()).then(|| CStr::from_ptr(name))
    };
    let name = name.ok_or_else(io::Error::last_os_error)?;
    Ok(name.to_string_lossy().as_ref().into())
}

impl Pty {
    pub fn open(size: WindowSize, modes: &Termios) -> io::Result<Self> {
        let pair = native_pty_system().openpty(pty_size(size)).map_err(|error| {
            // The crate words the cause for a debugger, and nothing has touched `errno` since.
            let cause = io::Error::last_os_error();
            if cause.raw_os_error() == Some(0) { io::Error::other(error) } else { cause }
        })?;
        let fd = pair.master.as_raw_fd().ok_or(io::ErrorKind::Unsupported)?;
        // SAFETY: `pair.master` keeps the descriptor open for as long as it is borrowed.
        let master = File::from(unsafe { BorrowedFd::borrow_raw(fd) }.try_clone_to_owned()?);
        let path = pair.master.tty_name().map_or_else(|| slave_name(&master), Ok)?;
        fcntl(&master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        // The child's streams share this descriptor's flags (open(2)), and must block.
        let slave = terminal::open(&path)?;
        fcntl(&slave, FcntlArg::F_SETFL(OFlag::empty()))?;
        tcsetattr(&slave, SetArg::TCSANOW, modes)?;
        Ok(Self { control: pair.master, master, slave, path, size })
    }

    /// The non-blocking end that ripbar reads and writes.
    pub fn file(&self) -> &File {
        &self.master
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn resize(&mut self, size: WindowSize) {
        if size != self.size && self.control.resize(pty_size(size)).is_ok() {
            self.size = size;
        }
    }

    pub fn slave(&self) -> io::Result<File> {
        self.slave.try_clone()
    }

    /// Whether Enter arrives as a line feed, so that the program cannot tell the two apart.
    pub fn translates_enter(&self) -> bool {
        tcgetattr(&self.slave).is_ok_and(|modes| modes.input_flags.contains(InputFlags::ICRNL))
    }

    pub fn asks_for_password(&self) -> bool {
        Reading::of_file(&self.slave) == Some(Reading::SecretLines)
    }

    pub fn reads_lines(&self) -> bool {
        Reading::of_file(&self.slave).is_some_and(|reading| reading != Reading::Keys)
    }

    /// The foreground process group, which gets the keys (tcgetpgrp(3)).
    pub fn holder(&self) -> Option<Pid> {
        tcgetpgrp(&self.master).ok().filter(|group| group.as_raw() > 0)
    }

    /// The same, unless all of its processes have ended. One of another user gives `EPERM`.
    pub fn living_holder(&self) -> Option<Pid> {
        self.holder().filter(|&group| killpg(group, None) != Err(nix::errno::Errno::ESRCH))
    }

    /// The foreground of what `run_on` has started.
    pub fn foreground(&self) -> Option<Foreground> {
        Some(Foreground::find(self.holder()?, tcgetsid(&self.master).ok()?))
    }

    /// Types keys that another terminal has echoed already. Nothing may run on it yet.
    pub fn preload(&self, keys: &mut Vec<u8>) {
        typeahead::preload(&self.master, &self.slave, keys);
    }

    /// Starts the session's child under a monitor. Of the standard streams, only those that are
    /// the terminal go to the pseudo-terminal, and every other descriptor is inherited.
    pub fn spawn(&self, mut command: Command, terminal: &Terminal) -> io::Result<Child> {
        attach(&mut command, &self.slave, terminal.streams())?;
        let brief = Brief {
            pty: self.slave.as_raw_fd(),
            terminal: terminal.file().as_raw_fd(),
            listens: Interrupts::prepare(),
        };
        #[cfg(not(target_os = "linux"))]
        super::portable::unread::UNREAD.prepare();
        // SAFETY: `interpose` is written to run between fork and exec.
        unsafe { command.pre_exec(move || monitor::interpose(brief)) };
        Ok(Child { monitor: Pid::from_raw(command.spawn()?.id() as i32) })
    }

    /// Takes the input that the program left unread.
    pub fn take_unread(&self) -> Vec<u8> {
        let mut keys = Vec::new();
        if let Ok(slave) = terminal::open(&self.path) {
            typeahead::drain(slave.as_fd(), &mut |part| keys.extend(part));
        }
        #[cfg(not(target_os = "linux"))]
        let keys = [super::portable::unread::UNREAD.take(), keys].concat();
        keys
    }
}

/// Makes a command lead a new session on `slave` (ioctl_tty(2), TIOCSCTTY), which must stay open
/// until it is spawned. `streams` says which standard streams go there.
fn attach(command: &mut Command, slave: &File, streams: [bool; 3]) -> io::Result<()> {
    let setters = [Command::stdin, Command::stdout, Command::stderr];
    for (set, _) in setters.into_iter().zip(streams).filter(|&(_, is_attached)| is_attached) {
        set(command, slave.try_clone()?);
    }
    let fd = slave.as_raw_fd();
    // SAFETY: the closure runs between fork and exec, and only makes system calls.
    unsafe {
        command.pre_exec(move || {
            setsid()?;
            Ok(take_as_controlling(fd, 0).map(drop)?)
        })
    };
    Ok(())
}

/// Runs a command on a terminal of its own to its end, and gives its exit status. What it leaves
/// running, such as the owner of the clipboard, ends with ripbar.
pub fn run_on(slave: &File, command: Command, handle: &JobHandle) -> io::Result<u8> {
    let mut running =
        handle.spawn_with(command, Purpose::Window, |command| attach(command, slave, [true; 3]))?;
    let status = running.finish();
    running.keep_until_exit();
    Ok(status)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Stopped,
    Ended(ExitStatus),
}

/// The session's child, reached through its monitor.
#[derive(Clone, Copy)]
pub struct Child {
    monitor: Pid,
}

impl Child {
    /// Whether the child has stopped or ended since the last call.
    pub fn change(&self) -> Option<Change> {
        let (changed, status) = process::poll_child(self.monitor.as_raw(), libc::WUNTRACED);
        match changed {
            0 => None,
            ..0 => Some(Change::Ended(ExitStatus::from_raw(monitor::FAILED))),
            _ if libc::WIFSTOPPED(status) => Some(Change::Stopped),
            _ => Some(Change::Ended(ExitStatus::from_raw(status))),
        }
    }

    /// Passes a signal on. SIGCONT ends a stop.
    pub fn signal(&self, signal: Signal) {
        let _ = kill(self.monitor, signal);
    }

    /// Signals whatever is in the foreground, as a key would.
    pub fn signal_foreground(&self, pty: &Pty, signal: Signal) {
        if let Some(group) = pty.holder() {
            let _ = killpg(group, signal);
        }
    }

    pub fn foreground(&self, pty: &Pty) -> Option<Foreground> {
        pty.holder()
            .filter(|&group| group != self.monitor)
            .map(|group| Foreground::find(group, self.monitor))
    }
}
