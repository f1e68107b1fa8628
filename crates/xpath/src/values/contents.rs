//! What a list or a map may hold, summed up as it is built.
//!
//! A fold whose function declares `map(xs:string, xs:integer)` checks that type at each call. With the sum
//! at hand, that does not look at the entries.

use quick_dom::engine::ItemKind;

use super::AtomicType;

/// It may name more than there is, since it does not shrink when something is taken out.
#[derive(Clone, Copy, Default)]
pub struct Contents {
    /// A bit for each atomic type, each kind of node, and each of the constants below.
    kinds: u64,
    /// How deep maps, arrays and functions lie in each other.
    nesting: u32,
}

const FIRST_NODE: usize = AtomicType::COUNT;

impl Contents {
    pub(super) const NODES: u64 = 0x7F << FIRST_NODE;
    pub(super) const MAP: u64 = 1 << (FIRST_NODE + 7);
    pub(super) const ARRAY: u64 = Self::MAP << 1;
    pub(super) const FUNCTION: u64 = Self::MAP << 2;
    /// A member or a value that is an empty sequence.
    pub(super) const EMPTY: u64 = Self::MAP << 3;
    /// One that has several items.
    pub(super) const SEVERAL: u64 = Self::MAP << 4;

    #[inline]
    pub(super) fn of(kinds: u64) -> Self {
        Contents { kinds, nesting: 0 }
    }

    #[inline]
    pub(super) fn of_atomic(own_type: AtomicType) -> Self {
        Self::of(own_type.bit())
    }

    #[inline]
    pub(super) fn of_node(kind: ItemKind) -> Self {
        Self::of(1 << (FIRST_NODE + kind as usize))
    }

    /// The sum for a map, an array or a function that holds this.
    pub(super) fn inside(self, kind: u64) -> Self {
        Contents { kinds: kind, nesting: self.nesting + 1 }
    }

    #[inline]
    pub(super) fn and(self, other: Contents) -> Self {
        Contents { kinds: self.kinds | other.kinds, nesting: self.nesting.max(other.nesting) }
    }

    #[inline]
    pub(super) fn is_within(self, allowed: u64) -> bool {
        self.kinds & !allowed == 0
    }

    pub(super) fn kinds(self) -> u64 {
        self.kinds
    }

    pub(super) fn nesting(self) -> u32 {
        self.nesting
    }
}

/// What a list can hold.
pub trait Summed: Clone {
    fn contents(&self) -> Contents;

    /// The memory that it keeps alive, and that no charge of its own counts.
    fn uncharged_bytes(&self) -> usize;
}
