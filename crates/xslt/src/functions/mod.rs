//! The functions that XSLT and EXSLT add to XPath's, with a file for each family.
//!
//! To add one, write it as a Rust function, and give it a line in the table at the top of its file.

#[macro_use]
mod table;

mod collections;
mod context;
mod documents;
mod exslt;
mod library;
mod nodes;
mod processor;

use std::sync::Arc;

use quick_xpath::engine::{
    Call, Callee, Declaration, Dependence, Fault, HostFunction, Outcome, Sequence, Source,
};

pub(crate) use self::exslt::with_locals;
pub(crate) use self::library::{Functions, Purpose, StaticContext};
use self::table::Builtin;
use crate::expressions::Locals;
use crate::run::Run;

type Body = for<'a> fn(&Run<'a>, &mut Call<'_, 'a>) -> Outcome<Sequence<'a>>;
type BodyWithLocals = for<'a> fn(&Run<'a>, &mut Call<'_, 'a>, &Locals) -> Outcome<Sequence<'a>>;

/// What one of our functions does.
pub(crate) enum Action {
    BuiltIn(Body),
    /// It has been made for one call, and knows the variables there.
    WithLocals(BodyWithLocals, Locals),
    /// One of the program's functions.
    Stylesheet(usize),
    Failing(Fault),
}

impl Action {
    #[inline]
    pub(crate) fn of(function: &HostFunction) -> &Action {
        function.body().downcast_ref().expect("each of our functions is made with an Action")
    }
}

/// A function that takes anything, and fails if it is called.
pub(crate) fn failing(fault: Fault) -> Callee {
    let declaration = Declaration::read(&Source::new("error([item()*], ...)", Arc::default()));
    Callee::Host(HostFunction::new(
        declaration.expect("it is sound"),
        Dependence::Moment,
        Action::Failing(fault),
    ))
}
