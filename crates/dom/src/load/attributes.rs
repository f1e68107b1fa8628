//! What an element's attributes need beyond their names and values.

use std::collections::HashSet;

use quick_sax::{Attribute, Attributes, AttributesBuf, Dtd, XMLNS_NAMESPACE};

use crate::arena::{Index, NameId, NodeType};
use crate::document::Document;
use crate::error::DomResult;

/// The prefix mappings of the element that starts next.
pub(super) struct Mappings {
    /// A prefix, which is empty for the default namespace, and its URI.
    waiting: Vec<(String, String)>,
    are_needed: bool,
}

impl Mappings {
    pub(super) fn needed() -> Self {
        Mappings { waiting: Vec::new(), are_needed: true }
    }

    /// For events whose attributes are known to include every declaration.
    pub(super) fn ignored() -> Self {
        Mappings { waiting: Vec::new(), are_needed: false }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    #[inline]
    pub(super) fn start(&mut self, prefix: Option<&str>, uri: &str) {
        if self.are_needed {
            self.waiting.push((prefix.unwrap_or_default().to_owned(), uri.to_owned()));
        }
    }

    /// A mapping that is still waiting belonged to an element that a filter has dropped.
    #[inline]
    pub(super) fn end(&mut self, prefix: Option<&str>) {
        let prefix = prefix.unwrap_or_default();
        if let Some(index) = self.waiting.iter().rposition(|(it, _)| it == prefix) {
            self.waiting.remove(index);
        }
    }

    /// Takes all the mappings, and gives as attributes those that `written` does not declare.
    pub(super) fn take_unwritten(&mut self, written: &Attributes<'_>) -> AttributesBuf {
        let declared = written.names().filter_map(|name| name.declared_prefix());
        let declared: HashSet<&str> = declared.map(Option::unwrap_or_default).collect();
        let mut unwritten = AttributesBuf::new();
        for (prefix, uri) in self.waiting.drain(..).filter(|(it, _)| !declared.contains(&**it)) {
            let qname =
                if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") };
            unwritten.push((XMLNS_NAMESPACE, &*qname), &uri);
        }
        unwritten
    }
}

/// Gives a new attribute the children that show where references were skipped in it, if any were.
pub(super) fn keep_skipped_references(
    document: &mut Document,
    attr: Index,
    attribute: &Attribute<'_>,
    dtd: Option<&Dtd>,
) -> DomResult<()> {
    if attribute.skipped_entities().len() == 0 {
        return Ok(());
    }
    document.arena.expect_explicit_children(attr);
    let value = attribute.value();
    let mut done = 0;
    for (at, entity) in attribute.skipped_entities() {
        append_text(document, attr, &value[done..at])?;
        let reference = document.add_named(NodeType::EntityReference, &entity.into(), "")?;
        document.arena.note_stand_in(reference, dtd.or(document.dtd.as_ref()));
        append(document, attr, reference);
        done = at;
    }
    append_text(document, attr, &value[done..])?;
    document.arena.refresh_value(attr)
}

fn append_text(document: &mut Document, attr: Index, text: &str) -> DomResult<()> {
    if !text.is_empty() {
        let child = document.arena.add(NodeType::Text, NameId::NONE, text)?;
        append(document, attr, child);
    }
    Ok(())
}

fn append(Document { arena, .. }: &mut Document, attr: Index, child: Index) {
    arena.set_read_only(child, arena.is_read_only(attr));
    arena.insert(attr, child, None);
}
