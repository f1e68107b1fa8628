//! The main role: the document's logical content.

use super::{DeclHandler, DtdHandler, ErrorHandler, LexicalHandler};
use crate::event::{Attributes, Context, Name};
use crate::report::{Flow, Repair};
use crate::source::EntityResolver;

/// Receives a document's content. Every method has a default that does nothing.
///
/// Return `Ok(())` to go on. Any error, or [`Halt::stop`](crate::Halt::stop), ends the parse at
/// once. `&mut H` and `Box<H>` are handlers when `H` is, and `()` is one that drops every event.
///
/// A handler plays further roles by returning itself, or a field, from the last five methods.
///
/// ```
/// use quick_sax::{Attributes, ContentHandler, Context, Flow, Name};
///
/// struct Total(u32);
///
/// impl ContentHandler for Total {
///     fn start_element(&mut self, _: &Context, _: Name, attributes: &Attributes) -> Flow {
///         self.0 += attributes.get("count").unwrap_or("0").parse::<u32>()?;
///         Ok(())
///     }
/// }
///
/// let mut total = Total(0);
/// quick_sax::parse("<box><nut count='4'/><bolt count='3'/></box>", &mut total)?;
/// assert_eq!(total.0, 7);
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[allow(unused_variables)]
pub trait ContentHandler {
    /// The first event. Its source is the byte order mark and the XML declaration.
    #[doc(alias = "startDocument")]
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        Ok(())
    }

    /// The last event. It never follows a fatal error.
    #[doc(alias = "endDocument")]
    fn end_document(&mut self, cx: &Context<'_>) -> Flow {
        Ok(())
    }

    /// The element that starts next declares a prefix, or with `None` the default namespace. An
    /// empty `uri` undeclares it.
    #[doc(alias = "startPrefixMapping")]
    fn start_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        Ok(())
    }

    /// The element that declared this prefix has ended.
    #[doc(alias = "endPrefixMapping")]
    fn end_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>) -> Flow {
        Ok(())
    }

    /// An element starts, with or without namespace processing.
    #[doc(alias = "startElement", alias = "startElementNS")]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        Ok(())
    }

    /// An element ends. `<a/>` has this event too.
    #[doc(alias = "endElement", alias = "endElementNS")]
    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        Ok(())
    }

    /// Text, never empty. A run of it may come in pieces, unless
    /// [`Parser::whole_text`](crate::Parser::whole_text) is on.
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        Ok(())
    }

    /// White space where the DTD allows only elements. It comes here only while validating, and
    /// otherwise through [`characters`](Self::characters).
    #[doc(alias = "ignorableWhitespace")]
    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        Ok(())
    }

    /// A processing instruction, anywhere in the document. The XML declaration is none.
    #[doc(alias = "processingInstruction")]
    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        Ok(())
    }

    /// A reference was not expanded: `%name` for a parameter entity, `[dtd]` for the external
    /// subset. One in an attribute value comes before its element; see
    /// [`Context::is_in_attribute`].
    #[doc(alias = "skippedEntity")]
    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        Ok(())
    }

    /// [`Parser::repair`](crate::Parser::repair) has mended a fault. It comes before the events of the
    /// mended text. An error refuses the repair, and ends the parse.
    fn repaired(&mut self, cx: &Context<'_>, repair: &Repair) -> Flow {
        Ok(())
    }

    /// Whether the handler has enough events for now. It is asked after each token, inside entities
    /// too, so a handler gets at most one more tag's events once it says so.
    ///
    /// [`ProgressiveParser::step`](crate::ProgressiveParser::step),
    /// [`IncrementalParser::feed`](crate::IncrementalParser::feed) and
    /// [`Tape::play`](crate::Tape::play) then come back early, and can go on later. A call that
    /// must reach the end, such as [`parse`](crate::parse), does not ask.
    fn wants_pause(&mut self) -> bool {
        false
    }

    /// A parser calls this before `start_document`, to say that the events will be just what its
    /// input says. A [`Filter`](crate::Filter) does not pass it on, and neither should a handler
    /// that changes or drops events. Without it, a tree checks its source before it copies any.
    fn events_are_unfiltered(&mut self) {}

    /// Who receives comments and the bounds of the DTD, CDATA sections and entities.
    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        None
    }

    /// Who receives notations and unparsed entities.
    fn dtd_handler(&mut self) -> Option<&mut dyn DtdHandler> {
        None
    }

    /// Who receives the other declarations.
    fn decl_handler(&mut self) -> Option<&mut dyn DeclHandler> {
        None
    }

    /// Who receives warnings and errors. With nobody, [`ErrorHandler`]'s defaults apply.
    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        None
    }

    /// Who supplies external entities. With nobody, they are read from local files.
    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        None
    }
}

impl ContentHandler for () {}
