//! From the text of an expression to a tree that is ready to evaluate.

#[cfg(feature = "rearrange")]
mod creation;
mod cursor;
mod functions;
mod lacking;
mod parser;
mod plan;
mod reach;
mod tree;

use quick_sax::Error;

#[cfg(feature = "rearrange")]
pub(super) use self::creation::compile_creation;
#[cfg(feature = "rearrange")]
pub(crate) use self::creation::{NewName, NewNode, NewStep};
pub(super) use self::functions::Function;
pub(super) use self::lacking::compile_lacking;
pub(super) use self::reach::looks_beside;
pub(super) use self::tree::*;
use super::Options;

pub(super) fn compile(text: &str, options: &Options) -> Result<Program, Error> {
    let mut program = parser::parse(text, options)?;
    plan::improve(&mut program);
    Ok(program)
}
