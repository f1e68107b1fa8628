//! From a text to the value of a primitive type.

mod binary;
mod decimal;
mod duration;
mod moment;
mod noted_prefixes;
mod ordered;
mod primitive;
mod spelling;
mod white_space;

pub(crate) use decimal::Decimal;
pub use decimal::read_count;
pub use noted_prefixes::NotedPrefixes;
pub(crate) use ordered::Ordered;
pub(crate) use primitive::Value;
pub use primitive::{
    Prefixes, Primitive, is_uri, read_boolean, read_qualified_name, write_text_key,
};
pub(crate) use spelling::LexicalRule;
pub use spelling::is_language;
pub(crate) use white_space::WhiteSpace;
#[cfg(feature = "exact")]
pub(crate) use {
    duration::Duration,
    moment::{ANY_YEAR, WrittenMoment, days_before},
};
