//! Document order, and the operators on sets of nodes.

use std::cmp::Ordering;

use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Item, Node, Place, Sequence};

/// The nodes of a sequence in document order and each once, with one sequence for each tree.
/// The error is the first item that is no node.
pub fn in_document_order<'a>(
    items: &Sequence<'a>,
    meter: &mut Meter,
) -> Outcome<Result<Vec<Sequence<'a>>, Item<'a>>> {
    if items.as_places().is_some() {
        return Ok(Ok(vec![items.clone()]));
    }
    let mut trees: Vec<((u64, Place), Node<'a>, Vec<Place>)> = Vec::new();
    for item in items.iter() {
        let Item::Node(node) = item else { return Ok(Err(item)) };
        let identity = node.tree_identity();
        match trees.last_mut() {
            Some((last, _, places)) if *last == identity => places.push(node.place()),
            _ => trees.push((identity, node.clone(), vec![node.place()])),
        }
    }
    meter.spend(4 * items.len() as u64)?;
    trees.sort_by_key(|(identity, ..)| *identity);
    trees.dedup_by(|later, earlier| {
        let is_same_tree = later.0 == earlier.0;
        if is_same_tree {
            earlier.2.append(&mut later.2);
        }
        is_same_tree
    });
    let sorted = trees.into_iter().map(|(_, home, mut places)| {
        home.tree().sort(&mut places);
        Sequence::of_places(&home, places)
    });
    Ok(Ok(sorted.collect()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetOperator {
    Union,
    Intersect,
    Except,
}

impl SetOperator {
    /// Each side is as [`in_document_order`] gives it, and so is the result.
    pub fn apply<'a>(
        self,
        left: Vec<Sequence<'a>>,
        right: Vec<Sequence<'a>>,
        meter: &mut Meter,
    ) -> Outcome<Vec<Sequence<'a>>> {
        let identity =
            |nodes: &Sequence<'a>| nodes.as_places().map(|(home, _)| home.tree_identity());
        let mut steps = 0;
        let trees = self.merge(
            &left,
            &right,
            |one, other| identity(one).cmp(&identity(other)),
            |one, other| {
                let ((home, one), (_, other)) = one.as_places().zip(other.as_places())?;
                steps += one.len() + other.len();
                let tree = home.tree();
                let order = |one: &Place, other: &Place| tree.order(*one, *other);
                let in_both =
                    |place: &Place, _: &Place| (self != SetOperator::Except).then_some(*place);
                Some(Sequence::of_places(home, self.merge(one, other, order, in_both)))
                    .filter(|nodes| !nodes.is_empty())
            },
        );
        meter.spend(steps as u64).map(|()| trees)
    }

    /// Goes through two sorted lists side by side. `in_both` says what to keep of a pair.
    fn merge<T: Clone>(
        self,
        mut left: &[T],
        mut right: &[T],
        order: impl Fn(&T, &T) -> Ordering,
        mut in_both: impl FnMut(&T, &T) -> Option<T>,
    ) -> Vec<T> {
        let keeps_left = self != SetOperator::Intersect;
        let keeps_right = self == SetOperator::Union;
        let mut kept = Vec::new();
        while let ([one, after_one @ ..], [other, after_other @ ..]) = (left, right) {
            match order(one, other) {
                Ordering::Less => {
                    kept.extend(keeps_left.then(|| one.clone()));
                    left = after_one;
                }
                Ordering::Greater => {
                    kept.extend(keeps_right.then(|| other.clone()));
                    right = after_other;
                }
                Ordering::Equal => {
                    kept.extend(in_both(one, other));
                    (left, right) = (after_one, after_other);
                }
            }
        }
        if keeps_left {
            kept.extend_from_slice(left);
        }
        if keeps_right {
            kept.extend_from_slice(right);
        }
        kept
    }
}
