//! The namespaces in scope at a node.

use std::collections::HashSet;

use quick_sax::event::{XML_NAMESPACE, XMLNS_NAMESPACE};

use super::{Attr, Element, Node};
use crate::arena::{CarriedBinding, NodeType};

/// A prefix, or `None` for the default namespace, and its URI, which is empty if it undeclares.
pub(crate) type Binding<'a> = (Option<&'a str>, &'a str);

/// Prefixes, with `None` for the default namespace.
pub(crate) type Prefixes<'a> = HashSet<Option<&'a str>, foldhash::fast::RandomState>;

/// A long namespace name that many elements share is known by its address.
pub(crate) fn is_same_uri(one: &str, other: &str) -> bool {
    std::ptr::eq(one, other) || one == other
}

impl<'a> Element<'a> {
    /// What the element's own names need, then what it declares. The names come first because they
    /// are what a written document would declare.
    pub(crate) fn own_bindings(self) -> impl Iterator<Item = Binding<'a>> {
        self.bindings_with(self.attributes())
    }

    /// As [`Self::own_bindings`], as if it had only these attributes.
    fn bindings_with(
        self,
        attributes: impl Iterator<Item = Attr<'a>> + Clone,
    ) -> impl Iterator<Item = Binding<'a>> {
        let used = attributes
            .clone()
            .filter_map(|attr| Some((Some(attr.prefix()?), attr.namespace_uri()?)));
        let all = self.name_and_declarations(attributes).chain(self.all_carried()).chain(used);
        all.filter(|(prefix, _)| !matches!(prefix, Some("xml" | "xmlns")))
    }

    /// What the element itself makes of a prefix, which is empty if it undeclares that. The time does
    /// not grow with its attributes.
    pub(crate) fn own_uri_of(self, prefix: Option<&str>) -> Option<&'a str> {
        let is_it = |binding: &Binding<'_>| binding.0 == prefix;
        if self.arena().has_few_attributes(self.index) {
            return Some(self.own_bindings().find(is_it)?.1);
        }
        let attributes = self.arena().attributes_binding(self.index, [prefix].into_iter());
        let attributes = attributes.iter().filter_map(|&index| self.at(index).as_attr());
        Some(self.bindings_with(attributes).find(is_it)?.1)
    }

    /// The prefixes that the element itself gives to a namespace.
    fn own_prefixes_of(self, uri: &str) -> Vec<&'a str> {
        let attributes = self.arena().attributes_binding_to(self.index, uri);
        let attributes = attributes.iter().filter_map(|&index| self.at(index).as_attr());
        let bindings = self.bindings_with(attributes).filter(|binding| is_same_uri(binding.1, uri));
        bindings.filter_map(|(prefix, _)| prefix).collect()
    }

    /// The bindings that hold here whatever is above: no writer would give their prefixes up.
    pub(super) fn firm_bindings(self) -> impl Iterator<Item = Binding<'a>> {
        self.name_and_declarations(self.attributes()).chain(self.all_carried())
    }

    /// What the element took along from elsewhere, and has not bound anew since.
    pub(crate) fn carried_bindings(self) -> Vec<Binding<'a>> {
        if self.all_carried().next().is_none() {
            return Vec::new();
        }
        let mut bound: Prefixes<'_> =
            self.name_and_declarations(self.attributes()).map(|(prefix, _)| prefix).collect();
        self.all_carried().filter(|&(prefix, _)| bound.insert(prefix)).collect()
    }

    /// Whether an attribute has the prefix of this binding, but another namespace.
    pub(crate) fn contests(self, (prefix, uri): Binding<'_>) -> bool {
        let differs = |attr: Attr<'_>| attr.prefix() == prefix && attr.namespace_uri() != Some(uri);
        prefix.is_some() && self.attributes().any(differs)
    }

    fn all_carried(self) -> impl Iterator<Item = Binding<'a>> {
        self.arena().carried(self.index).iter().map(CarriedBinding::get)
    }

    fn name_and_declarations(
        self,
        attributes: impl Iterator<Item = Attr<'a>>,
    ) -> impl Iterator<Item = Binding<'a>> {
        let own =
            self.local_name().map(|_| (self.prefix(), self.namespace_uri().unwrap_or_default()));
        let declared = attributes.filter_map(|attr| Some((attr.declared_prefix()?, attr.value())));
        own.into_iter().chain(declared)
    }
}

impl<'a> Node<'a> {
    /// The elements whose bindings hold here, innermost first.
    pub(super) fn scopes(self) -> impl Iterator<Item = Element<'a>> {
        let start = match self.as_attr() {
            Some(attr) => attr.owner_element().map(Node::from),
            None if self.node_type() == NodeType::Document => {
                self.document.document_element().map(Node::from)
            }
            None => Some(self),
        };
        std::iter::successors(start, |node| node.parent_node()).filter_map(Node::as_element)
    }

    /// Every binding from this node outwards, hidden ones too.
    fn bindings(self) -> impl Iterator<Item = Binding<'a>> {
        self.scopes().flat_map(Element::own_bindings)
    }

    /// As [`Self::namespaces`] for these prefixes alone, at a cost that no other binding adds to.
    pub(crate) fn bindings_of<'p>(self, mut wanted: Prefixes<'p>) -> Vec<Binding<'a>>
    where
        'a: 'p,
    {
        let mut found = Vec::new();
        let mut scopes = self.scopes();
        while !wanted.is_empty()
            && let Some(element) = scopes.next()
        {
            let attributes = self.arena().attributes_binding(element.index, wanted.iter().copied());
            let attributes = attributes.iter().filter_map(|&index| self.at(index).as_attr());
            let bindings = element.bindings_with(attributes);
            found.extend(bindings.filter(|(prefix, uri)| wanted.remove(prefix) && !uri.is_empty()));
        }
        found
    }

    /// The namespace that a prefix has here, or with `None` the default namespace.
    #[doc(alias = "lookupNamespaceURI")]
    pub fn lookup_namespace_uri(self, prefix: Option<&str>) -> Option<&'a str> {
        match prefix.filter(|prefix| !prefix.is_empty()) {
            Some("xml") => Some(XML_NAMESPACE),
            Some("xmlns") => Some(XMLNS_NAMESPACE),
            prefix => {
                let uri = self.scopes().find_map(|element| element.own_uri_of(prefix));
                uri.filter(|uri| !uri.is_empty())
            }
        }
    }

    /// Whether this is the default namespace here. `None` asks whether there is none.
    #[doc(alias = "isDefaultNamespace")]
    pub fn is_default_namespace<'n>(self, namespace: impl Into<Option<&'n str>>) -> bool {
        self.lookup_namespace_uri(None) == namespace.into().filter(|uri| !uri.is_empty())
    }

    /// A prefix that means this namespace here.
    #[doc(alias = "lookupPrefix")]
    pub fn lookup_prefix(self, namespace: &str) -> Option<&'a str> {
        let mut candidates = self.scopes().flat_map(|element| element.own_prefixes_of(namespace));
        // An inner element may hide the prefix.
        let still_holds = |prefix: &&str| {
            self.lookup_namespace_uri(Some(prefix)).is_some_and(|uri| is_same_uri(uri, namespace))
        };
        candidates.find(still_holds).or((namespace == XML_NAMESPACE).then_some("xml"))
    }

    /// The bindings in force here, innermost first, as prefix and URI.
    pub fn namespaces(self) -> impl Iterator<Item = (Option<&'a str>, &'a str)> {
        let mut seen = HashSet::new();
        self.bindings().filter(move |&(prefix, uri)| seen.insert(prefix) && !uri.is_empty())
    }
}
