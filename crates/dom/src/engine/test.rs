//! A node test in the numbers of one document.

use std::sync::Arc;

use quick_sax::Name;
use smallvec::SmallVec;

use super::namespace_test::{BoundSpace, depends_on_place};
use super::{Axis, NamespaceTest, Tree, text};
use crate::arena::{Arena, Index, NameId, NodeType};

/// Which nodes a walk is to visit. One that has a name serves only the document that it was made for.
#[derive(Debug)]
pub struct NodeTest<'x>(pub(super) Check<'x>);

#[derive(Debug)]
pub(super) enum Check<'x> {
    Nothing,
    Node,
    Parent,
    Text,
    Any(NodeType),
    /// Nearly every name has one id in a document.
    Named(NodeType, NameId),
    /// With the ids in falling order.
    OneOf(NodeType, Arc<[NameId]>),
    InSpace(NodeType, Box<BoundSpace<'x>>),
    /// Some names of this local part were made without namespaces, so their places decide.
    ByPlace(NodeType, &'x str, Box<BoundSpace<'x>>),
    /// On the namespace axis: any prefix, or this one.
    Prefix(Option<&'x str>),
}

fn is_declaration(arena: &Arena, kind: NodeType, name: NameId) -> bool {
    kind == NodeType::Attribute && Name::new(arena.names().qname(name)).declared_prefix().is_some()
}

impl<'x> NodeTest<'x> {
    /// No node passes.
    pub fn nothing() -> Self {
        NodeTest(Check::Nothing)
    }

    /// A copy that borrows nothing, so that an engine can keep it. It still serves only one document.
    /// There is none of a test that looks at the namespace of each node, as `p:*` does.
    #[inline]
    pub fn to_kept(&self) -> Option<NodeTest<'static>> {
        Some(NodeTest(match &self.0 {
            Check::Named(kind, name) => Check::Named(*kind, *name),
            Check::Nothing => Check::Nothing,
            Check::Node => Check::Node,
            Check::Parent => Check::Parent,
            Check::Text => Check::Text,
            Check::Any(kind) => Check::Any(*kind),
            Check::OneOf(kind, names) => Check::OneOf(*kind, names.clone()),
            Check::InSpace(..) | Check::ByPlace(..) | Check::Prefix(_) => return None,
        }))
    }

    /// `node()`.
    pub fn node() -> Self {
        NodeTest(Check::Node)
    }

    /// The nodes that can have children. `//a` is short for `descendant-or-self::node()/a`, where this
    /// gives the same as `node()` in less time.
    pub fn parent() -> Self {
        NodeTest(Check::Parent)
    }

    /// `text()`.
    pub fn text() -> Self {
        NodeTest(Check::Text)
    }

    /// `comment()`.
    pub fn comment() -> Self {
        NodeTest(Check::Any(NodeType::Comment))
    }

    /// `processing-instruction()`, with this target or with any.
    pub fn instruction(tree: &Tree<'_>, target: Option<&str>) -> Self {
        let kind = NodeType::ProcessingInstruction;
        let Some(target) = target else { return NodeTest(Check::Any(kind)) };
        NodeTest(
            tree.arena()
                .names()
                .find_unresolved(target)
                .map_or(Check::Nothing, |id| Check::Named(kind, id)),
        )
    }

    /// A name test, which serves only a walk along `axis`. With no `local` name it is `*` or `p:*`.
    pub fn name<'a: 'x>(
        tree: &Tree<'a>,
        axis: Axis,
        namespace: NamespaceTest<'x>,
        local: Option<&'x str>,
    ) -> Self {
        if axis == Axis::Namespace {
            // The name of a namespace node is its prefix, and that is in no namespace.
            return NodeTest(if namespace.has_prefix() {
                Check::Nothing
            } else {
                Check::Prefix(local)
            });
        }
        let arena = tree.arena();
        let kind = if axis == Axis::Attribute { NodeType::Attribute } else { NodeType::Element };
        let space = BoundSpace::new(namespace, tree.context());
        let local = match local {
            Some(local) => local,
            None if namespace.is_any() => return NodeTest(Check::Any(kind)),
            None => return NodeTest(Check::InSpace(kind, Box::new(space))),
        };
        let namesakes = || arena.names().words().with_local_part(local);
        if namesakes().any(|id| depends_on_place(tree.context(), kind, id)) {
            return NodeTest(Check::ByPlace(kind, local, Box::new(space)));
        }
        let ids: SmallVec<[NameId; 4]> = namesakes()
            .filter(|&id| space.has(arena, id) && !is_declaration(arena, kind, id))
            .collect();
        NodeTest(match ids[..] {
            [] => Check::Nothing,
            [id] => Check::Named(kind, id),
            _ => Check::OneOf(kind, ids[..].into()),
        })
    }
}

impl Check<'_> {
    /// Whether a node of the arena passes on an axis that has no attributes.
    #[inline]
    pub(super) fn passes(&self, arena: &Arena, index: Index, kind: NodeType, name: NameId) -> bool {
        use NodeType::{Comment, Document, DocumentFragment, Element, ProcessingInstruction};
        match self {
            Check::Named(wanted, id) => name == *id && kind == *wanted,
            Check::Any(wanted) => kind == *wanted,
            Check::Parent => matches!(kind, Element | Document | DocumentFragment),
            Check::Node if matches!(kind, Element | Comment | ProcessingInstruction) => true,
            _ => self.passes_slowly(arena, index, kind, name),
        }
    }

    #[inline(always)]
    pub(super) fn passes_attribute(&self, arena: &Arena, attr: Index) -> bool {
        let kind = NodeType::Attribute;
        let name = arena.name(attr);
        match self {
            Check::Named(wanted, id) => name == *id && kind == *wanted,
            Check::Node | Check::Any(NodeType::Attribute) => !is_declaration(arena, kind, name),
            _ => self.passes_slowly(arena, attr, kind, name),
        }
    }

    fn passes_slowly(&self, arena: &Arena, index: Index, kind: NodeType, name: NameId) -> bool {
        match self {
            Check::Node | Check::Text => text::starts_run(arena, index),
            Check::OneOf(wanted, ids) => {
                kind == *wanted && ids.binary_search_by(|id| name.index().cmp(&id.index())).is_ok()
            }
            Check::InSpace(wanted, space) => {
                kind == *wanted
                    && !is_declaration(arena, kind, name)
                    && space.has_node(index, kind, name)
            }
            Check::ByPlace(wanted, local, space) => {
                kind == *wanted
                    && arena.names().local_part(name) == *local
                    && !is_declaration(arena, kind, name)
                    && space.has_node(index, kind, name)
            }
            _ => false,
        }
    }
}
