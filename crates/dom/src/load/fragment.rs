//! Parses content into a document that already exists.

use quick_sax::reader::FragmentContext;
use quick_sax::{Error, InputSource};

use super::{Builder, Parser, TreeOptions};
use crate::arena::{DOCUMENT, NodeId};
use crate::document::Document;
use crate::edit::Copying;
use crate::preserve::Preserving;
use crate::view::{Binding, Node, prefixes_in};

/// Reads content as the children of a scratch document, so that a failure leaves no trace.
pub(super) fn read_fragment(
    parser: &quick_sax::Parser,
    options: &TreeOptions,
    input: InputSource<'_>,
    context: &FragmentContext,
    preserving: Option<Preserving>,
) -> Result<Document, Error> {
    let options = TreeOptions { records_locations: false, preserving, ..options.clone() };
    let mut builder = Builder::for_fragment(options);
    parser.clone().namespace_prefixes(true).keep_source(preserving.is_some()).parse_fragment(
        input,
        context,
        &mut builder,
    )?;
    builder.finish()
}

/// The namespaces in scope that a fragment may use. Where its text is at hand, those are few.
fn bindings_for<'a>(input: &InputSource<'_>, context: Node<'a>) -> Vec<Binding<'a>> {
    let Some(text) = input.as_str() else { return context.namespaces().collect() };
    let dtd = context.document.dtd.as_ref();
    // An entity or a default may bring in any prefix.
    let has_defaults = |tag: &str| {
        let name = tag
            .split(|character: char| {
                character.is_whitespace() || character == '/' || character == '>'
            })
            .next();
        dtd.zip(name).is_some_and(|(dtd, name)| dtd.attribute_defaults(name).next().is_some())
    };
    let is_declared = |reference: &str| {
        dtd.zip(reference.split_once(';'))
            .is_some_and(|(dtd, (name, _))| dtd.entity(name).is_some())
    };
    if dtd.is_some() && (text.split('<').any(has_defaults) || text.split('&').any(is_declared)) {
        return context.namespaces().collect();
    }
    context.bindings_of(prefixes_in(text).map(Some).chain([None]).collect())
}

impl Parser {
    /// As [`Document::parse_fragment`], with this parser's options.
    pub fn parse_fragment<'a>(
        &self,
        document: &mut Document,
        context: NodeId,
        input: impl Into<InputSource<'a>>,
    ) -> Result<NodeId, Error> {
        self.parse_fragment_with(document, context, input.into(), &[])
    }

    /// `prefixes` win over those of the context.
    pub(crate) fn parse_fragment_with(
        &self,
        document: &mut Document,
        context: NodeId,
        input: InputSource<'_>,
        prefixes: &[(&str, &str)],
    ) -> Result<NodeId, Error> {
        let mut surroundings = FragmentContext::new().with_version(document.version());
        let is_given =
            |prefix: Option<&str>| prefixes.iter().any(|&(given, _)| Some(given) == prefix);
        for (prefix, uri) in bindings_for(&input, document.node(context)?) {
            if !is_given(prefix) {
                surroundings = surroundings.with_namespace(prefix, uri);
            }
        }
        for &(prefix, uri) in prefixes {
            surroundings = surroundings.with_namespace(Some(prefix), uri);
        }
        if let Some(dtd) = &document.dtd {
            surroundings = surroundings.with_dtd(dtd.clone());
        }
        let parser = self.sax_parser().namespaces(document.is_namespace_aware);
        let preserving = document.source.as_ref().map(|source| source.preserving());
        let mut parsed = read_fragment(&parser, &self.options, input, &surroundings, preserving)?;
        parsed.arena.turn_into_fragment();
        let fragment = document.copy(Some(&parsed.arena), DOCUMENT, Copying::Exact)?;
        document.copy_spelling(Some(&parsed), DOCUMENT, fragment);
        document.pack_fragment(fragment, document.arena.resolve(context)?);
        Ok(document.arena.id(fragment))
    }
}

/// ## Reading a piece of XML into the document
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
