//! W3C DOM Level 2 for Rust: a fast, compact XML tree that you can edit and write back.
//!
//! ```
//! use quick_dom::Document;
//!
//! let mut document = Document::parse("<shelf><book year='1965'>Dune</book></shelf>")?;
//!
//! // Read through views, which borrow the document.
//! let book = document.as_node().descendant("book").ok_or("no book")?;
//! assert_eq!((book.text_content().as_ref(), book.attribute("year")), ("Dune", Some("1965")));
//!
//! // Change through the document, by id.
//! let book = book.id();
//! document.set_attribute(book, "read", "yes")?;
//! assert_eq!(document.to_xml()?, r#"<shelf><book year="1965" read="yes">Dune</book></shelf>"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read a tree | [`Document::parse`], or [`Parser`] for options |
//! | find and read | [`Node`], [`Element`] |
//! | query | [`Node::select`], [`xpath`] |
//! | edit as a person would | [`Document::add_element`], [`Document::add_xml`], [`Document::remove`] |
//! | change | the methods of [`Document`], with a [`NodeId`] |
//! | write | [`Node::to_xml`], [`Node::write_to`], [`Document::save`] |
//! | write the form that is signed | [`Node::write_canonical`] |
//! | edit a file and change nothing else in it | [`Parser::preserve`] |
//! | read a huge file in small trees | [`Parser::records`], [`records`] |
//! | go on after a bad record | [`Parser::skip_bad_records`] |
//! | read a log of many documents | [`Parser::documents`] |
//! | read many short messages | [`Parser::for_messages`] |
//! | use several threads | [`Parser::threads`], [`Parser::map_records`] |
//! | take a tree from a pull loop | [`Document::read_tree`] |
//! | go between trees and events | [`events`], and [`sax`] |
//! | use the rest of the W3C's interfaces | [`w3c`] |
//! | write an engine, such as one for XSLT | [`engine`] |
//!
//! The [`manual`] goes through each of these tasks.
//!
//! Moving to a relative, appending, inserting and removing take no time that grows with the
//! number of siblings. Nothing recurses on a document's depth, so that is never a danger. Parsing and
//! writing fail with [`Error`], and edits with [`DomError`].
//!
//! The Cargo feature `fast-tags` makes parsing faster and changes no result. `tokio`, `futures-io` and
//! `stream` add async reading and writing. With `miette`, an [`Error`] is that crate's `Diagnostic`.
//! `diff` adds the module that compares two documents. `rearrange` adds `Document::create_path`,
//! `Document::reorder` and `records::Split`.

#![forbid(unsafe_code)]

mod error;
mod invariant;
mod similarity;

mod arena;

mod document;
mod edit;
mod implementation;
mod lineage;
mod preserve;
mod view;

pub mod engine;
mod layout;
mod parallel;

mod load;
pub mod xpath;

mod compose;
#[cfg(feature = "diff")]
pub mod diff;
pub mod records;
mod save;

pub mod events;
pub mod w3c;

#[cfg(not(doctest))]
pub mod manual;

/// The streaming crate, so that a user of the tree needs no second dependency.
pub use quick_sax as sax;
pub use quick_sax::canonical;
pub use quick_sax::{Error, ErrorKind, InputSource, Limits, Location, Name, WriteOptions};

pub use arena::{NodeId, NodeType};
pub use compose::{ElementMut, Place};
pub use document::Document;
pub use error::{DomError, DomErrorKind};
pub use load::{MessageParser, Parser};
pub use view::{Attr, Element, NameQuery, Node, Paths};

// These are documented in their modules, or in quick-sax. Programs that name them here keep working.
#[cfg(feature = "async")]
#[doc(hidden)]
pub use records::AsyncRecords;
#[doc(hidden)]
pub use {
    events::{Builder, Replay, current_node},
    quick_sax::{EmptyElement, Encoding, Forbidden, Limit, Quote, Repair, RepairKind, Writer},
    records::{Documents, RecordFeed, RecordReader, Records},
    w3c::{
        CharacterData, DocumentPosition, DocumentType, DomImplementation, EMPTY_NAMESPACE,
        ElementList, Entity, LiveList, MapId, NamedNodeMap, NewDocumentType, NodeList, Notation,
        ProcessingInstruction, XHTML_NAMESPACE, XML_NAMESPACE, XMLNS_NAMESPACE,
        get_dom_implementation, register_dom_implementation, register_dom_implementation_factory,
    },
};

// For the other crates of this family.
#[doc(hidden)]
pub use {save::replace_file, view::Meanings};
