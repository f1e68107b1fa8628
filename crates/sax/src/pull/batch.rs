//! The events of about one window, with the text that they point to.
//!
//! Unlike a tape, it takes only a parser's own events. So it can copy a window in one go, keep a
//! namespace as its place in the stack of bindings, and note nothing else of each context.

use crate::event::{AttributeList, DocumentState, UriId, View};
use crate::extracts::{Extracts, Span, USUAL_TEXT};
use crate::report::{Assured, Error, Location};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EventKind {
    Start,
    End,
    Text,
    IgnorableWhitespace,
    /// A prefix mapping starts, or the latest one ends.
    Bind,
    Unbind,
    Comment,
    Instruction,
    SkippedEntity,
    StartCdata,
    EndCdata,
    StartEntity,
    EndEntity,
    StartDocument,
    Declaration,
    Doctype,
    EndDocument,
    /// A validity error.
    Invalid,
}

/// A [`UriId`] in half the space. Its constants are the highest numbers, so they become negative.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ShortUriId(i32);

impl ShortUriId {
    #[inline]
    pub(super) fn of(id: UriId) -> Self {
        ShortUriId(id.0 as i32)
    }

    #[inline]
    pub(super) fn get(self) -> UriId {
        UriId(self.0 as usize)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct BatchEntry {
    pub(super) kind: EventKind,
    /// Whether `data` lies in the copies rather than in the extract.
    pub(super) is_copy: bool,
    pub(super) extract: u32,
    /// The event in the extract, or the reference that brought it in.
    pub(super) source: Span,
    /// A name or a text, or two strings end to end.
    pub(super) data: Span,
    /// Where the local name or the second string starts in `data`.
    pub(super) split: u32,
    pub(super) uri: ShortUriId,
    /// The attributes of a tag, or the one item of the facts or the errors that an event has.
    pub(super) items: Span,
}

const _: () = assert!(size_of::<BatchEntry>() == 40);

impl BatchEntry {
    #[inline]
    pub(super) fn new(kind: EventKind, extract: u32, source: Span) -> Self {
        BatchEntry {
            kind,
            is_copy: false,
            extract,
            source,
            data: Span::default(),
            split: 0,
            uri: ShortUriId::default(),
            items: Span::default(),
        }
    }
}

/// What is known of a document from its start or its DOCTYPE on, and where that is.
pub(super) struct Facts {
    pub(super) document: DocumentState,
    pub(super) location: Location,
}

/// The fewest elements that are open after any end tag of a batch.
#[derive(Clone, Copy)]
pub(super) struct LowestDepth(usize);

impl Default for LowestDepth {
    fn default() -> Self {
        LowestDepth(usize::MAX)
    }
}

impl LowestDepth {
    #[inline]
    pub(super) fn note(&mut self, depth: usize) {
        self.0 = self.0.min(depth);
    }

    pub(super) fn is_below(self, depth: usize) -> bool {
        self.0 < depth
    }
}

#[derive(Default)]
pub(super) struct Batch {
    pub(super) entries: Vec<BatchEntry>,
    /// The attributes of all the tags. Its copies also hold all other text that is in no extract.
    pub(super) list: AttributeList,
    pub(super) facts: Vec<Facts>,
    pub(super) errors: Vec<Option<Error>>,
    pub(super) lowest_depth: LowestDepth,
    pub(super) extracts: Extracts,
}

impl Batch {
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.list.clear();
        self.list.copies.shrink_to(USUAL_TEXT);
        self.facts.clear();
        self.errors.clear();
        self.lowest_depth = LowestDepth::default();
        self.extracts.clear();
    }

    /// About how many bytes it takes.
    pub(super) fn size(&self) -> usize {
        size_of_val(&*self.entries)
            + size_of_val(&*self.list.slots)
            + self.list.copies.len()
            + self.extracts.text_bytes()
    }

    #[inline]
    pub(super) fn source_text(&self, entry: &BatchEntry) -> &str {
        self.extracts.get(entry.extract as usize).text()
    }

    #[inline]
    pub(super) fn data(&self, entry: &BatchEntry) -> &str {
        let text = if entry.is_copy { &self.list.copies } else { self.source_text(entry) };
        text.get(entry.data.range()).assured("an event's data lies in its text")
    }

    pub(super) fn two_strings(&self, entry: &BatchEntry) -> (&str, &str) {
        self.data(entry).split_at(entry.split as usize)
    }

    pub(super) fn view(&self, entry: &BatchEntry) -> View<'_> {
        self.extracts.get(entry.extract as usize).view()
    }

    pub(super) fn location(&self, entry: &BatchEntry) -> Location {
        match entry.kind {
            EventKind::Doctype => self.facts[entry.items.range().start].location.clone(),
            _ => self.view(entry).locate(entry.source.range().start, entry.source.range()),
        }
    }
}
