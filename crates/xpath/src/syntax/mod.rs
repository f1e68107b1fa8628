//! From the text of an expression to its tree. The numbers in brackets are those of the standard's grammar.

mod calls;
mod cursor;
mod declaration;
mod embedded;
mod facts;
mod lacking;
mod names;
mod operators;
mod parser;
mod paths;
mod plain;
mod primaries;
mod scope;
mod step;
mod tree;
mod types;

pub use self::declaration::Declaration;
pub(crate) use self::declaration::Omitted;
pub use self::embedded::{Extent, Meaning, Parsed, Surroundings, parse_embedded, parse_type};
pub(crate) use self::facts::Reach;
pub use self::facts::Shape;
pub(crate) use self::names::unbound_prefix;
pub(crate) use self::parser::{Program, compile, compile_lacking};
pub(crate) use self::plain::Plain;
pub(crate) use self::scope::Outer;
pub use self::scope::Variable;
pub(crate) use self::step::Spread;
pub use self::step::{Space, Step, Test};
pub(crate) use self::tree::{Binding, CastTarget, Id};
pub use self::tree::{Expr, Op};
