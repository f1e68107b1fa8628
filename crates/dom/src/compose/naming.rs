//! What a caller's name means at a place, and what must be declared for it.

use std::sync::Arc;

use quick_sax::Name;
use quick_sax::error::Remedy;
use quick_sax::event::XMLNS_NAMESPACE;
use quick_sax::syntax::split_name;

use crate::arena::{Index, NodeType};
use crate::document::Document;
use crate::edit::{check_qualified_name, checked_name, checked_name_ns};
use crate::error::{DomErrorKind, DomResult};
use crate::view::{Node, is_same_uri};

/// Who a name is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bearer {
    Attribute,
    /// An element with no others inside, which can declare anything without harm.
    Leaf,
    Container,
}

pub(super) struct Resolved {
    /// It is `None` in a document without namespaces.
    uri: Option<Arc<str>>,
    qname: String,
    /// Whether the element must declare the name's prefix.
    is_unbound: bool,
}

pub(super) fn declaration_name(prefix: Option<&str>) -> String {
    prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"))
}

impl Resolved {
    /// `scope` is the element whose bindings count, if there is one.
    pub(super) fn new(
        document: &Document,
        scope: Option<Node<'_>>,
        name: Name<'_>,
        bearer: Bearer,
    ) -> DomResult<Self> {
        let qname = name.qname();
        let is_attribute = bearer == Bearer::Attribute;
        if !document.is_namespace_aware && name.namespace_uri().is_none() {
            return checked_name(qname).map(|_| Resolved {
                uri: None,
                qname: qname.to_owned(),
                is_unbound: false,
            });
        }
        check_qualified_name(qname)?;
        let (prefix, local) = split_name(qname);
        let lookup = |prefix: Option<&str>| match prefix {
            None if is_attribute => None,
            Some("xml" | "xmlns") => document.as_node().lookup_namespace_uri(prefix),
            _ => scope?.lookup_namespace_uri(prefix),
        };
        let uri = match (name.is_resolved(), prefix) {
            (true, _) => name.namespace_uri(),
            (false, None) if is_attribute && local == "xmlns" => Some(XMLNS_NAMESPACE),
            (false, None) => lookup(None),
            (false, Some(_)) => Some(lookup(prefix).ok_or_else(|| {
                let message = format!("the prefix of {qname:?} is not declared here");
                DomErrorKind::Namespace.because(message).with_remedy(Remedy::NameWithNamespace)
            })?),
        };
        let in_scope = || match uri {
            Some(quick_sax::event::XML_NAMESPACE) => Some(Some("xml")),
            Some(_) if lookup(None) == uri => Some(None),
            _ => scope?.lookup_prefix(uri?).map(Some),
        };
        let can_take_own = || {
            uri.is_none() || bearer == Bearer::Leaf || prefix.is_some() && lookup(prefix).is_none()
        };
        let is_bound = match (lookup(prefix), uri) {
            (Some(bound), Some(uri)) => is_same_uri(bound, uri) || uri == XMLNS_NAMESPACE,
            (bound, uri) => bound == uri || uri == Some(XMLNS_NAMESPACE),
        };
        let usable = if is_bound { Some(prefix) } else { in_scope() };
        let (prefix, is_unbound) = match usable {
            Some(bound) => (bound.map(String::from), false),
            None if can_take_own() => (prefix.map(String::from), true),
            None => (
                (1..)
                    .map(|number| format!("ns{number}"))
                    .find(|candidate| lookup(Some(candidate)).is_none()),
                true,
            ),
        };
        let qname = prefix.map_or(local.to_owned(), |prefix| format!("{prefix}:{local}"));
        checked_name_ns(uri, &qname)?;
        if !is_attribute {
            document.check_prefixes_of_defaults(&qname, |prefix| lookup(Some(prefix)).is_some())?;
        }
        // A long namespace name is not copied for each element in it.
        let own = scope.and_then(Node::expanded_name).filter(|own| {
            own.namespace_uri().zip(uri).is_some_and(|(own, uri)| std::ptr::eq(own, uri))
        });
        let shared = own.and_then(|own| own.shared_namespace());
        let uri = shared.unwrap_or_else(|| uri.unwrap_or_default().into());
        Ok(Resolved { uri: Some(uri), qname, is_unbound })
    }

    pub(super) fn name(&self) -> Name<'_> {
        match &self.uri {
            Some(uri) => Name::with_shared_namespace(uri, &self.qname),
            None => Name::new(&self.qname),
        }
    }

    /// Gives an element the declaration that the name needs, if it needs one.
    pub(super) fn declare_on(&self, document: &mut Document, element: Index) -> DomResult<()> {
        let unbound = if self.is_unbound { self.uri.as_deref() } else { None };
        match unbound {
            Some(uri) => document.set_attribute_ns(
                document.arena.id(element),
                XMLNS_NAMESPACE,
                &declaration_name(split_name(&self.qname).0),
                uri,
            ),
            None => Ok(()),
        }
    }
}

impl Document {
    /// An element that is to become a child of `parent`.
    pub(super) fn create_for(
        &mut self,
        parent: Index,
        name: Name<'_>,
        holds_elements: bool,
    ) -> DomResult<Index> {
        let scope =
            Some(self.view(parent)).filter(|parent| parent.node_type() != NodeType::Document);
        let resolved = Resolved::new(
            self,
            scope,
            name,
            if holds_elements { Bearer::Container } else { Bearer::Leaf },
        )?;
        let element = self.add_named(NodeType::Element, &resolved.name(), "")?;
        let completed =
            resolved.declare_on(self, element).and_then(|()| self.add_defaults(element));
        completed.map(|()| element).inspect_err(|_| self.arena.free_tree(element))
    }
}
