//! Memory that ripbar shares with the processes that it forks, and that outlives any (mmap(2)).

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::SeqCst};

use nix::sys::mman::{MapFlags, ProtFlags, mmap_anonymous};

/// A type that can lie in shared memory, which starts as zeroes.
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

    /// None before `map`, or if that failed. It takes no lock, so a signal handler may call it.
    pub fn get(&self) -> Option<&'static T> {
        *self.0.get()?
    }
}

/// Up to `N` bytes that one process leaves for another, or for a signal handler. More are dropped.
pub struct Bytes<const N: usize> {
    len: AtomicUsize,
    slots: [AtomicU8; N],
}

// SAFETY: it is made of plain numbers.
unsafe impl<const N: usize> Zeroable for Bytes<N> {}

impl<const N: usize> Bytes<N> {
    pub fn set(&self, bytes: &[u8]) {
        self.len.store(0, SeqCst);
        self.push(bytes);
    }

    pub fn push(&self, bytes: &[u8]) {
        let len = self.len.load(SeqCst);
        self.slots[len..].iter().zip(bytes).for_each(|(slot, &byte)| slot.store(byte, SeqCst));
        self.len.store(N.min(len + bytes.len()), SeqCst);
    }

    /// Copies the bytes into the caller's buffer, since a signal handler has little stack.
    pub fn read<'a>(&self, buffer: &'a mut [u8; N]) -> &'a [u8] {
        buffer.iter_mut().zip(&self.slots).for_each(|(byte, slot)| *byte = slot.load(SeqCst));
        &buffer[..self.len.load(SeqCst)]
    }

    /// As `read`, but only the first of all processes that ask gets the bytes.
    pub fn take<'a>(&self, buffer: &'a mut [u8; N]) -> &'a [u8] {
        let len = self.len.swap(0, SeqCst);
        self.read(buffer);
        &buffer[..len]
    }
}
