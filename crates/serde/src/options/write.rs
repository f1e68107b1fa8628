//! The calls that write a value.

use std::fmt;
use std::io::Write;

use quick_dom::{Document, Node, NodeId};
use quick_sax::{Encoding, Error, ErrorKind, WriteOptions, Writer};
use serde::Serialize;

use super::Options;
use crate::fault::Fault;
use crate::writing::{Draft, Place};

/// ## Writing
impl Options {
    /// Drafts a value for a writer with these options.
    fn draft<T: Serialize + ?Sized>(
        &self,
        value: &T,
        draft: &mut Draft,
        options: Option<&WriteOptions>,
    ) -> Result<(), Error> {
        match value.serialize(self.begin(draft, options)) {
            Ok(_) => Ok(()),
            Err(fault) => Err(unwritable(&fault, draft)),
        }
    }

    #[inline]
    fn begin<'d>(&self, draft: &'d mut Draft, options: Option<&WriteOptions>) -> Place<'d> {
        draft.begin(self.style(), options.is_some_and(WriteOptions::keeps_plain_form));
        Place::of_root(draft, self.root.as_deref())
    }

    /// Readies a draft for [`Self::finish_string`], and gives the place of the value in it.
    pub(crate) fn begin_string<'d>(&self, draft: &'d mut Draft) -> Place<'d> {
        self.begin(draft, Some(&self.write_options))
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
        self.finish_string(draft)
    }

    #[inline]
    pub(crate) fn finish_string(&self, draft: &mut Draft) -> Result<String, Error> {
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
    /// nothing. The write options play no part, so a control character is refused.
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

/// The error for a fault at the place that a draft has reached.
pub(crate) fn unwritable(fault: &Fault, draft: &Draft) -> Error {
    fault.to_error(ErrorKind::Unwritable).with_path(draft.path())
}

pub(crate) fn write_text(sink: &mut impl fmt::Write, xml: &str) -> Result<(), Error> {
    let written = sink.write_str(xml);
    written.map_err(|cause| Error::new(ErrorKind::Io, "cannot write the output").with_cause(cause))
}

fn no_element() -> Error {
    Error::new(ErrorKind::Unwritable, "the value has no element to append")
}

fn as_string(bytes: Vec<u8>) -> Result<String, Error> {
    String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Encoding, error.to_string()))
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
            write_text(&mut self, &options.to_string(value)?)
        }
    }
}
