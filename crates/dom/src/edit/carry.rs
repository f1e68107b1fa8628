//! Keeps the meaning of the prefixes that a node mentions, wherever the node goes.

use std::collections::HashSet;

use crate::arena::{CarriedBinding, Edge, Index, Map, NodeType, Walk};
use crate::document::Document;
use crate::view::{Departure, Node};

/// Reading a subtree of this many nodes costs less than comparing two scopes may.
const SMALL_SUBTREE: usize = 64;

/// What a node must take along when it leaves its place.
pub(super) fn bindings_to_carry(node: Node<'_>, departure: Departure) -> Vec<CarriedBinding> {
    node.mentioned_bindings(departure).into_iter().map(CarriedBinding::new).collect()
}

impl Document {
    /// Before a node moves to the parent `to`, or out of the tree, gives it what it would lose.
    pub(super) fn pack(&mut self, index: Index, to: Option<Index>) {
        let from = self.arena.owner_of(index).filter(|&from| Some(from) != to);
        let Some(from) = from else { return };
        if !self.arena.knows_any_prefix() {
            return;
        }

        let is_large = self.arena.subtree(index).nth(SMALL_SUBTREE).is_some();
        if is_large && self.keeps_scope(from, to) {
            return;
        }
        let departure = Departure { with_children: true, leaves_document: false };
        self.give_bindings(index, &bindings_to_carry(self.view(index), departure));
    }

    /// Gives the children of a new fragment what they mention of the scope they were parsed in.
    pub(crate) fn pack_fragment(&mut self, fragment: Index, context: Index) {
        if !self.arena.knows_any_prefix() {
            return;
        }
        let departure = Departure { with_children: true, leaves_document: false };
        for child in self.arena.children(fragment).collect::<Vec<_>>() {
            let mentioned = self.view(child).mentioned_from(self.view(context), departure);
            let bindings: Vec<_> = mentioned.into_iter().map(CarriedBinding::new).collect();
            self.give_bindings(child, &bindings);
        }
    }

    /// Before an element gets an attribute whose prefix means something else there, lets it carry
    /// that meaning if anything in it relies on it. A writer then gives the attribute another prefix.
    pub(super) fn guard_prefix(&mut self, element: Index, prefix: &str, uri: &str) {
        if !self.arena.knows_any_prefix() || self.arena.known_prefix(prefix).is_none() {
            return;
        }
        let node = self.view(element);
        let bound = node.bindings_of([Some(prefix)].into_iter().collect());
        if bound.iter().any(|binding| binding.1 != uri) {
            let mut bindings =
                bindings_to_carry(node, Departure { with_children: true, leaves_document: false });
            bindings.retain(|binding| binding.get().0 == Some(prefix));
            self.arena.carry(element, &bindings);
        }
    }

    fn keeps_scope(&self, from: Index, to: Option<Index>) -> bool {
        let there: HashSet<_> = to.into_iter().flat_map(|to| self.view(to).namespaces()).collect();
        self.view(from).namespaces().all(|binding| there.contains(&binding))
    }

    pub(super) fn give_bindings(&mut self, index: Index, bindings: &[CarriedBinding]) {
        if !bindings.is_empty() {
            self.carriers(index)
                .into_iter()
                .for_each(|carrier| self.arena.carry(carrier, bindings));
        }
    }

    /// The node itself, or for a fragment or a reference the topmost nodes that it stands for.
    pub(super) fn carriers(&self, top: Index) -> Vec<Index> {
        let mut walk = Walk::new(top);
        let mut carriers = Vec::new();
        while let Some(edge) = walk.next(&self.arena) {
            let Edge::Open(index) = edge else { continue };
            let kind = self.arena.kind(index);
            if !matches!(kind, NodeType::DocumentFragment | NodeType::EntityReference) {
                walk.skip_children();
                carriers.push(index);
            }
        }
        // The text of an attribute goes with its attribute's bindings.
        let is_value =
            |index| self.arena.owner_of(index).and_then(|owner| self.view(owner).as_attr());
        carriers.retain(|&index| is_value(index).is_none());
        carriers
    }

    /// After a node has arrived, drops what its new place binds in the same way. An attribute or
    /// text can declare nothing, so its element takes over the prefixes that it can spare.
    pub(super) fn unpack(&mut self, index: Index) {
        let is_element = self.arena.kind(index) == NodeType::Element;
        let owner = self.arena.owner_of(index).and_then(|owner| self.view(owner).as_element());
        let Some(owner) = owner.map(|owner| owner.index) else { return };
        let bindings = self.arena.take_carried(index);
        if bindings.is_empty() {
            return;
        }
        let prefixes = bindings.iter().map(|binding| binding.get().0).collect();
        let there: Map<_, _> = self.view(owner).bindings_of(prefixes).into_iter().collect();
        let is_needed = |binding: &&CarriedBinding| match (binding.get(), is_element) {
            (binding, _)
                if self
                    .view(index)
                    .as_element()
                    .is_some_and(|element| element.contests(binding)) =>
            {
                true
            }
            ((prefix, uri), _) if there.get(&prefix).copied().unwrap_or_default() == uri => false,
            (_, true) => true,
            ((None, _), false) => false,
            ((prefix, _), false) => {
                !there.contains_key(&prefix) || !self.view(owner).relies_on(prefix, index)
            }
        };
        let needed: Vec<_> = bindings.iter().filter(is_needed).cloned().collect();
        self.arena.carry(if is_element { index } else { owner }, &needed);
    }
}
