//! The text that is being parsed, tied to its place in the input.

use std::ops::Range;

use crate::decode::{Piece, Tracker};
use crate::report::{Error, ErrorKind, Halt, Location, Quoted, Reason};
use crate::syntax::{LineEnds, find_cdata_end};

#[derive(Clone)]
pub(crate) struct View<'a> {
    /// A window of the document, or an entity's text.
    pub(crate) text: &'a str,
    pub(crate) line_ends: LineEnds,
    /// The innermost text that has positions of its own: `text`, unless that is an internal entity.
    pub(crate) host: Piece<'a>,
    pub(crate) tracker: &'a Tracker,
    /// For an internal entity, the reference in `host` that led to it.
    pub(crate) reference: Option<Range<usize>>,
    /// False only if `text` is known to hold no `]]>`.
    pub(crate) may_hold_cdata_end: bool,
    /// The name of the entity whose text this is.
    pub(crate) entity: Option<&'a str>,
    /// Where the host was referred to, if it is an external entity.
    pub(crate) used_at: Option<&'a Location>,
    /// Whether the entity goes on after `text`, with something that cannot be read.
    pub(crate) is_cut_short: bool,
}

impl<'a> View<'a> {
    pub(crate) fn new(host: Piece<'a>, tracker: &'a Tracker) -> Self {
        let line_ends = LineEnds::of(tracker.version);
        let (reference, entity, used_at) = (None, None, None);
        let text = host.text;
        View {
            text,
            line_ends,
            host,
            tracker,
            reference,
            may_hold_cdata_end: true,
            entity,
            used_at,
            is_cut_short: false,
        }
    }

    /// Looks through the whole text once, to spare each token the search for CR and `]]>`.
    pub(crate) fn surveyed(mut self) -> Self {
        let bytes = self.text.as_bytes();
        let rest = &bytes[memchr::memchr2(b'\r', b']', bytes).unwrap_or(bytes.len())..];
        self.may_hold_cdata_end = !rest.is_empty() && find_cdata_end(rest).is_some();
        if self.line_ends == LineEnds::Xml10 && memchr::memchr(b'\r', rest).is_none() {
            self.line_ends = LineEnds::Normalized;
        }
        self
    }

    /// The view of an internal entity that `reference` in this view brings in.
    pub(crate) fn within(&self, entity: &'a str, text: &'a str, reference: Range<usize>) -> Self {
        let (reference, entity) = (Some(self.in_host(reference)), Some(entity));
        let line_ends = LineEnds::Normalized;
        View {
            text,
            line_ends,
            reference,
            may_hold_cdata_end: true,
            entity,
            is_cut_short: false,
            ..*self
        }
    }

    pub(crate) fn in_host(&self, range: Range<usize>) -> Range<usize> {
        self.reference.clone().unwrap_or(range)
    }

    /// The location of `range`, which lies in the event that begins at `event`.
    pub(crate) fn locate(&self, event: usize, range: Range<usize>) -> Location {
        self.tracker.locate(self.host, self.in_host(event..event).start, self.in_host(range))
    }

    /// The location of an offset in the event that begins at `event`.
    pub(crate) fn point(&self, event: usize, at: usize) -> Location {
        let at = self.in_host(at..at).start;
        self.tracker.locate(self.host, self.in_host(event..event).start, at..at)
    }

    #[cold]
    pub(crate) fn place(&self, mut error: Error, event: usize, at: usize) -> Error {
        if let Some(entity) = self.entity.map(Quoted) {
            if !self.is_cut_short {
                error.rule_out_truncation();
            }
            error.append(&match self.used_at {
                Some(place) if self.reference.is_none() => {
                    format!(" (in the entity {entity}, used at {place})")
                }
                _ => format!(" (in the entity {entity}, used here)"),
            });
        }
        let excerpt = self.tracker.excerpt(self.host, self.in_host(at..at).start);
        error.at(self.point(event.min(at), at), Some(excerpt))
    }

    /// Marks a place for an error that only later input can show.
    pub(crate) fn bookmark(&self, event: usize, at: usize) -> Error {
        self.place(Error::new(ErrorKind::Invalid, ""), event, at)
    }

    /// Gives a location to what halted the token at `token`, if it has none yet.
    #[cold]
    pub(crate) fn settle(&self, halt: Halt, token: usize) -> Halt {
        Halt(Box::new(match *halt.0 {
            Reason::Fault(error, at) => Reason::Fatal(self.place(error, at, at)),
            Reason::Handler(error) if error.location().is_none() => {
                Reason::Handler(self.place(error, token, token))
            }
            settled => settled,
        }))
    }
}
