//! What the targets share.

use quick_sax::{Limits, Parser};

/// A parser whose limits a fuzzer can reach quickly.
pub fn parser() -> Parser {
    let mut limits = Limits::default();
    limits.growth_allowance = 20_000;
    limits.max_growth_factor = 10;
    limits.max_depth = 50;
    limits.max_nesting = 12;
    Parser::new().limits(limits)
}

/// Compiles a schema under a limit that a fuzzer can reach quickly.
pub fn schema(bytes: &[u8]) -> Result<quick_schema::Schema, quick_sax::Error> {
    let mut limits = parser().current_limits();
    limits.max_schema_size = 10_000;
    quick_schema::Loader::new().limits(limits).read(bytes)?.compile()
}
