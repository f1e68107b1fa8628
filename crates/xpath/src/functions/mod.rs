//! The standard's functions, with a file for each family.
//!
//! To add one, write it as a Rust function, and give it a line in the table at the top of its file. The line has
//! its [`Declaration`](crate::syntax::Declaration). The arguments are checked against that, and then come as
//! the Rust types that [`Argument`](arguments::Argument) is implemented for.

#[macro_use]
mod table;

mod aggregates;
mod arguments;
mod arrays;
mod call;
mod callee;
mod context;
mod dates;
mod documents;
mod formats;
mod higher_order;
mod hosted;
mod identifiers;
mod json;
mod maps;
mod math;
mod names;
mod nodes;
mod numbers;
mod options;
mod random;
mod regexes;
mod sequences;
mod sorting;
mod strings;
mod substrings;
mod texts;
mod uris;

pub use self::arguments::{Argument, Read};
pub use self::call::Call;
use self::call::Coming;
pub use self::callee::Callee;
pub(crate) use self::callee::{UserBody, UserFunction};
pub use self::hosted::{Dependence, HostFunction, Library};
pub use self::names::read_name;
pub use self::regexes::{compiled_regex, next_match, read_flags};
pub use self::sorting::{compare_values, merge_sort};
use self::table::Builtin;
pub use self::uris::{as_url, is_reference};

static FAMILIES: [&[Builtin]; 21] = [
    &strings::FUNCTIONS,
    &substrings::FUNCTIONS,
    &sequences::FUNCTIONS,
    &aggregates::FUNCTIONS,
    &nodes::FUNCTIONS,
    &context::FUNCTIONS,
    &numbers::FUNCTIONS,
    &regexes::FUNCTIONS,
    &higher_order::FUNCTIONS,
    &maps::FUNCTIONS,
    &arrays::FUNCTIONS,
    &dates::FUNCTIONS,
    &formats::FUNCTIONS,
    &names::FUNCTIONS,
    &identifiers::FUNCTIONS,
    &uris::FUNCTIONS,
    &math::FUNCTIONS,
    &json::FUNCTIONS,
    &documents::FUNCTIONS,
    &texts::FUNCTIONS,
    &random::FUNCTIONS,
];
