//! The attributes that a DTD gives to an element, as a parser would give them where it stands.

use std::collections::HashSet;

use quick_sax::Name;
use quick_sax::dtd::AttributeType;
use quick_sax::event::XMLNS_NAMESPACE;
use quick_sax::syntax::split_name;

use super::keep_skipped_references;
use crate::arena::{Index, NodeType};
use crate::document::Document;
use crate::error::{DomErrorKind, DomResult};
use crate::view::{Attr, Element, Node};

/// The prefix of a default that needs a declaration.
fn needed_prefix(qname: &str) -> Option<&str> {
    let (prefix, _) = qname.split_once(':')?;
    (!matches!(prefix, "xml" | "xmlns")).then_some(prefix)
}

/// The namespace that an element's own names need for a prefix.
fn needed_uri<'a>(element: Element<'a>, prefix: Option<&str>) -> Option<&'a str> {
    if element.local_name().is_some() && element.prefix() == prefix {
        return Some(element.namespace_uri().unwrap_or_default());
    }
    let mut specified = element.attributes().filter(|attr| attr.specified());
    specified.find(|attr| prefix.is_some() && attr.prefix() == prefix)?.namespace_uri()
}

fn is_unresolved_default(attr: &Attr<'_>) -> bool {
    !attr.specified() && attr.local_name().is_none() && needed_prefix(attr.name()).is_some()
}

impl Document {
    /// Adds the DTD's defaults that a new or renamed element lacks.
    pub(crate) fn add_defaults(&mut self, element: Index) -> DomResult<()> {
        let Some(dtd) = self.dtd.clone() else { return Ok(()) };
        let mut defaults: Vec<_> = dtd.attribute_defaults(self.view(element).qname()).collect();
        if defaults.is_empty() || !self.supplies_defaults() {
            return Ok(());
        }
        if self.view(element).has_attributes() {
            let present: HashSet<_> =
                self.arena.attributes(element).map(|attr| self.view(attr).qname()).collect();
            defaults.retain(|decl| !present.contains(decl.name()));
        }
        // Declarations first, since the other names may need them.
        defaults.sort_by_key(|decl| Name::new(decl.name()).declared_prefix().is_none());
        for decl in defaults {
            let owner = self.view(element);
            let qname = decl.name();
            let namespace = match qname.split_once(':') {
                _ if owner.local_name().is_none() => None,
                Some((prefix, _)) => owner.lookup_namespace_uri(Some(prefix)).map(str::to_owned),
                None => Some(if qname == "xmlns" { XMLNS_NAMESPACE } else { "" }.to_owned()),
            };
            let name = match &namespace {
                Some(uri) => Name::with_namespace(Some(uri), qname),
                None => Name::new(qname),
            };
            let value = decl.default_value().unwrap_or_default();
            let attr = self.add_attribute(element, &name, value)?;
            keep_skipped_references(self, attr, value, decl.skipped_entities(), None)?;
            self.arena.set_defaulted(attr, true);
        }
        self.overrule_default_declarations(element)
    }

    /// After `<!ATTLIST c xmlns CDATA "urn:c">`, a `c` in no namespace must be written `<c xmlns=""/>`.
    /// So the tree has that declaration too.
    pub(crate) fn overrule_default_declarations(&mut self, element: Index) -> DomResult<()> {
        let Some(owner) = self.view(element).as_element() else { return Ok(()) };
        let mut overruled = Vec::new();
        for attr in owner.attributes().filter(|attr| !attr.specified()) {
            let needed = attr.declared_prefix().and_then(|prefix| needed_uri(owner, prefix));
            if let Some(uri) = needed.filter(|&uri| uri != attr.value()) {
                overruled.push((attr.id(), uri.to_owned()));
            }
        }
        overruled.into_iter().try_for_each(|(attr, uri)| self.set_value(attr, &uri))
    }

    /// Refuses a value that cannot be written under these names. After `<!ATTLIST c k ID #IMPLIED>`, a
    /// parser reads `<c k=" x "/>` as `x`, however the spaces are spelt.
    pub(crate) fn check_value_fits(
        &self,
        element: &str,
        attribute: &str,
        value: &str,
    ) -> DomResult<()> {
        let declared = self.dtd.as_ref().and_then(|dtd| dtd.attribute(element, attribute));
        let Some(kind) = declared.map(|decl| decl.kind()) else { return Ok(()) };
        if kind != AttributeType::Cdata && !value.is_empty() && value.split(' ').any(str::is_empty)
        {
            return Err(DomErrorKind::InvalidModification.because(format!(
                "the DTD makes {attribute:?} of {element:?} {kind}, so its value would lose spaces"
            )));
        }
        Ok(())
    }

    fn may_lack_prefixes_of_defaults(&self) -> bool {
        self.is_namespace_aware && self.dtd.as_ref().is_some_and(|dtd| dtd.has_prefixed_defaults())
    }

    /// Refuses a name whose defaults have a prefix that `is_bound` does not know. No parser would take
    /// such an element.
    pub(crate) fn check_prefixes_of_defaults(
        &self,
        qname: &str,
        is_bound: impl Fn(&str) -> bool,
    ) -> DomResult<()> {
        let Some(dtd) = self.dtd.as_ref() else {
            return Ok(());
        };
        if !self.may_lack_prefixes_of_defaults() {
            return Ok(());
        }

        let (own_prefix, _) = split_name(qname);
        for decl in dtd.attribute_defaults(qname) {
            let Some(prefix) = needed_prefix(decl.name()) else { continue };
            let declaration = dtd.attribute(qname, &format!("xmlns:{prefix}"));
            let is_declared = declaration.is_some_and(|decl| decl.default_value().is_some());
            if !is_declared && own_prefix != Some(prefix) && !is_bound(prefix) {
                let name = decl.name();
                return Err(DomErrorKind::Namespace.because(format!(
                    "the DTD gives {qname:?} the attribute {name:?}, whose prefix is not declared here"
                )));
            }
        }
        Ok(())
    }

    /// The defaults at and below a node that were added before it had a place.
    fn unresolved_defaults(&self, top: Index) -> Vec<Index> {
        if !self.may_lack_prefixes_of_defaults() {
            return Vec::new();
        }
        let elements = self.arena.subtree(top).filter_map(|index| self.view(index).as_element());
        let resolved = elements.filter(|element| element.local_name().is_some());
        let attributes = resolved.flat_map(|element| element.attributes());
        attributes.filter(is_unresolved_default).map(|attr| attr.index).collect()
    }

    /// Refuses to put a node where the prefix of one of its defaults means nothing.
    pub(crate) fn check_defaults_fit(&self, top: Index, parent: Node<'_>) -> DomResult<()> {
        for attr in self.unresolved_defaults(top).into_iter().map(|index| self.view(index)) {
            let element = attr.parent_element().map_or("", |element| element.tag_name());
            self.check_prefixes_of_defaults(element, |prefix| {
                attr.lookup_namespace_uri(Some(prefix)).is_some()
                    || parent.node_type() != NodeType::Document
                        && parent.lookup_namespace_uri(Some(prefix)).is_some()
            })?;
        }
        Ok(())
    }

    /// Gives those defaults the namespaces that their prefixes have where the node now stands.
    pub(crate) fn resolve_defaults(&mut self, top: Index) -> DomResult<()> {
        for attr in self.unresolved_defaults(top) {
            let qname = self.view(attr).qname().to_owned();
            let uri = self.view(attr).lookup_namespace_uri(needed_prefix(&qname));
            if let Some(uri) = uri.map(str::to_owned) {
                let name = self.arena.intern(&Name::with_namespace(Some(&uri), &qname))?;
                self.arena.set_name(attr, name);
            }
        }
        Ok(())
    }
}
