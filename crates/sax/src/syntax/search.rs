//! Searches and comparisons tuned for the short strings of a tag.

use std::collections::HashSet;
use std::hash::Hash;

use foldhash::fast::RandomState;
use smallvec::SmallVec;

const ONES: u64 = u64::from_ne_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

/// Sets the high bit of the first byte of `word` below `limit`, and perhaps of later bytes.
#[inline(always)]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & HIGH_BITS
}

/// The first offset from `at` of one of `needles` or of a control character, else the length.
#[inline(always)]
pub(crate) fn find_any<const N: usize>(bytes: &[u8], mut at: usize, needles: [u8; N]) -> usize {
    while let Some(word) = bytes.get(at..).and_then(<[u8]>::first_chunk::<8>) {
        let word = u64::from_le_bytes(*word);
        let equal = |needle: &u8| below(word ^ (ONES * u64::from(*needle)), 1);
        let found = needles.iter().map(equal).fold(below(word, 0x20), |a, b| a | b);
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    while bytes.get(at).is_some_and(|b| *b >= 0x20 && !needles.contains(b)) {
        at += 1;
    }
    at
}

/// The first offset from `at` of `&`, `<`, `quote` or a control character, else the length.
#[inline(always)]
pub(crate) fn find_markup_or_control(bytes: &[u8], at: usize, quote: u8) -> usize {
    find_any(bytes, at, [b'&', b'<', quote])
}

/// Equality without a call to `memcmp`, which costs more than comparing a short name.
#[inline(always)]
pub(crate) fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    fn same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk::<N>())
            & (a.last_chunk::<N>() == b.last_chunk::<N>())
    }
    a.len() == b.len()
        && match a.len() {
            0 => true,
            1 => a[0] == b[0],
            2..4 => same_ends::<2>(a, b),
            4..8 => same_ends::<4>(a, b),
            8..=16 => same_ends::<8>(a, b),
            17..=32 => same_ends::<16>(a, b),
            _ => a == b,
        }
}

/// The offset of the first `]]>`.
pub(crate) fn find_cdata_end(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b']', bytes).find(|&at| bytes[at..].starts_with(b"]]>"))
}

/// The index of the first key that equals an earlier one. Few keys need no allocation.
pub(crate) fn first_repeat<K: Hash + Eq>(
    mut keys: impl ExactSizeIterator<Item = K>,
) -> Option<usize> {
    if keys.len() > 32 {
        let mut seen = HashSet::with_capacity_and_hasher(keys.len(), RandomState::default());
        return keys.position(|key| !seen.insert(key));
    }
    let mut seen = SmallVec::<[K; 32]>::new();
    keys.position(|key| {
        let repeats = seen.contains(&key);
        seen.push(key);
        repeats
    })
}
