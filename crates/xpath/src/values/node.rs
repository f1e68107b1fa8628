//! A node of any tree.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use quick_dom::Document;
pub(crate) use quick_dom::engine::Item as Place;
use quick_dom::engine::{ItemKind, Tree};
use quick_sax::Error;
use quick_sax::syntax::split_name;

use super::{Atomic, AtomicType, QName, Text};
use crate::fault::{Fault, Outcome};
use crate::meter::{Charge, Meter};

#[derive(Clone)]
enum Home<'a> {
    Borrowed(&'a Document),
    /// An evaluation has read or made it. It lives as long as any of its nodes is held.
    Owned(Arc<Owned>),
}

struct Owned {
    document: Document,
    /// Whether it was made of a string. Its URI is then only a base, and does not name it.
    is_parsed_text: bool,
    _charge: Charge,
}

#[derive(Clone)]
pub(crate) struct Node<'a> {
    home: Home<'a>,
    place: Place,
}

/// About how much the tables of a DTD take, which are far larger than their declarations.
fn size_of_dtd(document: &Document) -> usize {
    let subset =
        document.doctype().and_then(|doctype| doctype.internal_subset()).unwrap_or_default();
    // Parameter entities may have repeated them.
    let repeated = if subset.contains('%') { 64 << 10 } else { 0 };
    32 * (subset.len() + repeated)
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn borrowed(node: quick_dom::Node<'a>) -> Result<Self, Error> {
        Ok(Node::at(node, Tree::item_of(node)?))
    }

    /// The node at a place in the document of another.
    #[inline]
    pub(crate) fn at(other: quick_dom::Node<'a>, place: Place) -> Self {
        Node { home: Home::Borrowed(Tree::around(other, u64::MAX).document()), place }
    }

    fn owning(document: Document, place: Place, is_parsed_text: bool) -> Self {
        let charge = Charge::new(
            size_of::<Document>()
                + Tree::around(document.as_node(), u64::MAX).document_size()
                + size_of_dtd(&document),
        );
        Node {
            home: Home::Owned(Arc::new(Owned { document, is_parsed_text, _charge: charge })),
            place,
        }
    }

    pub(crate) fn owning_document(document: Document) -> Self {
        let place = Tree::around(document.as_node(), u64::MAX).root();
        Node::owning(document, place, false)
    }

    /// The node `top` of a document that a function has made, and that the value is to own.
    pub(crate) fn of_parsed_text(document: Document, top: quick_dom::NodeId) -> Outcome<Self> {
        let place = Tree::item_of(document.node(top).map_err(Error::from)?)?;
        Ok(Node::owning(document, place, true))
    }

    pub(crate) fn is_parsed_text(&self) -> bool {
        matches!(&self.home, Home::Owned(owned) if owned.is_parsed_text)
    }

    pub(super) fn lent(&self) -> Node<'_> {
        Node { home: Home::Borrowed(self.document()), place: self.place }
    }

    #[inline]
    pub(crate) fn place(&self) -> Place {
        self.place
    }

    #[inline]
    pub(super) fn place_as_slice(&self) -> &[Place] {
        std::slice::from_ref(&self.place)
    }

    /// Another node of the same document.
    #[inline]
    pub(crate) fn beside(&self, place: Place) -> Self {
        Node { home: self.home.clone(), place }
    }

    /// Becomes another node of the same document, which saves a clone.
    #[inline]
    pub(crate) fn move_to(&mut self, place: Place) {
        self.place = place;
    }

    #[inline]
    pub(crate) fn document(&self) -> &Document {
        match &self.home {
            Home::Borrowed(document) => document,
            Home::Owned(owned) => &owned.document,
        }
    }

    /// For text that is the first part, and for a namespace its element.
    #[inline]
    pub(crate) fn in_dom(&self) -> quick_dom::Node<'_> {
        self.place.node_beside(self.document().as_node())
    }

    /// As [`Self::in_dom`], if the document is the caller's.
    pub(crate) fn in_borrowed_dom(&self) -> Option<quick_dom::Node<'a>> {
        match self.home {
            Home::Borrowed(document) => Some(self.place.node_beside(document.as_node())),
            Home::Owned(_) => None,
        }
    }

    /// Its steps are not bounded, so pay for them afterwards. One walk is linear in the document.
    #[inline]
    pub(crate) fn tree(&self) -> Tree<'_> {
        Tree::around(self.in_dom(), u64::MAX)
    }

    /// Asks the tree about this node, and pays for that.
    #[inline]
    pub(crate) fn ask<'n, T>(
        &'n self,
        meter: &mut Meter,
        question: impl FnOnce(&Tree<'n>, Place) -> T,
    ) -> Outcome<T> {
        let tree = self.tree();
        let answer = question(&tree, self.place);
        meter.spend(tree.steps()).map(|()| answer)
    }

    /// A text of the tree, which is copied only if the tree may go away.
    #[inline]
    fn text(
        &self,
        meter: &mut Meter,
        read: impl for<'t> Fn(&Tree<'t>, Place) -> Cow<'t, str>,
    ) -> Outcome<Text<'a>> {
        let Home::Borrowed(document) = self.home else {
            return Ok(self.ask(meter, read)?.into_owned().into());
        };
        let tree = Tree::around(self.place.node_beside(document.as_node()), u64::MAX);
        let text = read(&tree, self.place);
        meter.spend(tree.steps()).map(|()| text.into())
    }

    /// Notes in a fault that this node was being worked on.
    #[cold]
    pub(crate) fn blame(&self, fault: Fault) -> Fault {
        fault.at_node(&self.tree(), self.place)
    }

    #[inline]
    pub(crate) fn kind(&self) -> ItemKind {
        self.tree().kind(self.place)
    }

    #[inline]
    pub(crate) fn string_value(&self, meter: &mut Meter) -> Outcome<Text<'a>> {
        self.text(meter, |tree, place| tree.string_value(place))
    }

    /// With no schema it is untyped, unless the node is of a kind that always holds a string.
    #[inline]
    pub(crate) fn typed_value(&self, meter: &mut Meter) -> Outcome<Atomic<'a>> {
        let own_type = match self.kind() {
            ItemKind::Comment | ItemKind::Instruction | ItemKind::Namespace => AtomicType::String,
            _ => AtomicType::Untyped,
        };
        Ok(Atomic::Text(self.string_value(meter)?, own_type))
    }

    /// The name as it is written.
    pub(crate) fn name(&self, meter: &mut Meter) -> Outcome<Text<'a>> {
        self.text(meter, |tree, place| tree.name(place).into())
    }

    #[inline]
    pub(crate) fn local_name(&self, meter: &mut Meter) -> Outcome<Text<'a>> {
        self.text(meter, |tree, place| tree.local_name(place).into())
    }

    pub(crate) fn namespace_uri(&self, meter: &mut Meter) -> Outcome<Text<'a>> {
        self.text(meter, |tree, place| tree.namespace_uri(place).into())
    }

    pub(crate) fn qname(&self, meter: &mut Meter) -> Outcome<Option<QName<'a>>> {
        let name = self.name(meter)?;
        if name.is_empty() {
            return Ok(None);
        }
        let prefix = name.narrowed(|name| split_name(name).0.unwrap_or_default());
        Ok(Some(QName::new(prefix, self.namespace_uri(meter)?, self.local_name(meter)?)))
    }

    #[inline]
    pub(crate) fn parent(&self) -> Option<Self> {
        self.tree().parent(self.place).map(|parent| self.beside(parent))
    }

    #[inline]
    pub(crate) fn root(&self) -> Self {
        self.beside(self.tree().root())
    }

    #[inline]
    pub(crate) fn is_in_document_of(&self, other: &Node<'_>) -> bool {
        std::ptr::eq(self.document(), other.document())
    }

    #[inline]
    pub(crate) fn is(&self, other: &Node<'_>) -> bool {
        self.place == other.place && self.is_in_document_of(other)
    }

    /// Document order. That of two trees is arbitrary, but stays the same.
    pub(crate) fn order(&self, other: &Node<'_>) -> Ordering {
        self.tree().order_across(self.place, &other.tree(), other.place)
    }

    /// What the nodes of one tree have in common, in the order of [`Self::order`].
    #[inline]
    pub(crate) fn tree_identity(&self) -> (u64, Place) {
        let tree = self.tree();
        (tree.document_serial(), tree.root())
    }
}
