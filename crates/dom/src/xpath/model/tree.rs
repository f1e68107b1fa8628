//! The tree that one evaluation reads: its order, names and values, and the work done on it.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::cmp::Ordering;
use std::iter::successors;
use std::ops::Range;

use quick_sax::{Error, ErrorKind, Limit, Limits};

use super::scopes::{Scope, Scopes};
use super::{Item, text};
use crate::arena::{Arena, DOCUMENT, Index, Map, NodeType};
use crate::document::Role;
use crate::view::{Binding, Meanings, Node};

/// So many bytes of text count as one step.
pub(in crate::xpath) const BYTES_PER_STEP: usize = 16;

pub(in crate::xpath) struct Tree<'a> {
    context: Node<'a>,
    root: OnceCell<Index>,
    doctype: OnceCell<Range<Index>>,
    scopes: RefCell<Scopes<'a>>,
    meanings: RefCell<Meanings>,
    /// For a tree that is not the document's, which has an index of its own.
    ids: OnceCell<Map<&'a str, Index>>,
    steps: Cell<u64>,
    max_steps: u64,
}

impl<'a> Tree<'a> {
    pub(in crate::xpath) fn around(context: Node<'a>, max_steps: u64) -> Self {
        Tree {
            context,
            root: OnceCell::new(),
            doctype: OnceCell::new(),
            scopes: RefCell::default(),
            meanings: RefCell::default(),
            ids: OnceCell::new(),
            steps: Cell::new(0),
            max_steps,
        }
    }

    /// The item that a node of the DOM is, or is a part of.
    pub(in crate::xpath) fn item_of(node: Node<'_>) -> Result<Item, Error> {
        use NodeType::{
            Attribute, CdataSection, DocumentType, Entity, EntityReference, Notation, Text,
        };
        let index = match node.node_type() {
            DocumentType | Entity | Notation => None,
            Text | CdataSection | EntityReference => {
                let holder = node.ancestors().find(|it| it.node_type() != EntityReference);
                let attribute = holder.filter(|it| it.node_type() == Attribute);
                attribute
                    .map(|it| it.index)
                    .or_else(|| text::start_of_run(node.arena(), node.index))
            }
            _ => Some(node.index),
        };
        index.map(Item::of).ok_or_else(|| {
            let message =
                format!("XPath has no node for this {:?}; start from its parent", node.node_type());
            Error::new(ErrorKind::NotSupported, message)
        })
    }

    pub(in crate::xpath) fn context(&self) -> Node<'a> {
        self.context
    }

    #[inline(always)]
    pub(in crate::xpath) fn arena(&self) -> &'a Arena {
        self.context.arena()
    }

    #[inline(always)]
    pub(in crate::xpath) fn node(&self, index: Index) -> Node<'a> {
        self.context.at(index)
    }

    /// Whether a node is in this tree.
    pub(in crate::xpath) fn has(&self, node: Node<'_>) -> bool {
        std::ptr::eq(node.document, self.context.document)
            && self.root_above(node.index) == self.root().index()
    }

    pub(in crate::xpath) fn root(&self) -> Item {
        Item::of(*self.root.get_or_init(|| self.root_above(self.context.index)))
    }

    /// Where the tree is a record inside its ancestors, that record. It is the root's only child.
    pub(super) fn record(&self) -> Option<Item> {
        let Role::RecordInAncestors(record) = self.context.document.role else { return None };
        self.arena().resolve(record).ok().map(Item::of)
    }

    fn root_above(&self, index: Index) -> Index {
        let arena = self.arena();
        if arena.is_in_order_by_index() && self.context.document.dtd.is_none() {
            return DOCUMENT;
        }
        successors(Some(index), |&it| arena.owner_of(it)).last().unwrap_or(index)
    }

    /// While the indices are in order: those of the doctype and of what its entities hold.
    pub(super) fn doctype(&self) -> Range<Index> {
        let find = || {
            let (arena, document) = (self.arena(), self.context.document);
            let doctype = document
                .dtd
                .as_ref()
                .filter(|_| self.root().index() == DOCUMENT)
                .and_then(|_| document.doctype());
            doctype.map_or(0..0, |it| it.index..arena.next(it.index).unwrap_or(arena.end()))
        };
        self.doctype.get_or_init(find).clone()
    }

    #[inline(always)]
    pub(in crate::xpath) fn count_steps(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps as u64);
    }

    #[inline(always)]
    pub(in crate::xpath) fn count_text(&self, text: &str) {
        self.count_steps(1 + text.len() / BYTES_PER_STEP);
    }

    #[inline(always)]
    pub(in crate::xpath) fn check_steps(&self) -> Result<(), Error> {
        match self.steps.get() <= self.max_steps {
            true => Ok(()),
            false => Err(Limits::none().error(Limit::ExpressionSteps, "the expression")),
        }
    }

    #[inline]
    pub(in crate::xpath) fn order(&self, a: Item, b: Item) -> Ordering {
        if self.arena().is_in_order_by_index() || a.index() == b.index() {
            return a.cmp(&b);
        }
        let order = self.arena().compare(a.index(), b.index());
        debug_assert!(order.is_some(), "all items are in one tree");
        order.unwrap_or(a.cmp(&b))
    }

    /// Puts items into document order, each once.
    pub(in crate::xpath) fn sort(&self, items: &mut Vec<Item>) {
        self.count_steps(items.len());
        // This sort merges the stretches that are in order already.
        match self.arena().is_in_order_by_index() {
            true => items.sort(),
            false => items.sort_by(|&a, &b| self.order(a, b)),
        }
        items.dedup();
    }

    /// Whether the item is an attribute or a namespace, which have a parent but are no children.
    #[inline(always)]
    pub(in crate::xpath) fn is_in_tag(&self, item: Item) -> bool {
        item.place_in_scope().is_some() || self.arena().kind(item.index()) == NodeType::Attribute
    }

    #[inline]
    pub(in crate::xpath) fn parent(&self, item: Item) -> Option<Item> {
        if item.place_in_scope().is_some() {
            return Some(Item::of(item.index()));
        }
        let arena = self.arena();
        let mut owners = successors(arena.owner_of(item.index()), |&it| arena.owner_of(it));
        owners.find(|&it| arena.kind(it) != NodeType::EntityReference).map(Item::of)
    }

    pub(in crate::xpath) fn ancestors(&self, item: Item) -> impl Iterator<Item = Item> {
        successors(self.parent(item), |&it| self.parent(it)).inspect(|_| self.count_steps(1))
    }

    /// Where the nodes that follow an item begin. Those of an attribute include its element's content.
    pub(in crate::xpath) fn first_following(&self, item: Item) -> Option<Item> {
        let arena = self.arena();
        match self.is_in_tag(item) {
            true => {
                let element = self.parent(item)?.index();
                arena.first_child(element).or_else(|| arena.after_subtree(element))
            }
            false => arena.after_subtree(item.index()),
        }
        .map(Item::of)
    }

    pub(in crate::xpath) fn scope(&self, element: Index) -> Scope<'a> {
        let mut work = 0;
        let scope = self.scopes.borrow_mut().of(self.node(element), &mut work);
        self.count_steps(work);
        scope
    }

    #[inline]
    fn binding(&self, item: Item) -> Option<Binding<'a>> {
        item.place_in_scope().map(|place| self.scope(item.index())[place])
    }

    #[inline]
    pub(in crate::xpath) fn string_value(&self, item: Item) -> Cow<'a, str> {
        let mut visits = 0;
        let value = match self.binding(item) {
            Some((_, uri)) => uri.into(),
            None => text::string_value(self.arena(), item.index(), &mut visits),
        };
        self.count_steps(visits + 1 + value.len() / BYTES_PER_STEP);
        value
    }

    #[inline]
    pub(in crate::xpath) fn name(&self, item: Item) -> &'a str {
        use NodeType::{Attribute, Element, ProcessingInstruction};
        match (self.binding(item), self.node(item.index())) {
            (Some((prefix, _)), _) => prefix.unwrap_or_default(),
            (None, node)
                if matches!(node.node_type(), Element | Attribute | ProcessingInstruction) =>
            {
                node.qname()
            }
            _ => "",
        }
    }

    #[inline]
    pub(in crate::xpath) fn local_name(&self, item: Item) -> &'a str {
        let node = self.node(item.index());
        match node.node_type() {
            NodeType::Element | NodeType::Attribute if item.place_in_scope().is_none() => {
                self.arena().names().local_part(node.name_id())
            }
            _ => self.name(item),
        }
    }

    pub(in crate::xpath) fn namespace_uri(&self, item: Item) -> &'a str {
        if item.place_in_scope().is_some() {
            return "";
        }
        let name = self.meanings.borrow_mut().name_of(self.node(item.index()));
        name.and_then(|name| name.namespace_uri()).unwrap_or_default()
    }

    pub(in crate::xpath) fn language(&self, item: Item) -> Option<&'a str> {
        let own = [item]
            .into_iter()
            .chain(self.ancestors(item))
            .filter_map(|it| self.node(it.index()).as_element());
        own.chain(self.context.document.record_ancestors()).find_map(|it| it.attribute("xml:lang"))
    }

    pub(in crate::xpath) fn element_with_id(&self, id: &str) -> Option<Item> {
        let root = self.root().index();
        if root == DOCUMENT {
            return self.context.document.get_element_by_id(id).map(|it| Item::of(it.index));
        }
        let ids = self.ids.get_or_init(|| {
            let mut ids = Map::default();
            for element in self.arena().subtree(root).filter_map(|it| self.node(it).as_element()) {
                for attr in element.attributes().filter(|it| it.is_id()) {
                    ids.entry(attr.value()).or_insert(element.index);
                }
            }
            ids
        });
        ids.get(id).copied().map(Item::of)
    }
}
