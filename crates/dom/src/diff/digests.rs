//! Hashes that tell which siblings are alike.
//!
//! They only choose the pairs. Every pair is then compared in full, so a collision can hide no change.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::quality::FixedState;

use super::content::{Data, ExpandedName, Item, Value, attributes_of, items_in};
use crate::arena::{DOCUMENT, Edge, Walk};
use crate::document::Document;
use crate::view::{Attr, Node};

/// The seed is fixed, so that the same documents always give the same changes.
pub(super) fn digest(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// In what two siblings may be alike, from the strongest sign of being one thing to the weakest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    Whole,
    StartTag,
    /// It is often an id.
    FirstAttribute,
    FirstChild,
    Content,
    Name,
    AllButName,
}

/// A digest of what each element of one document holds, with no white space that stands alone.
pub(super) struct Digests {
    of_content: Vec<u64>,
    ignores_comments: bool,
}

impl Digests {
    pub(super) fn new(document: &Document, ignores_comments: bool) -> Self {
        let arena = &document.arena;
        let mut digests = Digests { of_content: vec![0; arena.end() as usize], ignores_comments };
        let mut walk = Walk::new(DOCUMENT);
        while let Some(edge) = walk.next(arena) {
            if let Edge::Close(index) = edge
                && document.view(index).is_element()
            {
                let mut hasher = FixedState::default().build_hasher();
                for item in items_in(document.view(index), ignores_comments) {
                    if item.blank().is_none() {
                        digests.whole(&item).hash(&mut hasher);
                    }
                }
                digests.of_content[index as usize] = hasher.finish();
            }
        }
        digests
    }

    pub(super) fn whole(&self, item: &Item<'_>) -> u64 {
        match &item.data {
            Data::Element(name) => {
                digest((name, of_attributes(item.node), self.content(item.node)))
            }
            data => digest(data),
        }
    }

    /// It is `None` if the item has no such part.
    pub(super) fn of(&self, item: &Item<'_>, likeness: Likeness) -> Option<u64> {
        let node = item.node;
        match (likeness, &item.data) {
            (Likeness::Whole, _) => Some(self.whole(item)),
            (Likeness::StartTag, Data::Element(name)) => {
                attributes_of(node).next().map(|_| digest((name, of_attributes(node))))
            }
            (Likeness::FirstAttribute, Data::Element(name)) => {
                attributes_of(node).next().map(|first| digest((name, of_attribute(first))))
            }
            (Likeness::FirstChild, Data::Element(name)) => {
                let first =
                    items_in(node, self.ignores_comments).into_iter().find(Item::is_element)?;
                Some(digest((name, self.whole(&first))))
            }
            (Likeness::Content, Data::Element(name)) => {
                node.has_child_nodes().then(|| digest((name, self.content(node))))
            }
            (Likeness::AllButName, Data::Element(_)) => {
                let has_data = node.has_child_nodes() || attributes_of(node).next().is_some();
                has_data.then(|| digest((of_attributes(node), self.content(node))))
            }
            (Likeness::Name, Data::Element(name)) => Some(digest(name)),
            (Likeness::Name, Data::Instruction { target, .. }) => Some(digest(target)),
            (Likeness::Name, data) => Some(digest(std::mem::discriminant(data))),
            _ => None,
        }
    }

    fn content(&self, element: Node<'_>) -> u64 {
        self.of_content[element.index as usize]
    }
}

fn of_attribute(attribute: Attr<'_>) -> u64 {
    digest((ExpandedName::of(attribute.into()), Value::of(attribute)))
}

/// A sum does not depend on the order.
fn of_attributes(element: Node<'_>) -> u64 {
    attributes_of(element).map(of_attribute).fold(0, u64::wrapping_add)
}
