//! Reading a document into a tree.

use std::str::FromStr;
use std::sync::Arc;

use quick_sax::resolve::EntityResolver;
use quick_sax::{Error, InputSource, Limits};

use super::{Builder, ParseInParts, TreeOptions, parse_in_parts};
use crate::document::Document;
use crate::parallel::Threads;
use crate::preserve::SpanRecorder;

/// The settings for reading trees. [`Document::parse`] uses the defaults.
///
/// By default entities are expanded, comments, CDATA sections and all white space are kept, and
/// nothing external is read. `Parser::from` takes any [`quick_sax::Parser`] as the base.
///
/// ```
/// let xml = "<project>\r\n  <version  v='1' />\r\n</project>\r\n";
/// let mut pom = quick_dom::Parser::new().preserve(true).parse(xml)?;
/// let version = pom.as_node().descendant("version").unwrap().id();
/// pom.set_attribute(version, "v", "2")?;
/// assert_eq!(pom.to_xml()?, xml.replace('1', "2"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Parser {
    /// It reports `xmlns` attributes, and keeps the source exactly when the tree is preserved.
    sax: quick_sax::Parser,
    pub(crate) options: TreeOptions,
    pub(crate) threads: Threads,
    /// A pointer, so that only a program which asks for threads links their code.
    parse_in_parts: Option<ParseInParts>,
}

impl Default for Parser {
    #[inline]
    fn default() -> Self {
        quick_sax::Parser::new().into()
    }
}

impl From<quick_sax::Parser> for Parser {
    #[inline]
    fn from(sax: quick_sax::Parser) -> Self {
        Parser {
            options: TreeOptions { limits: sax.current_limits(), ..TreeOptions::default() },
            sax: sax.namespace_prefixes(true).keep_source(false),
            threads: Threads::default(),
            parse_in_parts: None,
        }
    }
}

impl Parser {
    /// A parser with the default settings.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to keep the source's spelling, so that writing changes only what was edited.
    ///
    /// It overrules the options that drop or merge nodes, and keeps the source in memory.
    #[must_use]
    #[inline]
    pub fn preserve(mut self, on: bool) -> Self {
        self.options.preserving = on.then_some(SpanRecorder::finish);
        Parser { sax: self.sax.keep_source(on), ..self }
    }

    /// Whether a tree lists its [`repairs`](Document::repairs), as by default. Each takes some hundred
    /// bytes, so turn this off if [`on_repair`](Self::on_repair) is all that you need.
    #[must_use]
    pub fn list_repairs(mut self, on: bool) -> Self {
        self.options.forgets_repairs = !on;
        self
    }

    /// Whether to record each node's [`location`](crate::Node::location).
    #[must_use]
    pub fn locations(mut self, on: bool) -> Self {
        self.options.records_locations = on;
        self
    }

    /// Whether entity references stay as nodes with read-only children. The default expands them.
    #[must_use]
    pub fn keep_entity_references(mut self, on: bool) -> Self {
        self.options.keeps_entity_references = on;
        self
    }

    /// Whether CDATA sections stay nodes of their own, as by default, or merge with the text.
    #[must_use]
    pub fn keep_cdata(mut self, on: bool) -> Self {
        self.options.merges_cdata = !on;
        self
    }

    /// Whether comments are kept, as by default.
    #[must_use]
    pub fn keep_comments(mut self, on: bool) -> Self {
        self.options.drops_comments = !on;
        self
    }

    /// Whether white space where the DTD allows only elements is kept, as by default. Only
    /// [`validation`](Self::validation) can tell which that is.
    #[must_use]
    pub fn keep_ignorable_whitespace(mut self, on: bool) -> Self {
        self.options.drops_ignorable_whitespace = !on;
        self
    }

    /// As [`quick_sax::Parser::namespaces`].
    #[must_use]
    pub fn namespaces(self, on: bool) -> Self {
        Parser { sax: self.sax.namespaces(on), ..self }
    }

    /// As [`quick_sax::Parser::validation`]. The first validity error ends the parse.
    #[must_use]
    #[inline]
    pub fn validation(self, on: bool) -> Self {
        Parser { sax: self.sax.validation(on), ..self }
    }

    /// As [`quick_sax::Parser::external_entities`].
    #[must_use]
    #[inline]
    pub fn external_entities(self, on: bool) -> Self {
        Parser { sax: self.sax.external_entities(on), ..self }
    }

    /// As [`quick_sax::Parser::entity`].
    #[must_use]
    pub fn entity(self, name: impl Into<String>, text: impl Into<String>) -> Self {
        Parser { sax: self.sax.entity(name, text), ..self }
    }

    /// As [`quick_sax::Parser::html_entities`].
    #[must_use]
    #[inline]
    pub fn html_entities(self, on: bool) -> Self {
        Parser { sax: self.sax.html_entities(on), ..self }
    }

    /// As [`quick_sax::Parser::repair`]. A tree or a record lists its [repairs](Document::repairs).
    #[must_use]
    #[inline]
    pub fn repair(self, on: bool) -> Self {
        Parser { sax: self.sax.repair(on), ..self }
    }

    /// As [`quick_sax::Parser::on_repair`].
    #[must_use]
    pub fn on_repair(
        self,
        observer: impl Fn(&quick_sax::repair::Repair) -> quick_sax::Flow
        + Send
        + Sync
        + std::panic::RefUnwindSafe
        + 'static,
    ) -> Self {
        Parser { sax: self.sax.on_repair(observer), ..self }
    }

    /// As [`quick_sax::Parser::allow_doctype`].
    #[must_use]
    pub fn allow_doctype(self, on: bool) -> Self {
        Parser { sax: self.sax.allow_doctype(on), ..self }
    }

    /// As [`quick_sax::Parser::control_references`].
    #[must_use]
    pub fn control_references(self, on: bool) -> Self {
        Parser { sax: self.sax.control_references(on), ..self }
    }

    /// As [`quick_sax::Parser::several_documents`], for reading records. [`parse`](Self::parse) always
    /// takes one document, and [`documents`](Self::documents) any number.
    #[must_use]
    pub fn several_documents(self, on: bool) -> Self {
        Parser { sax: self.sax.several_documents(on), ..self }
    }

    /// As [`quick_sax::Parser::limits`].
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        Parser { sax: self.sax.limits(limits), ..self }
    }

    /// Who supplies external entities, once reading them is on. Each parse gets a clone.
    #[must_use]
    pub fn resolver(
        mut self,
        resolver: impl EntityResolver + Clone + Send + Sync + 'static,
    ) -> Self {
        self.options.make_resolver = Some(Arc::new(move || Box::new(resolver.clone())));
        self
    }

    /// How many threads [`parse`](Self::parse) and [`map_records`](Self::map_records) may use, the
    /// calling one included. The default is 1, which starts none. 0 means one for each processor,
    /// and at most 64 are used.
    ///
    /// The result is the same as on one thread, with the kind, message and location of an error. Only
    /// its excerpt may show less of the line. The input is read ahead, so this does not suit a live
    /// connection.
    ///
    /// One thread reads all of an input that is known to be under 96 KiB, a tree with `preserve`, and
    /// anything with validation, external entities, `repair`, `several_documents`, or an encoding
    /// other than UTF-8 and the single-byte ones.
    ///
    /// ```
    /// let xml = format!("<list>{}</list>", "<item>text</item>".repeat(50_000));
    /// let list = quick_dom::Parser::new().threads(2).parse(&xml)?;
    /// assert_eq!(list.root()?.child_elements().count(), 50_000);
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    #[must_use]
    pub fn threads(self, count: usize) -> Self {
        Parser {
            threads: self.threads.with_count(count),
            parse_in_parts: Some(parse_in_parts),
            ..self
        }
    }

    /// About how many bytes a thread takes at a time. By default that follows the input. With a
    /// size, even a small input is cut.
    #[must_use]
    pub fn part_size(self, bytes: usize) -> Self {
        Parser { threads: self.threads.with_part_size(bytes), ..self }
    }

    /// Reads a document from a string, bytes, a path, a file or an [`InputSource`].
    pub fn parse<'a>(&self, input: impl Into<InputSource<'a>>) -> Result<Document, Error> {
        self.parse_source(input.into())
    }

    fn parse_source(&self, input: InputSource<'_>) -> Result<Document, Error> {
        let options = self.options.clone().effective();
        let len = input.size_hint();
        let parser = self.for_one_document();
        if let Some(parse_in_parts) = self.parse_in_parts
            && self.threads.suit(len)
            && !options.preserves()
        {
            return parse_in_parts(&parser, options, self.threads, input);
        }
        let mut builder = Builder::for_parser(options, len);
        parser.parse(input, &mut builder)?;
        builder.finish()
    }

    /// As [`parse`](Self::parse), for an input of [`quick_sax::asynchronous`].
    ///
    /// It builds the tree as the bytes arrive, on the calling task, and reads on to the end of the
    /// input. Dropping the future gives the parse up.
    #[cfg(feature = "async")]
    pub async fn parse_async(
        &self,
        input: impl quick_sax::asynchronous::AsyncInput,
    ) -> Result<Document, Error> {
        let mut builder = self.builder();
        self.for_one_document().parse_async(input, &mut builder).await?;
        builder.finish()
    }

    #[inline]
    pub(super) fn for_one_document(&self) -> quick_sax::Parser {
        self.sax.clone().several_documents(false)
    }

    /// A builder with these options, to put behind a filter or beside an error handler.
    pub fn builder(&self) -> Builder {
        Builder::for_any_events(self.options.clone().effective())
    }

    /// A clone of the [`resolver`](Self::resolver), for a handler other than the builder.
    #[doc(hidden)]
    pub fn make_resolver(&self) -> Option<Box<dyn EntityResolver + Send>> {
        self.options.resolver()
    }

    /// The SAX parser that goes with [`builder`](Self::builder).
    ///
    /// The [`resolver`](Self::resolver) is the builder's and not in here. For a pull reader that has
    /// it, call [`pull`](Self::pull).
    pub fn sax_parser(&self) -> quick_sax::Parser {
        self.sax.clone()
    }
}

/// ## Reading a document
impl Document {
    /// Reads a document with the default settings of [`Parser`].
    ///
    /// `input` is XML as a string or bytes, a [`Path`](std::path::Path), a [`File`](std::fs::File)
    /// or an [`InputSource`], which takes any `Read`.
    #[doc(alias = "parseString")]
    pub fn parse<'a>(input: impl Into<InputSource<'a>>) -> Result<Document, Error> {
        Parser::new().parse(input)
    }
}

impl FromStr for Document {
    type Err = Error;

    fn from_str(xml: &str) -> Result<Self, Error> {
        Document::parse(xml)
    }
}
