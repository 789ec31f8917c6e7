//! How much of the machine is in use. What a system does not tell is none.

use std::path::Path;
use std::time::Instant;

pub use super::native::usage::{ProcessorMeter, load, memory, processors, swap, uptime};
pub use super::readings::Share;

/// The bytes that the network has moved since boot, as read at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Traffic {
    received: u64,
    sent: u64,
    read: Instant,
}

/// Used and usable blocks of a path's file system, as `df` counts them (statvfs(3)). It may hang.
pub fn disk(path: &Path) -> Option<Share> {
    let stats = nix::sys::statvfs::statvfs(path).ok()?;
    let used = stats.blocks().saturating_sub(stats.blocks_free());
    #[allow(clippy::useless_conversion, reason = "block counts have 32 bits on some targets")]
    let [part, free] = [used, stats.blocks_available()].map(u64::from);
    Some(Share { part, whole: part.saturating_add(free) })
}

impl Traffic {
    pub fn now() -> Option<Self> {
        let [received, sent] = super::native::usage::bytes_moved()?;
        Some(Self { received, sent, read: Instant::now() })
    }

    /// Bytes a second, received and sent.
    pub fn rates_since(self, earlier: Self) -> [f64; 2] {
        let seconds = (self.read - earlier.read).as_secs_f64();
        [self.received.saturating_sub(earlier.received), self.sent.saturating_sub(earlier.sent)]
            .map(|bytes| bytes as f64 / seconds)
    }
}
