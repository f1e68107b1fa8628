//! The short way to use a type: one value at a time, under the default limits.

use quick_sax::error::{Limit, Quoted};
use quick_sax::event::XML_NAMESPACE;
use quick_sax::{Error, ErrorKind, Limits, Location};

use crate::budget::Budget;
use crate::types::{Datatype, Facet, Findings, GivenFacet, built_in_datatypes};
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

impl Datatype {
    /// A built-in type by its name without a prefix, such as `int` or `dateTime`.
    pub fn built_in(name: &str) -> Result<Datatype, Error> {
        let all = built_in_datatypes();
        if let Some(found) = all.iter().find(|built_in| built_in.name() == name) {
            return Ok(Datatype::clone(found.datatype()));
        }
        let mut message = format!("XML Schema 1.0 has no datatype {}", Quoted(name));
        if let Some(near) = nearest(name, all.iter().map(|built_in| built_in.name())) {
            message += &format!("; did you mean {}?", Quoted(near));
        }
        Err(Error::new(ErrorKind::Schema, message))
    }

    /// The type that has these facets as well, each with its value as a schema would give it.
    ///
    /// The error is for a facet that does not apply to this type, or that would widen it.
    pub fn restrict(&self, facets: &[(Facet, &str)]) -> Result<Datatype, Error> {
        let nowhere = Location::default();
        let given: Vec<_> = facets
            .iter()
            .map(|&(facet, value)| GivenFacet::new(facet, value, &NoDeclarations, &nowhere))
            .collect();
        self.restricted(&given, &nowhere, &mut Budget::new(Limits::default()))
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
        let limits = Limits::default();
        let pay = |steps: u64| {
            if steps > limits.max_validation_steps {
                return Err(limits.error(Limit::ValidationSteps, "checking the value"));
            }
            Ok(())
        };
        pay(self.cost(text))?;
        let mut findings = Findings::default();
        findings.allow(Work::under(&limits, text.len()));
        let checked = self.check(text, &NoDeclarations, wants_key, &mut findings);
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
