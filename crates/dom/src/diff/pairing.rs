//! Decides which child of the old element is which of the new one.

use std::ops::Range;

use super::content::{ExpandedName, Item};
use super::digests::{Digests, Likeness};
use super::sequences::{Pair, equal_pairs, longest_in_order, pairs_by_turn, unique_pairs};

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key<'a> {
    /// The two roots are one element, whatever their names.
    Root,
    /// An element's name, with the value of the key there.
    Value(ExpandedName<'a>, String),
}

/// The children of one of the two elements.
pub(super) struct Siblings<'s, 'a> {
    pub(super) items: &'s [Item<'a>],
    /// One for each item.
    pub(super) keys: &'s [Option<Key<'a>>],
    pub(super) digests: &'s Digests,
}

/// What has become of a child.
#[derive(Clone, Copy)]
pub(super) enum Fate {
    Stays(Pair),
    Moves(Pair),
    Removed(usize),
    Added(usize),
}

/// The children between two pairs that stay.
type Gap = (Range<usize>, Range<usize>);

type Method = fn(&[Option<u64>], &[Option<u64>]) -> Vec<Pair>;

pub(super) struct Pairing<'s, 'a> {
    old: Side<'s, 'a>,
    new: Side<'s, 'a>,
    /// In the order of both lists.
    staying: Vec<Pair>,
}

struct Side<'s, 'a> {
    siblings: Siblings<'s, 'a>,
    partners: Vec<Option<usize>>,
}

impl Side<'_, '_> {
    /// A child that has a partner has none, nor has one that only its key may pair.
    fn digests(&self, range: Range<usize>, likeness: Likeness) -> Vec<Option<u64>> {
        let Siblings { items, keys, digests } = self.siblings;
        let is_free =
            |position: usize| self.partners[position].is_none() && keys[position].is_none();
        range
            .map(
                |position| {
                    if is_free(position) { digests.of(&items[position], likeness) } else { None }
                },
            )
            .collect()
    }

    /// The keys of those that have no partner yet, with their digests if those are to be equal too.
    fn keys(&self, with_digest: bool) -> Vec<Option<(&Key<'_>, Option<u64>)>> {
        let Siblings { items, keys, digests } = self.siblings;
        let key_at = |position: usize| {
            let key = keys[position].as_ref().filter(|_| self.partners[position].is_none())?;
            Some((key, with_digest.then(|| digests.whole(&items[position]))))
        };
        (0..items.len()).map(key_at).collect()
    }
}

impl<'s, 'a> Pairing<'s, 'a> {
    /// What has become of each child, in the new order. A removed one comes where it was.
    pub(super) fn fates(
        old: Siblings<'s, 'a>,
        new: Siblings<'s, 'a>,
        ignores_order: bool,
    ) -> Vec<Fate> {
        let side = |siblings: Siblings<'s, 'a>| Side {
            partners: vec![None; siblings.items.len()],
            siblings,
        };
        let mut pairing = Pairing { old: side(old), new: side(new), staying: Vec::new() };
        pairing.pair_by_keys();
        pairing.pair_equal_ones();
        for likeness in
            [Likeness::StartTag, Likeness::FirstAttribute, Likeness::FirstChild, Likeness::Content]
        {
            if ignores_order {
                pairing.pair_anywhere(likeness, unique_pairs);
            } else {
                pairing.pair_in_gaps(likeness, unique_pairs);
            }
        }
        pairing.pair_in_gaps(Likeness::Name, pairs_by_turn);
        if ignores_order {
            pairing.pair_anywhere(Likeness::Name, pairs_by_turn);
        }
        pairing.pair_in_gaps(Likeness::AllButName, unique_pairs);
        pairing.list_fates()
    }

    fn pair_by_keys(&mut self) {
        if self.old.siblings.keys.iter().all(Option::is_none) {
            return;
        }
        // Of several with one key, those that have not changed find each other first.
        for with_digest in [true, false] {
            let pairs = pairs_by_turn(&self.old.keys(with_digest), &self.new.keys(with_digest));
            self.join(&pairs);
        }
        let partners = self.old.partners.iter().enumerate();
        let all: Vec<_> =
            partners.filter_map(|(position, partner)| Some((position, (*partner)?))).collect();
        self.staying = longest_in_order(&all);
    }

    fn pair_equal_ones(&mut self) {
        // Where the lists differ too much for the best answer, what stands only once cuts them into gaps.
        self.pair_in_gaps(Likeness::Whole, |old, new| {
            equal_pairs(old, new).unwrap_or_else(|| unique_pairs(old, new))
        });
        self.pair_in_gaps(Likeness::Whole, |old, new| {
            equal_pairs(old, new).unwrap_or_else(|| pairs_by_turn(old, new))
        });
        // What is left and equal has moved.
        self.pair_anywhere(Likeness::Whole, pairs_by_turn);
    }

    fn pair_in_gaps(&mut self, likeness: Likeness, method: Method) {
        let mut found = Vec::new();
        for (old, new) in self.gaps().filter(|(old, new)| !old.is_empty() && !new.is_empty()) {
            let pairs = method(
                &self.old.digests(old.clone(), likeness),
                &self.new.digests(new.clone(), likeness),
            );
            let in_order = longest_in_order(&pairs).into_iter();
            found.extend(in_order.map(|(in_old, in_new)| (old.start + in_old, new.start + in_new)));
        }
        self.join(&found);
        self.staying.extend(found);
        self.staying.sort();
    }

    fn pair_anywhere(&mut self, likeness: Likeness, method: Method) {
        let all = |side: &Side<'_, '_>| side.digests(0..side.partners.len(), likeness);
        let pairs = method(&all(&self.old), &all(&self.new));
        self.join(&pairs);
    }

    fn join(&mut self, pairs: &[Pair]) {
        for &(old, new) in pairs {
            self.old.partners[old] = Some(new);
            self.new.partners[new] = Some(old);
        }
    }

    /// There is one before each pair that stays, and one after the last.
    fn gaps(&self) -> impl Iterator<Item = Gap> {
        let starts =
            [(0, 0)].into_iter().chain(self.staying.iter().map(|&(old, new)| (old + 1, new + 1)));
        let ends = self
            .staying
            .iter()
            .copied()
            .chain([(self.old.partners.len(), self.new.partners.len())]);
        starts.zip(ends).map(|(start, end)| (start.0..end.0, start.1..end.1))
    }

    fn list_fates(&self) -> Vec<Fate> {
        let mut fates = Vec::new();
        let mut staying = self.staying.iter().copied();
        for (old, new) in self.gaps() {
            fates.extend(
                old.filter(|&position| self.old.partners[position].is_none()).map(Fate::Removed),
            );
            fates.extend(new.map(|position| match self.new.partners[position] {
                Some(partner) => Fate::Moves((partner, position)),
                None => Fate::Added(position),
            }));
            fates.extend(staying.next().map(Fate::Stays));
        }
        fates
    }
}
