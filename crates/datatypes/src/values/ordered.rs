//! Datatypes §4.2.2: the values that a facet can bound.

use std::cmp::Ordering;
use std::fmt;

use super::decimal::Decimal;
use super::duration::Duration;
use super::moment::Moment;

/// `Display` gives equal values of one primitive type the same text.
#[derive(Clone, Debug)]
pub(crate) enum Ordered<'a> {
    /// A length, or a number of digits.
    Count(u128),
    Decimal(Decimal<'a>),
    Float(f64),
    Duration(Duration<'a>),
    Moment(Moment<'a>),
}

impl Ordered<'_> {
    pub(crate) fn compare(&self, other: &Ordered<'_>) -> Option<Ordering> {
        match (self, other) {
            (Ordered::Count(a), Ordered::Count(b)) => Some(a.cmp(b)),
            (Ordered::Decimal(a), Ordered::Decimal(b)) => Some(a.compare(b)),
            // §3.2.4: "Not-a-number equals itself but is incomparable with any other value".
            (Ordered::Float(a), Ordered::Float(b)) if a.is_nan() && b.is_nan() => {
                Some(Ordering::Equal)
            }
            (Ordered::Float(a), Ordered::Float(b)) => a.partial_cmp(b),
            (Ordered::Duration(a), Ordered::Duration(b)) => a.compare(b),
            (Ordered::Moment(a), Ordered::Moment(b)) => a.compare(b),
            _ => None,
        }
    }

    pub(crate) fn into_owned(self) -> Ordered<'static> {
        match self {
            Ordered::Count(count) => Ordered::Count(count),
            Ordered::Decimal(decimal) => Ordered::Decimal(decimal.into_owned()),
            Ordered::Float(float) => Ordered::Float(float),
            Ordered::Duration(duration) => Ordered::Duration(duration.into_owned()),
            Ordered::Moment(moment) => Ordered::Moment(moment.into_owned()),
        }
    }
}

impl fmt::Display for Ordered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ordered::Count(count) => count.fmt(f),
            Ordered::Decimal(decimal) => decimal.fmt(f),
            // Adding zero turns -0 into 0.
            Ordered::Float(float) => write!(f, "{:e}", float + 0.0),
            Ordered::Duration(duration) => duration.fmt(f),
            Ordered::Moment(moment) => moment.fmt(f),
        }
    }
}
