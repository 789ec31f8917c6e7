//! Lines for the system's log, written straight to its socket.
//!
//! syslog(3) is not used: it waits without limit for a daemon that has stalled, and neither a signal
//! handler nor the monitor may call it. Those two send the line that ripbar owes when it is killed,
//! which is kept ready in shared memory.

use std::io::Write;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use nix::errno::Errno;
use nix::sys::socket::{AddressFamily, SockFlag, SockType, UnixAddr, connect, socket};

use super::native::LOG_SOCKET;
use super::shared::{Bytes, Shared};

/// The facility that sshd's and sudo's lines are filed with, and the severity (RFC 3164, 4.1.1).
const PRIORITY: libc::c_int = libc::LOG_AUTHPRIV | libc::LOG_INFO;
/// A signal handler copies a packet to its small stack.
const MAX_PACKET: usize = 512;
/// How long a daemon that is behind is waited for. After that the line is lost.
const PATIENCE: Duration = Duration::from_millis(250);

static OWED: Shared<Bytes<MAX_PACKET>> = Shared::new();

/// Makes `owe` possible. It must come before the monitor is forked.
pub fn prepare() {
    OWED.map();
}

/// A line as the daemon takes it. The daemon adds the time and the host's name.
fn packet(line: &str) -> String {
    let mut packet = format!("<{PRIORITY}>ripbar[{}]: {line}", std::process::id());
    packet.truncate(packet.floor_char_boundary(MAX_PACKET));
    packet
}

/// Logs a line. Where no daemon listens, nothing happens.
pub fn write(line: &str) {
    send(packet(line).as_bytes());
}

/// Keeps a line to be logged if ripbar dies before it calls `write_instead`.
pub fn owe(line: &str) {
    OWED.get().inspect(|owed| owed.set(packet(line).as_bytes()));
}

/// Logs a line in place of the one that is owed.
pub fn write_instead(line: &str) {
    OWED.get().inspect(|owed| owed.set(&[]));
    write(line);
}

/// Logs the line that is owed, at most once among all processes. It only makes system calls.
pub(super) fn write_owed() {
    let mut buffer = [0; MAX_PACKET];
    if let Some(packet @ [_, ..]) = OWED.get().map(|owed| owed.take(&mut buffer)) {
        send(packet);
    }
}

/// Most daemons take datagrams. syslog-ng may listen on a stream, where a line feed ends a line.
fn send(packet: &[u8]) {
    match open(SockType::Datagram) {
        Ok(mut log) => drop(log.write(packet)),
        Err(Errno::EPROTOTYPE) => {
            if let Ok(mut log) = open(SockType::Stream) {
                let _ = log.write_all(packet).and_then(|()| log.write_all(b"\n"));
            }
        }
        Err(_) => {}
    }
}

fn open(kind: SockType) -> nix::Result<UnixStream> {
    #[cfg(not(target_os = "macos"))]
    let flags = SockFlag::SOCK_CLOEXEC;
    #[cfg(target_os = "macos")]
    let flags = SockFlag::empty();
    let log = UnixStream::from(socket(AddressFamily::Unix, kind, flags, None)?);
    // On Linux this limits `connect` too (socket(7), SO_SNDTIMEO).
    log.set_write_timeout(Some(PATIENCE)).map_err(|_| Errno::EINVAL)?;
    connect(log.as_raw_fd(), &UnixAddr::new(LOG_SOCKET)?)?;
    Ok(log)
}
