//! Pairs equal values of two lists, in time that is about linear in their length.

use std::hash::Hash;

use crate::arena::Map;

/// A position in the old list, and one in the new.
pub(super) type Pair = (usize, usize);

/// The values that each list has exactly once, in the old order.
pub(super) fn unique_pairs<T: Eq + Hash>(old: &[Option<T>], new: &[Option<T>]) -> Vec<Pair> {
    fn positions<T: Eq + Hash>(list: &[Option<T>]) -> Map<&T, Option<usize>> {
        let mut only = Map::default();
        for (position, value) in list.iter().enumerate() {
            if let Some(value) = value {
                only.entry(value).and_modify(|earlier| *earlier = None).or_insert(Some(position));
            }
        }
        only
    }
    let in_old = positions(old);
    let in_new = positions(new);
    let pair_of = |value: &Option<T>| {
        let value = value.as_ref()?;
        Some(((*in_old.get(value)?)?, (*in_new.get(value)?)?))
    };
    old.iter().filter_map(pair_of).collect()
}

/// The first of a value with the first, the second with the second and so on, in the old order.
pub(super) fn pairs_by_turn<T: Eq + Hash>(old: &[Option<T>], new: &[Option<T>]) -> Vec<Pair> {
    let mut first: Map<&T, Option<usize>> = Map::default();
    let mut next_equal = vec![None; new.len()];
    for (position, value) in new.iter().enumerate().rev() {
        if let Some(value) = value {
            next_equal[position] = first.insert(value, Some(position)).flatten();
        }
    }
    let mut pairs = Vec::new();
    for (position, value) in old.iter().enumerate() {
        if let Some(waiting) = value.as_ref().and_then(|value| first.get_mut(value))
            && let Some(partner) = *waiting
        {
            *waiting = next_equal[partner];
            pairs.push((position, partner));
        }
    }
    pairs
}

/// Of pairs in the old order, as many as possible that are in the new order too.
pub(super) fn longest_in_order(pairs: &[Pair]) -> Vec<Pair> {
    // For each length, the pair that ends a run of that length as early as possible.
    let mut ends: Vec<usize> = Vec::new();
    let mut before = Vec::with_capacity(pairs.len());
    for (index, &(_, new)) in pairs.iter().enumerate() {
        let len = ends.partition_point(|&end| pairs[end].1 < new);
        before.push(len.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(len) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let backwards = std::iter::successors(ends.last().copied(), |&index| before[index]);
    let mut run: Vec<_> = backwards.map(|index| pairs[index]).collect();
    run.reverse();
    run
}

/// As many pairs of equal values as can be in order. It is `None` if [`common_pairs`] gives up.
pub(super) fn equal_pairs(old: &[Option<u64>], new: &[Option<u64>]) -> Option<Vec<Pair>> {
    let is_equal = |&(one, other): &Pair| old[one].is_some() && old[one] == new[other];
    let backwards = (0..old.len()).rev().zip((0..new.len()).rev());
    let same_end = backwards.take_while(is_equal).count();
    let (old_len, new_len) = (old.len() - same_end, new.len() - same_end);
    let mut pairs =
        if old_len == 0 { Vec::new() } else { common_pairs(&old[..old_len], &new[..new_len])? };
    // From `0 0 0` to `0 1 0`, one value has changed. It is not that one was added and another removed.
    let in_place: Vec<_> = (0..old_len).zip(0..new_len).filter(is_equal).collect();
    if old_len == new_len && in_place.len() == pairs.len() {
        pairs = in_place;
    }
    pairs.extend((old_len..old.len()).zip(new_len..new.len()));
    Some(pairs)
}

/// A longest common subsequence by Myers's method. It is `None` if the lists differ in so many places
/// that this would take more than linear time.
fn common_pairs(old: &[Option<u64>], new: &[Option<u64>]) -> Option<Vec<Pair>> {
    const STEPS_PER_VALUE: usize = 16;
    let mut steps_left = STEPS_PER_VALUE * (old.len() + new.len());
    // `rows[edits][removed]` is how far into `old` one gets with so many edits, of which so many remove.
    let mut rows: Vec<Vec<usize>> = Vec::new();
    loop {
        let edits = rows.len();
        let mut row = Vec::with_capacity(edits + 1);
        for removed in 0..=edits {
            let start = best_start(&rows, edits, removed).0;
            let in_new = |position: usize| position + edits - 2 * removed;
            let is_equal = |position: &usize| {
                old[*position].is_some() && new.get(in_new(*position)) == Some(&old[*position])
            };
            let run = (start..old.len()).take_while(is_equal).count();
            steps_left = steps_left.checked_sub(run + 1)?;
            row.push(start + run);
            if start + run >= old.len() && in_new(start + run) >= new.len() {
                rows.push(row);
                return Some(way_back(&rows, removed));
            }
        }
        rows.push(row);
    }
}

/// Where in the old list one stands after the last of so many edits, and how many removed before it.
fn best_start(rows: &[Vec<usize>], edits: usize, removed: usize) -> (usize, usize) {
    let Some(earlier) = edits.checked_sub(1).map(|edits| &rows[edits]) else { return (0, 0) };
    let by_adding = earlier.get(removed).map(|&reached| (reached, removed));
    let by_removing = removed.checked_sub(1).map(|removed| (earlier[removed] + 1, removed));
    by_adding.max(by_removing).unwrap_or_default()
}

fn way_back(rows: &[Vec<usize>], mut removed: usize) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (edits, row) in rows.iter().enumerate().rev() {
        let (start, removed_before) = best_start(rows, edits, removed);
        pairs.extend(
            (start..row[removed]).rev().map(|position| (position, position + edits - 2 * removed)),
        );
        removed = removed_before;
    }
    pairs.reverse();
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The length of a longest common subsequence, by the plain table.
    fn longest(old: &[Option<u64>], new: &[Option<u64>]) -> usize {
        let mut row = vec![0; new.len() + 1];
        for value in old {
            let above = row.clone();
            for (position, other) in new.iter().enumerate() {
                let by_pairing = above[position] + usize::from(value == other);
                row[position + 1] = by_pairing.max(row[position]).max(above[position + 1]);
            }
        }
        row[new.len()]
    }

    #[test]
    fn the_common_pairs_of_all_short_lists_are_as_many_as_can_be() {
        // The bits of a number below its highest one.
        let list =
            |number: u64| Vec::from_iter((0..number.ilog2()).map(|bit| Some(number >> bit & 1)));
        for (old, new) in (1..128).flat_map(|old| (1..128).map(move |new| (list(old), list(new)))) {
            if old.is_empty() && new.is_empty() {
                continue;
            }
            let pairs = common_pairs(&old, &new).unwrap();
            assert_eq!(pairs.len(), longest(&old, &new), "{old:?} {new:?}");
            assert_eq!(pairs, longest_in_order(&pairs));
            assert!(pairs.iter().all(|&(one, other)| old[one] == new[other]));
        }
    }

    #[test]
    fn long_lists_with_nothing_in_common_are_given_up() {
        assert_eq!(common_pairs(&[Some(0); 1000], &[Some(1); 1000]), None);
    }
}
