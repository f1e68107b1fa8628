//! Finding elements by name.

use std::fmt;
use std::marker::PhantomData;

use super::{Attr, Element, Node};
use crate::arena::{Index, NameId, Names, NamespaceId, Word, Words};

/// A name to look for. Write it as a string or as a pair.
///
/// - `"dc:title"` matches that name as written. `"title"` matches an element with that local name
///   in any namespace, but only an attribute with no prefix.
/// - `(namespace, "title")` matches whatever the prefix. `""` means no namespace.
/// - `"*"` matches any name or any namespace.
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
    /// The name with exactly this namespace and local part, even if one is `*`.
    pub(super) fn exactly(namespace: Option<&'q str>, local: &'q str) -> Self {
        NameQuery(Test::Expanded {
            namespace: Some(namespace.unwrap_or_default()),
            local: Some(local),
        })
    }

    pub(super) fn matches_attribute(self, attr: Attr<'_>) -> bool {
        match self.0 {
            Test::AsWrittenOrLocal(name) => attr.name() == name,
            // `xmlns:href` is no `href` in some namespace.
            Test::Expanded { namespace: None, .. } if attr.declared_prefix().is_some() => false,
            _ => self.matches(*attr),
        }
    }

    #[inline]
    pub(super) fn matches(self, node: Node<'_>) -> bool {
        match self.0 {
            Test::AsWritten(name) => node.qname() == name,
            Test::AsWrittenOrLocal(name) => {
                node.qname() == name || node.arena().names().local_part(node.name_id()) == name
            }
            Test::Expanded { namespace: None, local: Some(local) } => {
                NameQuery(Test::AsWrittenOrLocal(local)).matches(node)
                    && (node.local_name().is_none() || !local.contains(':'))
            }
            Test::Expanded { namespace, local } => {
                local.is_none_or(|local| node.local_name().unwrap_or(node.qname()) == local)
                    && namespace.is_none_or(|uri| node.namespace_uri().unwrap_or_default() == uri)
            }
        }
    }
}

/// A [`NameQuery`] in the numbers of one document, for a search that tests many names.
#[derive(Clone, Copy)]
struct NameTest<'a> {
    names: &'a Names,
    words: &'a Words,
    /// `None` matches any.
    namespace: Option<NamespaceId>,
    word: Option<(Word, Part)>,
}

/// The part of a name that must be the word.
#[derive(Clone, Copy)]
enum Part {
    AsWritten,
    AsWrittenOrLocal,
    /// What the DOM calls the local name. Of a name that is not resolved, that is all of it.
    LocalName,
}

impl<'a> NameTest<'a> {
    /// It is `None` if no name of the document can match.
    fn new(query: NameQuery<'_>, names: &'a Names) -> Option<Self> {
        let (namespace, word) = match query.0 {
            Test::AsWritten(name) => (None, Some((name, Part::AsWritten))),
            Test::AsWrittenOrLocal(name) => (None, Some((name, Part::AsWrittenOrLocal))),
            Test::Expanded { namespace: None, local: Some(local) } if !local.contains(':') => {
                (None, Some((local, Part::AsWrittenOrLocal)))
            }
            Test::Expanded { namespace, local } => {
                (namespace, local.map(|it| (it, Part::LocalName)))
            }
        };
        let words = names.words();
        let namespace = match namespace {
            Some(uri) => Some(names.find_namespace(uri)?),
            None => None,
        };
        let word = match word {
            Some((text, part)) => Some((words.find(text)?, part)),
            None => None,
        };
        Some(NameTest { names, words, namespace, word })
    }

    #[inline]
    fn matches(&self, name: NameId) -> bool {
        let own = self.words.of(name);
        let has_word = self.word.is_none_or(|(word, part)| match part {
            Part::AsWrittenOrLocal => own.as_written == word || own.local_part == word,
            Part::LocalName if self.names.is_resolved(name) => own.local_part == word,
            Part::AsWritten | Part::LocalName => own.as_written == word,
        });
        has_word && self.namespace.is_none_or(|wanted| self.names.namespace_id(name) == wanted)
    }
}

impl<'q> From<&'q str> for NameQuery<'q> {
    fn from(name: &'q str) -> Self {
        if name == "*" { ("*", "*").into() } else { NameQuery(Test::AsWrittenOrLocal(name)) }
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
        NameQuery(Test::Expanded { namespace: unless_any(namespace), local: unless_any(local) })
    }
}

/// The elements below a node that have some name, in document order: the W3C's NodeList.
///
/// It borrows the document, so it cannot go stale. It is an iterator, and its own methods speak of what it has not yet given.
#[derive(Clone)]
pub struct ElementList<'a, 'q> {
    root: Node<'a>,
    last: Option<Index>,
    test: Option<NameTest<'a>>,
    /// The query's lifetime is a part of the public type.
    query: PhantomData<NameQuery<'q>>,
}

impl<'a, 'q> ElementList<'a, 'q> {
    fn new(root: Node<'a>, query: NameQuery<'q>) -> Self {
        let test = NameTest::new(query, root.arena().names());
        ElementList { root, last: Some(root.index), test, query: PhantomData }
    }

    pub(crate) fn by_tag_name(root: Node<'a>, name: &'q str) -> Self {
        match name {
            "*" => Self::by_namespace(root, Some("*"), "*"),
            _ => Self::new(root, NameQuery(Test::AsWritten(name))),
        }
    }

    pub(crate) fn by_namespace(root: Node<'a>, namespace: Option<&'q str>, local: &'q str) -> Self {
        Self::new(root, (namespace.unwrap_or_default(), local).into())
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
        let test = self.test.as_ref()?;
        loop {
            self.last = self.root.arena().following(self.last?, self.root.index);
            match self.root.at(self.last?).as_element() {
                Some(element) if test.matches(element.name_id()) => return Some(element),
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
