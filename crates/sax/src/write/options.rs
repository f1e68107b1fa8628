//! How XML is to be written.

use crate::decode::Encoding;
use crate::event::SourceText;
use crate::syntax::Version;

/// The settings of a [`Writer`](crate::Writer). The version, the standalone flag, namespaces and
/// whether there is a declaration follow the source of the events unless they are set.
///
/// ```
/// use quick_sax::{Encoding, WriteOptions, Writer};
///
/// let options = WriteOptions::new().encoding(Encoding::US_ASCII);
/// let mut writer = Writer::with_options(Vec::new(), options);
/// writer.text_element("price", "5 €")?;
/// let expected = "<?xml version=\"1.0\" encoding=\"US-ASCII\"?>\n<price>5 &#8364;</price>\n";
/// assert_eq!(writer.finish()?, expected.as_bytes());
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct WriteOptions {
    pub(super) encoding: Option<Encoding>,
    pub(super) version: Option<Version>,
    pub(super) declaration: Option<bool>,
    pub(super) standalone: Option<bool>,
    pub(super) namespaces: Option<bool>,
    pub(super) crlf: Option<bool>,
    pub(super) pretty: bool,
    pub(super) indent: Option<String>,
    pub(super) fragment: bool,
    pub(super) source: Option<SourceText>,
}

impl WriteOptions {
    /// A whole document in UTF-8, with no white space added inside its root.
    pub fn new() -> Self {
        Self::default()
    }

    /// The encoding. What it lacks is written as a reference where XML allows one, and is an error
    /// elsewhere. UTF-16 and UTF-32 get a byte order mark.
    #[must_use]
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// The version of XML. Only 1.1 can hold most control characters.
    #[must_use]
    pub fn version(mut self, version: Version) -> Self {
        self.version = Some(version);
        self
    }

    /// Whether to write an XML declaration. By default there is one if the source had one, or if
    /// the other options need it. Refusing one that is needed is an error.
    #[must_use]
    pub fn declaration(mut self, on: bool) -> Self {
        self.declaration = Some(on);
        self
    }

    /// The declaration's standalone flag.
    #[must_use]
    pub fn standalone(mut self, on: bool) -> Self {
        self.standalone = Some(on);
        self
    }

    /// Whether the output must obey Namespaces in XML. Off, names are written as they are.
    #[must_use]
    pub fn namespaces(mut self, on: bool) -> Self {
        self.namespaces = Some(on);
        self
    }

    /// Whether lines end in CR LF rather than LF.
    #[must_use]
    pub fn crlf(mut self, on: bool) -> Self {
        self.crlf = Some(on);
        self
    }

    /// Whether [`Writer::indent_children`](crate::Writer::indent_children) has an effect. A tree
    /// calls it for every element where white space cannot be data.
    #[must_use]
    pub fn pretty(mut self, on: bool) -> Self {
        self.pretty = on;
        self
    }

    /// One level of indentation, made of spaces or tabs. The default is two spaces.
    #[must_use]
    pub fn indent(mut self, indent: impl Into<String>) -> Self {
        self.indent = Some(indent.into());
        self
    }

    /// Whether the output is content rather than a document: any mix of text and elements.
    #[must_use]
    pub fn fragment(mut self, on: bool) -> Self {
        self.fragment = on;
        self
    }

    /// Reuses the spelling of `source`: its encoding, declaration and line ends, and each event's
    /// [`source`](crate::Context::source) that stands at its
    /// [`text_range`](crate::Context::text_range) there and still means the same. Text with
    /// references is escaped anew; [`source_markup`](crate::Writer::source_markup) keeps those.
    ///
    /// A tree does all this by itself. It has no effect together with [`pretty`](Self::pretty).
    #[must_use]
    pub fn preserve(mut self, source: SourceText) -> Self {
        self.source = Some(source);
        self
    }
}
