//! Cloning, importing and moving subtrees.

use super::carry::bindings_to_carry;
use crate::arena::{Arena, Edge, Index, NameId, NodeId, NodeType, Walk};
use crate::document::Document;
use crate::error::{DomError, DomErrorKind, DomResult};
use crate::view::{Departure, Node};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Copying {
    /// The copy is the same, except that it can be changed wherever a new node could.
    Exact,
    /// As the children of an entity or a reference.
    ReadOnly,
    /// The W3C's import: what came from the source's DTD gives way to what this one says.
    Import,
    /// What came from the source's DTD becomes plain data.
    Data,
}

/// Gives a copied element or reference what the DTD of its new document has for it. It is a pointer, so
/// that a program which only parses, and so copies entities, does not link the code for edits.
type Supply = fn(&mut Document, Index) -> DomResult<()>;

/// Whether a node is a reference that the copy replaces by its children.
fn gives_way(source: &Arena, index: Index, how: Copying) -> bool {
    how == Copying::Data
        && source.kind(index) == NodeType::EntityReference
        && (source.first_child(index).is_some() || source.is_maybe_filtered(index))
}

/// ## Copying nodes
impl Document {
    /// A copy of a node, with no parent. An element's attributes are always copied, and with `deep`
    /// its children too. To clone the document itself, use [`Clone`].
    #[doc(alias = "cloneNode")]
    pub fn clone_node(&mut self, node: NodeId, deep: bool) -> Result<NodeId, DomError> {
        let index = self.arena.resolve(node)?;
        if self.arena.kind(index) == NodeType::Document {
            return Err(DomErrorKind::NotSupported
                .because("a document has no room for another")
                .with_remedy(quick_sax::error::Remedy::CloneDocument));
        }
        let copy = self.copy_with_bindings(None, index, deep, Copying::Exact)?;
        self.copy_spelling(None, index, self.arena.resolve(copy)?);
        Ok(copy)
    }

    /// A copy of another document's node by the W3C's rules: defaulted attributes and the children
    /// of entity references are left behind, and this document's DTD supplies its own.
    ///
    /// To keep all the data, use [`copy_node`](Self::copy_node).
    #[doc(alias = "importNode")]
    pub fn import_node<'s>(
        &mut self,
        node: impl Into<Node<'s>>,
        deep: bool,
    ) -> Result<NodeId, DomError> {
        let node = node.into();
        self.copy_foreign(Some(node.document), node.index, deep, Copying::Import)
    }

    /// As [`import_node`](Self::import_node), for a node of this very document.
    pub fn import_own_node(&mut self, node: NodeId, deep: bool) -> Result<NodeId, DomError> {
        self.copy_foreign(None, self.arena.resolve(node)?, deep, Copying::Import)
    }

    /// A deep copy of another document's node with all its data: defaulted attributes become
    /// specified, and references that have children give way to those. Such a reference itself
    /// becomes a fragment.
    pub fn copy_node<'s>(&mut self, node: impl Into<Node<'s>>) -> Result<NodeId, DomError> {
        let node = node.into();
        self.copy_foreign(Some(node.document), node.index, true, Copying::Data)
    }

    /// Moves a subtree here from another document: [`copy_node`](Self::copy_node), then `unlink`.
    #[doc(alias = "adoptNode")]
    pub fn adopt_node(&mut self, from: &mut Document, node: NodeId) -> Result<NodeId, DomError> {
        let copy = self.copy_node(from.node(node)?)?;
        from.unlink(node).map(|()| copy).inspect_err(|_| _ = self.unlink(copy))
    }

    fn copy_foreign(
        &mut self,
        source: Option<&Document>,
        root: Index,
        deep: bool,
        how: Copying,
    ) -> DomResult<NodeId> {
        if matches!(
            source.unwrap_or(self).arena.kind(root),
            NodeType::Document | NodeType::DocumentType
        ) {
            return Err(
                DomErrorKind::NotSupported.because("a document or a doctype cannot be imported")
            );
        }
        self.copy_with_bindings(source, root, deep, how)
    }

    fn copy_with_bindings(
        &mut self,
        source: Option<&Document>,
        root: Index,
        deep: bool,
        how: Copying,
    ) -> DomResult<NodeId> {
        let original = source.unwrap_or(self).view(root);
        // The children of these two are their value, and are never left behind (DOM Level 3 §1.4).
        let deep =
            deep || matches!(original.node_type(), NodeType::Attribute | NodeType::EntityReference);
        let departure = Departure { with_children: deep, leaves_document: source.is_some() };
        let bindings = bindings_to_carry(original, departure);
        let arena = source.map(|source| &source.arena);
        let copy = self.copy_supplied(arena, root, deep, how, Self::supply_from_dtd)?;
        self.give_bindings(copy, &bindings);
        Ok(self.arena.id(copy))
    }

    fn supply_from_dtd(&mut self, copy: Index) -> DomResult<()> {
        match self.arena.kind(copy) {
            NodeType::EntityReference => self.fill_reference(copy),
            _ => self.add_defaults(copy),
        }
    }

    /// Copies a subtree of `source`, or with `None` of this document, with what its own DTD gave it.
    pub(crate) fn copy(
        &mut self,
        source: Option<&Arena>,
        root: Index,
        how: Copying,
    ) -> DomResult<Index> {
        debug_assert!(matches!(how, Copying::Exact | Copying::ReadOnly), "it needs no supply");
        self.copy_supplied(source, root, true, how, |_, _| Ok(()))
    }

    fn copy_supplied(
        &mut self,
        source: Option<&Arena>,
        root: Index,
        deep: bool,
        how: Copying,
        supply: Supply,
    ) -> DomResult<Index> {
        let copy = if gives_way(source.unwrap_or(&self.arena), root, how) {
            self.arena.add(NodeType::DocumentFragment, NameId::NONE, "")?
        } else {
            self.copy_one(source, root, how == Copying::ReadOnly, how)?
        };
        let filled = self.copy_below(source, root, copy, deep, how, supply);
        filled.map(|()| copy).inspect_err(|_| self.arena.free_tree(copy))
    }

    /// The character that a skipped reference stands for, if it would not do so here.
    fn character_to_keep<'s>(
        &self,
        source: &'s Arena,
        index: Index,
        how: Copying,
    ) -> Option<&'s str> {
        let text = source.stand_in(index)?;
        let name = source.names().qname(source.name(index));
        // The W3C lets an imported reference mean what its new document declares.
        let is_declared = self.dtd.as_ref().is_some_and(|dtd| dtd.entity(name).is_some());
        if !(how == Copying::Data || how == Copying::Import && !is_declared) {
            return None;
        }
        let here = self.dtd.as_ref().and_then(|dtd| dtd.standard_entity(name));
        (text != format!("&{name};") && here != Some(text)).then_some(text)
    }

    fn copy_one(
        &mut self,
        source: Option<&Arena>,
        index: Index,
        is_read_only: bool,
        how: Copying,
    ) -> DomResult<Index> {
        if let Some(text) = source.and_then(|source| self.character_to_keep(source, index, how)) {
            return self.arena.add(NodeType::Text, NameId::NONE, text);
        }
        let from = source.unwrap_or(&self.arena);
        let kind = from.kind(index);
        let name = from.name(index);
        let ids = from.external_ids(index).cloned();
        let carried = from.carried(index).to_vec();
        let empty_form = from.empty_form(index);
        let copy = match source {
            Some(source) => {
                let name = match name {
                    NameId::NONE => NameId::NONE,
                    name => self.arena.intern(&source.names().get(name))?,
                };
                self.arena.add(kind, name, if kind.has_data() { source.data(index) } else { "" })?
            }
            None => {
                let data = self.view(index).node_value().unwrap_or_default().to_owned();
                self.arena.add(kind, name, &data)?
            }
        };
        if source.is_some_and(|source| source.stand_in(index).is_some()) {
            self.arena.note_stand_in(copy, self.dtd.as_ref());
        }
        self.arena.carry(copy, &carried);
        if let Some(form) = empty_form {
            self.arena.set_empty_form(copy, form);
        }
        self.arena.set_read_only(copy, is_read_only);
        if let Some(ids) = ids {
            self.arena.set_external_ids(copy, ids);
        }
        Ok(copy)
    }

    /// Fills `top`, the copy of `root`, with copies of what hangs below that.
    fn copy_below(
        &mut self,
        source: Option<&Arena>,
        root: Index,
        top: Index,
        deep: bool,
        how: Copying,
        supply: Supply,
    ) -> DomResult<()> {
        let mut walk = Walk::new(root);
        let mut current = top;
        while let Some(edge) = walk.next(source.unwrap_or(&self.arena)) {
            let (Edge::Open(index) | Edge::Close(index)) = edge;
            let from = source.unwrap_or(&self.arena);
            let kind = from.kind(index);
            let has_explicit_children = from.has_explicit_children(index);
            let is_maybe_filtered = from.is_maybe_filtered(index);
            if gives_way(from, index, how) {
                continue;
            }
            if edge == Edge::Close(index) {
                if has_explicit_children {
                    self.arena.refresh_value(current)?;
                }
                current = self.arena.owner_of(current).unwrap_or(top);
                continue;
            }
            if index != root {
                let copy = self.copy_one(source, index, self.view(current).is_read_only(), how)?;
                self.arena.insert(std::mem::replace(&mut current, copy), copy, None);
            }
            let takes_children = match kind {
                NodeType::Element | NodeType::DocumentType => {
                    self.copy_named_items(source, index, current, how, supply).map(|()| deep)?
                }
                NodeType::EntityReference if how == Copying::Import => {
                    supply(self, current).map(|()| false)?
                }
                NodeType::Attribute if has_explicit_children => {
                    self.arena.expect_explicit_children(current);
                    true
                }
                NodeType::Attribute => false,
                NodeType::EntityReference => {
                    self.arena.set_maybe_filtered(current, is_maybe_filtered);
                    true
                }
                _ => deep,
            };
            if !takes_children {
                walk.skip_children();
            }
        }
        Ok(())
    }

    /// Copies an element's attributes, or a doctype's entities and notations.
    fn copy_named_items(
        &mut self,
        source: Option<&Arena>,
        owner: Index,
        to: Index,
        how: Copying,
        supply: Supply,
    ) -> DomResult<()> {
        let items: &[NodeType] = match source.unwrap_or(&self.arena).kind(owner) {
            NodeType::DocumentType => &[NodeType::Entity, NodeType::Notation],
            _ => &[NodeType::Attribute],
        };
        let keeps_defaults = matches!(how, Copying::Exact | Copying::ReadOnly);
        for &item in items {
            let mut next = source.unwrap_or(&self.arena).first_item(owner, item);
            while let Some(index) = next {
                let from = source.unwrap_or(&self.arena);
                let is_defaulted = from.is_defaulted(index);
                next = from.next(index);
                if how == Copying::Import && is_defaulted {
                    continue;
                }
                // Only an attribute's references can lead to more elements, and those have none
                // that do, so this goes at most two calls deep.
                let has_children = item == NodeType::Entity || from.has_explicit_children(index);
                let copy = self.copy_one(source, index, self.view(to).is_read_only(), how)?;
                self.arena.set_defaulted(copy, keeps_defaults && is_defaulted);
                self.arena.insert(to, copy, None);
                if has_children {
                    self.copy_below(source, index, copy, true, how, supply)?;
                }
            }
        }
        if keeps_defaults { Ok(()) } else { supply(self, to) }
    }
}
