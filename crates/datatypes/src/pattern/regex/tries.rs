//! Which ways a search has tried, so that it tries none twice.

use std::collections::HashMap;

use foldhash::fast::RandomState;

/// Up to so many bits are kept in one piece.
pub(super) const MOST_IN_ONE_PIECE: usize = 1 << 26;

/// What an entry of the sparse form takes, with the table's room to grow.
const BYTES_PER_WORD: usize = 48;

/// A set of numbers.
#[derive(Debug)]
pub(super) enum Tries {
    Dense(Vec<u64>),
    /// Only the words that have a bit set.
    Sparse(HashMap<u64, u64, RandomState>),
}

impl Tries {
    /// For the numbers below `bits`.
    pub(super) fn new(bits: usize) -> Self {
        if bits <= MOST_IN_ONE_PIECE {
            Tries::Dense(vec![0; bits.div_ceil(64)])
        } else {
            Tries::Sparse(HashMap::default())
        }
    }

    #[inline]
    fn word(&mut self, bit: u64) -> &mut u64 {
        match self {
            Tries::Dense(words) => &mut words[(bit / 64) as usize],
            Tries::Sparse(words) => words.entry(bit / 64).or_default(),
        }
    }

    /// It tells whether the number is new.
    #[inline]
    pub(super) fn insert(&mut self, bit: u64) -> bool {
        let word = self.word(bit);
        let is_new = *word >> (bit % 64) & 1 == 0;
        *word |= 1 << (bit % 64);
        is_new
    }

    pub(super) fn remove(&mut self, bit: u64) {
        *self.word(bit) &= !(1 << (bit % 64));
    }

    /// The memory that grows with the search.
    pub(super) fn growing_bytes(&self) -> usize {
        if let Tries::Sparse(words) = self { words.len() * BYTES_PER_WORD } else { 0 }
    }
}
