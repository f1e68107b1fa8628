//! Comparing two atomic values.

use std::cmp::Ordering;

use quick_datatypes::exact::DateKind;

use super::Collation;
use super::cast::{cast, to_number, untyped_to_f64};
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::values::{Atomic, AtomicType, Described};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// The comparison that says the same when its sides are swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    #[inline]
    pub(crate) fn needs_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// `None` is the order of NaN and any number.
    #[inline]
    pub(crate) fn accepts(self, order: Option<Ordering>) -> bool {
        let Some(order) = order else { return self == Self::NotEqual };
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

/// How two values relate.
enum Relation {
    Ordered(Option<Ordering>),
    /// They have no order, but can be equal.
    Unordered {
        are_equal: bool,
    },
    Unrelated,
}

/// What a comparison depends on beside its operands.
#[derive(Clone, Copy)]
pub struct Comparer<'c> {
    collation: &'c Collation,
    /// That of a date which has none.
    zone: i16,
}

impl<'c> Comparer<'c> {
    #[inline]
    pub fn new(collation: &'c Collation, zone: i16) -> Self {
        Comparer { collation, zone }
    }

    pub(crate) fn collation(self) -> &'c Collation {
        self.collation
    }

    pub(crate) fn zone(self) -> i16 {
        self.zone
    }

    /// An untyped value counts as a string here.
    fn relate(self, left: &Atomic<'_>, right: &Atomic<'_>) -> Relation {
        let ordered = |order| Relation::Ordered(Some(order));
        match (left, right) {
            (Atomic::Text(one, _), Atomic::Text(other, _)) => {
                ordered(self.collation.compare(one, other))
            }
            (Atomic::Exact(one, _), Atomic::Exact(other, _)) => ordered(one.cmp(other)),
            (Atomic::Exact(one, _), Atomic::Float(other)) => {
                Relation::Ordered(one.to_f32().partial_cmp(other))
            }
            (Atomic::Float(one), Atomic::Exact(other, _)) => {
                Relation::Ordered(one.partial_cmp(&other.to_f32()))
            }
            (Atomic::Boolean(one), Atomic::Boolean(other)) => ordered(one.cmp(other)),
            (Atomic::Duration(one, kind), Atomic::Duration(other, other_kind)) => {
                if kind != other_kind || *kind == AtomicType::Duration {
                    return Relation::Unordered { are_equal: one == other };
                }
                ordered((one.months(), one.nanos()).cmp(&(other.months(), other.nanos())))
            }
            (Atomic::Date(one, _), Atomic::Date(other, _)) if one.kind() == other.kind() => {
                let order = one.unix_nanos(self.zone).cmp(&other.unix_nanos(self.zone));
                match one.kind() {
                    DateKind::DateTime | DateKind::Date | DateKind::Time => ordered(order),
                    _ => Relation::Unordered { are_equal: order.is_eq() },
                }
            }
            (Atomic::Binary(one, kind), Atomic::Binary(other, other_kind))
                if kind == other_kind =>
            {
                ordered(one.0.cmp(&other.0))
            }
            (Atomic::QName(one), Atomic::QName(other)) => {
                Relation::Unordered { are_equal: one.expanded() == other.expanded() }
            }
            _ => match (left.to_f64(), right.to_f64()) {
                (Some(one), Some(other)) => Relation::Ordered(one.partial_cmp(&other)),
                _ => Relation::Unrelated,
            },
        }
    }

    /// It fails for types that have no common order, and is `None` for NaN.
    pub(crate) fn order(self, left: &Atomic<'_>, right: &Atomic<'_>) -> Outcome<Option<Ordering>> {
        match self.relate(left, right) {
            Relation::Ordered(order) => Ok(order),
            _ => Err(unrelated(left, right)),
        }
    }

    /// As `eq`, but values that cannot be compared just differ.
    pub(crate) fn are_equal(self, left: &Atomic<'_>, right: &Atomic<'_>) -> bool {
        match self.relate(left, right) {
            Relation::Ordered(order) => order == Some(Ordering::Equal),
            Relation::Unordered { are_equal } => are_equal,
            Relation::Unrelated => false,
        }
    }

    /// As [`Self::are_equal`], but NaN is itself.
    pub fn are_alike(self, left: &Atomic<'_>, right: &Atomic<'_>) -> bool {
        self.are_equal(left, right) || left.is_nan() && right.is_nan()
    }

    /// `eq`, `lt` and their kin.
    #[inline]
    pub(crate) fn by_value(
        self,
        left: &Atomic<'_>,
        comparison: Comparison,
        right: &Atomic<'_>,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        if let (Atomic::Text(one, _), Atomic::Text(other, _), Collation::Codepoint) =
            (left, right, self.collation)
            && !comparison.needs_order()
        {
            meter.spend_on_text(one.len().min(other.len()))?;
            return Ok((**one == **other) == (comparison == Comparison::Equal));
        }
        if let (Atomic::Exact(one, _), Atomic::Exact(other, _)) = (left, right)
            && one.digits_on_heap() + other.digits_on_heap() == 0
            && let Some((one, other)) = one.to_i64().zip(other.to_i64())
        {
            return Ok(comparison.accepts(Some(one.cmp(&other))));
        }
        meter.spend((left.cost() + right.cost()) * self.collation.cost())?;
        match self.relate(left, right) {
            Relation::Ordered(order) => Ok(comparison.accepts(order)),
            Relation::Unordered { are_equal } if !comparison.needs_order() => {
                Ok(are_equal == (comparison == Comparison::Equal))
            }
            _ => Err(unrelated(left, right)),
        }
    }

    /// One pair of `=`, `<` and their kin, where an untyped value takes the other's type (§3.7.2).
    #[inline]
    pub(crate) fn generally(
        self,
        left: &Atomic<'_>,
        comparison: Comparison,
        right: &Atomic<'_>,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        match (left, right) {
            (Atomic::Text(_, AtomicType::Untyped), Atomic::Text(_, AtomicType::Uri)) => {
                self.by_value(&cast(left, AtomicType::Uri, meter)?, comparison, right, meter)
            }
            (Atomic::Text(_, AtomicType::Uri), Atomic::Text(_, AtomicType::Untyped)) => {
                self.by_value(left, comparison, &cast(right, AtomicType::Uri, meter)?, meter)
            }
            (Atomic::Text(..), Atomic::Text(..)) => self.by_value(left, comparison, right, meter),
            (Atomic::Text(text, AtomicType::Untyped), _) => match right.to_f64() {
                Some(number) => {
                    meter.spend(left.cost() + right.cost())?;
                    Ok(comparison.accepts(untyped_to_f64(text)?.partial_cmp(&number)))
                }
                None => self.by_value(
                    &cast(left, type_for_untyped(right), meter)?,
                    comparison,
                    right,
                    meter,
                ),
            },
            (_, Atomic::Text(_, AtomicType::Untyped)) => {
                self.generally(right, comparison.mirrored(), left, meter)
            }
            _ => self.by_value(left, comparison, right, meter),
        }
    }

    /// As [`Self::generally`], in the mode that is compatible with XPath 1.0.
    #[inline]
    pub(crate) fn compatibly(
        self,
        left: &Atomic<'_>,
        comparison: Comparison,
        right: &Atomic<'_>,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        let is_string = |value: &Atomic<'_>| value.own_type().is(AtomicType::String);
        let is_of_1_0 = |value: &Atomic<'_>| matches!(value, Atomic::Text(..) | Atomic::Boolean(_));
        // The standard would make NaN of two dates, which no expression of 1.0 can have and nobody wants.
        let goes_by_number = left.is_numeric()
            || right.is_numeric()
            || comparison.needs_order() && is_of_1_0(left) && is_of_1_0(right);
        if goes_by_number {
            meter.spend(left.cost() + right.cost())?;
            return Ok(comparison.accepts(to_number(left).partial_cmp(&to_number(right))));
        }
        if is_string(left) || is_string(right) {
            let (left, right) = (Atomic::string(left.to_text()), Atomic::string(right.to_text()));
            return self.by_value(&left, comparison, &right, meter);
        }
        self.generally(left, comparison, right, meter)
    }
}

fn type_for_untyped(other: &Atomic<'_>) -> AtomicType {
    match other {
        Atomic::Duration(_, kind) => *kind,
        _ => other.own_type().primitive(),
    }
}

#[cold]
fn unrelated(left: &Atomic<'_>, right: &Atomic<'_>) -> Fault {
    let hint = if left.is_untyped() && right.is_numeric() || right.is_untyped() && left.is_numeric()
    {
        "; write number(...) around it, or use = and < instead of eq and lt"
    } else {
        ""
    };
    fault!(XPTY0004, "{} cannot be compared with {}{hint}", left.described(), right.described())
}
