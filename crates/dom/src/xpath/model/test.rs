//! A node test in the numbers of one document.

use std::cell::RefCell;

use quick_sax::{Name, XML_NAMESPACE};
use smallvec::SmallVec;

use super::text;
use crate::arena::{Arena, Index, NameId, NamespaceId, NodeType};
use crate::view::{Meanings, Node};
use crate::xpath::Options;
use crate::xpath::syntax::{Axis, Mention, NameTest, NodeTest};

pub(in crate::xpath) enum Test<'x> {
    Nothing,
    Node,
    Parent,
    Text,
    Any(NodeType),
    /// Nearly every name has one id in a document.
    Named(NodeType, NameId),
    /// With the ids in falling order.
    OneOf(NodeType, SmallVec<[NameId; 4]>),
    InSpace(NodeType, Box<Space<'x>>),
    /// Some names of this local part were made without namespaces, so their places decide.
    ByPlace(NodeType, &'x str, Box<Space<'x>>),
    /// On the namespace axis: any prefix, or this one.
    Prefix(Option<&'x str>),
}

/// The names that a prefix, or the lack of one, allows.
pub(in crate::xpath) struct Space<'x> {
    context: Node<'x>,
    meanings: RefCell<Meanings>,
    uri: Option<&'x str>,
    namespace: Option<NamespaceId>,
    prefix: Option<&'x str>,
    /// Whether a name that is written with that prefix passes in any namespace.
    goes_by_spelling: bool,
    /// Whether the caller has named the namespace, which a name without one cannot be known to have.
    is_bound: bool,
}

impl<'x> Space<'x> {
    fn of(
        test: &'x NameTest,
        options: &'x Options,
        context: Node<'x>,
    ) -> Result<Self, &'x Mention> {
        let names = context.arena().names();
        let in_document =
            |prefix| context.lookup_namespace_uri(prefix).filter(|_| options.uses_document_names());
        let (uri, goes_by_spelling) = match &test.prefix {
            None if test.axis == Axis::Attribute => (Some(""), false),
            None => match options.uri_of(None) {
                Some(uri) => (Some(uri), false),
                None => (in_document(None).or(Some("")), options.uses_document_names()),
            },
            Some(prefix) if &*prefix.name == "xml" => (Some(XML_NAMESPACE), false),
            Some(prefix) => {
                match options.uri_of(Some(&prefix.name)).or_else(|| in_document(Some(&prefix.name)))
                {
                    Some(uri) => (Some(uri), false),
                    None => context
                        .arena()
                        .known_prefix(&prefix.name)
                        .map(|_| (None, true))
                        .ok_or(prefix)?,
                }
            }
        };
        let prefix = test.prefix.as_ref().map(|it| &*it.name);
        Ok(Space {
            context,
            meanings: RefCell::default(),
            uri,
            namespace: uri.and_then(|uri| names.find_namespace(uri)),
            prefix,
            goes_by_spelling,
            is_bound: (prefix.is_some() || test.axis != Axis::Attribute)
                && options
                    .uri_of(prefix)
                    .is_some_and(|uri| !uri.is_empty() && uri != XML_NAMESPACE),
        })
    }

    fn has(&self, arena: &Arena, name: NameId) -> bool {
        let names = arena.names();
        let is_spelled_so = || names.qname(name).split_once(':').map(|it| it.0) == self.prefix;
        // A name that was read without namespaces has only its spelling.
        match names.is_resolved(name) {
            true => {
                Some(names.namespace_id(name)) == self.namespace
                    || self.goes_by_spelling && is_spelled_so()
            }
            false => is_spelled_so() && !self.is_bound,
        }
    }

    /// Whether a name means different things in different places of the tree. One that was made
    /// without namespaces does, as `p:x` does after `set_attribute`.
    fn depends_on_place(&self, kind: NodeType, name: NameId) -> bool {
        let names = self.context.arena().names();
        self.context.document.is_namespace_aware
            && !names.is_resolved(name)
            && (kind == NodeType::Element || names.qname(name).contains(':'))
    }

    fn has_node(&self, index: Index, kind: NodeType, name: NameId) -> bool {
        let arena = self.context.arena();
        if !self.depends_on_place(kind, name) {
            return self.has(arena, name);
        }
        let meant = self.meanings.borrow_mut().name_of(self.context.at(index));
        // A prefix that nothing declares has no meaning, so only its spelling is left.
        let Some(meant) = meant.filter(Name::is_resolved) else { return self.has(arena, name) };
        self.uri == Some(meant.namespace_uri().unwrap_or_default())
            || self.goes_by_spelling && meant.prefix() == self.prefix
    }
}

fn is_declaration(arena: &Arena, kind: NodeType, name: NameId) -> bool {
    kind == NodeType::Attribute && Name::new(arena.names().qname(name)).declared_prefix().is_some()
}

impl<'x> Test<'x> {
    /// The error is a prefix that nothing binds.
    pub(in crate::xpath) fn new(
        test: &'x NodeTest,
        options: &'x Options,
        context: Node<'x>,
        allows_unknown_prefix: bool,
    ) -> Result<Self, &'x Mention> {
        let instruction = NodeType::ProcessingInstruction;
        Ok(match test {
            NodeTest::Node => Test::Node,
            NodeTest::Parent => Test::Parent,
            NodeTest::Text => Test::Text,
            NodeTest::Comment => Test::Any(NodeType::Comment),
            NodeTest::Instruction(None) => Test::Any(instruction),
            NodeTest::Instruction(Some(target)) => {
                let id = context.arena().names().find_unresolved(target);
                id.map_or(Test::Nothing, |id| Test::Named(instruction, id))
            }
            NodeTest::Name(test) => Self::of_name(test, options, context, allows_unknown_prefix)?,
        })
    }

    fn of_name(
        test: &'x NameTest,
        options: &'x Options,
        context: Node<'x>,
        allows_unknown_prefix: bool,
    ) -> Result<Self, &'x Mention> {
        let arena = context.arena();
        let kind =
            if test.axis == Axis::Attribute { NodeType::Attribute } else { NodeType::Element };
        let space = match Space::of(test, options, context) {
            Err(_) if allows_unknown_prefix => return Ok(Test::Nothing),
            space => space?,
        };
        Ok(match (test.axis, &test.prefix, &test.local) {
            (Axis::Namespace, Some(_), _) => Test::Nothing,
            (Axis::Namespace, None, local) => Test::Prefix(local.as_deref()),
            (_, None, None) => Test::Any(kind),
            (_, Some(_), None) => Test::InSpace(kind, Box::new(space)),
            (_, _, Some(local)) => {
                let namesakes = || arena.names().words().with_local_part(local);
                if namesakes().any(|id| space.depends_on_place(kind, id)) {
                    return Ok(Test::ByPlace(kind, local, Box::new(space)));
                }
                let ids: SmallVec<_> = namesakes()
                    .filter(|&id| space.has(arena, id) && !is_declaration(arena, kind, id))
                    .collect();
                match ids[..] {
                    [] => Test::Nothing,
                    [id] => Test::Named(kind, id),
                    _ => Test::OneOf(kind, ids),
                }
            }
        })
    }

    /// Whether a node of the arena passes on an axis that has no attributes.
    #[inline(always)]
    pub(super) fn passes(&self, arena: &Arena, index: Index, kind: NodeType, name: NameId) -> bool {
        use NodeType::{Comment, Document, DocumentFragment, Element, ProcessingInstruction};
        match self {
            Test::Named(wanted, id) => name == *id && kind == *wanted,
            Test::Any(wanted) => kind == *wanted,
            Test::Parent => matches!(kind, Element | Document | DocumentFragment),
            Test::Node if matches!(kind, Element | Comment | ProcessingInstruction) => true,
            _ => self.passes_slowly(arena, index, kind, name),
        }
    }

    #[inline(always)]
    pub(in crate::xpath) fn passes_attribute(&self, arena: &Arena, attr: Index) -> bool {
        let (kind, name) = (NodeType::Attribute, arena.name(attr));
        match self {
            Test::Named(wanted, id) => name == *id && kind == *wanted,
            Test::Node | Test::Any(NodeType::Attribute) => !is_declaration(arena, kind, name),
            _ => self.passes_slowly(arena, attr, kind, name),
        }
    }

    fn passes_slowly(&self, arena: &Arena, index: Index, kind: NodeType, name: NameId) -> bool {
        match self {
            Test::Node | Test::Text => text::starts_run(arena, index),
            Test::OneOf(wanted, ids) => {
                kind == *wanted && ids.binary_search_by(|id| name.index().cmp(&id.index())).is_ok()
            }
            Test::InSpace(wanted, space) => {
                kind == *wanted
                    && !is_declaration(arena, kind, name)
                    && space.has_node(index, kind, name)
            }
            Test::ByPlace(wanted, local, space) => {
                kind == *wanted
                    && arena.names().local_part(name) == *local
                    && !is_declaration(arena, kind, name)
                    && space.has_node(index, kind, name)
            }
            _ => false,
        }
    }
}
