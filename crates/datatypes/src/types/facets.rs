//! Datatypes §4.3: the facets of a type, and whether a value meets them.

use std::cmp::Ordering;
use std::sync::Arc;

use foldhash::HashSet;

use quick_sax::error::Quoted;

use super::facet::Facet;
use super::rejection::Cause;
use crate::pattern::{Pattern, TooLarge};
use crate::values::Ordered;
use crate::values::Value;
use crate::work::Work;

/// A facet that compares something about a value with a limit.
#[derive(Clone, Debug)]
pub(super) struct Bound {
    pub(super) kind: Facet,
    pub(super) limit: Ordered<'static>,
    /// The limit as the schema spells it.
    pub(super) text: String,
    pub(super) is_fixed: bool,
}

impl Bound {
    pub(super) fn allows(&self, measure: &Ordered<'_>) -> bool {
        measure.compare(&self.limit).is_some_and(match self.kind {
            Facet::Length => Ordering::is_eq,
            Facet::MinLength | Facet::MinInclusive => Ordering::is_ge,
            Facet::MinExclusive => Ordering::is_gt,
            Facet::MaxExclusive => Ordering::is_lt,
            _ => Ordering::is_le,
        })
    }

    fn allows_value(&self, value: &Value<'_>) -> bool {
        let count = match (value, self.kind) {
            (Value::Text(text), _) => text.chars().count(),
            (Value::Binary { length, .. }, _) => *length,
            (Value::Ordered(Ordered::Decimal(decimal)), Facet::TotalDigits) => {
                decimal.total_digits()
            }
            (Value::Ordered(Ordered::Decimal(decimal)), Facet::FractionDigits) => {
                decimal.fraction_digits()
            }
            (Value::Ordered(ordered), _) => return self.allows(ordered),
            // §4.3.1.3: for QName and NOTATION "any {value} is facet-valid".
            (Value::Name { .. } | Value::Boolean(_), _) => return true,
        };
        self.allows(&Ordered::Count(count as u128))
    }

    pub(super) fn describe(&self) -> String {
        let (before, after) = match self.kind {
            Facet::Length => ("a length of", ""),
            Facet::MinLength => ("a length of at least", ""),
            Facet::MaxLength => ("a length of at most", ""),
            Facet::TotalDigits => ("at most", " digits"),
            Facet::FractionDigits => ("at most", " digits after the point"),
            Facet::MinInclusive => ("at least", ""),
            Facet::MinExclusive => ("more than", ""),
            Facet::MaxExclusive => ("less than", ""),
            _ => ("at most", ""),
        };
        // A decimal may have any number of digits.
        let shown: String = self.text.chars().take(Quoted::SHOWN).collect();
        let dots = if shown.len() < self.text.len() { "..." } else { "" };
        format!("{before} {shown}{dots}{after}")
    }
}

#[derive(Debug, Default)]
pub(super) struct Enumeration {
    pub(super) keys: HashSet<Box<str>>,
    /// The values as the schema spells them.
    pub(super) texts: Vec<String>,
}

/// A type's facets, the inherited ones among them.
#[derive(Clone, Debug, Default)]
pub(super) struct Facets {
    pub(super) bounds: Vec<Arc<Bound>>,
    /// One for each step of derivation that has any. All must match.
    pub(super) patterns: Vec<Arc<Pattern>>,
    pub(super) enumeration: Option<Arc<Enumeration>>,
}

impl Facets {
    pub(super) fn bound(&self, kind: Facet) -> Option<&Bound> {
        self.bounds.iter().find(|bound| bound.kind == kind).map(Arc::as_ref)
    }

    pub(super) fn check_value(&self, value: &Value<'_>) -> Result<(), Cause<'_>> {
        let broken = self.bounds.iter().find(|bound| !bound.allows_value(value));
        broken.map_or(Ok(()), |bound| Err(Cause::Bound(bound)))
    }

    pub(super) fn check_item_count(&self, count: usize) -> Result<(), Cause<'_>> {
        self.check_value(&Value::Ordered(Ordered::Count(count as u128)))
    }

    pub(super) fn check_patterns(&self, text: &str, work: &mut Work) -> Result<(), Cause<'_>> {
        for pattern in &self.patterns {
            if !pattern.matches(text, work).map_err(|TooLarge| Cause::HugePattern(pattern))? {
                return Err(Cause::Pattern(pattern));
            }
        }
        Ok(())
    }

    pub(super) fn check_enumeration(&self, key: &str) -> Result<(), Cause<'_>> {
        let broken =
            self.enumeration.as_ref().filter(|enumeration| !enumeration.keys.contains(key));
        broken.map_or(Ok(()), |enumeration| Err(Cause::Enumeration(enumeration)))
    }
}
