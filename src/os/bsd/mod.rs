//! What macOS and FreeBSD tell through calls. It is type-checked for both, and has not been run.

#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(target_os = "freebsd", path = "freebsd.rs")]
mod kernel;
pub mod logins;
mod process;

pub use super::portable::usage;

/// Where the system makes files that a reboot removes (hier(7)).
pub const RUN_DIRECTORY: &str = "/var/run";
pub const LOG_SOCKET: &str =
    if cfg!(target_os = "macos") { "/var/run/syslog" } else { "/var/run/log" };

/// No timer that goes by the wall clock is used here, so the caller reads that clock now and then.
pub fn alarm_at(_: jiff::Timestamp) -> Option<std::os::fd::OwnedFd> {
    None
}

pub mod sensors {
    pub use super::kernel::battery;
    pub use super::usage::temperature;

    /// `{raid}` is about Linux's md arrays, which these systems lack.
    pub fn raid() -> Option<String> {
        None
    }
}
