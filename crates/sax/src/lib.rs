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
//! | receive events | [`ContentHandler`], [`Context`], and the further roles in [`handler`] |
//! | read events in a loop | [`Parser::pull`], [`pull`] |
//! | read and write under an async runtime | `asynchronous`, with the feature `tokio`, `futures-io` or `stream` |
//! | take events a few at a time | [`Parser::progressive`], [`tape`] |
//! | read XML that someone else broke | [`Parser::repair`] |
//! | validate against a DTD | [`Parser::validation`], [`handler::ErrorHandler`] |
//! | find DTDs and entities offline | [`resolve`] |
//! | write XML, or rewrite a stream | [`Writer`], [`handler::Filter`] |
//! | write the form that is signed | [`canonical`] |
//!
//! The [`manual`] goes through each of these tasks.
//!
//! Every rule of XML 1.0 and 1.1 and of their namespaces is checked. By default nothing external is
//! read, and the [`Limits`] keep hostile input harmless. For a tree, use the crate quick-dom.
//!
//! The Cargo feature `fast-tags` makes parsing faster and changes no result. `tokio`, `futures-io` and
//! `stream` add async reading and writing. With `miette`, an [`Error`] is that crate's `Diagnostic`.

#![forbid(unsafe_code)]

// From the bottom up: each module uses only those before it.
mod report;

pub mod error;

pub mod syntax;

mod token;

mod decode;

mod source;

pub mod dtd;

pub mod event;

mod extracts;

#[macro_use]
pub mod handler;

pub mod repair;
mod validate;

mod parse;

pub mod reader;

mod catalog;
pub mod tape;

pub mod pull;
pub mod resolve;

pub mod canonical;
pub mod write;

#[cfg(feature = "async")]
pub mod asynchronous;

#[cfg(not(doctest))]
pub mod manual;

pub use decode::Encoding;
#[doc(inline)]
pub use event::{Attribute, Attributes, Context, Name};
#[doc(inline)]
pub use handler::ContentHandler;
#[doc(inline)]
pub use reader::{IncrementalParser, Parser, parse};
pub use report::{Error, ErrorKind, Flow, Halt, Limits, Location};
pub use source::InputSource;
#[doc(inline)]
pub use write::{WriteOptions, Writer};

// These are documented in their modules. Programs that name them here keep working.
#[doc(hidden)]
pub use self::{
    dtd::{AttributeDecl, AttributeType, Dtd, EntityDecl, NotationDecl},
    error::{Limit, Remedy, SourceLine},
    event::{
        AttributesBuf, AttributesIter, EventSource, Property, SourceText, XML_NAMESPACE,
        XMLNS_NAMESPACE, XmlDeclaration,
    },
    handler::{
        DeclHandler, DtdHandler, ErrorHandler, Filter, Filtered, Handlers, LexicalHandler,
        PropertyValue,
    },
    reader::{Chunk, Feature, FragmentContext, ProgressiveParser},
    repair::{Repair, RepairKind},
    resolve::{
        Catalog, DirectoryResolver, EntityRequest, EntityResolver, MemoryResolver, Resolution,
        resolve_uri,
    },
    syntax::{Version, is_name, is_qualified_name},
    tape::{Played, Tape},
    write::{EmptyElement, Forbidden, NamespaceFixer, NamespaceScope, Quote, TextReason},
};

// The rest is for the other crates of this family.
#[doc(hidden)]
pub use self::{
    event::{Hint, NamespaceCopies},
    repair::is_chatter as is_html_chatter,
    source::SchemaReference,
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
#[doc(hidden)]
pub mod parts {
    pub use crate::reader::{Part, PartParser, RawInput};
    pub use crate::report::Seam;
}
