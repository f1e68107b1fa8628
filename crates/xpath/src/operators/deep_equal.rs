//! `deep-equal`.

use quick_dom::engine::{Axis, ItemKind, NodeTest, Tree};
use quick_sax::Error;

use super::Comparer;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Described, Item, Place, Sequence};

impl Comparer<'_> {
    pub fn are_deep_equal<'a>(
        self,
        left: &Sequence<'a>,
        right: &Sequence<'a>,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        meter.descend()?;
        if left.len() != right.len() {
            return Ok(false);
        }
        for (one, other) in left.iter().zip(right.iter()) {
            if !self.are_equal_items(&one, &other, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn are_equal_items<'a>(
        self,
        left: &Item<'a>,
        right: &Item<'a>,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        match (left, right) {
            (function @ Item::Function(_), _) | (_, function @ Item::Function(_)) => {
                Err(fault!(FOTY0015, "{} cannot be compared", function.described()))
            }
            (Item::Atomic(one), Item::Atomic(other)) => {
                meter.spend((one.cost() + other.cost()) * self.collation().cost())?;
                Ok(self.are_alike(one, other))
            }
            (Item::Node(one), Item::Node(other)) => {
                let trees = [&one.tree(), &other.tree()];
                let are_equal = self.are_equal_nodes(trees, [one.place(), other.place()])?;
                meter.spend(4 * (trees[0].steps() + trees[1].steps())).map(|()| are_equal)
            }
            (Item::Array(one), Item::Array(other)) if one.len() == other.len() => {
                for (one, other) in one.iter().zip(other.iter()) {
                    if !self.are_deep_equal(one, other, meter)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            (Item::Map(one), Item::Map(other)) if one.len() == other.len() => {
                for (key, value) in one.paid_entries(meter)? {
                    meter.spend(key.cost())?;
                    match other.get(key) {
                        Some(others) if self.are_deep_equal(value, others, meter)? => {}
                        _ => return Ok(false),
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// A tree may be deep, so this keeps its own stack.
    fn are_equal_nodes(self, trees: [&Tree<'_>; 2], tops: [Place; 2]) -> Result<bool, Error> {
        let mut pending = vec![tops];
        while let Some([one, other]) = pending.pop() {
            let kind = trees[0].kind(one);
            if kind != trees[1].kind(other) || name(trees[0], one) != name(trees[1], other) {
                return Ok(false);
            }
            if !matches!(kind, ItemKind::Document | ItemKind::Element) {
                let [one, other] = [trees[0].string_value(one), trees[1].string_value(other)];
                if self.collation().compare(&one, &other).is_ne() {
                    return Ok(false);
                }
                continue;
            }
            let [ones, others] = [parts(trees[0], one)?, parts(trees[1], other)?];
            if ones.len() != others.len() {
                return Ok(false);
            }
            pending.extend(ones.into_iter().zip(others).map(<[Place; 2]>::from));
        }
        Ok(true)
    }
}

fn name<'t>(tree: &Tree<'t>, place: Place) -> (&'t str, &'t str) {
    let (local, uri) = (tree.local_name(place), tree.namespace_uri(place));
    tree.count_steps((local.len() + uri.len()) / Tree::BYTES_PER_STEP);
    (local, uri)
}

/// The attributes by name, and then the children that are elements or text.
fn parts(tree: &Tree<'_>, parent: Place) -> Result<Vec<Place>, Error> {
    let any = NodeTest::node();
    let mut parts = Vec::from_iter(tree.attributes(&any, parent));
    parts.sort_by_key(|&attribute| name(tree, attribute));
    tree.for_each(Axis::Child, &any, parent, |child| {
        if matches!(tree.kind(child), ItemKind::Element | ItemKind::Text) {
            parts.push(child);
        }
    })?;
    Ok(parts)
}
