//! The parts that quick-xslt is made of. They are no stable API, and change with any release.
//!
//! A *host* is a language that has XPath in it. It compiles its expressions by [`parse_embedded`] and
//! [`plan_embedded`], so that they share the frame of its variables. It adds functions by a [`Library`], and runs
//! those as a [`Host`].

pub use crate::code::Code;
pub use crate::evaluate::{Arguments, Evaluator, Focus, Given, Host, Stop, World, had_enough};
pub use crate::fault::{Fault, Outcome, attempt};
pub use crate::formatting::IntegerFormat;
pub use crate::functions::{
    Argument, Call, Callee, Dependence, HostFunction, Library, Read, as_url, compare_values,
    compiled_regex, is_reference, merge_sort, next_match, read_flags, read_name,
};
pub use crate::meter::{Charge, Meter};
pub use crate::operators::cast::{cast, to_number};
pub use crate::operators::{
    CODEPOINT_COLLATION, Collation, Comparer, Hashing, Precision, SetOperator, in_document_order,
};
pub use crate::plan::for_embedded as plan_embedded;
pub use crate::serialize::{
    Method, Parameters, Prefixes, send_events, to_bytes, to_bytes_in_memory, to_string,
};
pub use crate::settings::{Settings, Source};
pub use crate::syntax::{
    Declaration, Expr, Extent, Meaning, Op, Parsed, Shape, Space, Step, Surroundings, Test,
    Variable, parse_embedded, parse_type,
};
pub use crate::values::{
    Array, Atomic, AtomicType, Described, Detacher, Item, ItemType, KindTest, Map, Node,
    Occurrence, Place, QName, Sequence, SequenceBuilder, SequenceType, Text, TextBuilder,
    is_same_text,
};

/// The standard's namespaces.
pub mod namespaces {
    pub use crate::namespaces::{ARRAYS, ERRORS, FUNCTIONS, MAPS, MATH, SCHEMA};
}

pub fn sequence_of(value: crate::Value<'_>) -> Sequence<'_> {
    value.0
}

pub fn value_of(sequence: Sequence<'_>) -> crate::Value<'_> {
    crate::Value(sequence)
}

/// It fails if one of the options is wrong.
pub fn settings_of(options: &crate::Options) -> Result<Settings, quick_sax::Error> {
    options.settings().cloned()
}
