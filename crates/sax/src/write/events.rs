//! The writer as a handler. Entities arrive expanded and are written so; skipped references and
//! the DOCTYPE are written back.

use std::io::Write;

use super::Writer;
use super::doctype::DoctypeParts;
use crate::event::{Attributes, Context, Name};
use crate::handler::{ContentHandler, LexicalHandler};
use crate::report::Flow;

impl<W: Write> Writer<W> {
    /// The internal subset's text already holds whatever happens inside the DOCTYPE.
    fn is_in_doctype(&self) -> bool {
        self.serializer.doctype.is_some()
    }

    #[inline]
    fn spelling<'a>(&self, cx: &Context<'a>) -> Option<&'a str> {
        self.serializer.out.source.as_ref().and_then(|_| cx.source())
    }
}

impl<W: Write> ContentHandler for Writer<W> {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        self.serializer.follow(cx);
        Ok(())
    }

    fn end_document(&mut self, _: &Context<'_>) -> Flow {
        Ok(self.send(false)?)
    }

    fn start_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        Ok(self.write(|it| {
            it.bindings.announced.push((prefix.unwrap_or_default().to_owned(), uri.to_owned()));
            Ok(())
        })?)
    }

    /// A mapping that is still waiting belonged to an element that a filter has dropped.
    fn end_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>) -> Flow {
        let announced = &mut self.serializer.bindings.announced;
        if let Some(index) = announced.iter().rposition(|(it, _)| it == prefix.unwrap_or_default())
        {
            announced.remove(index);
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
        let pairs = attributes.iter().map(|it| (it.name(), it.value()));
        if attributes.list.skipped.is_empty()
            && self.short_cut(|it| it.plain_start_tag(&name, pairs))?
        {
            return Ok(());
        }
        let spelling = self.spelling(cx);
        Ok(self.write(|it| it.start_tag(name, attributes, spelling))?)
    }

    #[inline]
    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        Ok(self.end_tag(Some(name.qname), self.spelling(cx))?)
    }

    #[inline]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        Ok(self.spelled_text(text, self.spelling(cx))?)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.characters(cx, text)
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        if !self.is_in_doctype() {
            self.write(|it| it.instruction(target, data, cx.source()))?;
        }
        Ok(())
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if !self.is_in_doctype() && !cx.is_in_attribute() && !name.starts_with(['%', '[']) {
            self.entity_reference(name)?;
        }
        Ok(())
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }
}

impl<W: Write> LexicalHandler for Writer<W> {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if !self.is_in_doctype() {
            self.write(|it| it.comment(text, cx.source()))?;
        }
        Ok(())
    }

    fn start_dtd(
        &mut self,
        _: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Flow {
        self.serializer.doctype = Some(DoctypeParts::new(name, public_id, system_id));
        Ok(())
    }

    fn internal_subset(&mut self, _: &Context<'_>, text: &str) -> Flow {
        if let Some(parts) = &mut self.serializer.doctype {
            parts.internal_subset = Some(text.to_owned());
        }
        Ok(())
    }

    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        let Some(parts) = self.serializer.doctype.take() else { return Ok(()) };
        Ok(self.write(|it| it.write_doctype(&parts, cx.source(), cx.dtd()))?)
    }

    fn start_cdata(&mut self, _: &Context<'_>) -> Flow {
        Ok(self.write(|it| it.start_cdata())?)
    }

    fn end_cdata(&mut self, _: &Context<'_>) -> Flow {
        Ok(self.write(|it| it.end_cdata())?)
    }
}
