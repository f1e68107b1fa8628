//! What a conversion has lost or changed.

use std::fmt;

use quick_dom::{Document, Node};
use quick_sax::error::{Quoted, Remedy};
use quick_sax::{Error, ErrorKind};

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// An element holds text beside elements, and the output does not say how they were mixed.
    MixedContent,
    /// Siblings of one name stand apart, as in `a, b, a`, and JSON has them together.
    SiblingOrder,
    /// JSON has a text without the spaces around it.
    TrimmedText,
    /// Repeated elements have different columns, so the joined values in a row do not line up.
    UnevenGroups,
    /// A cell that a spreadsheet would run has got a leading `'`.
    Formula,
    /// The entity of a reference was not read, so the output has `&name;`.
    SkippedEntity,
    /// The expression of a column has found nothing in any record.
    EmptyColumn,
}

/// One kind of loss in a conversion. `Display` prints its [`warning`](Self::warning).
#[derive(Debug)]
pub struct Note {
    kind: NoteKind,
    first: Error,
    count: u64,
}

impl Note {
    /// What it is about.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }

    /// How often it has happened.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The message, with the path and the location of the first case, and any remedy.
    pub fn warning(&self) -> Error {
        let more = match self.count - 1 {
            0 => String::new(),
            1 => " (and in 1 more place)".to_owned(),
            more => format!(" (and in {more} more places)"),
        };
        self.first.retold(ErrorKind::Warning, "", &more)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.warning().fmt(f)
    }
}

/// At most one note of each kind, save for empty columns.
#[derive(Debug, Default)]
pub(super) struct Notes(Vec<Note>);

impl Notes {
    /// `describe` is called only for the first of a kind.
    pub(super) fn add(&mut self, kind: NoteKind, describe: impl FnOnce() -> Error) {
        match self.0.iter_mut().find(|note| note.kind == kind) {
            Some(note) => note.count += 1,
            None => self.push(kind, describe()),
        }
    }

    pub(super) fn add_at(
        &mut self,
        kind: NoteKind,
        node: Node<'_>,
        message: &str,
        remedy: Option<Remedy>,
    ) {
        self.add(kind, || {
            let error = node.error(message).with_remedy(remedy);
            // A whole document has no locations unless they were asked for, but it may be one of many.
            match node.owner_document().and_then(Document::document_uri) {
                Some(file) if error.location().is_none() => {
                    error.retold(error.kind(), "", &format!(", in {}", Quoted(file)))
                }
                _ => error,
            }
        });
    }

    pub(super) fn push(&mut self, kind: NoteKind, first: Error) {
        self.0.push(Note { kind, first, count: 1 });
    }

    pub(super) fn add_skipped_entities(&mut self, document: &Document) {
        for reference in document.skipped_references() {
            let written = format!("&{};", reference.node_name());
            // The text of some is known all the same, as that of `&mdash;` is in DocBook.
            if reference.text_content() == written {
                self.add(NoteKind::SkippedEntity, || {
                    let message = format!("{written} was skipped: its entity was not read");
                    reference.error(message).with_remedy(Remedy::ReadEntity)
                });
            }
        }
    }

    pub(super) fn absorb(&mut self, later: Notes) {
        for note in later.0 {
            match self.0.iter_mut().find(|known| known.kind == note.kind) {
                Some(known) => known.count += note.count,
                None => self.0.push(note),
            }
        }
    }

    pub(super) fn into_list(self) -> Vec<Note> {
        self.0
    }
}
