//! Shares the machine among trials of real programs.
//!
//! A drag is only a drag while its steps follow each other within ripbar's waiting times. Twenty
//! trials at once can starve a small machine for longer than that, on every attempt alike. So a
//! trial's last attempt runs with no other beside it.

use std::sync::{PoisonError, RwLock};

static MACHINE: RwLock<()> = RwLock::new(());

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Shared,
    Alone,
}

impl Turn {
    /// Runs an attempt when it is its turn. It must not ask for another turn meanwhile.
    pub fn take<T>(self, attempt: impl FnOnce() -> T) -> T {
        match self {
            Self::Shared => {
                let _turn = MACHINE.read().unwrap_or_else(PoisonError::into_inner);
                attempt()
            }
            Self::Alone => {
                let _turn = MACHINE.write().unwrap_or_else(PoisonError::into_inner);
                attempt()
            }
        }
    }
}
