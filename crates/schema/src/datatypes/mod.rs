//! XML Schema Part 2: which texts are values of a simple type, and which values are equal.

mod binary;
mod built_in;
mod datatype;
mod decimal;
mod duration;
mod facets;
mod moment;
mod noted_prefixes;
mod ordered;
mod pattern;
mod primitive;
mod rejection;
mod restrict;
mod spelling;
mod white_space;
mod work;

pub(crate) use built_in::{any_simple_type, built_in_datatypes};
pub(crate) use datatype::{Datatype, Reading, Role};
pub(crate) use decimal::read_count;
pub(crate) use noted_prefixes::NotedPrefixes;
pub(crate) use primitive::{
    Prefixes, Primitive, is_uri, read_boolean, read_qualified_name, write_text_key,
};
pub(crate) use rejection::Rejection;
pub(crate) use restrict::GivenFacet;
pub(crate) use spelling::is_language;
pub(crate) use work::Work;
