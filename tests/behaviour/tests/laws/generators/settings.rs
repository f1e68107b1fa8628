//! Settings of the parsers, and of the tests themselves.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use quick_dom::{Limits, Parser};

/// The same cases on every run. `LAW_ROUNDS=100` tries a hundred times as many.
pub(crate) fn seeded(cases: u32) -> Config {
    let rounds: u32 = std::env::var("LAW_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    Config {
        cases: cases * rounds,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn tree_parser() -> impl Strategy<Value = Parser> {
    any::<(bool, bool)>().prop_map(|(preserves, keeps_references)| {
        Parser::new().preserve(preserves).keep_entity_references(keeps_references)
    })
}

/// The default limits, with at most one so low that a small document may pass it.
pub(crate) fn tight_limits() -> impl Strategy<Value = Limits> {
    (0..8, 1..120_usize).prop_map(|(which, size)| {
        let mut limits = Limits::default();
        match which {
            0 => limits.max_token_bytes = size,
            1 => limits.max_input_bytes = 3 * size as u64,
            2 => limits.max_record_bytes = size as u64,
            3 => limits.max_doctype_bytes = 2 * size as u64,
            4 => limits.max_depth = size / 30,
            5 => limits.max_attributes = size / 20,
            _ => {}
        }
        limits
    })
}
