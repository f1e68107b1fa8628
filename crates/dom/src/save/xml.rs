//! The ways that a user gets XML from a node or a document.

use std::fmt;
use std::io::Write;

use quick_sax::{Encoding, Error, ErrorKind, WriteOptions, Writer};

use super::write::TreeWriter;
use crate::arena::{DOCUMENT, NodeType};
use crate::document::Document;
use crate::view::Node;

impl Node<'_> {
    /// The node as XML. It declares the namespaces that it needs from above.
    ///
    /// The error is for data that XML cannot hold, such as a comment with `--`. An attribute gives
    /// its escaped value.
    #[doc(alias = "toxml")]
    pub fn to_xml(self) -> Result<String, Error> {
        self.to_xml_with(WriteOptions::new())
    }

    /// The node as XML, indented by two spaces wherever white space cannot be data.
    ///
    /// An element is left alone, at every depth, if it has `xml:space="preserve"`, or holds text,
    /// CDATA, a reference, only white space, or a space between two elements on one line.
    #[doc(alias = "toprettyxml")]
    pub fn to_pretty_xml(self) -> Result<String, Error> {
        self.to_xml_with(WriteOptions::new().pretty(true))
    }

    /// The node as XML, with options. A string is UTF-8, whatever they say.
    pub fn to_xml_with(self, options: WriteOptions) -> Result<String, Error> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes, options.encoding(Encoding::UTF_8))?;
        String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Encoding, error.to_string()))
    }

    /// Writes the node to any sink. A document that was read with
    /// [`preserve`](crate::Parser::preserve) keeps its spelling and encoding.
    #[doc(alias = "writexml")]
    pub fn write_to(self, mut sink: impl Write, options: WriteOptions) -> Result<(), Error> {
        self.write_dyn(&mut sink, options)
    }

    fn write_dyn(self, sink: &mut dyn Write, mut options: WriteOptions) -> Result<(), Error> {
        self.check_namespaces_were_read()?;
        let source = if self.index == DOCUMENT { self.document.source.as_deref() } else { None };
        let kind = self.node_type();
        if let Some(source) = source {
            options = options.preserve(source.text().clone());
        }
        if !matches!(kind, NodeType::Document | NodeType::Element | NodeType::DocumentType) {
            options = options.fragment(true);
        }
        let mut writer = Writer::with_options(sink, options);
        let source = if writer.is_preserving() { source } else { None };
        TreeWriter::write(
            self,
            source,
            matches!(kind, NodeType::Document | NodeType::Element),
            &mut writer,
        )?;
        if kind == NodeType::DocumentType {
            writer.flush().map(drop)
        } else {
            writer.finish().map(drop)
        }
    }

    /// What stands between the node's tags, with the namespaces in scope there taken as known.
    #[doc(alias = "innerHTML")]
    pub fn inner_xml(self) -> Result<String, Error> {
        let document = self.document;
        let source = self.document.source.as_deref();
        let options = WriteOptions::new().encoding(Encoding::UTF_8).version(document.version());
        let options = options.namespaces(document.is_namespace_aware);
        let mut writer = Writer::with_options(
            Vec::new(),
            source.iter().fold(options, |all, source| all.preserve(source.text().clone())),
        );
        // The content is written inside surroundings like its own, which are then cut off.
        if let Some(dtd) = document.dtd.as_ref()
            && (self.descendants().any(|node| node.node_type() == NodeType::EntityReference)
                || source.is_some())
        {
            writer.event(quick_sax::pull::Event::Doctype(dtd))?;
        }
        let name_of = |prefix: Option<&str>| {
            prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"))
        };
        let declarations: Vec<_> =
            self.namespaces().map(|(prefix, uri)| (name_of(prefix), uri)).collect();
        let start = writer
            .start_with("_", declarations.iter().map(|(name, uri)| (name, uri)))?
            .flush()?
            .get_mut()
            .len();
        for child in self.child_nodes().filter(|child| child.node_type() != NodeType::DocumentType)
        {
            TreeWriter::write(
                child,
                source.filter(|source| source.has_spelling_alone(child)),
                false,
                &mut writer,
            )?;
        }
        let bytes = writer.flush()?.get_mut().split_off(start);
        String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Encoding, error.to_string()))
    }

    /// Writes the node as the next content of a writer, as when copying records into one file.
    /// After an error the writer holds the part that came before it.
    pub fn write_into<W: Write>(self, writer: &mut Writer<W>) -> Result<(), Error> {
        self.check_namespaces_were_read()?;
        TreeWriter::write(self, None, false, writer)
    }
}

/// ## Writing
impl Document {
    /// As [`Node::to_xml`].
    #[doc(alias = "toxml")]
    pub fn to_xml(&self) -> Result<String, Error> {
        self.as_node().to_xml()
    }

    /// As [`Node::to_pretty_xml`].
    #[doc(alias = "toprettyxml")]
    pub fn to_pretty_xml(&self) -> Result<String, Error> {
        self.as_node().to_pretty_xml()
    }

    /// As [`Node::to_xml_with`].
    pub fn to_xml_with(&self, options: WriteOptions) -> Result<String, Error> {
        self.as_node().to_xml_with(options)
    }

    /// As [`Node::write_to`].
    #[doc(alias = "writexml")]
    pub fn write_to(&self, sink: impl Write, options: WriteOptions) -> Result<(), Error> {
        self.as_node().write_to(sink, options)
    }
}

/// Prints [`Node::to_xml`], or with `{:#}` [`Node::to_pretty_xml`].
///
/// `Display` cannot fail, so data that XML cannot hold prints as `<!unwritable: reason>`, which no
/// parser accepts. To get the error, use `to_xml`.
impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_xml_with(WriteOptions::new().pretty(f.alternate())) {
            Ok(xml) => f.write_str(&xml),
            Err(error) => write!(f, "<!unwritable: {error}>"),
        }
    }
}

/// As for [`Node`].
impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_node().fmt(f)
    }
}
