//! What the end-to-end tests share.
#![allow(dead_code, unused_imports, reason = "each test binary uses its own part")]

pub mod emulator;
mod home;
pub mod judge;
mod pane;
mod pty;

pub use home::{Home, RIPBAR, binary, family, is_running};
pub use pane::Pane;

use std::time::{Duration, Instant};

/// Only a test that is going to fail waits this long.
pub const LIMIT: Duration = Duration::from_secs(30);

/// Waits for something that gives no sign of its own, by looking again and again.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let until = Instant::now() + LIMIT;
    while !holds() {
        assert!(Instant::now() < until, "timed out waiting for {what}");
        give_way();
    }
}

/// Goes between two looks. Looking without a pause can starve the program that is waited for.
pub fn give_way() {
    std::thread::park_timeout(Duration::from_millis(10));
}

pub fn numbers(range: std::ops::RangeInclusive<u32>) -> Vec<String> {
    range.map(|n| n.to_string()).collect()
}

/// The same numbers every time.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}
