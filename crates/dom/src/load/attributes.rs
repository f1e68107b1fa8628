//! Builds an element's attributes.

use std::collections::HashSet;

use quick_sax::{Attribute, Attributes, AttributesBuf, Context, Flow, XMLNS_NAMESPACE};

use super::Builder;
use super::builder::too_large;
use crate::arena::{Index, NONE, NameId, NodeType, Slot, flag, link};
use crate::error::DomResult;

impl Builder {
    #[inline(always)]
    pub(super) fn add_attributes(
        &mut self,
        cx: &Context<'_>,
        element: Index,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let first = self.document.arena.slots.len() as Index;
        let last = first.wrapping_add(attributes.len() as Index - 1);
        let mut has_skipped = false;
        for attribute in attributes {
            let (name, index) =
                (self.intern(&attribute.name())?, self.document.arena.slots.len() as Index);
            let slot = Slot {
                parent: element,
                next: if index == last { NONE } else { index + 1 },
                previous: if index == first { last } else { index - 1 },
                flags: self.flags | if attribute.is_specified() { 0 } else { flag::DEFAULTED },
                ..Slot::new(NodeType::Attribute, name)
            };
            self.push(cx, slot, Some(attribute.value()))?;
            has_skipped |= attribute.skipped_entities().len() > 0;
        }
        self.document.arena.slot_mut(element).second = first;
        if has_skipped || self.tracking.is_some() {
            self.finish_attributes(cx, first, attributes)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn finish_attributes(
        &mut self,
        cx: &Context<'_>,
        first: Index,
        attributes: &Attributes<'_>,
    ) -> Flow {
        for (index, attribute) in (first..).zip(attributes) {
            if let Some(tracking) = &mut self.tracking {
                tracking.attribute(index, &attribute, cx);
            }
            if attribute.skipped_entities().len() > 0 {
                self.keep_skipped(index, &attribute).map_err(too_large)?;
            }
        }
        Ok(())
    }

    /// Gives an attribute the children that show where references were skipped in it.
    fn keep_skipped(&mut self, attr: Index, attribute: &Attribute<'_>) -> DomResult<()> {
        let (value, mut done) = (attribute.value(), 0);
        self.document.arena.slot_mut(attr).flags |= flag::EXPLICIT_CHILDREN;
        for (at, entity) in attribute.skipped_entities().chain([(value.len(), "")]) {
            let text = &value[std::mem::replace(&mut done, at)..at];
            let text = (!text.is_empty())
                .then(|| self.document.arena.add(NodeType::Text, NameId::NONE, text));
            let reference = (!entity.is_empty())
                .then(|| self.document.add_named(NodeType::EntityReference, &entity.into(), ""));
            for child in [text.transpose()?, reference.transpose()?].into_iter().flatten() {
                self.document.arena.slot_mut(child).flags = self.flags;
                self.document.arena.insert(attr, child, None);
            }
        }
        Ok(())
    }

    /// In a tree, declarations are attributes. This adds those that came only as prefix mappings.
    #[inline(never)]
    pub(super) fn add_declarations(
        &mut self,
        cx: &Context<'_>,
        element: Index,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let written: HashSet<_> =
            attributes.names().filter_map(|name| name.declared_prefix()).collect();
        let (mut added, mappings) = (AttributesBuf::new(), self.mappings.replace(Vec::new()));
        for (prefix, uri) in mappings.iter().flatten() {
            if !written.contains(&Some(&**prefix).filter(|prefix| !prefix.is_empty())) {
                let qname =
                    if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") };
                added.push((XMLNS_NAMESPACE, &*qname), uri);
            }
        }
        let arena = &self.document.arena;
        let before = link(arena.get(element).second);
        for attribute in &added.as_attributes() {
            let slot = Slot {
                flags: self.flags,
                ..Slot::new(NodeType::Attribute, self.intern(&attribute.name())?)
            };
            let index = self.push(cx, slot, Some(attribute.value()))?;
            self.document.arena.insert(element, index, before);
        }
        Ok(())
    }
}
