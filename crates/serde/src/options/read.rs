//! The calls that read a value.

use std::fmt;
use std::io::{self, Read};
use std::path::Path;

use quick_dom::Node;
use quick_sax::pull::ElementSource;
use quick_sax::reader::{Feature, FragmentContext, MessageParser};
use quick_sax::{Error, ErrorKind, InputSource};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Options;
use crate::fault::Fault;
use crate::reading::{Direct, OuterScope, Reading, Setbacks, Source};
use crate::table::{TOP, Table, TableBuilder, Watch, node_of_row};
use crate::writing::NoneAs;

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

/// ## Reading
impl Options {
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
    pub(crate) fn read_all(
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
        Reading { table, outer_scope, rules: self.rules() }.read(&self.memory)
    }

    /// For the table of a whole input.
    pub(crate) fn reading<'t, 'de>(&'t self, table: &'t Table<'de>) -> Reading<'t, 'de> {
        Reading { table, outer_scope: &|_| None, rules: self.rules() }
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
            && !self.checks_root
            && self.none_as != NoneAs::Empty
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
        let table = self.table_of(input)?;
        let read = self.reading(&table).read(&self.memory);
        let value = read.map_err(|fault| self.place_fault(&fault, &table, input))?;
        if may_read_directly {
            Setbacks::note::<T>();
        }
        Ok(value)
    }

    /// A table that borrows from the input.
    pub(crate) fn table_of<'de>(&self, input: Input<'de, '_>) -> Result<Table<'de>, Error> {
        self.parse(input.open(), Watch::Nothing)
    }

    /// A table that has a copy of all its text.
    pub(crate) fn owned_table_of(&self, bytes: &[u8]) -> Result<Table<'static>, Error> {
        self.parse_lending("", bytes.into(), Watch::Nothing)
    }

    /// Reads the input again, as far as the row of a fault, to give its error a location.
    pub(crate) fn place_fault(
        &self,
        fault: &Fault,
        table: &Table<'_>,
        input: Input<'_, '_>,
    ) -> Error {
        let (error, row) = with_path(fault, table);
        let placed = self.parse(input.open(), Watch::Row(row, Some(error))).err();
        placed.unwrap_or_else(|| with_path(fault, table).0)
    }

    fn parse<'de>(&self, source: Source<'de>, watch: Watch) -> Result<Table<'de>, Error> {
        self.parse_lending(source.text, source.input, watch)
    }

    fn parse_lending<'de>(
        &self,
        text: &'de str,
        source: InputSource<'_>,
        watch: Watch,
    ) -> Result<Table<'de>, Error> {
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
}

/// The error for a fault, with no location yet, and its row.
fn with_path(fault: &Fault, table: &Table<'_>) -> (Error, usize) {
    let row = fault.row().unwrap_or(TOP);
    (fault.to_error(ErrorKind::Value).with_path(table.path(row)), row)
}
