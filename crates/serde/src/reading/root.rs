//! The check of the root's name.

use std::cell::Cell;

use quick_sax::error::{Quoted, Remedy};

use super::matching::find_field;
use crate::fault::Fault;
use crate::table::{TOP, Table};

/// Which name a root must have.
#[derive(Clone, Copy)]
pub(crate) enum RootRule<'a> {
    AnyName,
    Named(&'a str),
    /// The name under which the type would be written.
    OfType,
}

/// What a type says of its element's name.
#[derive(Clone, Copy)]
pub(super) enum TypeName {
    Element(&'static str),
    Variants(&'static [&'static str]),
}

/// The check during one pass. serde tells a type's name only when the type begins to read.
pub(super) struct RootCheck {
    awaits_type: Cell<bool>,
}

impl RootCheck {
    pub(super) fn new(rule: RootRule<'_>) -> Self {
        RootCheck { awaits_type: Cell::new(matches!(rule, RootRule::OfType)) }
    }

    /// Of a newtype and the struct in it, the outer name counts, as it does for writing.
    #[inline]
    pub(super) fn see_type(&self, name: TypeName, table: &Table<'_>) -> Result<(), Fault> {
        match name {
            _ if !self.awaits_type.take() => Ok(()),
            TypeName::Element(name) => check_roots(&[name], table),
            TypeName::Variants(names) => check_roots(names, table),
        }
    }

    /// Comes after a value has been read.
    pub(super) fn finish(&self) -> Result<(), Fault> {
        if self.awaits_type.get() {
            let fault = Fault::other("the type has no name that the root could be checked against");
            return Err(fault.with_remedy(Remedy::NameRoot));
        }
        Ok(())
    }
}

/// Checks that each root has one of these names.
pub(super) fn check_roots(names: &[&str], table: &Table<'_>) -> Result<(), Fault> {
    for root in table.child_elements(TOP) {
        let name = table.name(root);
        if find_field(names, "", &name).is_some() {
            continue;
        }
        let wanted: Vec<_> = names.iter().map(|name| format!("{name:?}")).collect();
        let place = match name.uri {
            "" => String::new(),
            uri => format!(" in the namespace {}", Quoted(uri)),
        };
        let wanted = wanted.join(" or ");
        let message = format!("expected the root {wanted}, found {}{place}", Quoted(name.qname));
        return Err(Fault::other(message).at(root));
    }
    Ok(())
}
