//! Memory that ripbar shares with the processes that it forks, and that outlives any of them.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use nix::sys::mman::{MapFlags, ProtFlags, mmap_anonymous};

/// A type that can lie in shared memory.
///
/// # Safety
///
/// All zeroes must be a valid value, and it must hold no pointer.
pub unsafe trait Zeroable: Sync {}

/// A value for a `static`. It is shared with whatever is forked after `map`.
pub struct Shared<T: 'static>(OnceLock<Option<&'static T>>);

impl<T: Zeroable> Shared<T> {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    pub fn map(&self) {
        self.0.get_or_init(|| {
            let size = NonZeroUsize::new(size_of::<T>())?;
            let access = ProtFlags::PROT_READ | ProtFlags::PROT_WRITE;
            // SAFETY: a new mapping is zeroed and aligned to a page, and this one is never removed.
            unsafe {
                Some(mmap_anonymous(None, size, access, MapFlags::MAP_SHARED).ok()?.cast().as_ref())
            }
        });
    }

    /// It takes no lock, so a signal handler may call it.
    pub fn get(&self) -> Option<&'static T> {
        *self.0.get()?
    }
}
