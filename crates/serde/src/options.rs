//! The settings of reading and writing, and the calls that take them.

use std::fmt;
use std::io::{self, Read, Write};
use std::path::Path;

use quick_dom::{Document, Node, NodeId};
use quick_sax::pull::ElementSource;
use quick_sax::reader::{Feature, FragmentContext, MessageParser};
use quick_sax::{Encoding, Error, ErrorKind, InputSource, WriteOptions, Writer};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::fault::Fault;
use crate::reading::{Direct, Memory, OuterScope, Reading, Setbacks, Source};
use crate::table::{TOP, Table, TableBuilder, Watch, node_of_row};
use crate::writing::{self, Draft};

/// The settings of reading and writing. One value serves any number of calls and threads.
///
/// A type's `Deserialize` may run more than once for one value, as when a list is absent. What that
/// shows about the type is kept here, so use one `Options` for many values.
///
/// ```
/// use quick_serde::{Options, WriteOptions};
///
/// let options = Options::new()
///     .parser(quick_serde::dom::Parser::new().html_entities(true))
///     .write_options(WriteOptions::new().declaration(true))
///     .root("price");
/// assert_eq!(options.read_str::<String>("<price>5&euro;</price>")?, "5€");
/// assert!(options.to_string("5€")?.contains("?>\n<price>5€</price>"));
/// # Ok::<(), quick_serde::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    parser: Option<quick_dom::Parser>,
    write_options: WriteOptions,
    root: Option<String>,
    max_depth: usize,
    is_fragment: bool,
    memory: Memory,
}

impl Default for Options {
    #[inline]
    fn default() -> Self {
        Options {
            parser: None,
            write_options: WriteOptions::default(),
            root: None,
            max_depth: 128,
            is_fragment: false,
            memory: Memory::default(),
        }
    }
}

/// The input of a call that can read it twice: once for the value, and once for the place of a fault.
#[derive(Clone, Copy)]
pub(crate) enum Input<'de, 'p> {
    Text(&'de str),
    Bytes(&'de [u8], Option<&'p Path>),
    /// With the label of their encoding, if something outside them has named it.
    #[cfg(feature = "async")]
    Received(&'de [u8], Option<&'p str>),
}

impl<'de> Input<'de, '_> {
    /// The text that a value may borrow, which is empty unless the input is UTF-8, and the input.
    fn open(self) -> Source<'de> {
        let as_text = |bytes| simdutf8::basic::from_utf8(bytes).unwrap_or_default();
        match self {
            Input::Text(text) => Source { text, input: text.into() },
            Input::Bytes(bytes, None) => Source { text: as_text(bytes), input: bytes.into() },
            Input::Bytes(bytes, Some(path)) => Source {
                text: as_text(bytes),
                input: InputSource::from_path(path).with_byte_stream(bytes),
            },
            #[cfg(feature = "async")]
            Input::Received(bytes, label) => Source {
                text: as_text(bytes),
                input: label.into_iter().fold(bytes.into(), InputSource::with_encoding),
            },
        }
    }
}

impl Options {
    /// The default settings.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the parser, of either crate, with its entities, limits, resolver and threads.
    #[must_use]
    pub fn parser(self, parser: impl Into<quick_dom::Parser>) -> Self {
        Options { parser: Some(parser.into()), ..self }
    }

    /// Sets how XML is written: pretty, with a declaration, in another encoding.
    #[must_use]
    pub fn write_options(self, write_options: WriteOptions) -> Self {
        Options { write_options, ..self }
    }

    /// Sets the name of the root that is written, as `name`, `p:name` or `{uri}name`. The default is
    /// the type's, and an enum's root is always its variant. Reading takes any name.
    #[must_use]
    pub fn root(self, name: impl Into<String>) -> Self {
        Options { root: Some(name.into()), ..self }
    }

    /// Sets how deep values may nest, in elements. The default is 128.
    ///
    /// serde recurses, so raise it only as far as your thread's stack allows: a level can take a few
    /// kilobytes. What is skipped does not count.
    #[must_use]
    pub fn max_depth(self, max_depth: usize) -> Self {
        Options { max_depth, ..self }
    }

    /// Whether the XML may have any number of roots, which are then the items of a list.
    #[must_use]
    pub fn fragment(self, on: bool) -> Self {
        Options { is_fragment: on, ..self }
    }

    /// The [`parser`](Self::parser) that is in force.
    pub fn current_parser(&self) -> quick_dom::Parser {
        self.parser.clone().unwrap_or_default()
    }

    /// The parser for records, whose errors can only be placed if every node has a location.
    pub(crate) fn record_parser(&self) -> quick_dom::Parser {
        self.current_parser().locations(true)
    }

    /// As [`from_str`](crate::from_str).
    pub fn read_str<'de, T: Deserialize<'de>>(&self, xml: &'de str) -> Result<T, Error> {
        self.read(Input::Text(xml), None)
    }

    /// As [`from_slice`](crate::from_slice).
    pub fn read_slice<'de, T: Deserialize<'de>>(&self, xml: &'de [u8]) -> Result<T, Error> {
        self.read(Input::Bytes(xml, None), None)
    }

    /// As [`from_reader`](crate::from_reader).
    pub fn read_reader<T: DeserializeOwned>(&self, reader: impl Read) -> Result<T, Error> {
        self.read_slice(&self.read_all(Ok(reader), "the input")?)
    }

    /// As [`from_path`](crate::from_path).
    pub fn read_path<T: DeserializeOwned>(&self, path: impl AsRef<Path>) -> Result<T, Error> {
        let path = path.as_ref();
        self.read(
            Input::Bytes(&self.read_all(std::fs::File::open(path), path.display())?, Some(path)),
            None,
        )
    }

    /// Reads at most one byte more than the limit, which the parser then refuses.
    fn read_all(
        &self,
        reader: io::Result<impl Read>,
        name: impl fmt::Display,
    ) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let most = self.sax_parser().current_limits().max_input_bytes;
        match reader.and_then(|reader| reader.take(most.saturating_add(1)).read_to_end(&mut bytes))
        {
            Ok(_) => Ok(bytes),
            Err(cause) => Err(Error::io(format_args!("cannot read {name}"), cause)),
        }
    }

    /// As [`from_node`](crate::from_node).
    pub fn read_node<'n, T: DeserializeOwned>(
        &self,
        node: impl Into<Node<'n>>,
    ) -> Result<T, Error> {
        let node = node.into();
        let outer_scope =
            |prefix: Option<&str>| node.lookup_namespace_uri(prefix).map(String::from);
        self.read_table(&Table::of_node(node)?, &outer_scope).map_err(|fault| {
            let about = node_of_row(node, fault.row().unwrap_or(TOP));
            let error = fault.to_error(ErrorKind::Value).with_path(about.path());
            match about.error("").location() {
                Some(location) => error.with_location(location.clone()),
                None => error,
            }
        })
    }

    fn read_table<'de, T: Deserialize<'de>>(
        &self,
        table: &Table<'de>,
        outer_scope: OuterScope<'_>,
    ) -> Result<T, Fault> {
        Reading { table, outer_scope, max_depth: self.max_depth }.read(&self.memory)
    }

    /// As [`from_pull`](crate::from_pull).
    pub fn read_pull<T: DeserializeOwned>(
        &self,
        reader: &mut impl ElementSource,
    ) -> Result<T, Error> {
        let mut builder = TableBuilder::new("", reader.limits(), Watch::All(Vec::new()));
        reader.send_element(&mut builder)?;
        let (table, watch) = builder.finish();
        self.read_table(&table, &|_| None).map_err(|fault| {
            let (error, row) = with_path(&fault, &table);
            watch.location_of(row).into_iter().fold(error, Error::with_location)
        })
    }

    /// `kept` is a parser with these settings, whose buffers the caller keeps.
    pub(crate) fn read<'de, T: Deserialize<'de>>(
        &self,
        input: Input<'de, '_>,
        kept: Option<&mut MessageParser>,
    ) -> Result<T, Error> {
        let parser = self.sax_parser();
        // Once a type has had to be taught, reading directly would only fail again.
        let may_read_directly = !self.is_fragment
            && parser.feature(Feature::Namespaces)
            && parser.reads_only_input_as_it_is()
            && self.memory.is_empty()
            && !Setbacks::take_one::<T>();
        if may_read_directly
            && let Some(value) =
                (Direct { parser: &parser, kept, max_depth: self.max_depth }).read(input.open())
        {
            return Ok(value);
        }
        let table = self.parse(input, Watch::Nothing)?;
        let value = self.read_table(&table, &|_| None).map_err(|fault| {
            let (error, row) = with_path(&fault, &table);
            let placed = self.parse(input, Watch::Row(row, Some(error))).err();
            placed.unwrap_or_else(|| with_path(&fault, &table).0)
        })?;
        if may_read_directly {
            Setbacks::note::<T>();
        }
        Ok(value)
    }

    #[inline]
    pub(crate) fn sax_parser(&self) -> quick_sax::Parser {
        let parser =
            self.parser.as_ref().map_or_else(quick_sax::Parser::new, quick_dom::Parser::sax_parser);
        parser.namespace_prefixes(true).keep_source(false).whole_text(false).string_interning(false)
    }

    fn parse<'de>(&self, input: Input<'de, '_>, watch: Watch) -> Result<Table<'de>, Error> {
        let Source { text, input: source } = input.open();
        let mut parser = self.sax_parser();
        if matches!(watch, Watch::Row(..)) {
            // Any repair was accepted and reported in the first reading.
            parser = parser.without_repair_observer();
        }
        let mut builder = TableBuilder::new(text, parser.current_limits(), watch);
        let reads_external = [Feature::ExternalGeneralEntities, Feature::ExternalParameterEntities];
        if let Some(own) = self.parser.as_ref()
            && reads_external.iter().any(|&feature| parser.feature(feature))
        {
            builder.resolve_as(own);
        }
        if self.is_fragment {
            parser.parse_fragment(source, &FragmentContext::new(), &mut builder)?
        } else {
            parser.parse(source, &mut builder)?
        }
        Ok(builder.finish().0)
    }

    /// Drafts a value for a writer with these options.
    fn draft<T: Serialize + ?Sized>(
        &self,
        value: &T,
        draft: &mut Draft,
        options: Option<&WriteOptions>,
    ) -> Result<(), Error> {
        draft.begin(self.max_depth, options.is_some_and(WriteOptions::keeps_plain_form));
        writing::fill(draft, value, self.root.as_deref())
            .map_err(|fault| fault.to_error(ErrorKind::Unwritable).with_path(draft.path()))
    }

    fn write_draft(&self, draft: &Draft, options: WriteOptions) -> Result<Vec<u8>, Error> {
        let options = if self.is_fragment { options.fragment(true) } else { options };
        let mut writer = Writer::with_options(Vec::new(), options);
        draft.write(&mut writer)?;
        writer.finish()
    }

    fn to_bytes<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>, Error> {
        let mut draft = Draft::new();
        self.draft(value, &mut draft, Some(&self.write_options))?;
        match draft.take_document(&self.write_options) {
            Some(xml) => Ok(xml.into_bytes()),
            None => self.write_draft(&draft, self.write_options.clone()),
        }
    }

    /// As [`to_string`](crate::to_string).
    pub fn to_string<T: Serialize + ?Sized>(&self, value: &T) -> Result<String, Error> {
        self.to_string_by(value, &mut Draft::new())
    }

    /// As [`Self::to_string`], with a draft whose buffers the caller may keep.
    pub(crate) fn to_string_by<T: Serialize + ?Sized>(
        &self,
        value: &T,
        draft: &mut Draft,
    ) -> Result<String, Error> {
        self.draft(value, draft, Some(&self.write_options))?;
        if let Some(xml) = draft.take_document(&self.write_options) {
            return Ok(xml);
        }
        as_string(self.write_draft(draft, self.write_options.clone().encoding(Encoding::UTF_8))?)
    }

    /// As [`to_writer`](crate::to_writer).
    pub fn to_writer<T: Serialize + ?Sized, Kind>(
        &self,
        sink: impl Sink<Kind>,
        value: &T,
    ) -> Result<(), Error> {
        sink.take(self, value)
    }

    /// Writes a value where a writer stands, so that a long document can be written value by value.
    ///
    /// A fault in the value writes nothing. If the writer refuses a name or a character, it has been
    /// given a part of the value.
    pub fn write_into<T: Serialize + ?Sized, W: Write>(
        &self,
        writer: &mut Writer<W>,
        value: &T,
    ) -> Result<(), Error> {
        let mut draft = Draft::new();
        self.draft(value, &mut draft, None)?;
        draft.write(writer)
    }

    /// Appends a value to a node of a tree, and gives its first element. Its names mean what they
    /// would if it were written there, and it follows its neighbours' layout as
    /// [`add_xml`](Document::add_xml) does, unless it holds [`Markup`](crate::Markup). A failure changes
    /// nothing.
    pub fn append_to<T: Serialize + ?Sized>(
        &self,
        document: &mut Document,
        parent: NodeId,
        value: &T,
    ) -> Result<NodeId, Error> {
        // The value is written inside a stand-in for the parent, which has the same prefixes.
        let mut writer = Writer::new(Vec::new());
        writer.start("parent")?;
        for (prefix, uri) in document.node(parent)?.namespaces() {
            writer.attribute(
                &prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}")),
                uri,
            )?;
        }
        writer.flush()?.get_mut().clear();
        let mut draft = Draft::new();
        self.draft(value, &mut draft, None)?;
        draft.write(&mut writer)?;
        let xml = as_string(std::mem::take(writer.flush()?.get_mut()))?;
        if xml.is_empty() {
            return Err(no_element());
        }
        if !draft.has_markup() {
            let added = document.add_xml(parent, &xml)?;
            return added.first().copied().ok_or_else(no_element);
        }
        // Indentation would become a part of the markup.
        let fragment = document.parse_fragment(parent, xml)?;
        let appended = match document.node(fragment)?.first_child().map(Node::id) {
            Some(first) => {
                document.append_child(parent, fragment).map(|_| first).map_err(Error::from)
            }
            None => Err(no_element()),
        };
        document.unlink(fragment)?;
        appended
    }
}

fn no_element() -> Error {
    Error::new(ErrorKind::Unwritable, "the value has no element to append")
}

fn as_string(bytes: Vec<u8>) -> Result<String, Error> {
    String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Encoding, error.to_string()))
}

/// The error for a fault, with no location yet, and its row.
fn with_path(fault: &Fault, table: &Table<'_>) -> (Error, usize) {
    let row = fault.row().unwrap_or(TOP);
    (fault.to_error(ErrorKind::Value).with_path(table.path(row)), row)
}

/// Where [`to_writer`](crate::to_writer) can write: any `io::Write`, or any `fmt::Write` such as a
/// `&mut String`. The compiler infers `Kind`.
pub trait Sink<Kind>: sealed::Take<Kind> {}

impl<Kind, W: sealed::Take<Kind>> Sink<Kind> for W {}

mod sealed {
    use super::*;

    pub trait Take<Kind> {
        fn take<T: Serialize + ?Sized>(self, options: &Options, value: &T) -> Result<(), Error>;
    }

    #[derive(Debug)]
    pub enum Bytes {}

    #[derive(Debug)]
    pub enum Text {}

    impl<W: Write> Take<Bytes> for W {
        fn take<T: Serialize + ?Sized>(
            mut self,
            options: &Options,
            value: &T,
        ) -> Result<(), Error> {
            let bytes = options.to_bytes(value)?;
            let written = self.write_all(&bytes).and_then(|()| self.flush());
            written.map_err(|cause| Error::io("cannot write the output", cause))
        }
    }

    impl<W: fmt::Write> Take<Text> for W {
        fn take<T: Serialize + ?Sized>(
            mut self,
            options: &Options,
            value: &T,
        ) -> Result<(), Error> {
            let written = self.write_str(&options.to_string(value)?);
            written.map_err(|cause| {
                Error::new(ErrorKind::Io, "cannot write the output").with_cause(cause)
            })
        }
    }
}
