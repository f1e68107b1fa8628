//! Remembers the types that lately needed a table, so that their inputs are not parsed twice each time.
//!
//! `from_str` has no place to keep that, so each thread has one. It changes only the time that a value
//! takes: both ways of reading give the same.

use std::any::type_name;
use std::cell::Cell;

/// The cause may have been one odd input. So a type is tried again after so many values.
const VALUES_BY_TABLE: u8 = 63;

const MOST_TYPES: usize = 16;

/// A type, and how many more of its values go straight to a table.
#[derive(Clone, Copy)]
struct Setback {
    /// A type that borrows has no `TypeId`. If two types had one name, they would only share a setback.
    type_name: &'static str,
    values_left: u8,
}

pub(crate) struct Setbacks([Cell<Setback>; MOST_TYPES]);

thread_local! {
    static SETBACKS: Setbacks = const {
        Setbacks([const { Cell::new(Setback { type_name: "", values_left: 0 }) }; MOST_TYPES])
    };
}

impl Setbacks {
    /// Notes that a value of this type was read from a table after the direct reader had given up.
    pub(crate) fn note<T>() {
        SETBACKS.with(|Setbacks(all)| {
            if let Some(oldest) = all.iter().min_by_key(|setback| setback.get().values_left) {
                oldest.set(Setback { type_name: type_name::<T>(), values_left: VALUES_BY_TABLE });
            }
        });
    }

    /// Whether the next value of this type should go straight to a table. That counts the value.
    pub(crate) fn take_one<T>() -> bool {
        SETBACKS.with(|Setbacks(all)| {
            for cell in all {
                let setback = cell.get();
                if setback.values_left > 0 && setback.type_name == type_name::<T>() {
                    cell.set(Setback { values_left: setback.values_left - 1, ..setback });
                    return true;
                }
            }
            false
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setback_concerns_one_type_and_ends() {
        Setbacks::note::<u8>();
        assert!(!Setbacks::take_one::<u16>());
        let by_table = (0..1000).filter(|_| Setbacks::take_one::<u8>()).count();
        assert_eq!(by_table, usize::from(VALUES_BY_TABLE));
    }
}
