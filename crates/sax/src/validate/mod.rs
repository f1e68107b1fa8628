//! The validity constraints of XML, checked as the events go by.

mod attributes;
mod automaton;
mod declarations;
mod elements;
mod reporter;

pub(crate) use declarations::LateCheck;
pub(crate) use elements::{Markup, TextClass, start_validating};
pub(crate) use reporter::ValidityReporter;

use std::ops::Range;

use crate::dtd::{AttributeDecl, Tables};
use crate::event::AttributeList;
use crate::handler::ContentHandler;
use crate::report::{Bookmark, Flow, Halt, Limits};

/// Makes the validator for a document, or with `true` for a fragment.
pub(crate) type StartValidating = fn(bool, Limits) -> Box<dyn Validate>;

/// All that the parser knows of the validator, so that a program links that only if it sets the option.
pub(crate) trait Validate: Send {
    fn attribute_decl(&self, decl: &AttributeDecl, reporter: &mut ValidityReporter<'_>) -> Flow;

    /// Runs a check that had to wait for the whole DTD.
    fn late_check(
        &self,
        check: LateCheck,
        dtd: &Tables,
        place: Bookmark,
        handler: &mut dyn ContentHandler,
    ) -> Flow;

    fn start_element(
        &mut self,
        name: &str,
        list: &AttributeList,
        reporter: &mut ValidityReporter<'_>,
    ) -> Flow;

    fn end_element(&mut self, reporter: &mut ValidityReporter<'_>) -> Flow;

    fn text(
        &mut self,
        range: Range<usize>,
        may_go_on: bool,
        reporter: &mut ValidityReporter<'_>,
    ) -> Result<TextClass, Halt>;

    fn markup(&mut self, markup: Markup, reporter: &mut ValidityReporter<'_>) -> Flow;

    fn finish(&mut self, handler: &mut dyn ContentHandler) -> Flow;
}
