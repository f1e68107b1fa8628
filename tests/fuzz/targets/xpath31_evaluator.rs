//! XPath 3.1 gives what our XPath 1.0 gives, and its planner changes no value.

#![no_main]

use support::engines::{check_against_1_0, check_against_plain_loops};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (for_tree, for_expression) = bytes.split_at(bytes.len() / 2);
    check_against_1_0(for_tree, for_expression);
    check_against_plain_loops(for_tree, for_expression, bytes.len() % 2 == 1);
});
