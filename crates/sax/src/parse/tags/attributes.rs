//! Reads a start tag's attributes (XML §3.1).

use std::ops::Range;

use super::marks::TagMarks;
use crate::dtd::AttributeType;
use crate::event::{AttributeList, DocumentState, Slot, View};
use crate::parse::entities::{Entities, ValueReader};
use crate::report::{Halt, Limit, Quoted};
use crate::syntax::{LineEnds, expected, find_markup_or_control, name_at};

/// Reads from `at`, after the element's name, into `list`. Gives the offset after the tag.
///
/// ```text
/// Attribute ::= Name Eq AttValue
/// Eq        ::= S? '=' S?
/// ```
#[inline(always)]
pub(super) fn read(
    view: &View<'_>,
    mut at: usize,
    list: &mut AttributeList,
    marks: &mut TagMarks,
    entities: &mut Entities,
    document: &DocumentState,
) -> Result<usize, Halt> {
    let text = view.text;
    let bytes = view.text.as_bytes();
    loop {
        // The first arm is only a short cut for the usual single space.
        let start = match bytes.get(at..) {
            Some([b' ', b'a'..=b'z', ..]) => at + 1,
            Some([b'>', ..]) => return Ok(at + 1),
            Some([b'/', b'>', ..]) => return Ok(at + 2),
            _ => match view.line_ends.skip_space(bytes, at) {
                start if start == at => return Err(bad_tag_end(text, at, false)),
                start => start,
            },
        };
        let name = name_at(text, start);
        if name.end == start {
            return match bytes.get(start..) {
                Some([b'>', ..]) => Ok(start + 1),
                Some([b'/', b'>', ..]) => Ok(start + 2),
                _ => Err(bad_tag_end(text, start, true)),
            };
        }
        let (open, quote) = match bytes.get(name.end..) {
            Some(&[b'=', quote @ (b'"' | b'\''), ..]) => (name.end + 1, quote),
            _ => spaced_opening_quote(view, start..name.end).map(|open| (open, bytes[open]))?,
        };
        // A value with no reference, tab or line end is its own normal form, and needs no copy.
        // The search does not stop at the further line ends of XML 1.1.
        let stop = find_markup_or_control(bytes, open + 1, quote);
        let value_is_copy = bytes.get(stop) != Some(&quote) || view.line_ends == LineEnds::Xml11;
        let (value, close) = if value_is_copy {
            normalized_value(view, open, list, entities, document)?
        } else {
            (open + 1..stop, stop)
        };
        if list.slots.len() >= entities.limits().max_attributes {
            return Err(entities.limits().exceeded(Limit::Attributes, start, "this element"));
        }
        at = close + 1;
        let (local_at, uri) =
            marks.note(&bytes[start..name.end], name.local_at, document.namespace_aware);
        list.slots.push(Slot {
            name: start..name.end,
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
    view: &View<'_>,
    open: usize,
    list: &mut AttributeList,
    entities: &mut Entities,
    document: &DocumentState,
) -> Result<(Range<usize>, usize), Halt> {
    entities.note_progress(view, open);
    let (scope, budget) = entities.scope(document.dtd.as_ref().map(|dtd| &*dtd.0), document);
    ValueReader::new(scope, budget).read(view.text, open, view.line_ends, list)
}

/// The offset of the quote that opens the value of the attribute whose name is `name`.
#[inline(never)]
fn spaced_opening_quote(view: &View<'_>, name: Range<usize>) -> Result<usize, Halt> {
    let text = view.text;
    let bytes = view.text.as_bytes();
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
