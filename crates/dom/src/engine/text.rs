//! Siblings as they are when references are seen through, and the runs of text among them.

use std::borrow::Cow;
use std::iter::successors;

use crate::arena::{Arena, Index, NodeType};
use crate::view::Node;

#[inline]
fn is_reference(arena: &Arena, index: Index) -> bool {
    arena.kind(index) == NodeType::EntityReference
}

#[inline]
fn enter(arena: &Arena, mut index: Index, child: impl Fn(&Arena, Index) -> Option<Index>) -> Index {
    while let Some(inner) = is_reference(arena, index).then(|| child(arena, index)).flatten() {
        index = inner;
    }
    index
}

#[inline]
fn leave(
    arena: &Arena,
    mut index: Index,
    sibling: impl Fn(&Arena, Index) -> Option<Index>,
) -> Option<Index> {
    loop {
        if let Some(found) = sibling(arena, index) {
            return Some(found);
        }
        index = arena.owner_of(index).filter(|&parent| is_reference(arena, parent))?;
    }
}

#[inline(always)]
pub(super) fn first_child(arena: &Arena, parent: Index) -> Option<Index> {
    Some(enter(arena, arena.first_child(parent)?, Arena::first_child))
}

#[inline]
pub(super) fn next(arena: &Arena, index: Index) -> Option<Index> {
    Some(enter(arena, leave(arena, index, Arena::next)?, Arena::first_child))
}

#[inline]
pub(super) fn previous(arena: &Arena, index: Index) -> Option<Index> {
    Some(enter(arena, leave(arena, index, Arena::previous)?, Arena::last_child))
}

impl<'a> Node<'a> {
    /// The children of an element or a document, with those of an entity reference in its place.
    #[doc(hidden)]
    #[inline]
    pub fn expanded_children(self) -> impl Iterator<Item = Node<'a>> {
        let arena = self.arena();
        let children = successors(first_child(arena, self.index), move |&child| next(arena, child));
        children.map(move |child| self.at(child))
    }
}

/// What a node adds to a run, if it can be a part of one.
#[inline]
fn piece(arena: &Arena, index: Index) -> Option<&str> {
    match arena.kind(index) {
        NodeType::Text | NodeType::CdataSection => Some(arena.data(index)),
        NodeType::EntityReference if arena.first_child(index).is_none() => {
            Some(arena.stand_in(index).unwrap_or_default())
        }
        _ => None,
    }
}

/// The parts from `first` on in one direction, as far as they are of one run.
#[inline]
fn run<'a>(
    arena: &'a Arena,
    first: Option<Index>,
    step: impl Fn(&Arena, Index) -> Option<Index> + 'a,
) -> impl Iterator<Item = (Index, &'a str)> {
    successors(first, move |&node| step(arena, node))
        .map_while(|node| Some((node, piece(arena, node)?)))
}

/// Whether a node stands for a run.
#[inline]
pub(super) fn starts_run(arena: &Arena, index: Index) -> bool {
    // XSLT can make an empty text node, as long as that has no parent.
    piece(arena, index).is_some_and(|text| !text.is_empty() || arena.owner_of(index).is_none())
        && run(arena, previous(arena, index), previous).all(|(_, text)| text.is_empty())
}

/// The node that stands for the run of this one, if that has any text.
pub(super) fn start_of_run(arena: &Arena, index: Index) -> Option<Index> {
    let (first, _) = run(arena, Some(enter(arena, index, Arena::first_child)), previous).last()?;
    run(arena, Some(first), next).find(|(_, text)| !text.is_empty()).map(|(start, _)| start)
}

/// The nodes of the DOM that make up the item of this node: itself, and for text the rest of its run.
pub fn parts_of(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let further = run(node.arena(), Some(node.index), next).skip(1);
    [node].into_iter().chain(further.map(move |(index, _)| node.at(index)))
}

/// The parts of the run that begins at a node.
#[inline]
pub(super) fn run_from(arena: &Arena, first: Index) -> impl Iterator<Item = (Index, &str)> {
    run(arena, Some(first), next)
}

/// As [`Tree::string_value`](super::Tree::string_value), for the node of an item. It counts no steps.
pub fn string_value_of(node: Node<'_>) -> Cow<'_, str> {
    string_value(node.arena(), node.index, &mut 0)
}

#[inline]
fn joined<'a>(mut pieces: impl Iterator<Item = &'a str>) -> Cow<'a, str> {
    let mut text = Cow::Borrowed(pieces.next().unwrap_or_default());
    pieces.for_each(|piece| text.to_mut().push_str(piece));
    text
}

/// The string-value of a node. `visits` counts the nodes that were looked at for it.
#[inline]
pub(super) fn string_value<'a>(arena: &'a Arena, index: Index, visits: &mut usize) -> Cow<'a, str> {
    match arena.kind(index) {
        NodeType::Attribute | NodeType::Comment | NodeType::ProcessingInstruction => {
            arena.data(index).into()
        }
        NodeType::Text | NodeType::CdataSection | NodeType::EntityReference => {
            joined(run(arena, Some(index), next).inspect(|_| *visits += 1).map(|(_, text)| text))
        }
        _ => match arena.first_child(index) {
            Some(only) if arena.kind(only).is_text() && arena.next(only).is_none() => {
                arena.data(only).into()
            }
            first => {
                let below = successors(first, |&node| arena.following(node, index));
                joined(below.inspect(|_| *visits += 1).filter_map(|node| piece(arena, node)))
            }
        },
    }
}
