//! The result of a transformation.

use std::fmt;
use std::io::Write;

use quick_dom::engine::ItemKind;
use quick_dom::{Builder, Document};
use quick_sax::{ContentHandler, Encoding, Error, Limits};
use quick_xpath::Value;
use quick_xpath::engine::{self, Meter, Node, Outcome, Parameters, Sequence, value_of};

use super::Message;

/// A result, together with how its `xsl:output` says to write it. Take it as text, bytes, a tree, events or a value.
///
/// ```
/// use quick_xslt::Stylesheet;
///
/// let stylesheet = Stylesheet::new(
///     r#"<html xsl:version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><br/><xsl:value-of select="."/></html>"#,
/// )?;
/// let page = stylesheet.transform("<note>tea &amp; jam</note>")?;
///
/// assert_eq!(page.media_type(), "text/html");
/// assert_eq!(page.to_text()?, "<!DOCTYPE html>\n<html><br>tea &amp; jam</html>\n");
/// assert_eq!(page.to_document()?.root()?.text_content(), "tea & jam");
/// # Ok::<(), quick_xslt::Error>(())
/// ```
pub struct Transformed {
    pub(super) value: Sequence<'static>,
    pub(super) parameters: Parameters,
    pub(super) limits: Limits,
    pub(super) href: String,
    pub(super) uri: String,
    pub(super) warnings: Vec<Message>,
    pub(super) has_further_results: bool,
}

impl Transformed {
    fn within_limits<T>(&self, work: impl FnOnce(&mut Meter) -> Outcome<T>) -> Result<T, Error> {
        work(&mut Meter::new(self.limits)).map_err(|fault| fault.into_error("", &self.limits))
    }

    /// As a string. A string is Unicode, so where the text names its encoding, it names UTF-8.
    pub fn to_text(&self) -> Result<String, Error> {
        self.within_limits(|meter| {
            engine::to_string(&self.value, &self.parameters.in_unicode(), meter)
        })
    }

    /// As bytes in its [`encoding`](Self::encoding).
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.within_limits(|meter| {
            engine::to_bytes_in_memory(&self.value, &self.parameters, &mut bytes, meter)
        })?;
        Ok(bytes)
    }

    /// Writes those bytes, in large pieces, and flushes. If it fails, some may have been written.
    pub fn write_to(&self, mut sink: impl Write) -> Result<(), Error> {
        self.within_limits(|meter| {
            engine::to_bytes(&self.value, &self.parameters, &mut sink, meter)
        })
    }

    /// As a tree. That fails unless the result has one root element, and no text beside it.
    pub fn to_document(&self) -> Result<Document, Error> {
        let mut builder = Builder::new();
        self.send_to(&mut builder)?;
        builder.finish()
    }

    /// Fires the events that parsing it would, from `start_document` to `end_document`. A result may have text and
    /// several elements at its top.
    pub fn send_to(&self, mut handler: impl ContentHandler) -> Result<(), Error> {
        self.within_limits(|meter| engine::send_events(&self.value, &mut handler, meter))?
    }

    /// As a value of XPath. That is a document, unless the result is [raw](super::Transformation::raw), or is for the
    /// method `json` or `adaptive`.
    pub fn value(&self) -> Value<'static> {
        value_of(self.value.clone())
    }

    /// Whether the stylesheet has put nothing into it.
    pub fn is_empty(&self) -> bool {
        let is_empty_document = |node: &Node<'_>| {
            node.kind() == ItemKind::Document && !node.document().as_node().has_child_nodes()
        };
        self.value.iter().all(|item| item.as_node().is_some_and(is_empty_document))
    }

    /// For the principal result, whether the transformation has made [others](super::Transformation::on_result) too.
    pub fn has_further_results(&self) -> bool {
        self.has_further_results
    }

    /// The `media-type` of its `xsl:output`, or else that of its method, such as `text/html`.
    pub fn media_type(&self) -> &str {
        self.parameters.media_type()
    }

    /// The encoding that its `xsl:output` asks for. By default that is UTF-8.
    pub fn encoding(&self) -> Encoding {
        self.parameters.encoding()
    }

    /// For a [further result](super::Transformation::on_result), its address as the stylesheet has written that.
    pub fn href(&self) -> &str {
        &self.href
    }

    /// That address against the [principal one](super::Transformation::output_uri). It is relative if that was not given.
    pub fn uri(&self) -> &str {
        &self.uri
    }

    /// What the transformation has gone on without, such as a document that XSLT 1.0 could not read. The principal
    /// result has them all: each different one once, and at most a hundred.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }
}

impl fmt::Debug for Transformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transformed")
            .field("uri", &self.uri)
            .field("value", &self.value())
            .finish_non_exhaustive()
    }
}
