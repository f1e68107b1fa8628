//! The doubly linked lists of children, attributes, entities and notations.

use super::attr_text::IMPLICIT;
use super::memo::Linking;
use super::slot::List;
use super::{Arena, Index, NONE, NodeType, link};

impl Arena {
    /// The parent, or the element or doctype that has a named item.
    #[inline]
    pub(crate) fn owner_of(&self, index: Index) -> Option<Index> {
        match self.slots.get(index as usize) {
            Some(slot) => link(slot.parent),
            None => Some(index & !IMPLICIT),
        }
    }

    #[inline(always)]
    pub(crate) fn first_child(&self, index: Index) -> Option<Index> {
        let slot = self.slots.get(index as usize)?;
        match slot.kind {
            NodeType::Attribute => self.attr_first_child(index),
            NodeType::DocumentType => None,
            kind if kind.has_data() => None,
            _ => slot.head(List::Main),
        }
    }

    #[inline]
    pub(crate) fn last_child(&self, index: Index) -> Option<Index> {
        self.first_child(index).map(|first| self.slot(first).previous)
    }

    /// The node after this one in whatever list holds it.
    #[inline]
    pub(crate) fn next(&self, index: Index) -> Option<Index> {
        link(self.slots.get(index as usize)?.next)
    }

    /// The node before this one in whatever list holds it.
    #[inline]
    pub(crate) fn previous(&self, index: Index) -> Option<Index> {
        link(self.slot(index).previous).filter(|&previous| self.slot(previous).next == index)
    }

    /// The first attribute of an element, or the first entity or notation of a doctype.
    #[inline]
    pub(crate) fn first_item(&self, owner: Index, item: NodeType) -> Option<Index> {
        debug_assert!(item.is_named_item());
        self.slots[owner as usize].head(list_for(item))
    }

    /// A node and those after it in its list.
    #[inline]
    pub(crate) fn list(&self, head: Option<Index>) -> impl Iterator<Item = Index> + Clone {
        std::iter::successors(head, |&index| self.next(index))
    }

    #[inline]
    pub(crate) fn children(&self, parent: Index) -> impl Iterator<Item = Index> + Clone {
        self.list(self.first_child(parent))
    }

    /// The attributes of a node. Only an element has any.
    #[inline]
    pub(crate) fn attributes(&self, index: Index) -> impl Iterator<Item = Index> + Clone {
        let is_element = self.kind(index) == NodeType::Element;
        self.list(if is_element { self.first_item(index, NodeType::Attribute) } else { None })
    }

    /// Every node with a slot that this one owns directly, named items first.
    pub(super) fn members(&self, index: Index) -> impl Iterator<Item = Index> {
        let heads = match self.slot(index) {
            slot if slot.kind == NodeType::Attribute => [None, self.explicit_first_child(index)],
            slot if slot.kind.has_data() => [None, None],
            slot => [slot.head(List::Side), slot.head(List::Main)],
        };
        heads.into_iter().flat_map(|head| self.list(head))
    }

    pub(super) fn is_in_main_list(&self, index: Index) -> bool {
        matches!(list_for(self.kind(index)), List::Main)
    }

    /// The head of the list of `owner` in which a node of this type belongs.
    fn head(&mut self, owner: Index, member: NodeType) -> &mut Index {
        match self.kind(owner) {
            NodeType::Attribute => self.attr_head(owner),
            _ => self.slot_mut(owner).head_mut(list_for(member)),
        }
    }

    /// Puts a node that is in no list before `before`, or last, in its list of `owner`.
    ///
    /// It does nothing else, so for an attribute's children use [`Self::place`].
    pub(crate) fn insert(&mut self, owner: Index, index: Index, before: Option<Index>) {
        debug_assert_eq!(self.owner_of(index), None, "the node is in no list");
        debug_assert!(before.is_none_or(|before| self.owner_of(before) == Some(owner)));
        self.order.note_edit();
        self.touch(owner);
        let kind = self.kind(index);
        let head = *self.head(owner, kind);
        // The node whose `previous` link must point to the new one.
        let follower = before.or(link(head)).unwrap_or(index);
        let previous = self.slot(follower).previous;
        let slot = self.slot_mut(index);
        slot.parent = owner;
        slot.next = before.unwrap_or(NONE);
        slot.previous = previous;
        self.slot_mut(follower).previous = index;
        if head == NONE || before == Some(head) {
            *self.head(owner, kind) = index;
        } else {
            self.slot_mut(previous).next = index;
        }
        self.note_linking(owner, index, Linking::Inserted);
    }

    /// Takes a node out of its list, if it is in one.
    ///
    /// It does nothing else, so for an attribute's children use [`Self::remove`].
    pub(crate) fn detach(&mut self, index: Index) {
        let slot = self.slot(index);
        let Some(owner) = link(slot.parent) else { return };
        self.order.note_edit();
        self.touch(owner);
        self.note_linking(owner, index, Linking::Leaving);
        let head = *self.head(owner, slot.kind);
        if head == index {
            *self.head(owner, slot.kind) = slot.next;
        } else {
            self.slot_mut(slot.previous).next = slot.next;
        }
        self.slot_mut(link(slot.next).unwrap_or(head)).previous = slot.previous;
        let slot = self.slot_mut(index);
        slot.parent = NONE;
        slot.next = NONE;
        slot.previous = NONE;
    }
}

#[inline]
fn list_for(member: NodeType) -> List {
    match member {
        NodeType::Attribute | NodeType::Notation => List::Side,
        _ => List::Main,
    }
}

#[cfg(test)]
mod tests {
    use super::super::{DOCUMENT, NameId};
    use super::*;

    fn new_node(arena: &mut Arena, kind: NodeType) -> Index {
        arena.add(kind, NameId::NONE, "").unwrap()
    }

    #[track_caller]
    fn assert_children(arena: &Arena, expected: &[Index]) {
        assert_eq!(arena.children(DOCUMENT).collect::<Vec<_>>(), expected);
        let backwards =
            std::iter::successors(arena.last_child(DOCUMENT), |&child| arena.previous(child));
        assert!(backwards.eq(expected.iter().rev().copied()));
    }

    #[test]
    fn a_node_goes_into_and_out_of_every_place_in_a_list() {
        for len in 0..4 {
            for place in 0..=len {
                let mut arena = Arena::with_capacity(0, 0);
                let mut list: Vec<_> =
                    (0..len).map(|_| new_node(&mut arena, NodeType::Comment)).collect();
                list.iter().for_each(|&node| arena.insert(DOCUMENT, node, None));

                let node = new_node(&mut arena, NodeType::Element);
                arena.insert(DOCUMENT, node, list.get(place).copied());
                list.insert(place, node);
                assert_children(&arena, &list);

                arena.detach(node);
                list.remove(place);
                assert_children(&arena, &list);
                assert_eq!((arena.previous(node), arena.list(Some(node)).count()), (None, 1));
            }
        }
    }

    #[test]
    fn attributes_and_children_are_lists_apart() {
        let mut arena = Arena::with_capacity(0, 0);
        let [element, attribute, text] = [NodeType::Element, NodeType::Attribute, NodeType::Text]
            .map(|kind| new_node(&mut arena, kind));
        arena.insert(element, attribute, None);
        arena.insert(element, text, None);
        assert!(arena.attributes(element).eq([attribute]));
        arena.detach(attribute);
        assert_eq!(arena.attributes(element).count(), 0);
        assert!(arena.children(element).eq([text]));
    }
}
