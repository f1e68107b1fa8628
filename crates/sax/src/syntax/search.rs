//! Searches and comparisons tuned for the short strings of a tag.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use smallvec::SmallVec;

/// The first offset from `at` of one of `needles` or of a control character, else the length.
#[inline]
pub(crate) fn find_any<const N: usize>(bytes: &[u8], at: usize, needles: [u8; N]) -> usize {
    let is_wanted =
        |byte: u8| needles.iter().fold(byte < 0x20, |any, &needle| any | (byte == needle));
    find(bytes, at, usize::MAX, is_wanted)
}

/// The first offset from `at` of a byte that may end a line or is not ASCII, else `end`.
#[inline]
pub(crate) fn find_line_end_or_wide(bytes: &[u8], at: usize, end: usize) -> usize {
    find(bytes, at, end, |byte| (byte.cast_signed() < 0x20) & (byte != b'\t')).min(end)
}

/// It gives up at some offset from `end` on.
#[inline(always)]
fn find(bytes: &[u8], mut at: usize, end: usize, is_wanted: impl Fn(u8) -> bool) -> usize {
    while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk::<16>) {
        // Marking a whole block without a branch becomes a few vector instructions.
        let mut marks = [0; 16];
        for (mark, &byte) in marks.iter_mut().zip(block) {
            *mark = if is_wanted(byte) { 0xFF } else { 0 };
        }
        let marks = u128::from_le_bytes(marks);
        if marks != 0 {
            return at + marks.trailing_zeros() as usize / 8;
        }
        at += 16;
        if at >= end {
            return at;
        }
    }
    while bytes.get(at).is_some_and(|&byte| !is_wanted(byte)) {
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
#[inline]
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

/// The first of `len` keys that equals an earlier one. `hashes` is room that can be used again.
pub(crate) fn first_repeat<K: Hash + Eq>(
    len: usize,
    key: impl Fn(usize) -> K,
    hashes: &mut Vec<(u64, usize)>,
) -> Option<usize> {
    if len <= 16 {
        let keys: SmallVec<[K; 16]> = (0..len).map(key).collect();
        return (1..len).find(|&index| keys[..index].contains(&keys[index]));
    }
    let hasher = RandomState::default();
    hashes.clear();
    hashes.extend((0..len).map(|index| (hasher.hash_one(key(index)), index)));
    hashes.sort_unstable();
    let repeat_in = |run: &[(u64, usize)]| {
        let repeats =
            |&at: &usize| run[..at].iter().any(|earlier| key(earlier.1) == key(run[at].1));
        (1..run.len()).find(repeats).map(|at| run[at].1)
    };
    hashes.chunk_by(|one, other| one.0 == other.0).filter_map(repeat_in).min()
}

/// The greatest offset up to `limit` at which a character begins or the text ends.
#[doc(hidden)]
pub fn boundary_below(text: &str, limit: usize) -> usize {
    let mut at = limit.min(text.len());
    while !text.is_char_boundary(at) {
        at -= 1;
    }
    at
}

/// The least such offset from `from` on, or else the text's end.
pub(crate) fn boundary_above(text: &str, from: usize) -> usize {
    let mut at = from.min(text.len());
    while !text.is_char_boundary(at) {
        at += 1;
    }
    at
}
