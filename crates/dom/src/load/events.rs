//! The builder as a content handler.

use quick_sax::{
    Attributes, ContentHandler, Context, EntityResolver, Error, ErrorKind, Flow, Halt,
    LexicalHandler, Name,
};

use super::Builder;
use super::builder::too_large;
use crate::arena::{DOCUMENT, Index, NONE, NameId, NodeType, link};

/// A parser never sends these, but a filter or another source of events might.
#[cold]
pub(super) fn misplaced(what: &str) -> Halt {
    Error::new(ErrorKind::Syntax, format!("the events do not form a document: {what}")).into()
}

impl Builder {
    #[inline(always)]
    pub(super) fn intern(&mut self, name: &Name<'_>) -> Result<NameId, Halt> {
        self.document.arena.names.intern_recent(name, &mut self.recent_names).map_err(too_large)
    }

    pub(super) fn append_named(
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
    pub(super) fn check_place(&mut self, kind: NodeType) -> Flow {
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

    #[inline(never)]
    fn top_level_text(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.is_fragment || !text.trim_matches([' ', '\t', '\r', '\n']).is_empty() {
            self.check_top_level(NodeType::Text)?;
            self.open_text = self.append(cx, NodeType::Text, NameId::NONE, text)?;
        }
        Ok(())
    }

    pub(super) fn close(&mut self, cx: &Context<'_>, kind: NodeType) -> Flow {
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
