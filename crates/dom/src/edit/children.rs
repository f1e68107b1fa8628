//! Inserting, moving and removing children.

use crate::arena::{DOCUMENT, Index, NodeId, NodeType, Placement};
use crate::document::Document;
use crate::error::DomErrorKind::{HierarchyRequest, IndexSize, InvalidModification, NotFound};
use crate::error::{DomError, DomResult};

/// DOM Level 2 Core §1.1.1.
fn may_hold(parent: NodeType, child: NodeType) -> bool {
    use NodeType::*;
    match parent {
        Document => matches!(child, Element | ProcessingInstruction | Comment | DocumentType),
        Attribute => matches!(child, Text | EntityReference),
        Element | DocumentFragment | EntityReference | Entity => {
            matches!(
                child,
                Element | ProcessingInstruction | Comment | Text | CdataSection | EntityReference
            )
        }
        _ => false,
    }
}

/// ## Moving and removing nodes, as the W3C does
impl Document {
    /// Makes `child` the last child of `parent`, and gives it back.
    ///
    /// A node that is already in the tree moves. Of a fragment, its children move.
    #[doc(alias = "appendChild")]
    pub fn append_child(&mut self, parent: NodeId, child: NodeId) -> Result<NodeId, DomError> {
        self.insert_before(parent, child, None)
    }

    /// Puts `child` before the child `reference` of `parent`, or with `None` last. Gives it back.
    #[doc(alias = "insertBefore")]
    pub fn insert_before(
        &mut self,
        parent: NodeId,
        child: NodeId,
        reference: impl Into<Option<NodeId>>,
    ) -> Result<NodeId, DomError> {
        self.place(parent, child, reference.into(), Placement::Before).map(|()| child)
    }

    /// Puts `child` after the child `reference` of `parent`, and gives it back.
    pub fn insert_after(
        &mut self,
        parent: NodeId,
        child: NodeId,
        reference: NodeId,
    ) -> Result<NodeId, DomError> {
        let reference = self.view(self.child_of(self.arena.resolve(parent)?, reference)?);
        self.insert_before(parent, child, reference.next_sibling().map(|next| next.id()))
    }

    /// Puts `new` in the place of the child `old`, and gives `old` back.
    #[doc(alias = "replaceChild")]
    pub fn replace_child(
        &mut self,
        parent: NodeId,
        new: NodeId,
        old: NodeId,
    ) -> Result<NodeId, DomError> {
        self.place(parent, new, Some(old), Placement::InsteadOf).map(|()| old)
    }

    /// Takes `child` out of `parent`, and gives it back. It lives on until [`unlink`](Self::unlink).
    #[doc(alias = "removeChild")]
    pub fn remove_child(&mut self, parent: NodeId, child: NodeId) -> Result<NodeId, DomError> {
        let parent = self.arena.resolve(parent)?;
        self.check_writable(parent)?;
        let index = self.child_of(parent, child)?;
        self.pack(index, None);
        self.arena.remove(index).map(|_| child)
    }

    /// Replaces the child at a position, and gives the old one: NodeList's "set item".
    pub fn set_child(
        &mut self,
        parent: NodeId,
        position: usize,
        new: NodeId,
    ) -> Result<NodeId, DomError> {
        self.replace_child(parent, new, self.child_at(parent, position)?)
    }

    /// Removes the child at a position, and gives it: NodeList's "delete item".
    pub fn remove_child_at(&mut self, parent: NodeId, position: usize) -> Result<NodeId, DomError> {
        self.remove_child(parent, self.child_at(parent, position)?)
    }

    /// Takes a node out of the tree and frees it, with all below it, for reuse. Their ids go stale.
    pub fn unlink(&mut self, node: NodeId) -> Result<(), DomError> {
        let index = self.arena.resolve(node)?;
        if index == DOCUMENT {
            return Err(InvalidModification.because("the document itself cannot be removed"));
        }
        match (
            self.view(index).as_attr().and_then(|attr| attr.owner_element()),
            self.arena.owner_of(index),
        ) {
            (Some(element), _) => self.remove_attribute_node(element.id(), node).map(drop)?,
            (None, Some(owner)) => self.check_writable(owner)?,
            (None, None) => {}
        }
        let index = self.arena.remove(index)?;
        self.arena.free_tree(index);
        Ok(())
    }

    fn child_at(&self, parent: NodeId, position: usize) -> DomResult<NodeId> {
        let child = self.node(parent)?.child_nodes().item(position);
        child
            .map(|child| child.id())
            .ok_or_else(|| IndexSize.because(format!("there is no child at {position}")))
    }

    fn child_of(&self, parent: Index, child: NodeId) -> DomResult<Index> {
        let child = self.node(child)?;
        if child.parent_node().is_none_or(|actual| actual.index != parent) {
            return Err(NotFound.because("the node is not a child of that parent"));
        }
        Ok(child.index)
    }

    fn place(
        &mut self,
        parent: NodeId,
        child: NodeId,
        anchor: Option<NodeId>,
        beside_anchor: fn(Index) -> Placement,
    ) -> DomResult<()> {
        let parent = self.arena.resolve(parent)?;
        let node = self.arena.resolve(child)?;
        let is_fragment = self.arena.kind(node) == NodeType::DocumentFragment;
        let first = if is_fragment { self.arena.first_child(node) } else { Some(node) };
        let incoming = || self.arena.list(first).take(if is_fragment { usize::MAX } else { 1 });
        self.check_move(parent, node, incoming())?;
        let anchor = anchor.map(|anchor| self.child_of(parent, anchor)).transpose()?;
        if anchor == Some(node) {
            return Ok(());
        }
        let placement = anchor.map_or(Placement::Last, beside_anchor);
        if parent == DOCUMENT {
            self.check_top_level(incoming().collect(), placement)?;
        }
        self.pack(node, Some(parent));
        if let Placement::InsteadOf(old) = placement {
            self.pack(old, None);
        }
        let carriers = if self.arena.carries_any() { self.carriers(node) } else { Vec::new() };
        self.arena.place(parent, node, placement)?;
        carriers.into_iter().for_each(|carrier| self.unpack(carrier));
        Ok(())
    }

    /// Whether `incoming`, which is `node` or some children of that fragment, may go before `next`.
    pub(crate) fn check_insertion(
        &self,
        parent: Index,
        node: Index,
        incoming: &[Index],
        next: Option<Index>,
    ) -> DomResult<()> {
        self.check_move(parent, node, incoming.iter().copied())?;
        if parent == DOCUMENT {
            self.check_top_level(
                incoming.to_vec(),
                next.map_or(Placement::Last, Placement::Before),
            )?;
        }
        Ok(())
    }

    fn check_move(
        &self,
        parent: Index,
        node: Index,
        incoming: impl Iterator<Item = Index>,
    ) -> DomResult<()> {
        self.check_writable(parent)?;
        self.check_hierarchy(parent, node, incoming)?;
        self.arena.owner_of(node).map_or(Ok(()), |old_parent| self.check_writable(old_parent))
    }

    fn check_hierarchy(
        &self,
        parent: Index,
        node: Index,
        incoming: impl Iterator<Item = Index>,
    ) -> DomResult<()> {
        let outer = self.arena.kind(parent);
        if let Some(inner) =
            incoming.map(|index| self.arena.kind(index)).find(|&kind| !may_hold(outer, kind))
        {
            return Err(HierarchyRequest
                .because(format!("a node of type {outer:?} cannot hold one of type {inner:?}")));
        }
        // An ancestor has at least as many nodes below it as there are steps up to it. So the climb
        // stops when the subtree runs out, and adding a small subtree is cheap at any depth.
        let climb = std::iter::successors(Some(parent), |&index| self.arena.owner_of(index));
        let is_attribute = outer == NodeType::Attribute;
        if !is_attribute
            && climb.zip(self.arena.subtree(node)).any(|(ancestor, _)| ancestor == node)
        {
            return Err(HierarchyRequest.because("a node cannot go inside itself"));
        }
        Ok(())
    }

    /// A document has at most one doctype and one element, in that order.
    fn check_top_level(&self, incoming: Vec<Index>, placement: Placement) -> DomResult<()> {
        let before = placement.anchor();
        let replaces = matches!(placement, Placement::InsteadOf(_));
        let matters = |&index: &Index| {
            matches!(self.arena.kind(index), NodeType::DocumentType | NodeType::Element)
        };
        let incoming: Vec<Index> = incoming.into_iter().filter(matters).collect();
        if incoming.is_empty() {
            return Ok(());
        }
        let stays = |index: &Index| {
            matters(index) && !incoming.contains(index) && !(replaces && before == Some(*index))
        };
        let earlier =
            self.arena.children(DOCUMENT).take_while(|&index| Some(index) != before).filter(stays);
        let order =
            earlier.chain(incoming.iter().copied()).chain(self.arena.list(before).filter(stays));
        match order.map(|index| self.arena.kind(index)).collect::<Vec<_>>()[..] {
            [_] | [NodeType::DocumentType, NodeType::Element] => Ok(()),
            _ => Err(HierarchyRequest
                .because("a document holds at most one doctype and then one element")),
        }
    }
}
