//! The W3C's checks on the names that a caller gives.

use quick_sax::Name;
use quick_sax::event::{XML_NAMESPACE, XMLNS_NAMESPACE};
use quick_sax::syntax::{is_name, is_qualified_name};

use crate::arena::{Index, NodeId, NodeType};
use crate::document::Document;
use crate::error::{DomError, DomErrorKind, DomResult};

pub(crate) fn checked_name(name: &str) -> DomResult<Name<'_>> {
    if is_name(name) {
        Ok(Name::new(name))
    } else {
        Err(DomErrorKind::InvalidCharacter.because(format!("{name:?} is not a name in XML")))
    }
}

pub(crate) fn check_qualified_name(name: &str) -> DomResult<()> {
    checked_name(name)?;
    if is_qualified_name(name) {
        Ok(())
    } else {
        Err(DomErrorKind::Namespace.because(format!("{name:?} is not of the form prefix:local")))
    }
}

pub(crate) fn checked_name_ns<'n>(
    namespace: Option<&'n str>,
    qname: &'n str,
) -> DomResult<Name<'n>> {
    check_qualified_name(qname)?;
    let name = Name::with_namespace(namespace, qname);
    let problem = match (name.prefix(), name.namespace_uri()) {
        (_, uri) if name.declared_prefix().is_some() != (uri == Some(XMLNS_NAMESPACE)) => {
            "xmlns and the xmlns namespace go only with each other"
        }
        (Some(_), None) => "a prefix needs a namespace",
        (Some("xml"), Some(uri)) if uri != XML_NAMESPACE => {
            "the prefix xml needs the XML namespace"
        }
        _ => return Ok(name),
    };
    Err(DomErrorKind::Namespace.because(format!("cannot use the name {qname:?}: {problem}")))
}

/// ## Changing a prefix
impl Document {
    /// Sets or removes the prefix of an element or an attribute that has a namespace.
    pub fn set_prefix<'p>(
        &mut self,
        node: NodeId,
        prefix: impl Into<Option<&'p str>>,
    ) -> Result<(), DomError> {
        let node = self.node(node)?;
        let index = node.index;
        let prefix = prefix.into().filter(|prefix| !prefix.is_empty());
        self.check_writable(index)?;
        prefix.map(checked_name).transpose()?;
        let (Some(local), Some(namespace)) =
            (node.local_name(), self.arena.names().get(node.name_id()).shared_namespace())
        else {
            return prefix.map_or(Ok(()), |_| {
                Err(DomErrorKind::Namespace.because("a prefix needs a namespace"))
            });
        };
        if node.node_type() == NodeType::Attribute && node.qname() == "xmlns" && prefix.is_some() {
            return Err(DomErrorKind::Namespace.because("the attribute xmlns cannot take a prefix"));
        }
        let qname = prefix.map_or(local.to_owned(), |prefix| format!("{prefix}:{local}"));
        checked_name_ns(Some(&namespace), &qname)?;
        self.rename(index, &Name::with_shared_namespace(&namespace, &qname))
    }

    /// The DTD knows names as written, so another prefix may bring other defaults.
    pub(crate) fn rename(&mut self, index: Index, name: &Name<'_>) -> DomResult<()> {
        let name = self.arena.intern(name)?;
        if self.arena.name(index) == name {
            return Ok(());
        }
        self.arena.set_name(index, name);
        self.arena.set_defaulted(index, false);
        let is_element = self.arena.kind(index) == NodeType::Element;
        let element = if is_element { Some(index) } else { self.arena.owner_of(index) };
        element.map_or(Ok(()), |element| self.add_defaults(element))
    }
}
