//! What macOS and FreeBSD need that can also run on Linux, where it is tested against `/proc`.

pub mod battery;
pub mod process;
pub mod usage;
