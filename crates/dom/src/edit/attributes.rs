//! Setting and removing attributes, directly or through their NamedNodeMap.

use quick_sax::Name;

use super::names::{checked_name, checked_name_ns};
use crate::arena::{Index, NodeId, NodeType};
use crate::document::Document;
use crate::error::DomErrorKind::{
    HierarchyRequest, InuseAttribute, NoModificationAllowed, NotFound,
};
use crate::error::{DomError, DomResult};
use crate::view::{Attr, Element, MapId, MapKind, NameQuery};

/// ## Changing attributes
impl Document {
    /// Sets the attribute with this name as written. An existing one keeps its place.
    #[doc(alias = "setAttribute")]
    pub fn set_attribute(
        &mut self,
        element: NodeId,
        name: &str,
        value: &str,
    ) -> Result<(), DomError> {
        let name = checked_name(name)?;
        let owner = self.editable_element(element)?;
        match owner.get_attribute_node(name.qname()) {
            Some(attr) => self.set_value(attr.id(), value),
            None => self.add_attribute(owner.index, &name, value).map(drop),
        }
    }

    /// Sets the attribute with this namespace and local name, and gives it this prefix.
    #[doc(alias = "setAttributeNS")]
    pub fn set_attribute_ns<'n>(
        &mut self,
        element: NodeId,
        namespace: impl Into<Option<&'n str>>,
        qualified_name: &str,
        value: &str,
    ) -> Result<(), DomError> {
        let name = checked_name_ns(namespace.into(), qualified_name)?;
        let owner = self.editable_element(element)?;
        let index = owner.index;
        if let (Some(prefix), Some(uri)) = (name.prefix(), name.namespace_uri()) {
            self.guard_prefix(index, prefix, uri);
        }
        let owner = self.element(element)?;
        let unresolved =
            || owner.get_attribute_node(qualified_name).filter(|attr| attr.local_name().is_none());
        let Some(attr) = owner
            .get_attribute_node_ns(name.namespace_uri(), name.local_name())
            .or_else(unresolved)
        else {
            return self.add_attribute(owner.index, &name, value).map(drop);
        };
        let index = attr.index;
        self.set_value(attr.id(), value)?;
        self.rename(index, &name)
    }

    /// Removes and frees the attribute with this name as written; a DTD default takes its place.
    /// A missing one is a NotFound error, as in Python.
    #[doc(alias = "removeAttribute")]
    pub fn remove_attribute(&mut self, element: NodeId, name: &str) -> Result<(), DomError> {
        let removed = self.remove_named_item(attributes_of(element), name)?;
        self.unlink(removed)
    }

    /// Removes and frees the attribute with this namespace and local name, if there is one.
    #[doc(alias = "removeAttributeNS")]
    pub fn remove_attribute_ns<'n>(
        &mut self,
        element: NodeId,
        namespace: impl Into<Option<&'n str>>,
        local_name: &str,
    ) -> Result<(), DomError> {
        let attr = self.editable_element(element)?.get_attribute_node_ns(namespace, local_name);
        attr.map(|attr| attr.id()).map_or(Ok(()), |attr| self.unlink(attr))
    }

    /// Removes an attribute and gives its value, if there is one. A DTD default takes its place.
    pub fn take_attribute<'q>(
        &mut self,
        element: NodeId,
        name: impl Into<NameQuery<'q>>,
    ) -> Result<Option<String>, DomError> {
        let attr = self.editable_element(element)?.attribute_node(name);
        let Some((attr, value)) = attr.map(|attr| (attr.id(), attr.value().to_owned())) else {
            return Ok(None);
        };
        self.unlink(attr).map(|()| Some(value))
    }

    /// Sets whether [`get_element_by_id`](Self::get_element_by_id) and XPath's `id` go by an attribute.
    #[doc(alias = "setIdAttribute", alias = "setIdAttributeNS")]
    pub fn set_id_attribute<'q>(
        &mut self,
        element: NodeId,
        name: impl Into<NameQuery<'q>>,
        is_id: bool,
    ) -> Result<(), DomError> {
        let name = name.into();
        let attr = self.editable_element(element)?.attribute_node(name);
        let attr = attr
            .ok_or_else(|| NotFound.because(format!("the element has no attribute {name}")))?
            .index;
        self.arena.mark_as_id(attr, is_id);
        Ok(())
    }

    /// Adds an attribute node, and gives the one of the same name as written that it replaces.
    #[doc(alias = "setAttributeNode")]
    pub fn set_attribute_node(
        &mut self,
        element: NodeId,
        attribute: NodeId,
    ) -> Result<Option<NodeId>, DomError> {
        self.put_attribute(element, attribute, |owner, new| owner.get_attribute_node(new.name()))
    }

    /// Adds an attribute node, and gives the one of the same namespace and local name it replaces.
    #[doc(alias = "setAttributeNodeNS")]
    pub fn set_attribute_node_ns(
        &mut self,
        element: NodeId,
        attribute: NodeId,
    ) -> Result<Option<NodeId>, DomError> {
        self.put_attribute(element, attribute, |owner, new| {
            owner.get_attribute_node_ns(new.namespace_uri(), new.local_name().unwrap_or(new.name()))
        })
    }

    /// Takes an attribute node off its element, and gives it back. A DTD default takes its place.
    #[doc(alias = "removeAttributeNode")]
    pub fn remove_attribute_node(
        &mut self,
        element: NodeId,
        attribute: NodeId,
    ) -> Result<NodeId, DomError> {
        let owner = self.editable_element(element)?;
        let attr =
            self.node(attribute)?.as_attr().filter(|attr| attr.owner_element() == Some(owner));
        let attr =
            attr.ok_or_else(|| NotFound.because("the node is not an attribute of that element"))?;
        let owner = owner.index;
        let index = attr.index;
        let name = attr.name_id();
        let decl =
            self.dtd.as_ref().and_then(|dtd| dtd.attribute(self.view(owner).qname(), attr.name()));
        if let Some(value) = decl.and_then(|decl| decl.default_value())
            && self.supplies_defaults()
        {
            let default = self.arena.add(NodeType::Attribute, name, value)?;
            self.arena.set_defaulted(default, true);
            self.arena.insert(owner, default, Some(index));
        }
        self.pack(index, None);
        self.arena.detach(index);
        self.arena.set_defaulted(index, false);
        Ok(attribute)
    }

    /// As [`set_attribute_node`](Self::set_attribute_node). Entities and notations are read-only.
    #[doc(alias = "setNamedItem")]
    pub fn set_named_item(&mut self, map: MapId, node: NodeId) -> Result<Option<NodeId>, DomError> {
        self.set_attribute_node(self.map_owner(map)?.id(), node)
    }

    /// As [`set_attribute_node_ns`](Self::set_attribute_node_ns).
    #[doc(alias = "setNamedItemNS")]
    pub fn set_named_item_ns(
        &mut self,
        map: MapId,
        node: NodeId,
    ) -> Result<Option<NodeId>, DomError> {
        self.set_attribute_node_ns(self.map_owner(map)?.id(), node)
    }

    /// Takes the attribute with this name as written off its element, and gives it.
    #[doc(alias = "removeNamedItem")]
    pub fn remove_named_item(&mut self, map: MapId, name: &str) -> Result<NodeId, DomError> {
        let attr = self.map_owner(map)?.get_attribute_node(name).ok_or_else(|| missing(name))?;
        self.remove_attribute_node(map.owner, attr.id())
    }

    /// Takes the attribute with this namespace and local name off its element, and gives it.
    #[doc(alias = "removeNamedItemNS")]
    pub fn remove_named_item_ns<'n>(
        &mut self,
        map: MapId,
        namespace: impl Into<Option<&'n str>>,
        local_name: &str,
    ) -> Result<NodeId, DomError> {
        let attr = self.map_owner(map)?.get_attribute_node_ns(namespace, local_name);
        self.remove_attribute_node(map.owner, attr.ok_or_else(|| missing(local_name))?.id())
    }

    pub(crate) fn editable_element(&self, id: NodeId) -> DomResult<Element<'_>> {
        let element = self.element(id)?;
        self.check_writable(element.index).map(|()| element)
    }

    fn map_owner(&self, map: MapId) -> DomResult<Element<'_>> {
        match map.kind {
            MapKind::Attributes => self.editable_element(map.owner),
            _ => self
                .node(map.owner)
                .and(Err(NoModificationAllowed.because("entities and notations are read-only"))),
        }
    }

    pub(super) fn add_attribute(
        &mut self,
        element: Index,
        name: &Name<'_>,
        value: &str,
    ) -> DomResult<Index> {
        let attr = self.add_named(NodeType::Attribute, name, value)?;
        self.arena.insert(element, attr, None);
        Ok(attr)
    }

    fn put_attribute(
        &mut self,
        element: NodeId,
        attribute: NodeId,
        find_old: impl for<'a> FnOnce(Element<'a>, Attr<'a>) -> Option<Attr<'a>>,
    ) -> DomResult<Option<NodeId>> {
        let owner = self.editable_element(element)?;
        let new = self.node(attribute)?.as_attr();
        let new = new
            .ok_or_else(|| HierarchyRequest.because("only an attribute can go among attributes"))?;
        match new.owner_element() {
            Some(current) if current == owner => return Ok(Some(attribute)),
            Some(_) => {
                return Err(
                    InuseAttribute.because("the attribute belongs to another element; clone it")
                );
            }
            None => {}
        }
        let binding = new.prefix().map(str::to_owned).zip(new.namespace_uri().map(str::to_owned));
        let old = find_old(owner, new).map(|old| old.index);
        let owner = owner.index;
        let new = new.index;
        if let Some((prefix, uri)) = binding {
            self.guard_prefix(owner, &prefix, &uri);
        }
        self.arena.insert(owner, new, old);
        self.unpack(new);
        Ok(old.map(|old| {
            self.pack(old, None);
            self.arena.detach(old);
            self.arena.set_defaulted(old, false);
            self.arena.id(old)
        }))
    }
}

fn attributes_of(element: NodeId) -> MapId {
    MapId { owner: element, kind: MapKind::Attributes }
}

fn missing(name: &str) -> crate::error::DomError {
    NotFound.because(format!("the element has no attribute {name:?}"))
}
