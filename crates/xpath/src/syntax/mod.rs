//! From the text of an expression to its tree. The numbers in brackets are those of the standard's grammar.

mod calls;
mod cursor;
mod declaration;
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

pub(crate) use self::declaration::{Declaration, Omitted};
pub(crate) use self::facts::{Reach, Shape};
pub(crate) use self::names::unbound_prefix;
pub(crate) use self::parser::{Program, compile, compile_lacking};
pub(crate) use self::plain::Plain;
pub(crate) use self::scope::{Outer, Variable};
pub(crate) use self::step::{Space, Spread, Step, Test};
pub(crate) use self::tree::{Binding, CastTarget, Expr, Id, Op};
