//! What macOS and FreeBSD tell through calls. It is type-checked for both, and has not been run.

#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(target_os = "freebsd", path = "freebsd.rs")]
mod kernel;
pub mod logins;
mod process;

pub use super::portable::usage;

pub mod sensors {
    pub use super::kernel::battery;
    pub use super::usage::temperature;

    /// The value is about Linux's md arrays.
    pub fn raid() -> Option<String> {
        None
    }
}
