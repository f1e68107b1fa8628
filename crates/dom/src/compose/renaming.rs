//! Giving nodes other names, and subtrees other namespaces.

use std::collections::BTreeSet;

use quick_sax::Name;
use quick_sax::dtd::Dtd;
use quick_sax::event::{XML_NAMESPACE, XMLNS_NAMESPACE};

use super::naming::{Bearer, Resolved, declaration_name};
use crate::arena::{Edge, Index, NodeId, NodeType, Walk};
use crate::document::Document;
use crate::error::DomErrorKind::{InuseAttribute, Namespace, NotSupported};
use crate::error::{DomError, DomResult};
use crate::view::{Element, Meanings, Node, is_same_uri};

/// A node, with the namespace and the name that it is to have.
type Change = (Index, String, String);

/// An element, and its attributes that are no declarations.
fn named_parts(element: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let attributes =
        element.attributes().into_iter().flatten().filter(|attr| attr.declared_prefix().is_none());
    element.as_element().map(Node::from).into_iter().chain(attributes.map(Node::from))
}

/// All that moving a subtree to another namespace changes. Making the plan shows whether it may.
struct Move {
    changes: Vec<Change>,
    /// The declarations of the old namespace, each with whether it has a prefix.
    declarations: Vec<(NodeId, bool)>,
    /// The declarations that the top element needs, since it has had the old namespace from above.
    inherited: Vec<String>,
}

impl Move {
    fn plan(top: Element<'_>, old: &str, new: &str) -> DomResult<Self> {
        let document = top.document;
        // Without a namespace no prefix is left, but a default of the DTD cannot do without its own.
        let keeps_prefixes =
            new.is_empty() && document.dtd.as_ref().is_some_and(Dtd::has_prefixed_defaults);
        let mut plan =
            Move { changes: Vec::new(), declarations: Vec::new(), inherited: Vec::new() };
        let mut meanings = Meanings::default();
        let mut used = BTreeSet::new();
        for element in
            document.arena.subtree(top.index).filter_map(|index| top.at(index).as_element())
        {
            for part in named_parts(*element) {
                let Some(name) = meanings.name_of(part).filter(Name::is_resolved) else { continue };
                let stays = part
                    .as_attr()
                    .is_some_and(|attr| old.is_empty() || keeps_prefixes && !attr.specified());
                if stays || !is_same_uri(name.namespace_uri().unwrap_or_default(), old) {
                    continue;
                }
                let qname = if new.is_empty() { name.local_name() } else { name.qname() };
                if part == *element && qname != name.qname() {
                    check_loses_prefix(element, qname, old)?;
                }
                used.insert(if new.is_empty() { None } else { name.prefix() });
                plan.changes.push((part.index, new.to_owned(), qname.to_owned()));
            }
            for attr in element.attributes().filter(|attr| attr.value() == old) {
                let Some(prefix) = attr.declared_prefix() else { continue };
                if prefix.is_none() || !keeps_prefixes {
                    document.check_writable(attr.index)?;
                    plan.declarations.push((attr.id(), prefix.is_some()));
                }
            }
        }
        for prefix in used {
            let above = top.parent_element().and_then(|parent| parent.lookup_namespace_uri(prefix));
            let declaration = declaration_name(prefix);
            if !top.has_attribute(&declaration) && above.unwrap_or_default() == old {
                plan.inherited.push(declaration);
            }
        }
        Ok(plan)
    }
}

/// Whether an element can do without its prefix, and be in no namespace under the name `local`.
fn check_loses_prefix(element: Element<'_>, local: &str, old: &str) -> DomResult<()> {
    // `<p:a xmlns:p="urn:p" xmlns="urn:d"/>` would become an `a` that its own tag puts in `urn:d`.
    let own_default = element.get_attribute_node("xmlns").filter(|attr| attr.specified());
    if own_default.is_some_and(|attr| !attr.value().is_empty() && attr.value() != old) {
        return Err(Namespace.because(format!(
            "{:?} cannot leave its namespace, since its own tag declares a default one",
            element.tag_name()
        )));
    }
    let is_bound = |prefix: &str| element.lookup_namespace_uri(Some(prefix)).is_some();
    element.document.check_prefixes_of_defaults(local, is_bound)
}

/// ## Renaming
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
        let node = self.view(index);
        let attr = self.view(index).as_attr();
        let element = if attr.is_some() { node.parent_element() } else { node.as_element() };
        let bearer = match (attr, node.child_elements().next()) {
            (Some(_), _) => Bearer::Attribute,
            (None, None)
                if node
                    .attributes()
                    .into_iter()
                    .flatten()
                    .all(|attr| !attr.name().contains(':')) =>
            {
                Bearer::Leaf
            }
            _ => Bearer::Container,
        };
        let resolved = Resolved::new(self, element.map(Node::from), name.into(), bearer)?;
        let name = resolved.name();
        if attr.is_some()
            && (name.declared_prefix().is_some()
                || attr.and_then(|attr| attr.declared_prefix()).is_some())
        {
            return Err(NotSupported.because(
                "a namespace declaration cannot be renamed; use set_namespace or set_prefix",
            ));
        }
        match (attr, element) {
            (Some(attr), Some(owner)) => {
                self.check_value_fits(owner.tag_name(), name.qname(), attr.value())?
            }
            (None, Some(element)) if self.dtd.is_some() => {
                for own in element.attributes().filter(|own| own.specified()) {
                    self.check_value_fits(name.qname(), own.name(), own.value())?;
                }
            }
            _ => {}
        }
        let others = element
            .into_iter()
            .flat_map(|owner| owner.attributes())
            .filter(|other| other.index != index);
        // What the DTD gave under the old name, or gives for the new one, makes way.
        let is_namesake =
            |other: Node<'_>| other.qname() == name.qname() || other.expanded_name() == Some(name);
        let in_the_way: Vec<_> = others
            .filter(|other| {
                if attr.is_some() {
                    is_namesake(**other)
                } else {
                    !other.specified() && other.declared_prefix().is_none()
                }
            })
            .collect();
        if in_the_way.iter().any(|other| other.specified()) {
            return Err(InuseAttribute
                .because(format!("the element has an attribute {:?} already", name.qname())));
        }
        let (element, defaults): (_, Vec<_>) = (
            element.map(|owner| owner.index),
            in_the_way.iter().map(|other| other.index).collect(),
        );
        defaults.into_iter().for_each(|default| self.discard(default));
        self.rename(index, &name)?;
        element.map_or(Ok(()), |element| {
            resolved.declare_on(self, element)?;
            self.add_defaults(element)?;
            self.overrule_default_declarations(element)
        })
    }

    /// Moves an element to another namespace, or with `""` to none, with all below it that is in the
    /// same one as it. Prefixes stay, and the declarations that there are get the new URI.
    ///
    /// Without a namespace an element loses its prefix, so the call is refused if that element's own
    /// tag declares another default namespace.
    pub fn set_namespace(&mut self, element: NodeId, namespace: &str) -> Result<(), DomError> {
        let top = self.editable_element(element)?;
        let old = Meanings::default().name_of(*top).and_then(|name| name.namespace_uri());
        let old = old.unwrap_or_default();
        let is_fixed = |uri: &str| [XML_NAMESPACE, XMLNS_NAMESPACE].contains(&uri);
        if !self.is_namespace_aware || is_fixed(old) || is_fixed(namespace) {
            return Err(Namespace.because(
                "the namespaces of xml and xmlns are fixed, and a document that was read without \
                namespaces has none",
            ));
        }
        if old == namespace {
            return Ok(());
        }
        let Move { changes, declarations, inherited } = Move::plan(top, old, namespace)?;
        let renamed: Vec<_> = changes.iter().map(|(index, ..)| *index).collect();
        self.apply(changes)?;
        for (declaration, has_prefix) in declarations {
            if has_prefix && namespace.is_empty() {
                self.unlink(declaration)?;
            } else {
                self.set_value(declaration, namespace)?;
            }
        }
        if self.dtd.is_some() {
            renamed.into_iter().try_for_each(|index| self.overrule_default_declarations(index))?;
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
        let mut walk = Walk::new(element);
        let mut changes = Vec::new();
        let declaration = declaration_name(prefix);
        while let Some(edge) = walk.next(&self.arena) {
            let Edge::Open(index) = edge else { continue };
            if index != element
                && self
                    .view(index)
                    .as_element()
                    .is_some_and(|inner| inner.has_attribute(&declaration))
            {
                walk.skip_children();
                continue;
            }
            let is_reached = |named: &Node<'_>| {
                named.local_name().is_some()
                    && named.prefix() == prefix
                    && (prefix.is_some() || named.as_attr().is_none())
            };
            changes.extend(
                named_parts(self.view(index))
                    .filter(is_reached)
                    .map(|named| (named.index, uri.to_owned(), named.qname().to_owned())),
            );
        }
        self.apply(changes)
    }

    /// Checks all the changes, and then makes them.
    fn apply(&mut self, changes: Vec<Change>) -> DomResult<()> {
        for (index, uri, qname) in &changes {
            self.check_writable(*index)?;
            let node = self.view(*index);
            let name = Name::with_namespace(Some(uri), qname);
            let rival = node.as_attr().and_then(|attr| {
                attr.owner_element()?.get_attribute_node_ns(&**uri, name.local_name())
            });
            if rival.is_some_and(|rival| *rival != node) {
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
