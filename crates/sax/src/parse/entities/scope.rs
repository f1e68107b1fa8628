//! What a reference to a general entity may refer to (XML §4.1).

use crate::dtd::{EntityDecl, Tables};
use crate::event::SuppliedEntities;
use crate::report::{Flow, Halt, Quoted, Remedy, malformed};
use crate::syntax::{Version, check_no_colon};

pub(in crate::parse) enum Target<'a> {
    Declared(usize, &'a EntityDecl),
    Supplied(&'a str),
    /// Not declared in what was read, which is no fatal error here.
    Unknown,
}

/// The general entities that a reference can see, and the rules where it stands.
#[derive(Clone, Copy)]
pub(crate) struct EntityScope<'a> {
    pub(crate) tables: Option<&'a Tables>,
    pub(crate) supplied: &'a SuppliedEntities,
    pub(crate) version_of_references: Version,
    pub(crate) is_standalone: bool,
    pub(crate) namespaces: bool,
    /// Whether the reference is in the external subset or a parameter entity.
    pub(crate) in_external_markup: bool,
}

impl<'a> EntityScope<'a> {
    /// Checks a reference without expanding it.
    pub(crate) fn check(&self, name: &str) -> Flow {
        self.find(name, 0).map(drop)
    }

    /// Applies WFC: Entity Declared and WFC: Parsed Entity.
    pub(in crate::parse) fn find(&self, name: &str, at: usize) -> Result<Target<'a>, Halt> {
        let must_be_internal = self.is_standalone && !self.in_external_markup;
        let quoted = Quoted(name);
        let message = match self.tables.and_then(|tables| tables.entities.get_full(name)) {
            Some((_, _, decl)) if decl.notation.is_some() => {
                format!("the entity {quoted} is unparsed, so it can only be named in an attribute")
            }
            Some((_, _, decl)) if decl.is_external && must_be_internal => {
                format!(
                    "the document is standalone, but the entity {quoted} is declared outside it"
                )
            }
            Some((index, _, decl)) => return Ok(Target::Declared(index, decl)),
            None => match self.supplied.get(name) {
                Some(text) => return Ok(Target::Supplied(text)),
                None if !must_be_internal
                    && self.tables.is_some_and(|tables| tables.is_open_ended) =>
                {
                    if self.namespaces {
                        check_no_colon(name, at, "the entity name")?;
                    }
                    return Ok(Target::Unknown);
                }
                None => return Err(malformed(at, undeclared(name)).advising(Remedy::SupplyEntity)),
            },
        };
        Err(malformed(at, message))
    }
}

fn undeclared(name: &str) -> String {
    let example = if name == "nbsp" { "&#160; for it" } else { "the character or its number" };
    format!(
        "the entity {} is not declared; XML predefines only &amp; &lt; &gt; &quot; and &apos;, so \
        write {example}, or declare it in a DTD",
        Quoted(name)
    )
}
