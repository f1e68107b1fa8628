//! Why a text is no value of a type. Unions try and fail often, so the words are made only on request.

use quick_sax::syntax::trimmed;

use super::datatype::Datatype;
use super::facets::{Bound, Enumeration};
use crate::pattern::Pattern;
use crate::wording::{KEPT_ALTERNATIVES, nearest_counting, quoted};

#[derive(Debug)]
pub(super) enum Cause<'t> {
    /// The text is not spelt as this built-in type's values are.
    Spelling(&'t Datatype),
    Bound(&'t Bound),
    Pattern(&'t Pattern),
    /// Nobody can tell whether the text matches, so nobody can call it valid.
    HugePattern(&'t Pattern),
    Enumeration(&'t Enumeration),
    /// Each member of a union has its own cause.
    Members(Vec<Cause<'t>>),
    /// An item of a list.
    Item(String, Box<Cause<'t>>),
}

/// Why a text is no value of a type.
#[derive(Debug)]
pub struct Rejection<'t>(pub(super) Cause<'t>);

impl Rejection<'_> {
    /// The name of the standard's rule that the text breaks.
    pub fn rule(&self) -> String {
        match &self.0 {
            Cause::Spelling(_) => "cvc-datatype-valid.1.2.1".to_owned(),
            Cause::Item(..) => "cvc-datatype-valid.1.2.2".to_owned(),
            Cause::Members(_) => "cvc-datatype-valid.1.2.3".to_owned(),
            Cause::Bound(bound) => format!("cvc-{}-valid", bound.kind.name()),
            Cause::Pattern(_) | Cause::HugePattern(_) => "cvc-pattern-valid".to_owned(),
            Cause::Enumeration(_) => "cvc-enumeration-valid".to_owned(),
        }
    }

    /// The part of `text` that is at fault.
    pub fn culprit<'a>(&'a self, text: &'a str) -> &'a str {
        if let Cause::Item(item, _) = &self.0 { item } else { text }
    }

    /// The alternatives that would have been accepted.
    pub fn expected(&self) -> Vec<String> {
        let mut all = Vec::new();
        self.0.add_expected(&mut all);
        all
    }

    /// The enumerated value that `text` was probably meant to be. The search adds to `steps`.
    pub fn near_miss(&self, text: &str, steps: &mut u64) -> Option<&str> {
        let found = self.culprit(text);
        let mut values = Vec::new();
        self.0.add_values(&mut values);
        values
            .iter()
            .copied()
            .find(|&value| value == trimmed(found))
            .or_else(|| nearest_counting(found, values, steps))
    }
}

impl Cause<'_> {
    fn add_expected(&self, all: &mut Vec<String>) {
        let room = KEPT_ALTERNATIVES.saturating_sub(all.len());
        match self {
            _ if room == 0 => {}
            Cause::Spelling(datatype) => all.push(datatype.describe()),
            Cause::Bound(bound) => all.push(bound.describe()),
            Cause::Pattern(pattern) => all.push(format!("a match of {}", quoted(pattern.source()))),
            Cause::HugePattern(pattern) => all.push(format!(
                "a match of {}, which is too large to be checked",
                quoted(pattern.source())
            )),
            Cause::Enumeration(enumeration) => {
                all.extend(enumeration.texts.iter().take(room).map(|text| quoted(text)))
            }
            Cause::Members(causes) => causes.iter().for_each(|cause| cause.add_expected(all)),
            Cause::Item(_, cause) => cause.add_expected(all),
        }
    }

    /// Adds the enumerated values, as far as it is worth searching them.
    fn add_values<'a>(&'a self, all: &mut Vec<&'a str>) {
        /// More values than this would make a rejection cost far more than a check.
        const SEARCHED: usize = 2000;
        match self {
            Cause::Enumeration(enumeration) => {
                all.extend(enumeration.texts.iter().take(SEARCHED - all.len()).map(String::as_str))
            }
            Cause::Members(causes) => causes.iter().for_each(|cause| cause.add_values(all)),
            Cause::Item(_, cause) => cause.add_values(all),
            _ => {}
        }
    }
}
