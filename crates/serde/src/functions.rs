//! The calls with the default settings.

use std::io::{self, Read};
use std::path::Path;

use quick_dom::Node;
use quick_sax::Error;
use quick_sax::pull::ElementSource;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::options::{Options, Sink};

/// Reads a value from a string. A `&str` in it borrows, unless a reference, a line end or a comment
/// makes its text differ from the input's.
pub fn from_str<'de, T: Deserialize<'de>>(xml: &'de str) -> Result<T, Error> {
    Options::new().read_str(xml)
}

/// Reads a value from bytes in any encoding. A `&str` in it can borrow only from UTF-8.
pub fn from_slice<'de, T: Deserialize<'de>>(xml: &'de [u8]) -> Result<T, Error> {
    Options::new().read_slice(xml)
}

/// Reads a value from all that a reader has. For a huge input, see [`records`](crate::records()).
pub fn from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T, Error> {
    Options::new().read_reader(reader)
}

/// Reads a value from a file, which errors then name.
pub fn from_path<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T, Error> {
    Options::new().read_path(path)
}

/// Reads a value from an element of a tree, or from the root of a document's node.
///
/// An error has a location if the tree has [locations](quick_dom::Parser::locations).
pub fn from_node<'n, T: DeserializeOwned>(node: impl Into<Node<'n>>) -> Result<T, Error> {
    Options::new().read_node(node)
}

/// Reads a value from the element on whose start tag a [pull reader](quick_sax::pull) stands, and
/// leaves that on the end tag.
pub fn from_pull<T: DeserializeOwned>(reader: &mut impl ElementSource) -> Result<T, Error> {
    Options::new().read_pull(reader)
}

/// Writes a value, under the name of its type.
///
/// A value that would not read back equal is an error, as far as writing can see that. It cannot see
/// through an untagged enum or a field's `default`, for instance; the manual lists those cases.
pub fn to_string<T: Serialize + ?Sized>(value: &T) -> Result<String, Error> {
    Options::new().to_string(value)
}

/// As [`to_string`], under another name.
pub fn to_string_with_root<T: Serialize + ?Sized>(root: &str, value: &T) -> Result<String, Error> {
    Options::new().root(root).to_string(value)
}

/// As [`to_string`], to any `io::Write` or `fmt::Write`. A fault in the value writes nothing.
pub fn to_writer<T: Serialize + ?Sized, Kind>(
    sink: impl Sink<Kind>,
    value: &T,
) -> Result<(), Error> {
    Options::new().to_writer(sink, value)
}

/// As [`to_writer`], under another name.
pub fn to_writer_with_root<T: Serialize + ?Sized, Kind>(
    sink: impl Sink<Kind>,
    root: &str,
    value: &T,
) -> Result<(), Error> {
    Options::new().root(root).to_writer(sink, value)
}

/// As [`to_writer`], for a sink that is both kinds of `Write`, and under quick-xml's name.
pub fn to_utf8_io_writer<W: io::Write, T: Serialize + ?Sized>(
    sink: W,
    value: &T,
) -> Result<(), Error> {
    to_writer(sink, value)
}
