//! When two atomic values are the same key of a map: `op:same-key`.

use std::hash::{Hash, Hasher};

use quick_datatypes::exact::Decimal;

use super::Atomic;

/// Unlike `eq`, this never fails, ignores the context, and takes NaN to be itself.
#[derive(Clone)]
pub(super) struct Key<'a>(pub(super) Atomic<'a>);

/// Numbers are compared with no rounding, so that being the same is transitive.
fn exactly(number: &Atomic<'_>) -> Option<Decimal> {
    match number {
        Atomic::Exact(number, _) => Some(number.clone()),
        _ => Decimal::from_f64(number.to_f64()?),
    }
}

impl PartialEq for Key<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Atomic::Text(one, _), Atomic::Text(other, _)) => **one == **other,
            (Atomic::Exact(one, _), Atomic::Exact(other, _)) => one == other,
            (Atomic::Boolean(one), Atomic::Boolean(other)) => one == other,
            (Atomic::Duration(one, _), Atomic::Duration(other, _)) => one == other,
            (Atomic::Date(one, _), Atomic::Date(other, _)) => {
                one.kind() == other.kind()
                    && one.zone().is_some() == other.zone().is_some()
                    && one.unix_nanos(0) == other.unix_nanos(0)
            }
            (Atomic::Binary(one, own_type), Atomic::Binary(other, other_type)) => {
                own_type == other_type && one.0 == other.0
            }
            (Atomic::QName(one), Atomic::QName(other)) => one == other,
            (one, other) if one.is_numeric() && other.is_numeric() => {
                one.is_nan() && other.is_nan()
                    || one.to_f64() == other.to_f64() && exactly(one) == exactly(other)
            }
            _ => false,
        }
    }
}

impl Eq for Key<'_> {}

impl Hash for Key<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Atomic::Text(text, _) => text.hash(state),
            Atomic::Boolean(truth) => truth.hash(state),
            Atomic::Exact(..) | Atomic::Double(_) | Atomic::Float(_) => {
                exactly(&self.0).hash(state)
            }
            Atomic::Duration(duration, _) => duration.hash(state),
            Atomic::Date(moment, _) => moment.unix_nanos(0).hash(state),
            Atomic::Binary(bytes, _) => bytes.0.hash(state),
            Atomic::QName(name) => name.expanded().hash(state),
        }
    }
}
