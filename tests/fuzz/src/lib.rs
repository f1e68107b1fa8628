//! What the targets share.

use quick_sax::{Limits, Parser};

/// A parser whose limits a fuzzer can reach quickly.
pub fn parser() -> Parser {
    let mut limits = Limits::default();
    (limits.growth_allowance, limits.max_growth_factor) = (20_000, 10);
    (limits.max_depth, limits.max_nesting) = (50, 12);
    Parser::new().limits(limits)
}
