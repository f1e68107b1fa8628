//! The builder as a handler.

use std::collections::HashSet;

use quick_sax::{
    Attribute, Attributes, AttributesBuf, ContentHandler, Context, EntityResolver, Error,
    ErrorKind, Flow, Halt, LexicalHandler, Name, XMLNS_NAMESPACE,
};

use super::Builder;
use super::builder::too_large;
use crate::arena::{DOCUMENT, Index, NONE, NameId, NodeType, Slot, flag, link};
use crate::error::DomResult;

/// A parser never sends these, but a filter or another source of events might.
#[cold]
fn misplaced(what: &str) -> Halt {
    Error::new(ErrorKind::Syntax, format!("the events do not form a document: {what}")).into()
}

impl Builder {
    #[inline(always)]
    fn intern(&mut self, name: &Name<'_>) -> Result<NameId, Halt> {
        self.document.arena.names.intern_recent(name, &mut self.recent_names).map_err(too_large)
    }

    fn append_named(
        &mut self,
        cx: &Context<'_>,
        kind: NodeType,
        name: &str,
        data: &str,
    ) -> Result<Index, Halt> {
        let name = self.intern(&Name::new(name))?;
        self.check_place(kind)?;
        self.append(cx, kind, name, data)
    }

    #[inline(always)]
    fn check_place(&mut self, kind: NodeType) -> Flow {
        // Both the document and "past its end" are at the extremes of the index.
        if self.parent.wrapping_add(1) > DOCUMENT + 1 { Ok(()) } else { self.check_top_level(kind) }
    }

    #[inline(never)]
    fn check_top_level(&mut self, kind: NodeType) -> Flow {
        match kind {
            _ if self.has_ended => Err(misplaced("more follows its end; use one builder for each")),
            _ if self.is_fragment => Ok(()),
            NodeType::Comment | NodeType::ProcessingInstruction => Ok(()),
            NodeType::DocumentType if !self.has_root && self.document.dtd.is_none() => Ok(()),
            NodeType::Element if !std::mem::replace(&mut self.has_root, true) => Ok(()),
            _ => Err(misplaced(&format!("a node of type {kind:?} is outside the root element"))),
        }
    }

    #[inline(always)]
    fn add_attributes(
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
    fn add_declarations(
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

    #[inline(never)]
    fn top_level_text(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.is_fragment || !text.trim_matches([' ', '\t', '\r', '\n']).is_empty() {
            self.check_top_level(NodeType::Text)?;
            self.open_text = self.append(cx, NodeType::Text, NameId::NONE, text)?;
        }
        Ok(())
    }

    fn close(&mut self, cx: &Context<'_>, kind: NodeType) -> Flow {
        if self.parent == NONE || self.document.arena.kind(self.parent) != kind {
            return Err(misplaced(&format!("a node of type {kind:?} ends without having started")));
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.close(self.parent, cx);
        }
        self.ascend();
        Ok(())
    }
}

impl ContentHandler for Builder {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        // After `IncrementalParser::reset`, nothing may be left of the earlier document.
        if self.last != NONE || self.parent != DOCUMENT {
            *self = Builder::with_options(self.options.clone(), None);
        }
        let document = &mut self.document;
        (document.declaration, document.encoding) = (cx.declaration().cloned(), cx.encoding());
        document.is_namespace_aware = cx.is_namespace_aware();
        if let Some(tracking) = &mut self.tracking {
            tracking.open(DOCUMENT, cx);
        }
        Ok(())
    }

    fn end_document(&mut self, cx: &Context<'_>) -> Flow {
        if self.parent != DOCUMENT {
            return Err(misplaced("it ends while an element is open"));
        }
        self.close(cx, NodeType::Document)?;
        self.has_ended = true;
        if let Some(tracking) = self.tracking.take() {
            tracking.finish(&mut self.document.arena, cx);
        }
        Ok(())
    }

    #[inline]
    fn start_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        if let Some(mappings) = &mut self.mappings {
            mappings.push((prefix.unwrap_or_default().to_owned(), uri.to_owned()));
        }
        Ok(())
    }

    /// A mapping that is still waiting belonged to an element that a filter has dropped.
    #[inline]
    fn end_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>) -> Flow {
        if let Some(mappings) = &mut self.mappings
            && let Some(index) =
                mappings.iter().rposition(|(it, _)| it == prefix.unwrap_or_default())
        {
            mappings.remove(index);
        }
        Ok(())
    }

    #[inline]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        self.check_place(NodeType::Element)?;
        let name = self.intern(&name)?;
        let element = self.append(cx, NodeType::Element, name, "")?;
        if !attributes.is_empty() {
            self.add_attributes(cx, element, attributes)?;
        }
        if self.mappings.as_ref().is_some_and(|mappings| !mappings.is_empty()) {
            self.add_declarations(cx, element, attributes)?;
        }
        self.descend();
        Ok(())
    }

    #[inline]
    fn end_element(&mut self, cx: &Context<'_>, _: Name<'_>) -> Flow {
        let open = self.document.arena.slots.get(self.parent as usize);
        if self.tracking.is_some() || open.is_none_or(|open| open.kind != NodeType::Element) {
            return self.close(cx, NodeType::Element);
        }
        self.ascend();
        Ok(())
    }

    #[inline]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        match link(self.open_text) {
            Some(open) => self.extend_text(cx, open, text)?,
            None if self.parent == DOCUMENT || self.parent == NONE => {
                self.top_level_text(cx, text)?
            }
            None => self.open_text = self.append(cx, NodeType::Text, NameId::NONE, text)?,
        }
        Ok(())
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.options.drops_ignorable_whitespace { Ok(()) } else { self.characters(cx, text) }
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        if !self.in_dtd {
            self.append_named(cx, NodeType::ProcessingInstruction, target, data)?;
        }
        Ok(())
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if !self.in_dtd && !cx.is_in_attribute() {
            self.append_named(cx, NodeType::EntityReference, name, "")?;
        }
        Ok(())
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.resolver.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
    }
}

impl LexicalHandler for Builder {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if !self.in_dtd && !self.options.drops_comments {
            self.check_place(NodeType::Comment)?;
            self.append(cx, NodeType::Comment, NameId::NONE, text)?;
        }
        Ok(())
    }

    fn start_dtd(
        &mut self,
        cx: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Flow {
        if self.parent != DOCUMENT {
            return Err(misplaced("a DOCTYPE is inside an element"));
        }
        self.append_named(cx, NodeType::DocumentType, name, "")?;
        (self.document.dtd, self.in_dtd) =
            (Some(quick_sax::Dtd::new(name, public_id, system_id)), true);
        Ok(())
    }

    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        if !std::mem::take(&mut self.in_dtd)
            || self.last == NONE
            || self.document.arena.kind(self.last) != NodeType::DocumentType
        {
            return Err(misplaced("a DOCTYPE ends without having started"));
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.extend(self.last, cx);
        }
        let Some(dtd) = cx.dtd() else { return Ok(()) };
        self.document.fill_doctype(self.last, dtd, &self.options).map_err(too_large)
    }

    fn start_cdata(&mut self, cx: &Context<'_>) -> Flow {
        if !self.options.merges_cdata {
            self.check_place(NodeType::CdataSection)?;
            self.open_text = self.append(cx, NodeType::CdataSection, NameId::NONE, "")?;
        }
        Ok(())
    }

    fn end_cdata(&mut self, cx: &Context<'_>) -> Flow {
        if !self.options.merges_cdata
            && let Some(section) = link(std::mem::replace(&mut self.open_text, NONE))
            && let Some(tracking) = &mut self.tracking
        {
            tracking.extend(section, cx);
        }
        Ok(())
    }

    fn start_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if self.in_dtd {
            return Ok(());
        }
        if self.options.keeps_entity_references {
            self.append_named(cx, NodeType::EntityReference, name, "")?;
            self.descend();
            (self.kept_references, self.flags) = (self.kept_references + 1, flag::READ_ONLY);
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.enter_entity(cx);
        }
        Ok(())
    }

    fn end_entity(&mut self, cx: &Context<'_>, _: &str) -> Flow {
        if self.in_dtd {
            return Ok(());
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.leave_entity();
        }
        if self.options.keeps_entity_references {
            self.close(cx, NodeType::EntityReference)?;
            self.kept_references -= 1;
            self.flags = if self.kept_references == 0 { 0 } else { flag::READ_ONLY };
        }
        Ok(())
    }
}
