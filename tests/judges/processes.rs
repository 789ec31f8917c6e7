//! What Linux tells about a program and its descendants: whether they have anything left to do.

use std::fs::{self, File};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;

use nix::poll::{PollFd, PollFlags, poll};

/// From the least to do to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Activity {
    /// Only something from outside will wake it.
    Blocked,
    /// It sleeps until a time that it has set.
    Timed,
    Running,
}

/// A thread as it was at one look.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thread {
    id: u32,
    is_ripbars: bool,
    activity: Activity,
    /// How often it has gone to sleep, which shows whether it has been awake between two looks.
    naps: u64,
}

impl Thread {
    /// The threads of a process and of its descendants, parents first. It gives nothing if one of
    /// them ended meanwhile.
    pub fn tree(pid: u32) -> Option<Vec<Self>> {
        let mut found = Vec::new();
        let is_ripbars = fs::read_link(format!("/proc/{pid}/exe")).ok()?.ends_with("ripbar");
        for entry in fs::read_dir(format!("/proc/{pid}/task")).ok()? {
            let id = entry.ok()?.file_name().to_str()?.parse().ok()?;
            found.push(Self::read(id, is_ripbars)?);
            for child in read(id, "children")?.split_whitespace() {
                found.extend(Self::tree(child.parse().ok()?)?);
            }
        }
        Some(found)
    }

    fn read(id: u32, is_ripbars: bool) -> Option<Self> {
        let status = read(id, "status")?;
        let field = |name| status.lines().find_map(|line| Some(line.strip_prefix(name)?.trim()));
        let activity = match field("State:")?.chars().next()? {
            'S' => waiting_in(&read(id, "syscall")?),
            'T' => Activity::Blocked,
            _ => Activity::Running,
        };
        Some(Self {
            id,
            is_ripbars,
            activity,
            naps: field("voluntary_ctxt_switches:")?.parse().ok()?,
        })
    }

    /// The same thread as it is now.
    pub fn again(&self) -> Option<Self> {
        Self::read(self.id, self.is_ripbars)
    }

    pub fn is_ripbars(&self) -> bool {
        self.is_ripbars
    }

    pub fn activity(&self) -> Activity {
        self.activity
    }

    pub fn terminal_size(&self) -> Option<(u16, u16)> {
        let size = rustix::termios::tcgetwinsize(terminal_of(self.id)?).ok()?;
        Some((size.ws_row, size.ws_col))
    }

    /// Linux carries bytes across a pseudo-terminal in the background, so writer and reader can
    /// both be asleep with some on the way. Polling the reader's end waits for those to arrive.
    pub fn deliver_input(&self) {
        if let Some(terminal) = terminal_of(self.id) {
            let _interrupted = poll(&mut [PollFd::new(terminal.as_fd(), PollFlags::POLLIN)], 0u8);
        }
    }
}

fn read(id: u32, name: &str) -> Option<String> {
    fs::read_to_string(format!("/proc/{id}/task/{id}/{name}")).ok()
}

/// A process's standard input, if that is a terminal.
pub fn terminal_of(pid: u32) -> Option<File> {
    let path = fs::read_link(format!("/proc/{pid}/fd/0")).ok()?;
    let mut options = File::options();
    options.read(true).custom_flags(libc::O_NOCTTY | libc::O_NONBLOCK);
    path.starts_with("/dev/pts").then(|| options.open(path).ok())?
}

/// Reads a system call's number and arguments, as /proc gives them.
fn waiting_in(call: &str) -> Activity {
    let mut words = call.split_whitespace();
    let Some(Ok(number)) = words.next().map(str::parse) else { return Activity::Running };
    let arguments: Vec<u64> =
        words.filter_map(|word| u64::from_str_radix(word.strip_prefix("0x")?, 16).ok()).collect();
    let has_time_limit = match number {
        #[cfg(target_arch = "x86_64")]
        libc::SYS_poll => arguments[2] as i32 >= 0,
        #[cfg(target_arch = "x86_64")]
        libc::SYS_select => arguments[4] != 0,
        libc::SYS_ppoll => arguments[2] != 0,
        libc::SYS_pselect6 => arguments[4] != 0,
        libc::SYS_futex => arguments[3] != 0,
        libc::SYS_nanosleep | libc::SYS_clock_nanosleep => true,
        _ => false,
    };
    if has_time_limit { Activity::Timed } else { Activity::Blocked }
}
