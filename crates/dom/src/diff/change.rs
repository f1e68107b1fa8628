//! One change, and the list of them.

use std::borrow::Cow;
use std::fmt;

use super::content::Item;
use crate::document::Document;
use crate::view::{Attr, Node, Paths};

/// What has happened to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Only the new document has it, with all that it holds.
    Added,
    /// Only the old document has it.
    Removed,
    /// An attribute, a text, a comment or an instruction has another value.
    Changed,
    /// It has another place. Any change inside it is listed too.
    Moved,
    /// An element has another name or namespace.
    Renamed,
}

/// The word in lower case.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Kind::Added => "added",
            Kind::Removed => "removed",
            Kind::Changed => "changed",
            Kind::Moved => "moved",
            Kind::Renamed => "renamed",
        })
    }
}

/// A change whose paths have not been made yet.
#[derive(Debug)]
pub(super) struct Found<'a> {
    pub(super) kind: Kind,
    pub(super) old: Option<Spot<'a>>,
    pub(super) new: Option<Spot<'a>>,
}

#[derive(Clone, Debug)]
pub(super) struct Spot<'a> {
    pub(super) node: Node<'a>,
    value: Option<Cow<'a, str>>,
}

impl<'a> From<&Item<'a>> for Spot<'a> {
    fn from(item: &Item<'a>) -> Self {
        Spot { node: item.node, value: item.value() }
    }
}

impl<'a> From<Attr<'a>> for Spot<'a> {
    fn from(attribute: Attr<'a>) -> Self {
        Spot { node: attribute.into(), value: Some(attribute.value().into()) }
    }
}

/// The changes between two documents, in the order of the new one. Those inside an element that has
/// moved to another parent come last.
#[derive(Debug)]
pub struct Changes<'a> {
    found: std::vec::IntoIter<Found<'a>>,
    old_paths: Paths<'a>,
    new_paths: Paths<'a>,
}

impl<'a> Changes<'a> {
    pub(super) fn new(found: Vec<Found<'a>>, old: &'a Document, new: &'a Document) -> Self {
        Changes { found: found.into_iter(), old_paths: Paths::new(old), new_paths: Paths::new(new) }
    }

    /// Whether no change is left to give.
    pub fn is_empty(&self) -> bool {
        self.found.len() == 0
    }
}

impl<'a> Iterator for Changes<'a> {
    type Item = Change<'a>;

    fn next(&mut self) -> Option<Change<'a>> {
        let Found { kind, old, new } = self.found.next()?;
        let old = old.map(|spot| Side { path: self.old_paths.of(spot.node), spot });
        let new = new.map(|spot| Side { path: self.new_paths.of(spot.node), spot });
        Some(Change { kind, old, new })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.found.size_hint()
    }
}

impl ExactSizeIterator for Changes<'_> {}

/// One change. `Display` prints it on one line, with long values cut short.
#[derive(Clone, Debug)]
pub struct Change<'a> {
    kind: Kind,
    old: Option<Side<'a>>,
    new: Option<Side<'a>>,
}

impl<'a> Change<'a> {
    /// What has happened.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The node in the old document, unless it was added.
    pub fn before(&self) -> Option<&Side<'a>> {
        self.old.as_ref()
    }

    /// The node in the new document, unless it was removed.
    pub fn after(&self) -> Option<&Side<'a>> {
        self.new.as_ref()
    }
}

/// The node of a [`Change`] in one of the two documents.
#[derive(Clone, Debug)]
pub struct Side<'a> {
    spot: Spot<'a>,
    path: String,
}

impl<'a> Side<'a> {
    /// The node. Of a text that CDATA or references divide, it is the first part.
    pub fn node(&self) -> Node<'a> {
        self.spot.node
    }

    /// The way to it, such as `/shop/item[2]/@id`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The line on which it begins, if [`Parser::locations`](crate::Parser::locations) was on.
    pub fn line(&self) -> Option<u64> {
        self.node().line()
    }

    /// The whole value of an attribute, a text, a comment or an instruction.
    pub fn value(&self) -> Option<&str> {
        self.spot.value.as_deref()
    }
}
