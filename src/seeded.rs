//! The settings of every property test.

use proptest::test_runner::{Config, RngSeed};

/// Seeded, so that a failure comes back, and with no files left behind.
pub(crate) fn seeded(cases: u32) -> Config {
    let rng_seed = RngSeed::Fixed(0x5eed);
    Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 200, ..Config::default() }
}
