//! The nodes that an expression has selected.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Deref, Range};
use std::sync::Arc;

use crate::arena::{Map, NodeId};
use crate::engine::{Item, Scope, Tree, parts_of, string_value_of};
use crate::view::{Binding, Node};

/// Nodes of one tree, in document order. A clone is cheap.
///
/// It borrows the document. To edit what was found, take its [`ids`](Self::ids).
#[derive(Clone)]
pub struct NodeSet<'a> {
    /// Any node of the tree.
    context: Node<'a>,
    found: Arc<Found<'a>>,
}

struct Found<'a> {
    items: Vec<Item>,
    /// For each element that has a namespace node among the items.
    scopes: Map<Item, Scope<'a>>,
}

impl<'a> NodeSet<'a> {
    /// For an [engine](crate::engine). The items must be of that tree, in document order and each once.
    #[doc(hidden)]
    pub fn new(tree: &Tree<'a>, items: Vec<Item>) -> Self {
        let namespaces = items.iter().filter(|item| item.place_in_scope().is_some());
        let scopes = namespaces.map(|&item| (item.without_namespace(), tree.scope(item))).collect();
        NodeSet { context: tree.context(), found: Arc::new(Found { items, scopes }) }
    }

    pub(super) fn items(&self) -> &[Item] {
        &self.found.items
    }

    /// The top of the tree that the nodes are in.
    pub(crate) fn root(&self) -> Node<'a> {
        Tree::around(self.context, u64::MAX).root().node_beside(self.context)
    }

    /// How many nodes there are.
    pub fn len(&self) -> usize {
        self.items().len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.items().is_empty()
    }

    /// The node at a position, counted from 0.
    #[inline]
    pub fn get(&self, position: usize) -> Option<Selected<'a>> {
        let item = *self.items().get(position)?;
        let namespace =
            item.place_in_scope().map(|place| self.found.scopes[&item.without_namespace()][place]);
        Some(Selected { node: item.node_beside(self.context), item, namespace })
    }

    /// The first node in document order.
    pub fn first(&self) -> Option<Selected<'a>> {
        self.get(0)
    }

    /// The nodes in document order.
    pub fn iter(&self) -> Iter<'a> {
        self.clone().into_iter()
    }

    /// The ids of the [`parts`](Selected::parts) of all the nodes, which do not borrow the document.
    pub fn ids(&self) -> Vec<NodeId> {
        self.iter().flat_map(Selected::parts).map(Node::id).collect()
    }
}

impl PartialEq for NodeSet<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other)
    }
}

impl fmt::Debug for NodeSet<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<'a> IntoIterator for NodeSet<'a> {
    type Item = Selected<'a>;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        Iter { positions: 0..self.len(), nodes: self }
    }
}

impl<'a> IntoIterator for &NodeSet<'a> {
    type Item = Selected<'a>;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

/// The iterator of a [`NodeSet`].
#[derive(Clone, Debug)]
pub struct Iter<'a> {
    nodes: NodeSet<'a>,
    positions: Range<usize>,
}

impl<'a> Iterator for Iter<'a> {
    type Item = Selected<'a>;

    #[inline]
    fn next(&mut self) -> Option<Selected<'a>> {
        self.nodes.get(self.positions.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl DoubleEndedIterator for Iter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.nodes.get(self.positions.next_back()?)
    }
}

impl ExactSizeIterator for Iter<'_> {}

/// A node as XPath sees it. It dereferences to the [`Node`] that it is.
///
/// Two kinds have no one node in the DOM. Text is joined with the CDATA and references beside it,
/// and dereferences to its first part. A namespace node dereferences to its element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Selected<'a> {
    node: Node<'a>,
    item: Item,
    namespace: Option<Binding<'a>>,
}

impl<'a> Selected<'a> {
    /// For an [engine](crate::engine): an item of a tree.
    #[doc(hidden)]
    #[inline]
    pub fn in_tree(tree: &Tree<'a>, item: Item) -> Self {
        let namespace = item.place_in_scope().map(|place| tree.scope(item)[place]);
        Selected { node: tree.node(item), item, namespace }
    }

    #[doc(hidden)]
    pub fn item(self) -> Item {
        self.item
    }

    /// XPath's string-value: as [`Node::text_content`], but all of a joined text, and a namespace's URI.
    pub fn text_content(self) -> Cow<'a, str> {
        match self.namespace {
            Some((_, uri)) => uri.into(),
            None => string_value_of(self.node),
        }
    }

    /// As [`Node::parse_text`], of all of a joined text.
    pub fn parse_text<T: std::str::FromStr<Err: fmt::Display>>(
        self,
    ) -> Result<T, quick_sax::Error> {
        self.node.parse_as(&self.text_content())
    }

    /// The value of an attribute, if this is an element that has it.
    pub fn attribute<'q>(self, name: impl Into<crate::view::NameQuery<'q>>) -> Option<&'a str> {
        if self.namespace.is_some() {
            return None;
        }
        self.node.as_element()?.attribute(name)
    }

    /// The prefix and the URI, if this is a namespace node.
    pub fn as_namespace(self) -> Option<(Option<&'a str>, &'a str)> {
        self.namespace
    }

    /// The nodes of the DOM that make it up: one, or for text perhaps more, or for a namespace none.
    pub fn parts(self) -> impl Iterator<Item = Node<'a>> {
        let count = if self.namespace.is_some() { 0 } else { usize::MAX };
        parts_of(self.node).take(count)
    }
}

impl<'a> Deref for Selected<'a> {
    type Target = Node<'a>;

    fn deref(&self) -> &Node<'a> {
        &self.node
    }
}

impl<'a> From<Selected<'a>> for Node<'a> {
    fn from(selected: Selected<'a>) -> Self {
        selected.node
    }
}

impl fmt::Debug for Selected<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.namespace {
            Some((prefix, uri)) => f.debug_tuple("Namespace").field(&prefix).field(&uri).finish(),
            None => fmt::Debug::fmt(&self.node, f),
        }
    }
}

/// Prints it as XML: all the parts of a text, and a namespace as its declaration.
impl fmt::Display for Selected<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((prefix, uri)) = self.namespace else {
            return self.parts().try_for_each(|part| fmt::Display::fmt(&part, f));
        };
        let uri = uri.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        match prefix {
            Some(prefix) => write!(f, "xmlns:{prefix}=\"{uri}\""),
            None => write!(f, "xmlns=\"{uri}\""),
        }
    }
}
