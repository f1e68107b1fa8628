//! Structures §3.11.4: what the fields of an identity constraint find.

use std::ops::Range;

use quick_datatypes::checking::write_text_key;
use quick_sax::syntax::trimmed;

use super::report::Report;
use super::violation::Violation;
use crate::components::{Constraint, KnownName};

/// A key is only copied and hashed, which is quick for each byte.
const KEY_BYTES_PER_STEP: u64 = 256;

/// What a field finds in an element or an attribute.
#[derive(Clone, Copy)]
pub(super) enum FieldValue<'a> {
    Valid {
        key: &'a str,
        text: &'a str,
    },
    /// It has had its error.
    Invalid,
    Nil,
    Complex,
}

/// The attributes of the current start tag that a field may want.
#[derive(Default)]
pub(super) struct FieldValues {
    texts: String,
    /// Each with its key and its text, unless it is invalid.
    attributes: Vec<(KnownName, Option<[Range<usize>; 2]>)>,
}

impl FieldValues {
    pub(super) fn clear(&mut self) {
        self.texts.clear();
        self.attributes.clear();
    }

    pub(super) fn add(&mut self, name: KnownName, key: &str, text: &str) {
        let ranges = [key, text].map(|part| {
            self.texts.push_str(part);
            self.texts.len() - part.len()..self.texts.len()
        });
        self.attributes.push((name, Some(ranges)));
    }

    /// Adds an attribute that has no declaration, and so is compared as text.
    pub(super) fn add_untyped(&mut self, name: KnownName, text: &str) {
        let mut key = String::new();
        write_text_key(text, &mut key);
        self.add(name, &key, text);
    }

    pub(super) fn add_invalid(&mut self, name: KnownName) {
        self.attributes.push((name, None));
    }

    pub(super) fn len(&self) -> usize {
        self.attributes.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (KnownName, FieldValue<'_>)> {
        let value = |[key, text]: [Range<usize>; 2]| FieldValue::Valid {
            key: &self.texts[key],
            text: &self.texts[text],
        };
        self.attributes
            .iter()
            .map(move |(name, ranges)| (*name, ranges.clone().map_or(FieldValue::Invalid, value)))
    }
}

/// One field of an element that a selector has matched.
#[derive(Clone)]
pub(super) enum Field {
    Unmatched,
    /// It has matched an element that is still open, or that is nil.
    Matched,
    /// `cost` is what the meter holds for it.
    Found {
        key: String,
        text: String,
        cost: u64,
    },
    /// It has had its error, so the target is left out.
    Failed,
}

impl Field {
    pub(super) fn cost(&self) -> u64 {
        if let Field::Found { cost, .. } = self { *cost } else { 0 }
    }

    /// Clause 3: a field may match once.
    pub(super) fn claim(&mut self, constraint: &Constraint, report: &mut Report<'_>) -> bool {
        match self {
            Field::Unmatched => *self = Field::Matched,
            Field::Failed => {}
            _ => {
                self.fail("cvc-identity-constraint.3", "matches more than once", constraint, report)
            }
        }
        matches!(self, Field::Matched)
    }

    pub(super) fn fill(
        &mut self,
        value: FieldValue<'_>,
        constraint: &Constraint,
        report: &mut Report<'_>,
    ) {
        match value {
            _ if matches!(self, Field::Failed) => {}
            FieldValue::Valid { key, text } => {
                report.meter().add_steps(key.len() as u64 / KEY_BYTES_PER_STEP);
                let cost = report.meter().hold(key.len() + text.len());
                if !report.meter().is_spent() {
                    *self =
                        Field::Found { key: key.to_owned(), text: trimmed(text).to_owned(), cost };
                }
            }
            FieldValue::Invalid => *self = Field::Failed,
            FieldValue::Nil => {}
            FieldValue::Complex => self.fail(
                "cvc-identity-constraint.3",
                "is an element without simple content",
                constraint,
                report,
            ),
        }
    }

    #[cold]
    pub(super) fn fail(
        &mut self,
        rule: &str,
        what: &str,
        constraint: &Constraint,
        report: &mut Report<'_>,
    ) {
        report.meter().release(std::mem::replace(self, Field::Failed).cost());
        let name = report.schema().components.names.quoted(constraint.name());
        report.element(Violation::new(
            rule,
            "",
            format!("a field of the identity constraint {name} {what}"),
        ));
    }
}
