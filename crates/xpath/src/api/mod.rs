//! What programs use.

mod cache;
mod compiled;
mod context;
mod for_dom;
mod from_value;
mod function;
mod into_value;
mod options;
mod query;
mod value;

pub use self::cache::DocumentCache;
pub use self::compiled::XPath;
pub use self::context::Context;
pub use self::from_value::FromValue;
pub use self::function::{Focus, Function, Parameter};
pub use self::options::Options;
pub use self::query::Query;
pub use self::value::Value;
