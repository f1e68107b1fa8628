//! Refuses to write a node whose namespace name has a part that nobody has read.
//!
//! ```xml
//! <!DOCTYPE r SYSTEM "unread.dtd"><r xmlns="&base;/v1"><a/></r>
//! ```
//!
//! Written without its ancestor, the `a` would be in the namespace `/v1`.

use std::collections::{HashMap, HashSet};

use quick_sax::error::Remedy;
use quick_sax::{Error, ErrorKind};

use crate::view::{Attr, Node};

impl Attr<'_> {
    pub(super) fn has_skipped_reference(self) -> bool {
        self.skipped_references().next().is_some()
    }
}

impl<'a> Node<'a> {
    /// The attributes with a skipped reference in the tags around this node, or around its record.
    pub(super) fn unread_attributes_above(self) -> impl Iterator<Item = Attr<'a>> {
        // Nearly all trees have no reference in a value, and are spared the search.
        let may_have_any = |node: &Node<'_>| node.arena().may_have_references_in_values();
        let in_tree = self.ancestors().take_while(may_have_any);
        let around_record = self.document.record_ancestors().map(|element| *element);
        let elements = in_tree.chain(around_record.filter(may_have_any));
        let attributes = elements.filter_map(Node::as_element).flat_map(|tag| tag.attributes());
        attributes.filter(|attribute| attribute.has_skipped_reference())
    }

    /// Fails if a name at or below this node takes such a namespace from above.
    pub(super) fn check_namespaces_were_read(self) -> Result<(), Error> {
        let mut unread = HashMap::new();
        for attribute in self.unread_attributes_above() {
            if attribute.declared_prefix().is_some() {
                unread.insert(attribute.parsed_value().into_owned(), attribute.name());
            }
        }
        if unread.is_empty() {
            return Ok(());
        }
        let mut seen = HashSet::new();
        for index in self.arena().subtree(self.index) {
            let Some(element) = self.at(index).as_element() else { continue };
            let prefixed = element.attributes().filter(|attribute| attribute.prefix().is_some());
            for node in prefixed.map(|attribute| *attribute).chain([*element]) {
                // A long namespace name is looked up once, and not for each name in it.
                let is_new = seen.insert(node.arena().names().namespace_id(node.name_id()));
                if is_new && let Some(name) = unread.get(node.namespace_uri().unwrap_or_default()) {
                    let message = format!(
                        "the declaration {name} around this node has a reference that was skipped"
                    );
                    return Err(
                        Error::new(ErrorKind::Unwritable, message).with_remedy(Remedy::ReadEntity)
                    );
                }
            }
        }
        Ok(())
    }
}
