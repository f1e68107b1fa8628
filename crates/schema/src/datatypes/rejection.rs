//! Why a text is no value of a type. Unions try and fail often, so the words are made only on request.

use super::datatype::Datatype;
use super::facets::{Bound, Enumeration};
use super::pattern::Pattern;
use super::white_space::trimmed;
use crate::wording::{nearest, quoted};

pub(super) enum Cause<'t> {
    /// The text is not spelt as this built-in type's values are.
    Spelling(&'t Datatype),
    Bound(&'t Bound),
    Pattern(&'t Pattern),
    Enumeration(&'t Enumeration),
    /// Each member of a union has its own cause.
    Members(Vec<Cause<'t>>),
    /// An item of a list.
    Item(String, Box<Cause<'t>>),
}

pub(crate) struct Rejection<'t>(pub(super) Cause<'t>);

impl Rejection<'_> {
    pub(crate) fn rule(&self) -> String {
        match &self.0 {
            Cause::Spelling(_) => "cvc-datatype-valid.1.2.1".to_owned(),
            Cause::Item(..) => "cvc-datatype-valid.1.2.2".to_owned(),
            Cause::Members(_) => "cvc-datatype-valid.1.2.3".to_owned(),
            Cause::Bound(bound) => format!("cvc-{}-valid", bound.kind.name()),
            Cause::Pattern(_) => "cvc-pattern-valid".to_owned(),
            Cause::Enumeration(_) => "cvc-enumeration-valid".to_owned(),
        }
    }

    /// The part of `text` that is at fault.
    pub(crate) fn culprit<'a>(&'a self, text: &'a str) -> &'a str {
        if let Cause::Item(item, _) = &self.0 { item } else { text }
    }

    /// The alternatives that would have been accepted.
    pub(crate) fn expected(&self) -> Vec<String> {
        self.0.expected()
    }

    /// The enumerated value that `text` was probably meant to be.
    pub(crate) fn near_miss(&self, text: &str) -> Option<&str> {
        self.0.near_miss(text)
    }
}

impl Cause<'_> {
    fn expected(&self) -> Vec<String> {
        match self {
            Cause::Spelling(datatype) => vec![datatype.describe()],
            Cause::Bound(bound) => vec![bound.describe()],
            Cause::Pattern(pattern) => vec![format!("a match of {}", quoted(pattern.source()))],
            Cause::Enumeration(it) => it.texts.iter().map(|text| quoted(text)).collect(),
            Cause::Members(causes) => causes.iter().flat_map(Cause::expected).collect(),
            Cause::Item(_, cause) => cause.expected(),
        }
    }

    fn near_miss(&self, text: &str) -> Option<&str> {
        match self {
            Cause::Enumeration(it) => {
                let values = || it.texts.iter().map(String::as_str);
                values().find(|&it| it == trimmed(text)).or_else(|| nearest(text, values()))
            }
            Cause::Members(causes) => causes.iter().find_map(|cause| cause.near_miss(text)),
            Cause::Item(item, cause) => cause.near_miss(item),
            _ => None,
        }
    }
}
