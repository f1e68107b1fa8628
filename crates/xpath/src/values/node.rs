//! A node of any tree.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use quick_dom::Document;
pub use quick_dom::engine::Item as Place;
use quick_dom::engine::{ItemKind, Top, Tree, TreeBuilder};
use quick_sax::Error;
use quick_sax::syntax::split_name;

use super::{Atomic, AtomicType, QName, Text};
use crate::fault::{Fault, Outcome};
use crate::meter::{Charge, Meter};

/// What a tree takes beside its nodes and its text, as measured for one with a single element.
const BYTES_PER_TREE: usize = 2048;

#[derive(Clone)]
enum Home<'a> {
    Borrowed(&'a Document),
    /// An evaluation has read or made it. It lives as long as any of its nodes is held.
    Owned(Arc<Owned>),
}

struct Owned {
    /// That of a tree with only text is made when somebody looks into it.
    document: OnceLock<Box<Document>>,
    only_text: Option<OnlyText>,
    /// Whether it was made and not read. Its URI is then only a base, and does not name it.
    is_made: bool,
    _charge: Charge,
}

/// A text node, or a document that holds at most that. Most trees that a stylesheet makes are such, and are only
/// asked for their text.
struct OnlyText {
    text: Text<'static>,
    top: Top,
    base_uri: Option<Arc<str>>,
}

impl Owned {
    #[inline(never)]
    fn document(&self) -> &Document {
        self.document.get_or_init(|| {
            let only =
                self.only_text.as_ref().expect("any other tree has its document from the start");
            let mut builder = TreeBuilder::new(None, 0);
            if only.top == Top::Node || !only.text.is_empty() {
                builder.text(&only.text, false).expect("its length has been checked");
            }
            Box::new(builder.finish(only.top, only.base_uri.as_deref()).0)
        })
    }
}

#[derive(Clone)]
pub struct Node<'a> {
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
    pub fn borrowed(node: quick_dom::Node<'a>) -> Result<Self, Error> {
        Ok(Node::at(node, Tree::item_of(node)?))
    }

    /// The node at a place in the document of another.
    #[inline]
    pub(crate) fn at(other: quick_dom::Node<'a>, place: Place) -> Self {
        Node { home: Home::Borrowed(Tree::around(other, u64::MAX).document()), place }
    }

    fn owning(document: Document, place: Place, is_made: bool) -> Self {
        let charge = Charge::new(
            BYTES_PER_TREE
                + Tree::around(document.as_node(), u64::MAX).document_size()
                + size_of_dtd(&document),
        );
        let document = OnceLock::from(Box::new(document));
        Node {
            home: Home::Owned(Arc::new(Owned {
                document,
                only_text: None,
                is_made,
                _charge: charge,
            })),
            place,
        }
    }

    /// The top of a tree that a host has built.
    pub fn of_built((document, top): (Document, Place)) -> Self {
        Node::owning(document, top, true)
    }

    /// A text node without a parent, or a document with this text and nothing else.
    pub fn of_text(text: Text<'static>, top: Top, base_uri: Option<Arc<str>>) -> Outcome<Self> {
        if u32::try_from(text.len() + 1).is_err() {
            return Err(Fault::limit(quick_sax::error::Limit::Capacity, "the text"));
        }
        let only_text = Some(OnlyText { text, top, base_uri });
        let owned = Owned {
            document: OnceLock::new(),
            only_text,
            is_made: true,
            _charge: Charge::new(160),
        };
        let place = if top == Top::Document { Place::DOCUMENT } else { Place::FIRST_BUILT };
        Ok(Node { home: Home::Owned(Arc::new(owned)), place })
    }

    /// Its text, if it was made [of just that](Self::of_text).
    #[inline]
    pub fn only_text(&self) -> Option<&Text<'static>> {
        let Home::Owned(owned) = &self.home else { return None };
        owned.only_text.as_ref().map(|only| &only.text)
    }

    /// The same node for any lifetime, if it holds its tree.
    pub fn to_static(&self) -> Option<Node<'static>> {
        let Home::Owned(owned) = &self.home else { return None };
        Some(Node { home: Home::Owned(owned.clone()), place: self.place })
    }

    /// How many values hold its tree, unless that is borrowed.
    pub fn holders(&self) -> Option<usize> {
        let Home::Owned(owned) = &self.home else { return None };
        Some(Arc::strong_count(owned))
    }

    pub fn owning_document(document: Document) -> Self {
        Node::owning(document, Place::DOCUMENT, false)
    }

    /// The node `top` of a document that a function has made, and that the value is to own.
    pub(crate) fn of_parsed_text(document: Document, top: quick_dom::NodeId) -> Outcome<Self> {
        let place = Tree::item_of(document.node(top).map_err(Error::from)?)?;
        Ok(Node::owning(document, place, true))
    }

    pub fn base_uri(&self) -> Option<String> {
        // The DOM would give a document the `xml:base` of its root.
        if self.kind() == ItemKind::Document {
            return self.document().document_uri().map(str::to_owned);
        }
        self.in_dom().base_uri()
    }

    pub fn is_made(&self) -> bool {
        matches!(&self.home, Home::Owned(owned) if owned.is_made)
    }

    pub fn lent(&self) -> Node<'_> {
        Node { home: Home::Borrowed(self.document()), place: self.place }
    }

    #[inline]
    pub fn place(&self) -> Place {
        self.place
    }

    #[inline]
    pub(super) fn place_as_slice(&self) -> &[Place] {
        std::slice::from_ref(&self.place)
    }

    /// Another node of the same document.
    #[inline]
    pub fn beside(&self, place: Place) -> Self {
        Node { home: self.home.clone(), place }
    }

    /// Becomes another node of the same document, which saves a clone.
    #[inline]
    pub(crate) fn move_to(&mut self, place: Place) {
        self.place = place;
    }

    #[inline]
    pub fn document(&self) -> &Document {
        match &self.home {
            Home::Borrowed(document) => document,
            Home::Owned(owned) => owned.document(),
        }
    }

    /// For text that is the first part, and for a namespace its element.
    #[inline]
    pub fn in_dom(&self) -> quick_dom::Node<'_> {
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
    pub fn tree(&self) -> Tree<'_> {
        Tree::around(self.in_dom(), u64::MAX)
    }

    /// Asks the tree about this node, and pays for that.
    #[inline]
    pub fn ask<'n, T>(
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
    pub fn kind(&self) -> ItemKind {
        match self.only_text() {
            None => self.tree().kind(self.place),
            Some(_) if self.place == Place::DOCUMENT => ItemKind::Document,
            Some(_) => ItemKind::Text,
        }
    }

    #[inline]
    pub fn string_value(&self, meter: &mut Meter) -> Outcome<Text<'a>> {
        if let Some(text) = self.only_text() {
            return meter.spend_on_text(text.len()).map(|()| text.clone());
        }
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
    pub fn parent(&self) -> Option<Self> {
        self.tree().parent(self.place).map(|parent| self.beside(parent))
    }

    #[inline]
    pub fn root(&self) -> Self {
        let tree = self.tree();
        let is_lone_namespace =
            self.place.place_in_scope().is_some() && tree.parent(self.place).is_none();
        if is_lone_namespace { self.clone() } else { self.beside(tree.root()) }
    }

    #[inline]
    pub fn is_in_document_of(&self, other: &Node<'_>) -> bool {
        match (&self.home, &other.home) {
            (Home::Owned(one), Home::Owned(other)) => Arc::ptr_eq(one, other),
            _ => std::ptr::eq(self.document(), other.document()),
        }
    }

    #[inline]
    pub fn is(&self, other: &Node<'_>) -> bool {
        self.place == other.place && self.is_in_document_of(other)
    }

    /// Document order. That of two trees is arbitrary, but stays the same.
    pub fn order(&self, other: &Node<'_>) -> Ordering {
        self.tree().order_across(self.place, &other.tree(), other.place)
    }

    /// What the nodes of one tree have in common, in the order of [`Self::order`].
    #[inline]
    pub fn tree_identity(&self) -> (u64, Place) {
        let tree = self.tree();
        (tree.document_serial(), tree.root())
    }
}
