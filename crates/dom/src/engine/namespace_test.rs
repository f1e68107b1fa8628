//! The namespaces that a name test allows.

use std::cell::RefCell;
use std::fmt;

use quick_sax::Name;
use quick_sax::event::XML_NAMESPACE;
use quick_sax::syntax::split_name;

use super::Tree;
use crate::arena::{Arena, Index, NameId, NamespaceId, NodeType};
use crate::view::{Meanings, Node};

/// The part of a [name test](super::NodeTest::name) before the colon.
///
/// It keeps the prefix that the expression wrote, since in a document that was read without
/// namespaces a name has only its spelling.
#[derive(Clone, Copy, Debug)]
pub struct NamespaceTest<'x> {
    prefix: Option<&'x str>,
    meaning: Meaning<'x>,
    /// Whether a name that is written with that prefix passes in any namespace.
    goes_by_spelling: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Meaning<'x> {
    Any,
    /// The caller has named this namespace, which a name without one cannot be known to have.
    Given(&'x str),
    /// The spelling implies this namespace.
    Implied(&'x str),
    Unknown,
}

impl<'x> NamespaceTest<'x> {
    /// Any namespace or none, as in `*` and `*:name`.
    pub fn any() -> Self {
        NamespaceTest { prefix: None, meaning: Meaning::Any, goes_by_spelling: false }
    }

    /// The namespace that the expression's own context gives a prefix. `""` is none.
    pub fn bound(prefix: Option<&'x str>, uri: &'x str) -> Self {
        let needs_no_declaration = uri.is_empty() || uri == XML_NAMESPACE;
        let meaning =
            if needs_no_declaration { Meaning::Implied(uri) } else { Meaning::Given(uri) };
        NamespaceTest { prefix, meaning, goes_by_spelling: false }
    }

    /// As [`bound`](Self::bound), where the engine has looked the prefix up in the document. Unlike
    /// that, it also lets a name pass by its spelling in a document that was read without namespaces.
    pub fn as_in_document(prefix: Option<&'x str>, uri: &'x str) -> Self {
        NamespaceTest { prefix, meaning: Meaning::Implied(uri), goes_by_spelling: false }
    }

    /// What the name of an element means if it goes by the document, and not by the expression's own
    /// prefixes. It is `None` for a prefix that the document does not know.
    pub fn by_document<'a: 'x>(tree: &Tree<'a>, prefix: Option<&'x str>) -> Option<Self> {
        let uri = tree.context().lookup_namespace_uri(prefix);
        match (prefix, uri) {
            // So `/project/version` finds what it means in `<project xmlns="...">`.
            (None, _) => Some(Self::as_in_document(None, uri.unwrap_or_default()).or_written_so()),
            (Some(_), Some(uri)) => Some(Self::as_in_document(prefix, uri)),
            // As for `//dc:title`, where only some elements further down declare `dc`.
            (Some(prefix), None) => tree.has_prefix(prefix).then(|| Self::written_with(prefix)),
        }
    }

    /// Whatever is written with this prefix.
    pub fn written_with(prefix: &'x str) -> Self {
        NamespaceTest { prefix: Some(prefix), meaning: Meaning::Unknown, goes_by_spelling: true }
    }

    /// Also lets a name of any namespace pass if it is written as the test is: with the same prefix, or
    /// both without one.
    #[must_use]
    pub fn or_written_so(self) -> Self {
        NamespaceTest { goes_by_spelling: true, ..self }
    }

    pub(super) fn is_any(self) -> bool {
        self.meaning == Meaning::Any
    }

    pub(super) fn has_prefix(self) -> bool {
        self.prefix.is_some()
    }

    fn uri(self) -> Option<&'x str> {
        match self.meaning {
            Meaning::Given(uri) | Meaning::Implied(uri) => Some(uri),
            Meaning::Any | Meaning::Unknown => None,
        }
    }
}

/// Whether a name means different things in different places of the tree. One that was made without
/// namespaces does, as `p:x` does after `set_attribute`.
pub(super) fn depends_on_place(context: Node<'_>, kind: NodeType, name: NameId) -> bool {
    let names = context.arena().names();
    context.document.is_namespace_aware
        && !names.is_resolved(name)
        && (kind == NodeType::Element || names.qname(name).contains(':'))
}

/// A [`NamespaceTest`] in the numbers of one document.
pub(super) struct BoundSpace<'x> {
    test: NamespaceTest<'x>,
    context: Node<'x>,
    namespace: Option<NamespaceId>,
    meanings: RefCell<Meanings>,
}

impl<'x> BoundSpace<'x> {
    pub(super) fn new(test: NamespaceTest<'x>, context: Node<'x>) -> Self {
        let namespace = test.uri().and_then(|uri| context.arena().names().find_namespace(uri));
        BoundSpace { test, context, namespace, meanings: RefCell::default() }
    }

    /// For a name whose meaning does not depend on its place.
    pub(super) fn has(&self, arena: &Arena, name: NameId) -> bool {
        let names = arena.names();
        let is_spelled_so = || split_name(names.qname(name)).0 == self.test.prefix;
        if self.test.is_any() {
            true
        } else if names.is_resolved(name) {
            Some(names.namespace_id(name)) == self.namespace
                || self.test.goes_by_spelling && is_spelled_so()
        } else {
            // A name that was read without namespaces has only its spelling.
            is_spelled_so() && !matches!(self.test.meaning, Meaning::Given(_))
        }
    }

    pub(super) fn has_node(&self, index: Index, kind: NodeType, name: NameId) -> bool {
        let arena = self.context.arena();
        if self.test.is_any() || !depends_on_place(self.context, kind, name) {
            return self.has(arena, name);
        }
        let meant = self.meanings.borrow_mut().name_of(self.context.at(index));
        // A prefix that nothing declares has no meaning, so only its spelling is left.
        let Some(meant) = meant.filter(Name::is_resolved) else { return self.has(arena, name) };
        self.test.uri() == Some(meant.namespace_uri().unwrap_or_default())
            || self.test.goes_by_spelling && meant.prefix() == self.test.prefix
    }
}

impl fmt::Debug for BoundSpace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.test.fmt(f)
    }
}
