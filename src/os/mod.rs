//! Everything that depends on the operating system, and every `unsafe` block.
//!
//! The modules here make the same calls everywhere. What differs is in `linux`, or in `bsd` for
//! macOS and FreeBSD. Those two take what they can from `portable`, which Linux's tests run too.

pub mod account;
#[cfg(not(target_os = "linux"))]
mod bsd;
pub mod job;
#[cfg(target_os = "linux")]
mod linux;
pub mod machine;
pub mod mailbox;
pub mod metrics;
pub mod monitor;
pub mod mount;
pub mod pipeline;
#[cfg(any(test, not(target_os = "linux")))]
mod portable;
pub mod private;
pub mod process;
pub mod pty;
mod readings;
pub mod rescue;
mod shared;
pub mod signals;
pub mod syslog;
pub mod terminal;
pub mod typeahead;
pub mod waker;
pub mod watch;
mod wtmp;

use std::ffi::OsString;
use std::io;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStringExt;
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout};

#[cfg(not(target_os = "linux"))]
use bsd as native;
#[cfg(target_os = "linux")]
use linux as native;
pub use native::{RUN_DIRECTORY, alarm_at, logins::logins};

/// A field of a C structure, which ends at its first zero or else is full.
fn c_text(field: &[libc::c_char]) -> OsString {
    let bytes = field.iter().map(|c| c.to_ne_bytes()[0]).take_while(|&byte| byte != 0);
    OsString::from_vec(bytes.collect())
}

/// An error as a shell would word it, without Rust's "(os error 2)".
pub fn describe(error: &io::Error) -> String {
    error
        .raw_os_error()
        .map_or_else(|| error.to_string(), |code| Errno::from_raw(code).desc().to_owned())
}

/// Waits until a descriptor is ready, a signal comes, or the time is up. poll(2) takes whole
/// milliseconds, so the time is rounded up.
pub fn poll(fds: &mut [PollFd], timeout: Option<Duration>) {
    // A wait without end sets no timer.
    let timeout = timeout.filter(|&time| time != Duration::MAX);
    #[cfg(target_os = "macos")]
    if portable::select::poll_terminals(fds, timeout) {
        return;
    }
    let millis = timeout.map(|time| time.as_nanos().div_ceil(1_000_000));
    let timeout =
        millis.map_or(PollTimeout::NONE, |millis| millis.try_into().unwrap_or(PollTimeout::MAX));
    // An error leaves every descriptor marked as not ready, and the caller comes round again.
    let _ = nix::poll::poll(fds, timeout);
}

pub fn wait_for(fd: BorrowedFd, event: PollFlags, timeout: Duration) -> bool {
    let mut fds = [PollFd::new(fd, event)];
    poll(&mut fds, Some(timeout));
    fds[0].any().unwrap_or(true)
}

pub fn wait_readable(fd: BorrowedFd, timeout: Duration) -> bool {
    wait_for(fd, PollFlags::POLLIN, timeout)
}

/// Linux always reports POLLHUP (poll(2)), and macOS only when it is asked to.
fn has_hung_up(fd: BorrowedFd, timeout: Duration) -> bool {
    wait_for(fd, PollFlags::POLLHUP, timeout)
}

/// Whether an operation on a non-blocking descriptor should simply be tried again later.
pub fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
}
