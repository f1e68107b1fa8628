//! The validity of declarations themselves.

use super::ValidityReporter;
use super::attributes::wanted_form;
use crate::dtd::{AttributeDecl, AttributeType, ContentSpec, Tables};
use crate::handler::{ContentHandler, report_error, report_warning};
use crate::report::{Bookmark, Error, ErrorKind, Flow, Quoted};

pub(super) fn check_attribute_decl(
    decl: &AttributeDecl,
    reporter: &mut ValidityReporter<'_>,
) -> Flow {
    let (name, Some(default)) = (Quoted(&decl.name), decl.default_value()) else { return Ok(()) };
    // VC: ID Attribute Default.
    if decl.kind == AttributeType::Id {
        return reporter.invalid(format!("the ID attribute {name} must be #IMPLIED or #REQUIRED"));
    }
    // VC: Attribute Default Value Syntactically Correct.
    let Some(wanted) = wanted_form(decl, default, reporter.document.namespace_aware) else {
        return Ok(());
    };
    reporter
        .invalid(format!("expected {wanted} as the default of {name}, found {}", Quoted(default)))
}

/// A check that depends on declarations which may come later.
pub(crate) enum LateCheck {
    /// VC: Notation Declared, and VC: Notation Attributes.
    NotationDeclared(String),
    /// VC: No Notation on Empty Element.
    NotEmpty(usize),
    /// The warning that §3.3 offers for the attribute list of an undeclared element.
    ElementDeclared(usize),
}

impl LateCheck {
    pub(super) fn run(
        self,
        dtd: &Tables,
        place: Bookmark,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let error = |kind, message: String| place.attach_to(Error::new(kind, message));
        let name = |element| Quoted(dtd.element_name(element));
        match self {
            Self::NotationDeclared(notation) if !dtd.notations.contains_key(&*notation) => {
                let message = format!("the notation {} is not declared", Quoted(&notation));
                report_error(handler, error(ErrorKind::Invalid, message))
            }
            Self::NotEmpty(element)
                if matches!(dtd.elements[element].content, ContentSpec::Empty) =>
            {
                let message =
                    format!("{} is EMPTY, so it cannot have a NOTATION attribute", name(element));
                report_error(handler, error(ErrorKind::Invalid, message))
            }
            Self::ElementDeclared(element)
                if matches!(dtd.elements[element].content, ContentSpec::Undeclared) =>
            {
                let message =
                    format!("{} has an attribute list but is not declared", name(element));
                report_warning(handler, error(ErrorKind::Warning, message))
            }
            _ => Ok(()),
        }
    }
}
