//! Reads a start tag's attributes (XML §3.1).

use std::ops::Range;

use super::engine::Engine;
use super::{EntityScope, ValueReader};
use crate::dtd::AttributeType;
use crate::event::{Slot, UriId, View};
use crate::report::{Halt, Limit, Quoted};
use crate::syntax::{LineEnds, expected, find_markup_or_control, name_at, name_bit};

/// What one pass over a tag saw, so that the later passes run only where they have work.
#[derive(Default)]
pub(super) struct TagMarks {
    flags: u8,
    /// One bit for each local name so far. Two names on one bit may be duplicates.
    names: u64,
}

impl TagMarks {
    const DECLARES: u8 = 1;
    const PREFIXED: u8 = 2;
    const COLLIDES: u8 = 4;

    #[inline]
    pub(super) fn needs_work(&self) -> bool {
        self.flags != 0
    }

    #[inline]
    pub(super) fn declares(&self) -> bool {
        self.flags & Self::DECLARES != 0
    }

    pub(super) fn has_prefixes(&self) -> bool {
        self.flags & Self::PREFIXED != 0
    }

    pub(super) fn may_repeat(&self) -> bool {
        self.flags & Self::COLLIDES != 0
    }

    /// Notes an attribute's name, and gives its local offset and what is known of its namespace.
    #[inline(always)]
    pub(super) fn note(
        &mut self,
        name: &[u8],
        local_at: usize,
        namespaces: bool,
    ) -> (usize, UriId) {
        let (local_at, uri) = match (local_at, name) {
            _ if !namespaces => (0, UriId::UNRESOLVED),
            (0, b"xmlns") | (6, [b'x', b'm', b'l', b'n', b's', ..]) => {
                self.flags |= Self::DECLARES;
                (local_at, UriId::XMLNS)
            }
            (0, _) => (0, UriId::ABSENT),
            (4, [b'x', b'm', b'l', ..]) => (4, UriId::XML),
            _ => {
                self.flags |= Self::PREFIXED;
                (local_at, UriId::UNRESOLVED)
            }
        };
        let bit = name_bit(name, local_at);
        self.flags |= if self.names & bit != 0 { Self::COLLIDES } else { 0 };
        self.names |= bit;
        (local_at, uri)
    }
}

/// The offset of the quote that opens the value of the attribute whose name is `name`.
#[inline(never)]
fn spaced_opening_quote(view: &View<'_>, name: Range<usize>) -> Result<usize, Halt> {
    let (text, bytes) = (view.text, view.text.as_bytes());
    let equals = view.line_ends.skip_space(bytes, name.end);
    let name = Quoted(&text[name]);
    if bytes.get(equals) != Some(&b'=') {
        return Err(expected(
            text,
            equals,
            &format!("= and a quoted value after the attribute {name}"),
        ));
    }
    let quote = view.line_ends.skip_space(bytes, equals + 1);
    match bytes.get(quote) {
        Some(b'"' | b'\'') => Ok(quote),
        _ => Err(expected(text, quote, &format!("a quote to open the value of {name}"))),
    }
}

#[cold]
fn bad_tag_end(text: &str, at: usize, follows_space: bool) -> Halt {
    match text.as_bytes().get(at) {
        Some(b'/') => expected(text, at + 1, "> after / in a tag"),
        _ if follows_space => expected(text, at, "an attribute name, > or />"),
        _ => expected(text, at, "white space, > or /> in this tag"),
    }
}

impl Engine {
    /// Reads from after the element's name, and gives the offset after the tag.
    #[inline]
    pub(super) fn read_attributes(
        &mut self,
        view: &View<'_>,
        mut at: usize,
        marks: &mut TagMarks,
    ) -> Result<usize, Halt> {
        let (text, bytes) = (view.text, view.text.as_bytes());
        loop {
            let start = match bytes.get(at..) {
                Some([b' ', b'a'..=b'z', ..]) => at + 1,
                Some([b'>', ..]) => return Ok(at + 1),
                Some([b'/', b'>', ..]) => return Ok(at + 2),
                _ => match view.line_ends.skip_space(bytes, at) {
                    start if start == at => return Err(bad_tag_end(text, at, false)),
                    start => start,
                },
            };
            let span = name_at(text, start);
            if span.end == start {
                return match bytes.get(start..) {
                    Some([b'>', ..]) => Ok(start + 1),
                    Some([b'/', b'>', ..]) => Ok(start + 2),
                    _ => Err(bad_tag_end(text, start, true)),
                };
            }
            let (open, quote) = match bytes.get(span.end..) {
                Some(&[b'=', quote @ (b'"' | b'\''), ..]) => (span.end + 1, quote),
                _ => spaced_opening_quote(view, start..span.end).map(|open| (open, bytes[open]))?,
            };
            let mut close = find_markup_or_control(bytes, open + 1, quote);
            let mut value = open + 1..close;
            let value_is_copy =
                bytes.get(close) != Some(&quote) || view.line_ends == LineEnds::Xml11;
            if value_is_copy {
                (value, close) = self.normalized_value(view, open)?;
            }
            if self.attributes.slots.len() >= self.settings.limits.max_attributes {
                return Err(self.settings.limits.exceeded(
                    Limit::Attributes,
                    start,
                    "this element",
                ));
            }
            at = close + 1;
            let (local_at, uri) =
                marks.note(&bytes[start..span.end], span.local_at, self.settings.namespaces);
            self.attributes.slots.push(Slot {
                name: start..span.end,
                value,
                source_end: at,
                local_at,
                uri,
                value_is_copy,
                is_specified: true,
                kind: AttributeType::Cdata,
            });
        }
    }

    /// Copies the value whose quote is at `open`: its range in the copies, and its closing quote.
    #[inline(never)]
    fn normalized_value(
        &mut self,
        view: &View<'_>,
        open: usize,
    ) -> Result<(Range<usize>, usize), Halt> {
        self.expansion.note_progress(view, open);
        let tables = self.document.dtd.as_ref().map(|dtd| &*dtd.0);
        let scope = EntityScope::new(tables, &self.document, &self.settings);
        let mut reader = ValueReader { scope, expansion: &mut self.expansion };
        reader.read(view.text, open, view.line_ends, &mut self.attributes)
    }
}
