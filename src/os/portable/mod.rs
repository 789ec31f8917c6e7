//! What macOS and FreeBSD need that can also run on Linux, where it is tested against `/proc`.

pub mod battery;
pub mod process;
#[cfg(any(test, target_os = "macos"))]
pub mod select;
pub mod unread;
pub mod usage;
