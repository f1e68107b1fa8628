//! A stylesheet as it is written: the trees of its modules, with what each element inherits.
//!
//! [`reader`] makes the tree of one module. [`Loader`] follows the includes and imports, evaluates what is static,
//! and gives the declarations of a package with their precedence.

mod element;
mod loader;
mod prepare;
mod reader;
mod scope;
mod statics;

pub(crate) use self::element::{Child, Element};
pub(crate) use self::loader::{Declaration, Loaded, Loader, Setup};
pub(crate) use self::scope::Scope;
