//! The short way to use a type: one value at a time, under the default limits.

use std::sync::Arc;

use quick_sax::error::{Limit, Quoted};
use quick_sax::event::XML_NAMESPACE;
use quick_sax::syntax::{Version, is_char, split_name};
use quick_sax::{Error, ErrorKind, Limits, Location};

use crate::budget::{Budget, check_nesting};
use crate::types::{Datatype, Facet, Findings, GivenFacet, any_simple_type, built_in_datatypes};
use crate::values::Prefixes;
use crate::wording::{nearest, one_of};
use crate::work::Work;

/// Outside a document, only `xml` is bound.
struct NoDeclarations;

impl Prefixes for NoDeclarations {
    fn namespace_of(&self, prefix: Option<&str>) -> Option<&str> {
        (prefix == Some("xml")).then_some(XML_NAMESPACE)
    }
}

/// These calls have no file to point to, and no limit that their caller could raise.
fn without_place(error: Error) -> Error {
    Error::new(error.kind(), error.bare_message().to_string())
}

/// Datatypes §3.2.1: a string consists of "characters that match the Char production". In a document
/// the parser has seen to that.
fn check_characters(text: &str, kind: ErrorKind) -> Result<(), Error> {
    match text.chars().find(|&character| !is_char(character, Version::V1_0)) {
        None => Ok(()),
        Some(forbidden) => {
            let code = u32::from(forbidden);
            let message =
                format!("the value {} is not valid; XML forbids U+{code:04X}", Quoted(text));
            Err(Error::new(kind, message))
        }
    }
}

/// ## Making types, and checking single values
impl Datatype {
    /// A built-in type by its name without a prefix, such as `int` or `dateTime`.
    pub fn built_in(name: &str) -> Result<Datatype, Error> {
        if name == "anySimpleType" {
            return Ok(Datatype::clone(&any_simple_type()));
        }
        let all = built_in_datatypes();
        if let Some(found) = all.iter().find(|built_in| built_in.name() == name) {
            return Ok(Datatype::clone(found.datatype()));
        }
        let mut message = format!("XML Schema 1.0 has no datatype {}", Quoted(name));
        // Schemas write `xs:int`.
        let (_, local) = split_name(name);
        let names = || all.iter().map(|built_in| built_in.name());
        if let Some(near) =
            names().find(|&known| known == local).or_else(|| nearest(local, names()))
        {
            message += &format!("; did you mean {}?", Quoted(near));
        }
        Err(Error::new(ErrorKind::Schema, message))
    }

    /// The type that has these facets as well, each with its value as a schema would give it.
    ///
    /// Several patterns in one call are alternatives, as in a schema. To require both, restrict twice.
    ///
    /// The error is for a facet that does not apply to this type, or that would widen it.
    pub fn restrict(&self, facets: &[(Facet, &str)]) -> Result<Datatype, Error> {
        for (_, value) in facets {
            check_characters(value, ErrorKind::Schema)?;
        }
        let nowhere = Location::default();
        let given: Vec<_> = facets
            .iter()
            .map(|&(facet, value)| GivenFacet::new(facet, value, &NoDeclarations, &nowhere))
            .collect();
        let mut budget = Budget::new(Limits::default());
        self.restrict_within(&given, &nowhere, &mut budget).map_err(without_place)
    }

    /// The type of lists of these items, which white space separates.
    ///
    /// The error is for an item type that is a list itself, or a union with one.
    pub fn list_of(item: &Datatype) -> Result<Datatype, Error> {
        if !item.can_be_listed() {
            return Err(Error::new(ErrorKind::Schema, "the items of a list must be atomic"));
        }
        Datatype::list_unchecked(Arc::new(item.clone())).within_limits()
    }

    /// The type whose value is that of the first member that accepts a text.
    ///
    /// The error is for a union with no member, or one that is too large or nests too deep.
    pub fn union_of(members: &[Datatype]) -> Result<Datatype, Error> {
        if members.is_empty() {
            return Err(Error::new(ErrorKind::Schema, "a union needs members"));
        }
        Datatype::union_unchecked(members.iter().cloned().map(Arc::new).collect()).within_limits()
    }

    fn within_limits(self) -> Result<Datatype, Error> {
        let nowhere = Location::default();
        check_nesting(self.depth, "the lists and unions", &nowhere).map_err(without_place)?;
        Budget::new(Limits::default()).add_parts(self.size(), &nowhere).map_err(without_place)?;
        Ok(self)
    }

    /// Checks that a text is a value of this type. If it is not, the error has the kind
    /// [`ErrorKind::Invalid`].
    ///
    /// No prefix but `xml` is declared for an `xs:QName`. For that, and for other limits, see
    /// [`checking`](crate::checking).
    pub fn validate(&self, text: &str) -> Result<(), Error> {
        self.findings_of(text, false).map(drop)
    }

    /// Whether two texts are the same value, as the decimals `1.5` and `01.50` are. Both must be valid.
    pub fn are_equal(&self, one: &str, other: &str) -> Result<bool, Error> {
        Ok(self.findings_of(one, true)?.key() == self.findings_of(other, true)?.key())
    }

    fn findings_of(&self, text: &str, wants_key: bool) -> Result<Findings, Error> {
        check_characters(text, ErrorKind::Invalid)?;
        let limits = Limits::default();
        let pay = |steps: u64| {
            if steps > limits.max_validation_steps {
                return Err(without_place(
                    limits.error(Limit::ValidationSteps, "checking the value"),
                ));
            }
            Ok(())
        };
        pay(self.cost(text))?;
        let mut findings = Findings::default();
        let work = Work::under(&limits, text.len());
        let checked = self.check(text, &NoDeclarations, wants_key, work, &mut findings);
        pay(findings.steps())?;
        if let Err(rejection) = checked {
            let found = Quoted(rejection.culprit(text));
            let expected = one_of(&rejection.expected());
            let message = format!("the value {found} is not valid; expected {expected}");
            return Err(Error::new(ErrorKind::Invalid, message));
        }
        Ok(findings)
    }
}
