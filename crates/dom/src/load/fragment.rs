//! Parses content into a document that already exists.

use quick_sax::{Error, FragmentContext, InputSource};

use super::{Builder, Parser, TreeOptions};
use crate::arena::{DOCUMENT, NodeId};
use crate::document::Document;
use crate::edit::Copying;

/// Reads content as the children of a scratch document, so that a failure leaves no trace.
pub(super) fn read_fragment(
    parser: &quick_sax::Parser,
    options: &TreeOptions,
    input: InputSource<'_>,
    context: &FragmentContext,
) -> Result<Document, Error> {
    let options = TreeOptions { records_locations: false, preserves: false, ..options.clone() };
    let mut builder = Builder::for_fragment(options);
    parser.clone().namespace_prefixes(true).parse_fragment(input, context, &mut builder)?;
    builder.finish()
}

impl Parser {
    /// As [`Document::parse_fragment`], with this parser's options.
    pub fn parse_fragment<'a>(
        &self,
        document: &mut Document,
        context: NodeId,
        input: impl Into<InputSource<'a>>,
    ) -> Result<NodeId, Error> {
        let mut surroundings = FragmentContext::new().with_version(document.version());
        for (prefix, uri) in document.node(context)?.namespaces() {
            surroundings = surroundings.with_namespace(prefix, uri);
        }
        if let Some(dtd) = &document.dtd {
            surroundings = surroundings.with_dtd(dtd.clone());
        }
        let parser = self.sax_parser().namespaces(document.is_namespace_aware).keep_source(false);
        let mut parsed = read_fragment(&parser, &self.options, input.into(), &surroundings)?;
        parsed.arena.turn_into_fragment();
        let fragment = document.copy(Some(&parsed.arena), DOCUMENT, true, Copying::Exact)?;
        Ok(document.arena.id(fragment))
    }
}

impl Document {
    /// Parses any mix of text and elements into a new document fragment, with this document's DTD
    /// and the namespaces in scope at `context`.
    ///
    /// ```
    /// let mut document: quick_dom::Document = "<p xmlns:x='urn:x'/>".parse()?;
    /// let p = document.document_element().unwrap().id();
    /// let fragment = document.parse_fragment(p, "one <x:b>two</x:b>")?;
    /// document.append_child(p, fragment)?;
    /// assert_eq!(document.to_xml()?, r#"<p xmlns:x="urn:x">one <x:b>two</x:b></p>"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_fragment<'a>(
        &mut self,
        context: NodeId,
        input: impl Into<InputSource<'a>>,
    ) -> Result<NodeId, Error> {
        Parser::new().parse_fragment(self, context, input)
    }
}
