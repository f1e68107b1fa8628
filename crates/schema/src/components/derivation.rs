//! Sets of the ways in which one type or element can stand for another.

use std::ops::{BitAnd, BitOr};

/// The value of `block` or `final`, or the one way in which a type was derived.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Derivations(u8);

impl Derivations {
    pub(crate) const NONE: Self = Derivations(0);
    pub(crate) const EXTENSION: Self = Derivations(1);
    pub(crate) const RESTRICTION: Self = Derivations(2);
    pub(crate) const SUBSTITUTION: Self = Derivations(4);
    pub(crate) const LIST: Self = Derivations(8);
    pub(crate) const UNION: Self = Derivations(16);

    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "extension" => Self::EXTENSION,
            "restriction" => Self::RESTRICTION,
            "substitution" => Self::SUBSTITUTION,
            "list" => Self::LIST,
            "union" => Self::UNION,
            _ => return None,
        })
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self & other == other
    }
}

impl BitOr for Derivations {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Derivations(self.0 | other.0)
    }
}

impl BitAnd for Derivations {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Derivations(self.0 & other.0)
    }
}
