//! XPath's data model, read off the arena as it is.
//!
//! It differs from the DOM in four ways. A run of text, CDATA and references is one node, which its
//! first part that is not empty stands for. References and the doctype are not there. `xmlns`
//! attributes are not there either. And each element has a node for each namespace in scope.

mod axes;
mod item;
mod scopes;
mod test;
pub(super) mod text;
mod tree;

use quick_sax::Error;

pub(super) use self::item::Item;
pub(super) use self::scopes::Scope;
pub(super) use self::test::Test;
pub(super) use self::tree::{BYTES_PER_STEP, Tree};

/// Why a walk over nodes ends early.
pub(super) enum Stop {
    Enough,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Failed(error)
    }
}

pub(super) type Visit = Result<(), Stop>;

pub(super) type Visitor<'v> = &'v mut dyn FnMut(Item) -> Visit;

/// Whether the visitor had enough before the walk ended.
#[inline]
pub(super) fn had_enough(visit: Visit) -> Result<bool, Error> {
    match visit {
        Ok(()) => Ok(false),
        Err(Stop::Enough) => Ok(true),
        Err(Stop::Failed(error)) => Err(error),
    }
}

#[inline]
pub(super) fn enough_if(condition: bool) -> Visit {
    if condition { Err(Stop::Enough) } else { Ok(()) }
}
