//! Hashes for `eq`, by which joins and `distinct-values` avoid comparing all pairs.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::Comparer;
use crate::values::Atomic;

/// The coarsest type among some numbers. `1.1 eq 1.1e0` holds, so with a double among them all go by that.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    #[default]
    Exact,
    Double,
    Float,
}

impl Precision {
    #[inline]
    pub(crate) fn of(value: &Atomic<'_>) -> Self {
        match value {
            Atomic::Double(_) => Precision::Double,
            Atomic::Float(_) => Precision::Float,
            _ => Precision::Exact,
        }
    }
}

/// Equal values get the same hash. Values with the same hash must still be compared.
#[derive(Clone, Default)]
pub struct Hashing {
    state: RandomState,
    precision: Precision,
}

impl Hashing {
    pub fn new(precision: Precision) -> Self {
        Hashing { state: RandomState::default(), precision }
    }

    #[inline]
    pub fn hash(&self, value: &Atomic<'_>, comparer: Comparer<'_>) -> u64 {
        let state = &self.state;
        match value {
            Atomic::Text(text, _) => state.hash_one(comparer.collation().key(text)),
            Atomic::Boolean(truth) => state.hash_one(truth),
            Atomic::Duration(duration, _) => state.hash_one(duration),
            Atomic::Date(moment, _) => state.hash_one(moment.unix_nanos(comparer.zone())),
            Atomic::Binary(bytes, _) => state.hash_one(&bytes.0),
            Atomic::QName(name) => state.hash_one(name.expanded()),
            Atomic::Exact(number, _) if self.precision == Precision::Exact => {
                state.hash_one(number)
            }
            _ => {
                let wide = value.to_f64().filter(|number| !number.is_nan());
                let rounded = wide.map(|wide| match self.precision {
                    Precision::Float => f64::from(wide as f32),
                    _ => wide,
                });
                // Adding zero turns -0 into 0.
                state.hash_one(rounded.map(|number| (number + 0.0).to_bits()))
            }
        }
    }
}
