//! Finding elements by name.

use std::fmt;

use super::live::Members;
use super::positions::Positions;
use super::{Attr, Element, LiveList, Node};
use crate::arena::{Index, ListKey, NameSearch, Names, Part};

/// A name to look for. Write it as a string or as a pair.
///
/// - `"dc:title"` matches that name as written. `"title"` matches an element with that local name
///   in any namespace, but only an attribute with no prefix.
/// - `(namespace, "title")` matches whatever the prefix. `""` means no namespace.
/// - `"*"` matches any name or any namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NameQuery<'q>(NameMatch<'q>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NameMatch<'q> {
    AsWrittenOrLocal(&'q str),
    AsWritten(&'q str),
    /// `None` matches any.
    Expanded {
        namespace: Option<&'q str>,
        local: Option<&'q str>,
    },
}

/// As a message shows it: in quotes, with any namespace in braces.
impl fmt::Display for NameQuery<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            NameMatch::AsWrittenOrLocal(name) | NameMatch::AsWritten(name) => {
                write!(f, "\"{name}\"")
            }
            NameMatch::Expanded { namespace, local } => {
                write!(f, "\"{{{}}}{}\"", namespace.unwrap_or("*"), local.unwrap_or("*"))
            }
        }
    }
}

impl<'q> NameQuery<'q> {
    /// The name with exactly this namespace and local part, even if one is `*`.
    pub(super) fn exactly(namespace: Option<&'q str>, local: &'q str) -> Self {
        NameQuery(NameMatch::Expanded {
            namespace: Some(namespace.unwrap_or_default()),
            local: Some(local),
        })
    }

    fn texts(self) -> [&'q str; 2] {
        match self.0 {
            NameMatch::AsWrittenOrLocal(name) | NameMatch::AsWritten(name) => ["", name],
            NameMatch::Expanded { namespace, local } => {
                [namespace, local].map(Option::unwrap_or_default)
            }
        }
    }

    /// A query of the same form, with another namespace and name.
    pub(super) fn with_texts<'t>(self, [uri, name]: &'t [impl AsRef<str>; 2]) -> NameQuery<'t> {
        let uri = uri.as_ref();
        let name = name.as_ref();
        NameQuery(match self.0 {
            NameMatch::AsWrittenOrLocal(_) => NameMatch::AsWrittenOrLocal(name),
            NameMatch::AsWritten(_) => NameMatch::AsWritten(name),
            NameMatch::Expanded { namespace, local } => NameMatch::Expanded {
                namespace: namespace.and(Some(uri)),
                local: local.and(Some(name)),
            },
        })
    }

    /// The query in the numbers of one document. It is `None` if no name there can match.
    fn as_test(self, names: &Names) -> Option<NameSearch> {
        let (namespace, word) = match self.0 {
            NameMatch::AsWritten(name) => (None, Some((name, Part::AsWritten))),
            NameMatch::AsWrittenOrLocal(name) => (None, Some((name, Part::AsWrittenOrLocal))),
            NameMatch::Expanded { namespace: None, local: Some(local) } if !local.contains(':') => {
                (None, Some((local, Part::AsWrittenOrLocal)))
            }
            NameMatch::Expanded { namespace, local } => {
                (namespace, local.map(|local| (local, Part::LocalName)))
            }
        };
        NameSearch::new(names, namespace, word)
    }

    pub(super) fn matches_attribute(self, attr: Attr<'_>) -> bool {
        match self.0 {
            NameMatch::AsWrittenOrLocal(name) => attr.name() == name,
            // `xmlns:href` is no `href` in some namespace.
            NameMatch::Expanded { namespace: None, .. } if attr.declared_prefix().is_some() => {
                false
            }
            // `p:x` from `set_attribute` is found by the namespace that it will be read in.
            NameMatch::Expanded { namespace: Some(uri), local }
                if !uri.is_empty() && attr.local_name().is_none() =>
            {
                let name = super::Meanings::default().name_of(*attr);
                name.is_some_and(|name| {
                    name.namespace_uri() == Some(uri)
                        && local.is_none_or(|local| name.local_name() == local)
                })
            }
            _ => self.matches(*attr),
        }
    }

    #[inline]
    pub(super) fn matches(self, node: Node<'_>) -> bool {
        match self.0 {
            NameMatch::AsWritten(name) => node.qname() == name,
            NameMatch::AsWrittenOrLocal(name) => {
                node.qname() == name || node.arena().names().local_part(node.name_id()) == name
            }
            NameMatch::Expanded { namespace: None, local: Some(local) } => {
                NameQuery(NameMatch::AsWrittenOrLocal(local)).matches(node)
                    && (node.local_name().is_none() || !local.contains(':'))
            }
            NameMatch::Expanded { namespace, local } => {
                local.is_none_or(|local| node.local_name().unwrap_or(node.qname()) == local)
                    && namespace.is_none_or(|uri| node.namespace_uri().unwrap_or_default() == uri)
            }
        }
    }
}

impl<'q> From<&'q str> for NameQuery<'q> {
    fn from(name: &'q str) -> Self {
        if name == "*" { ("*", "*").into() } else { NameQuery(NameMatch::AsWrittenOrLocal(name)) }
    }
}

impl<'q> From<&'q String> for NameQuery<'q> {
    fn from(name: &'q String) -> Self {
        name.as_str().into()
    }
}

impl<'q> From<(&'q str, &'q str)> for NameQuery<'q> {
    fn from((namespace, local): (&'q str, &'q str)) -> Self {
        let unless_any = |text: &'q str| Some(text).filter(|&text| text != "*");
        NameQuery(NameMatch::Expanded {
            namespace: unless_any(namespace),
            local: unless_any(local),
        })
    }
}

/// The elements below a node that have some name, in document order: the W3C's NodeList.
///
/// It borrows the document, so it cannot go stale. It is an iterator, and its own methods speak of what it has not yet given.
#[derive(Clone)]
pub struct ElementList<'a, 'q> {
    root: Node<'a>,
    last: Option<Index>,
    test: Option<NameSearch>,
    positions: Positions,
    query: NameQuery<'q>,
}

impl<'a, 'q> ElementList<'a, 'q> {
    pub(super) fn new(root: Node<'a>, query: NameQuery<'q>) -> Self {
        let test = query.as_test(root.arena().names());
        ElementList { root, last: Some(root.index), test, positions: Positions::default(), query }
    }

    pub(crate) fn by_tag_name(root: Node<'a>, name: &'q str) -> Self {
        match name {
            "*" => Self::by_namespace(root, Some("*"), "*"),
            _ => Self::new(root, NameQuery(NameMatch::AsWritten(name))),
        }
    }

    pub(crate) fn by_namespace(root: Node<'a>, namespace: Option<&'q str>, local: &'q str) -> Self {
        Self::new(root, (namespace.unwrap_or_default(), local).into())
    }

    /// The element at a position, or `None` past the end.
    pub fn item(&self, index: usize) -> Option<Element<'a>> {
        self.positions
            .item(self.root, self.key()?, self.clone().map(Node::from), index)?
            .as_element()
    }

    /// How many elements there are.
    pub fn length(&self) -> usize {
        self.key().map_or(0, |key| self.positions.length(self.root, key, self.clone()))
    }

    /// The whole search, as a list that can be held across edits.
    pub fn live(&self) -> LiveList {
        let texts = self.query.texts().map(String::from);
        LiveList::new(self.root, Members::Search(self.query.with_texts(&["", ""]), texts))
    }

    fn key(&self) -> Option<ListKey> {
        self.test.map(|test| ListKey::Search(self.root.index, test))
    }
}

impl<'a> Iterator for ElementList<'a, '_> {
    type Item = Element<'a>;

    fn next(&mut self) -> Option<Element<'a>> {
        self.last = self.test?.next_below(self.root.arena(), self.root.index, self.last?);
        let element = self.root.at(self.last?).as_element();
        self.positions.take_first();
        element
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
