//! `poll` made of `select`, for macOS. Its poll(2) says under BUGS that it "does not support
//! devices", and terminals are devices.

use std::io::IsTerminal;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, RawFd};
use std::time::Duration;

use libc::{POLLHUP, POLLIN, POLLOUT};
use nix::poll::PollFd;
use nix::sys::select::{FD_SETSIZE, FdSet, select};
use nix::sys::time::TimeVal;

nix::ioctl_read_bad!(count_input, libc::FIONREAD, libc::c_int);

/// macOS refuses a longer wait. The caller comes round again.
const LONGEST_WAIT: Duration = Duration::from_secs(100_000_000);

/// Does what `poll` does if a terminal is among the descriptors. Returns whether one is. It only
/// makes system calls, so a signal handler or a fork may use it.
pub fn poll_terminals(fds: &mut [PollFd], timeout: Option<Duration>) -> bool {
    let fits = fds.iter().all(|fd| (fd.as_fd().as_raw_fd() as usize) < FD_SETSIZE);
    if !fits || !fds.iter().any(|fd| fd.as_fd().is_terminal()) {
        return false;
    }
    // SAFETY: `PollFd` is a transparent wrapper of `pollfd`, and nix has no way to set `revents`.
    let fds = unsafe { &mut *(std::ptr::from_mut(fds) as *mut [libc::pollfd]) };
    // SAFETY: each `PollFd` borrows its descriptor for longer than this call.
    let borrow = |fd: RawFd| unsafe { BorrowedFd::borrow_raw(fd) };
    let (mut readable, mut writable) = (FdSet::new(), FdSet::new());
    for fd in &*fds {
        if fd.events & (POLLIN | POLLHUP) != 0 {
            readable.insert(borrow(fd.fd));
        }
        if fd.events & POLLOUT != 0 {
            writable.insert(borrow(fd.fd));
        }
    }
    let mut time = timeout.map(|time| {
        let micros = time.min(LONGEST_WAIT).as_nanos().div_ceil(1000);
        TimeVal::new((micros / 1_000_000) as _, (micros % 1_000_000) as _)
    });
    let has_worked = select(None, &mut readable, &mut writable, None, time.as_mut()).is_ok();
    for fd in fds {
        let is_in = |set: &FdSet| has_worked && set.contains(borrow(fd.fd));
        let hung_up = fd.events & POLLHUP != 0 && is_in(&readable) && has_no_input(fd.fd);
        let flag = |holds: bool, flag| if holds { flag } else { 0 };
        let found = flag(is_in(&readable), POLLIN) | flag(is_in(&writable), POLLOUT);
        fd.revents = found & fd.events | flag(hung_up, POLLHUP);
    }
    true
}

/// `select` shows a hang-up as a descriptor that is readable and has nothing to read.
fn has_no_input(fd: RawFd) -> bool {
    let mut count = 0;
    // SAFETY: the call writes one `int`, which outlives it.
    unsafe { count_input(fd, &mut count) }.is_err() || count == 0
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use nix::poll::PollFlags;
    use nix::unistd::{pipe, write};

    use super::*;

    const LIMIT: Duration = Duration::from_secs(30);

    fn ready(wanted: &[(BorrowedFd, PollFlags)], time: Duration) -> Vec<PollFlags> {
        let mut fds = Vec::from_iter(wanted.iter().map(|&(fd, events)| PollFd::new(fd, events)));
        assert!(poll_terminals(&mut fds, Some(time)));
        fds.iter().map(|fd| fd.revents().unwrap()).collect()
    }

    #[test]
    fn a_terminal_and_a_pipe_are_ready_for_what_poll_would_say() {
        let (none, input, output) = (PollFlags::empty(), PollFlags::POLLIN, PollFlags::POLLOUT);
        let (pty, (reader, writer)) = (nix::pty::openpty(None, None).unwrap(), pipe().unwrap());
        let (slave, reader) = (pty.slave.as_fd(), reader.as_fd());
        let (start, time) = (Instant::now(), Duration::from_micros(1500));
        assert_eq!(ready(&[(slave, input), (reader, input)], time), [none, none]);
        assert!(start.elapsed() >= time);
        assert_eq!(ready(&[(slave, input | output)], Duration::MAX), [output]);
        write(&writer, b"x").unwrap();
        assert_eq!(ready(&[(slave, input), (reader, input)], LIMIT), [none, input]);
        write(&pty.master, b"x\n").unwrap();
        assert_eq!(ready(&[(slave, input), (reader, none)], LIMIT), [input, none]);
        assert_eq!(ready(&[(slave, PollFlags::POLLHUP)], LIMIT), [none]);
        assert!(!poll_terminals(&mut [PollFd::new(reader, input)], None));
    }

    #[test]
    fn a_terminal_with_nothing_behind_it_has_hung_up() {
        let pty = nix::pty::openpty(None, None).unwrap();
        let hang_up = [(pty.master.as_fd(), PollFlags::POLLHUP)];
        assert_eq!(ready(&hang_up, Duration::ZERO), [PollFlags::empty()]);
        drop(pty.slave);
        assert_eq!(ready(&hang_up, LIMIT), [PollFlags::POLLHUP]);
    }
}
