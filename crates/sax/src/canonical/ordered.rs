//! Sorts namespace names without reading long ones again and again.
//!
//! Attributes are sorted by their namespace, which the input has only once for any number of tags:
//!
//! ```xml
//! <r xmlns:p="urn:(a megabyte)1" xmlns:q="urn:(a megabyte)2"><a p:x="" q:x=""/>…</r>
//! ```

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hasher, RandomState};

/// No real namespace name fills one block.
const BLOCK: usize = 1024;

/// For each whole block of a text, a hash of the text up to that block's end. The key is secret, so
/// no input can be made to collide.
#[derive(Debug)]
pub(super) struct Checkpoints(Vec<u64>);

impl Checkpoints {
    pub(super) fn of(text: &str, key: &RandomState) -> Self {
        let mut hasher = key.build_hasher();
        let mut hashes = Vec::new();
        for block in text.as_bytes().chunks_exact(BLOCK) {
            hasher.write(block);
            hashes.push(hasher.finish());
        }
        Checkpoints(hashes)
    }
}

/// A text that compares as any other does, in a time that hardly grows with its length.
#[derive(Clone, Copy)]
pub(super) struct RankedText<'a> {
    text: &'a str,
    checkpoints: &'a [u64],
}

impl<'a> RankedText<'a> {
    pub(super) fn new(text: &'a str, checkpoints: &'a Checkpoints) -> Self {
        RankedText { text, checkpoints: &checkpoints.0 }
    }

    pub(super) fn short(text: &'a str) -> Self {
        RankedText { text, checkpoints: &[] }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// How many blocks the two have in common at their starts, by a binary search.
    fn common_blocks(&self, other: &Self) -> usize {
        let mut least = 0;
        let mut most = self.checkpoints.len().min(other.checkpoints.len());
        while least < most {
            let middle = least.midpoint(most);
            if self.checkpoints[middle] == other.checkpoints[middle] {
                least = middle + 1;
            } else {
                most = middle;
            }
        }
        least
    }
}

impl Ord for RankedText<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let common = self.common_blocks(other) * BLOCK;
        self.text.as_bytes()[common..].cmp(&other.text.as_bytes()[common..])
    }
}

impl PartialOrd for RankedText<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for RankedText<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for RankedText<'_> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_that_of_the_texts() {
        let mut texts = Vec::new();
        for common in [0, 1, BLOCK - 1, BLOCK, BLOCK + 1, 3 * BLOCK, 4 * BLOCK - 1] {
            for rest in ["", "a", "z", "é", &"z".repeat(2 * BLOCK)] {
                texts.push("m".repeat(common) + rest);
            }
        }
        let key = RandomState::new();
        for left in &texts {
            for right in &texts {
                let of_left = Checkpoints::of(left, &key);
                let of_right = Checkpoints::of(right, &key);
                let order = RankedText::new(left, &of_left).cmp(&RankedText::new(right, &of_right));
                assert_eq!(order, left.cmp(right));
            }
        }
    }
}
