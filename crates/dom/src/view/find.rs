//! Finding elements by name.

use std::fmt;

use super::{Element, Node};
use crate::arena::Index;

/// A name to look for. Write it as a string or as a pair.
///
/// - `"title"` matches that local name in any namespace, and `"dc:title"` that name as written.
/// - `(namespace, "title")` matches whatever the prefix. `""` means no namespace.
#[derive(Clone, Copy, Debug)]
pub struct NameQuery<'q>(Test<'q>);

#[derive(Clone, Copy, Debug)]
enum Test<'q> {
    AsWrittenOrLocal(&'q str),
    AsWritten(&'q str),
    /// `None` matches any.
    Expanded {
        namespace: Option<&'q str>,
        local: Option<&'q str>,
    },
}

impl<'q> NameQuery<'q> {
    pub(super) fn as_written(self) -> Option<&'q str> {
        match self.0 {
            Test::AsWrittenOrLocal(name) | Test::AsWritten(name) => Some(name),
            Test::Expanded { .. } => None,
        }
    }

    #[inline]
    pub(super) fn matches(self, node: Node<'_>) -> bool {
        match self.0 {
            Test::AsWritten(name) => node.qname() == name,
            Test::AsWrittenOrLocal(name) => {
                node.qname() == name || node.arena().names.local_part(node.slot().name) == name
            }
            Test::Expanded { namespace, local } => {
                local.is_none_or(|local| node.local_name().unwrap_or(node.qname()) == local)
                    && namespace.is_none_or(|uri| node.namespace_uri().unwrap_or_default() == uri)
            }
        }
    }
}

impl<'q> From<&'q str> for NameQuery<'q> {
    fn from(name: &'q str) -> Self {
        NameQuery(Test::AsWrittenOrLocal(name))
    }
}

impl<'q> From<&'q String> for NameQuery<'q> {
    fn from(name: &'q String) -> Self {
        name.as_str().into()
    }
}

impl<'q> From<(&'q str, &'q str)> for NameQuery<'q> {
    fn from((namespace, local): (&'q str, &'q str)) -> Self {
        NameQuery(Test::Expanded { namespace: Some(namespace), local: Some(local) })
    }
}

/// The elements below a node that have some name, in document order: the W3C's live NodeList.
///
/// It is an iterator, and its own methods speak of what it has not yet given.
#[derive(Clone)]
pub struct ElementList<'a, 'q> {
    root: Node<'a>,
    last: Option<Index>,
    query: NameQuery<'q>,
}

impl<'a, 'q> ElementList<'a, 'q> {
    fn new(root: Node<'a>, query: NameQuery<'q>) -> Self {
        ElementList { root, last: Some(root.index), query }
    }

    pub(crate) fn by_tag_name(root: Node<'a>, name: &'q str) -> Self {
        match name {
            "*" => Self::by_namespace(root, Some("*"), "*"),
            _ => Self::new(root, NameQuery(Test::AsWritten(name))),
        }
    }

    pub(crate) fn by_namespace(root: Node<'a>, namespace: Option<&'q str>, local: &'q str) -> Self {
        let unless_any = |text: &'q str| Some(text).filter(|&text| text != "*");
        let (namespace, local) = (unless_any(namespace.unwrap_or_default()), unless_any(local));
        Self::new(root, NameQuery(Test::Expanded { namespace, local }))
    }

    /// The element at a position, or `None` past the end. It searches from the start each time.
    pub fn item(&self, index: usize) -> Option<Element<'a>> {
        self.clone().nth(index)
    }

    /// How many elements there are. It searches each time.
    pub fn length(&self) -> usize {
        self.clone().count()
    }
}

impl<'a> Iterator for ElementList<'a, '_> {
    type Item = Element<'a>;

    fn next(&mut self) -> Option<Element<'a>> {
        loop {
            self.last = self.root.arena().following(self.last?, self.root.index);
            match self.root.at(self.last?).as_element() {
                Some(element) if self.query.matches(*element) => return Some(element),
                _ => {}
            }
        }
    }
}

impl fmt::Debug for ElementList<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<'a> Node<'a> {
    /// The first child element with this name. See [`NameQuery`] for how to write one.
    pub fn child<'q>(self, name: impl Into<NameQuery<'q>>) -> Option<Element<'a>> {
        self.children_named(name).next()
    }

    /// The child elements with this name.
    pub fn children_named<'q, N: Into<NameQuery<'q>>>(
        self,
        name: N,
    ) -> impl DoubleEndedIterator<Item = Element<'a>> + Clone + use<'a, 'q, N> {
        let query = name.into();
        self.child_elements().filter(move |element| query.matches(**element))
    }

    /// The first element at any depth below this node with this name.
    pub fn descendant<'q>(self, name: impl Into<NameQuery<'q>>) -> Option<Element<'a>> {
        self.descendants_named(name).next()
    }

    /// The elements at any depth below this node with this name, in document order.
    pub fn descendants_named<'q>(self, name: impl Into<NameQuery<'q>>) -> ElementList<'a, 'q> {
        ElementList::new(self, name.into())
    }
}
