//! Datatypes §4.3: the facets of a type, and whether a value meets them.

use std::cmp::Ordering;
use std::sync::Arc;

use foldhash::HashSet;

use super::ordered::Ordered;
use super::pattern::{Pattern, TooLarge};
use super::primitive::Value;
use super::rejection::Cause;
use super::work::Work;

/// The facets that compare something about a value with a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BoundKind {
    Length,
    MinLength,
    MaxLength,
    TotalDigits,
    FractionDigits,
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
}

impl BoundKind {
    /// Each kind with its name, and the words for what it allows, before and after its limit.
    const ALL: [(Self, &str, &str, &str); 9] = [
        (Self::Length, "length", "a length of", ""),
        (Self::MinLength, "minLength", "a length of at least", ""),
        (Self::MaxLength, "maxLength", "a length of at most", ""),
        (Self::TotalDigits, "totalDigits", "at most", " digits"),
        (Self::FractionDigits, "fractionDigits", "at most", " digits after the point"),
        (Self::MinInclusive, "minInclusive", "at least", ""),
        (Self::MinExclusive, "minExclusive", "more than", ""),
        (Self::MaxInclusive, "maxInclusive", "at most", ""),
        (Self::MaxExclusive, "maxExclusive", "less than", ""),
    ];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    pub(super) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub(super) fn is_about_length(self) -> bool {
        matches!(self, Self::Length | Self::MinLength | Self::MaxLength)
    }

    pub(super) fn is_about_digits(self) -> bool {
        matches!(self, Self::TotalDigits | Self::FractionDigits)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Bound {
    pub(super) kind: BoundKind,
    pub(super) limit: Ordered<'static>,
    /// The limit as the schema spells it.
    pub(super) text: String,
    pub(super) is_fixed: bool,
}

impl Bound {
    pub(super) fn allows(&self, measure: &Ordered<'_>) -> bool {
        measure.compare(&self.limit).is_some_and(match self.kind {
            BoundKind::Length => Ordering::is_eq,
            BoundKind::MinLength | BoundKind::MinInclusive => Ordering::is_ge,
            BoundKind::MinExclusive => Ordering::is_gt,
            BoundKind::MaxExclusive => Ordering::is_lt,
            _ => Ordering::is_le,
        })
    }

    fn allows_value(&self, value: &Value<'_>) -> bool {
        let count = match (value, self.kind) {
            (Value::Text(text), _) => text.chars().count(),
            (Value::Binary { length, .. }, _) => *length,
            (Value::Ordered(Ordered::Decimal(it)), BoundKind::TotalDigits) => it.total_digits(),
            (Value::Ordered(Ordered::Decimal(it)), BoundKind::FractionDigits) => {
                it.fraction_digits()
            }
            (Value::Ordered(ordered), _) => return self.allows(ordered),
            // §4.3.1.3: for QName and NOTATION "any {value} is facet-valid".
            (Value::Name { .. } | Value::Boolean(_), _) => return true,
        };
        self.allows(&Ordered::Count(count as u128))
    }

    pub(super) fn describe(&self) -> String {
        let (_, _, before, after) = BoundKind::ALL[self.kind as usize];
        format!("{before} {}{after}", self.text)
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
    pub(super) fn bound(&self, kind: BoundKind) -> Option<&Bound> {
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
        let broken = self.enumeration.as_ref().filter(|it| !it.keys.contains(key));
        broken.map_or(Ok(()), |enumeration| Err(Cause::Enumeration(enumeration)))
    }
}
