//! The writer as the handler of a parser's events.

use std::io::Write;

use super::Writer;
use crate::event::{Attributes, Context, Name};
use crate::handler::{ContentHandler, LexicalHandler};
use crate::report::Flow;
use crate::write::doctype::DoctypeParts;
use crate::write::serializer::Serializer;

impl<W> Writer<W> {
    /// The internal subset's text already holds whatever happens inside the DOCTYPE.
    fn is_in_doctype(&self) -> bool {
        self.doctype.is_some()
    }
}

/// Entities arrive expanded and are written so. Skipped references and the DOCTYPE are written back.
impl<W: Write> ContentHandler for Writer<W> {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        self.serializer.follow(cx);
        Ok(())
    }

    /// Sends all and flushes the sink, since a caller who gave the writer away cannot `finish` it.
    fn end_document(&mut self, _: &Context<'_>) -> Flow {
        self.check_open()?;
        // A writer may take several documents as the content of one.
        self.send(self.serializer.structure().is_outside_root())?;
        Ok(self.flush_sink()?)
    }

    fn start_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        // This completes a held tag, which the mapping is not for.
        self.write(|_| Ok(()))?;
        self.serializer.announce(prefix, uri);
        Ok(())
    }

    fn end_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>) -> Flow {
        self.serializer.withdraw(prefix);
        Ok(())
    }

    #[inline]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        Ok(self.start_tag(name, attributes, Some(cx))?)
    }

    #[inline]
    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        Ok(self.end_tag(Some(name.qname), Some(cx))?)
    }

    #[inline]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        Ok(self.characters_of(text, Some(cx))?)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.characters(cx, text)
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        if !self.is_in_doctype() {
            self.write_spelled(Some(cx), |serializer, spelling| {
                serializer.instruction(target, data, spelling)
            })?;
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
            self.write_spelled(Some(cx), |serializer, spelling| {
                serializer.comment(text, spelling)
            })?;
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
        let start = self.serializer.source_range(cx).map(|range| range.start);
        self.doctype = Some((DoctypeParts::new(name, public_id, system_id), start));
        Ok(())
    }

    fn internal_subset(&mut self, _: &Context<'_>, text: &str) -> Flow {
        if let Some((parts, _)) = &mut self.doctype {
            parts.set_internal_subset(Some(text));
        }
        Ok(())
    }

    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        let Some((parts, start)) = self.doctype.take() else { return Ok(()) };
        let range =
            self.serializer.source_range(cx).map(|last| start.unwrap_or(last.start)..last.end);
        Ok(self.write(|serializer| serializer.doctype(&parts, range, cx.dtd()))?)
    }

    fn start_cdata(&mut self, _: &Context<'_>) -> Flow {
        Ok(self.write(Serializer::start_cdata)?)
    }

    fn end_cdata(&mut self, _: &Context<'_>) -> Flow {
        Ok(self.write(Serializer::end_cdata)?)
    }
}
