//! The validity constraints of XML, checked as the events go by.

mod attributes;
mod automaton;
mod declarations;
mod elements;
mod reporter;

pub(crate) use declarations::{LateCheck, check_attribute_decl};
pub(crate) use elements::{Markup, TextClass, Validator};
pub(crate) use reporter::ValidityReporter;
