//! Helpers for the unit tests.

use proptest::strategy::Strategy;
use proptest::test_runner::{self, RngSeed, TestCaseResult, TestRunner};

use crate::config::{Config, Diagnostics, parse_bytes};

#[path = "../tests/support/emulator.rs"]
pub mod emulator;
#[path = "../tests/support/judge/mod.rs"]
pub mod judge;

/// Reads a config as the binary does.
pub fn read_config(bytes: impl AsRef<[u8]>) -> Result<Config, Diagnostics> {
    parse_bytes(bytes.as_ref(), crate::control::check_action)
}

/// Checks a property on the same cases every time.
///
/// `PROPERTY_SEED` picks other cases, and `PROPERTY_SCALE` multiplies their number.
#[track_caller]
pub fn seeded<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let setting = |name| std::env::var(name).map_or(1, |value| value.parse::<u32>().unwrap());
    let config = test_runner::Config {
        cases: cases * setting("PROPERTY_SCALE"),
        rng_seed: RngSeed::Fixed(setting("PROPERTY_SEED").into()),
        failure_persistence: None,
        max_shrink_iters: 5000,
        ..test_runner::Config::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&strategy, test) {
        panic!("{failure}");
    }
}

pub fn directory_with(files: &[(impl AsRef<std::path::Path>, &str)]) -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = root.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    root
}
