//! SAX 2 for Rust: a fast, conforming, streaming XML parser and writer.
//!
//! ```
//! use quick_sax::{Attributes, ContentHandler, Context, Flow, Name};
//!
//! struct Links(Vec<String>);
//!
//! impl ContentHandler for Links {
//!     fn start_element(&mut self, _: &Context, name: Name, attributes: &Attributes) -> Flow {
//!         if name.local_name() == "link" {
//!             self.0.extend(attributes.get("href").map(String::from));
//!         }
//!         Ok(())
//!     }
//! }
//!
//! let mut links = Links(Vec::new());
//! quick_sax::parse("<feed><link href='/a?x=1&amp;y=2'/></feed>", &mut links)?;
//! assert_eq!(links.0, ["/a?x=1&y=2"]);
//! # Ok::<(), quick_sax::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read a string, bytes, a path or any `Read` | [`parse`], [`Parser`], [`InputSource`] |
//! | feed bytes as they arrive | [`IncrementalParser`] |
//! | receive events | [`ContentHandler`] and its roles, [`Context`], [`Handlers`] |
//! | read events in a loop | [`Parser::pull`], [`pull`] |
//! | read and write under an async runtime | `asynchronous`, with the feature `tokio`, `futures-io` or `stream` |
//! | take events a few at a time | [`Parser::progressive`], [`Tape`] |
//! | read XML that someone else broke | [`Parser::repair`] |
//! | validate against a DTD | [`Parser::validation`], [`ErrorHandler`] |
//! | find DTDs and entities offline | [`Catalog`], [`MemoryResolver`] |
//! | write XML, or rewrite a stream | [`Writer`], [`Filter`] |
//! | write the form that is signed | [`canonical`] |
//!
//! Every rule of XML 1.0 and 1.1 and of their namespaces is checked. By default nothing external is
//! read, and the [`Limits`] keep hostile input harmless. For a tree, use the crate quick-dom.
//!
//! The Cargo feature `fast-tags` makes parsing faster and changes no result. `tokio`, `futures-io` and
//! `stream` add async reading and writing.

#![forbid(unsafe_code)]

// From the bottom up: each module uses only those before it.
mod report;

pub mod error;

pub mod syntax;

mod token;

mod decode;

mod source;

mod dtd;

mod event;

mod extracts;

#[macro_use]
mod handler;

mod repair;
mod validate;

mod parse;

mod reader;

mod catalog;
mod tape;

pub mod pull;

pub mod canonical;
mod write;

#[cfg(feature = "async")]
pub mod asynchronous;

pub use catalog::Catalog;
pub use decode::{Encoding, XmlDeclaration};
pub use dtd::{AttributeDecl, AttributeType, Dtd, EntityDecl, NotationDecl};
pub use event::{
    Attribute, Attributes, AttributesBuf, AttributesIter, Context, EventSource, Name, Property,
    SourceText, XML_NAMESPACE, XMLNS_NAMESPACE, XSI_NAMESPACE,
};
#[doc(hidden)]
pub use event::{Hint, NamespaceCopies};
pub use handler::{
    ContentHandler, DeclHandler, DtdHandler, ErrorHandler, Filter, Filtered, Handlers,
    LexicalHandler, PropertyValue,
};
pub use parse::FragmentContext;
pub use reader::{Chunk, Feature, IncrementalParser, Parser, ProgressiveParser, parse};
#[doc(hidden)]
pub use repair::is_chatter as is_html_chatter;
pub use report::{
    Error, ErrorKind, Flow, Halt, Limit, Limits, Location, Remedy, Repair, RepairKind, SourceLine,
};
pub use source::{
    DirectoryResolver, EntityRequest, EntityResolver, InputSource, MemoryResolver, Resolution,
    SchemaReference, resolve_uri,
};
pub use syntax::{Version, is_name, is_qualified_name};
pub use tape::{Played, Tape};
pub use write::{
    EmptyElement, Forbidden, NamespaceFixer, NamespaceScope, Quote, TextReason, WriteOptions,
    Writer,
};

/// The rules of indentation, which quick-dom shares.
#[doc(hidden)]
pub mod layout {
    pub use crate::write::{DEEPEST_INDENT, LayoutRules, Vocabularies};
}

/// Reading the parts of one document on several threads. quick-dom's `Parser::threads` does all
/// this for you.
///
/// Cut the input before start tags, by guessing. One [`IncrementalParser`] goes through the pieces
/// in order. It is fed some, and for the others it only checks what a [`PartParser`](parts::PartParser)
/// has found on another thread. So a wrong guess costs time and nothing else.
///
/// ```
/// let mut whole = quick_sax::Parser::new().incremental(());
/// whole.feed("<list><a>")?;
///
/// let (ahead, later) = (whole.part_parser().unwrap(), b"<c/></a><a>");
/// let helper = std::thread::spawn(move || ahead.parse(later, ()));
/// whole.feed("<b/>")?;
/// if helper.join().unwrap().and_then(|part| whole.join(&part)).is_none() {
///     whole.feed(later)?;
/// }
/// whole.feed("</a></list>")?;
/// whole.close()?;
/// # Ok::<(), quick_sax::Error>(())
/// ```
pub mod parts {
    pub use crate::reader::{Part, PartParser, RawInput};
    pub use crate::report::Seam;
}
