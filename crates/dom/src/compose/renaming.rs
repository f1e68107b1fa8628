//! Giving nodes other names, and subtrees other namespaces.

use std::collections::BTreeSet;

use quick_sax::{Name, XML_NAMESPACE, XMLNS_NAMESPACE};

use super::naming::{Bearer, Resolved, declaration_name};
use crate::arena::{Edge, Index, NodeId, NodeType, Walk};
use crate::document::Document;
use crate::error::DomErrorKind::{InuseAttribute, Namespace, NotSupported};
use crate::error::{DomError, DomResult};
use crate::view::Node;

/// A node, with the namespace and the name that it is to have.
type Change = (Index, String, String);

/// An element, and its attributes that are no declarations.
fn named_parts(element: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let attributes =
        element.attributes().into_iter().flatten().filter(|it| it.declared_prefix().is_none());
    element.as_element().map(Node::from).into_iter().chain(attributes.map(Node::from))
}

impl Document {
    /// Renames an element or an attribute, and changes nothing else in its tags. The name is read as
    /// by [`add_element`](Self::add_element). It is an error if another attribute has it already.
    #[doc(alias = "renameNode")]
    pub fn rename_node<'n>(
        &mut self,
        node: NodeId,
        name: impl Into<Name<'n>>,
    ) -> Result<(), DomError> {
        let index = self.editable(
            node,
            |kind| matches!(kind, NodeType::Element | NodeType::Attribute),
            "an element or an attribute",
        )?;
        let (node, attr) = (self.view(index), self.view(index).as_attr());
        let element = if attr.is_some() { node.parent_element() } else { node.as_element() };
        let bearer = match (attr, node.child_elements().next()) {
            (Some(_), _) => Bearer::Attribute,
            (None, None)
                if node.attributes().into_iter().flatten().all(|it| !it.name().contains(':')) =>
            {
                Bearer::Leaf
            }
            _ => Bearer::Container,
        };
        let resolved = Resolved::new(self, element.map(Node::from), name.into(), bearer)?;
        let name = resolved.name();
        if attr.is_some()
            && (name.declared_prefix().is_some()
                || attr.and_then(|it| it.declared_prefix()).is_some())
        {
            return Err(NotSupported.because(
                "a namespace declaration cannot be renamed; use set_namespace or set_prefix",
            ));
        }
        let others =
            element.into_iter().flat_map(|it| it.attributes()).filter(|it| it.index != index);
        // What the DTD gave under the old name, or gives for the new one, makes way.
        let is_namesake =
            |it: Node<'_>| it.qname() == name.qname() || it.expanded_name() == Some(name);
        let in_the_way: Vec<_> = others
            .filter(|it| {
                if attr.is_some() {
                    is_namesake(**it)
                } else {
                    !it.specified() && it.declared_prefix().is_none()
                }
            })
            .collect();
        if in_the_way.iter().any(|it| it.specified()) {
            return Err(InuseAttribute
                .because(format!("the element has an attribute {:?} already", name.qname())));
        }
        let (element, defaults): (_, Vec<_>) =
            (element.map(|it| it.index), in_the_way.iter().map(|it| it.index).collect());
        defaults.into_iter().for_each(|default| self.discard(default));
        self.rename(index, &name)?;
        element.map_or(Ok(()), |element| {
            self.add_defaults(element).and_then(|()| resolved.declare_on(self, element))
        })
    }

    /// Moves an element to another namespace, or with `""` to none, with all below it that is in the
    /// same one as it. Prefixes stay, and the declarations that there are get the new URI.
    pub fn set_namespace(&mut self, element: NodeId, namespace: &str) -> Result<(), DomError> {
        let top = self.editable_element(element)?;
        let old = top.namespace_uri().unwrap_or_default().to_owned();
        if !self.is_namespace_aware
            || [&*old, namespace].iter().any(|uri| [XML_NAMESPACE, XMLNS_NAMESPACE].contains(uri))
        {
            return Err(Namespace.because("the namespaces of xml and xmlns are fixed, and a document that was read without namespaces has none"));
        }
        let elements = || self.arena.subtree(top.index).map(|it| self.view(it));
        let is_moving = |it: &Node<'_>| {
            it.namespace_uri().unwrap_or_default() == old
                && (it.as_attr().is_none() || !old.is_empty())
        };
        let is_unbound_prefix =
            |it: &Node<'_>| it.local_name().is_none() && it.qname().contains(':');
        let moving: Vec<_> = elements()
            .flat_map(named_parts)
            .filter(|it| is_moving(it) && !is_unbound_prefix(it))
            .collect();
        let new_name = |it: &Node<'_>| {
            if namespace.is_empty() { it.local_name().unwrap_or(it.qname()) } else { it.qname() }
                .to_owned()
        };
        let changes: Vec<_> =
            moving.iter().map(|it| (it.index, namespace.to_owned(), new_name(it))).collect();
        let declarations = elements().flat_map(|it| it.attributes().into_iter().flatten());
        let declarations: Vec<_> = declarations
            .filter(|it| it.value() == old)
            .filter_map(|it| Some((it.id(), it.declared_prefix()?.is_some())))
            .collect();
        let used: BTreeSet<_> =
            moving.iter().map(|it| it.prefix().filter(|_| !namespace.is_empty())).collect();
        let above = |prefix: Option<&str>| {
            top.parent_element().and_then(|it| it.lookup_namespace_uri(prefix)).unwrap_or_default()
        };
        let is_inherited = |&prefix: &Option<&str>| {
            !top.has_attribute(&declaration_name(prefix)) && above(prefix) == old
        };
        let inherited: Vec<_> =
            used.into_iter().filter(is_inherited).map(declaration_name).collect();
        if old == namespace {
            return Ok(());
        }
        self.apply(changes)?;
        for (declaration, has_prefix) in declarations {
            if has_prefix && namespace.is_empty() {
                self.unlink(declaration)
            } else {
                self.set_value(declaration, namespace)
            }?;
        }
        inherited
            .iter()
            .try_for_each(|name| self.set_attribute_ns(element, XMLNS_NAMESPACE, name, namespace))
    }

    /// Gives the names that a new declaration of `element` reaches the meaning that it says.
    pub(super) fn rebind(
        &mut self,
        element: Index,
        prefix: Option<&str>,
        uri: &str,
    ) -> DomResult<()> {
        let (mut walk, mut changes, declaration) =
            (Walk::new(element), Vec::new(), declaration_name(prefix));
        while let Some(edge) = walk.next(&self.arena) {
            let Edge::Open(index) = edge else { continue };
            if index != element
                && self.view(index).as_element().is_some_and(|it| it.has_attribute(&declaration))
            {
                walk.skip_children();
                continue;
            }
            let is_reached = |it: &Node<'_>| {
                it.local_name().is_some()
                    && it.prefix() == prefix
                    && (prefix.is_some() || it.as_attr().is_none())
            };
            changes.extend(
                named_parts(self.view(index))
                    .filter(is_reached)
                    .map(|it| (it.index, uri.to_owned(), it.qname().to_owned())),
            );
        }
        self.apply(changes)
    }

    /// Checks all the changes, and then makes them.
    fn apply(&mut self, changes: Vec<Change>) -> DomResult<()> {
        for (index, uri, qname) in &changes {
            self.check_writable(*index)?;
            let (node, name) = (self.view(*index), Name::with_namespace(Some(uri), qname));
            let rival = node.as_attr().and_then(|it| {
                it.owner_element()?.get_attribute_node_ns(&**uri, name.local_name())
            });
            if rival.is_some_and(|it| *it != node) {
                return Err(
                    InuseAttribute.because(format!("the attribute {qname:?} would be there twice"))
                );
            }
        }
        changes.iter().try_for_each(|(index, uri, qname)| {
            self.rename(*index, &Name::with_namespace(Some(uri), qname))
        })
    }
}
