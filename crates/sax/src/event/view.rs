//! The text that is being parsed, tied to its place in the input.

use std::ops::Range;

use crate::decode::{Piece, Tracker};
use crate::report::{Bookmark, Halt, Location, Quoted, Reason, Refusal};
use crate::syntax::{LineEnds, find_cdata_end};

/// What comes after the text of a [`View`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    /// Perhaps more input.
    MoreInput,
    EndOfInput,
    EndOfEntity,
    /// More of an external entity, which cannot be decoded.
    Unreadable,
}

/// What one search of a whole text has ruled out, so that no token need search for it again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextFacts {
    line_ends: LineEnds,
    may_hold_cdata_end: bool,
}

impl TextFacts {
    pub(crate) fn of(text: &str, line_ends: LineEnds) -> Self {
        let bytes = text.as_bytes();
        let rest = &bytes[memchr::memchr2(b'\r', b']', bytes).unwrap_or(bytes.len())..];
        let has_only_lf = line_ends == LineEnds::Xml10 && memchr::memchr(b'\r', rest).is_none();
        TextFacts {
            line_ends: if has_only_lf { LineEnds::Normalized } else { line_ends },
            may_hold_cdata_end: !rest.is_empty() && find_cdata_end(rest).is_some(),
        }
    }
}

/// A text to parse: a window of the document, or the text of an entity.
///
/// An internal entity has no positions of its own. It borrows those of its *host*, the document or
/// external entity whose reference brought it in. Any other text is its own host.
#[derive(Clone)]
pub(crate) struct View<'a> {
    pub(crate) text: &'a str,
    pub(crate) beyond: Beyond,
    pub(crate) line_ends: LineEnds,
    /// False only if `text` is known to hold no `]]>`.
    pub(crate) may_hold_cdata_end: bool,
    pub(crate) host: Piece<'a>,
    pub(crate) tracker: &'a Tracker,
    /// For an internal entity, the reference in `host` that led to it.
    pub(crate) reference: Option<Range<usize>>,
    /// The name of the entity whose text this is.
    pub(crate) entity: Option<&'a str>,
    /// Where the host was referred to, if it is an external entity.
    pub(crate) used_at: Option<&'a Location>,
}

impl<'a> View<'a> {
    pub(crate) fn new(host: Piece<'a>, tracker: &'a Tracker, beyond: Beyond) -> Self {
        View {
            text: host.text,
            beyond,
            line_ends: LineEnds::of(tracker.version),
            may_hold_cdata_end: true,
            host,
            tracker,
            reference: None,
            entity: None,
            used_at: None,
        }
    }

    pub(crate) fn knowing(self, facts: TextFacts) -> Self {
        View { line_ends: facts.line_ends, may_hold_cdata_end: facts.may_hold_cdata_end, ..self }
    }

    /// The view of an internal entity that `reference` in this view brings in.
    pub(crate) fn within(&self, entity: &'a str, text: &'a str, reference: Range<usize>) -> Self {
        View {
            text,
            beyond: Beyond::EndOfEntity,
            line_ends: LineEnds::Normalized,
            may_hold_cdata_end: true,
            reference: Some(self.in_host(reference)),
            entity: Some(entity),
            ..*self
        }
    }

    /// The same text, with no hope of more input after it.
    pub(crate) fn as_last(&self) -> Self {
        let beyond = if self.may_go_on() { Beyond::EndOfInput } else { self.beyond };
        View { beyond, ..self.clone() }
    }

    /// Whether a token that is cut here may still be completed.
    #[inline]
    pub(crate) fn may_go_on(&self) -> bool {
        self.beyond == Beyond::MoreInput
    }

    #[inline]
    pub(crate) fn in_host(&self, range: Range<usize>) -> Range<usize> {
        self.reference.clone().unwrap_or(range)
    }

    /// The location of `range`, which lies in the event that begins at `event`.
    #[inline]
    pub(crate) fn locate(&self, event: usize, range: Range<usize>) -> Location {
        self.tracker.locate(self.host, self.in_host(event..event).start, self.in_host(range))
    }

    /// The location of an offset in the event that begins at `event`.
    pub(crate) fn point(&self, event: usize, at: usize) -> Location {
        let at = self.in_host(at..at).start;
        self.tracker.locate(self.host, self.in_host(event..event).start, at..at)
    }

    /// Marks an offset in the event that begins at `event`, for an error.
    #[cold]
    pub(crate) fn bookmark(&self, event: usize, at: usize) -> Bookmark {
        let note = match (self.entity.map(Quoted), self.used_at) {
            (None, _) => String::new(),
            (Some(entity), Some(place)) if self.reference.is_none() => {
                format!(" (in the entity {entity}, used at {place})")
            }
            (Some(entity), _) => format!(" (in the entity {entity}, used here)"),
        };
        let excerpt = self.tracker.excerpt(self.host, self.in_host(at..at).start);
        Bookmark::new(self.point(event.min(at), at), excerpt, note)
    }

    /// Gives a location to what halted the token that starts at `token`, if it has none yet.
    #[cold]
    pub(crate) fn locate_halt(&self, halt: Halt, token: usize) -> Halt {
        let located = |error, at| self.bookmark(at, at).attach_to(error);
        let refusal =
            |error, at| Refusal::new(located(error, at), self.undelivered_from(token, at));
        Halt(Box::new(match *halt.0 {
            Reason::Fault(error, at) => Reason::Fatal(refusal(error, at)),
            Reason::Cut(cut, at) if self.beyond == Beyond::EndOfEntity => {
                Reason::Fatal(refusal(cut.at_end_of_entity(), at))
            }
            Reason::Cut(cut, at) => Reason::Truncated(refusal(cut.at_end_of_input(), at)),
            Reason::Handler(error) if error.location().is_none() => {
                Reason::Handler(located(error, token))
            }
            other => other,
        }))
    }

    /// Text is delivered up to its fault, and markup not at all.
    fn undelivered_from(&self, token: usize, fault: usize) -> Option<usize> {
        if self.entity.is_some() {
            return None;
        }
        let is_markup = self.text.get(token..).is_some_and(|rest| rest.starts_with(['<', '&']));
        Some(if is_markup { token } else { fault })
    }
}
