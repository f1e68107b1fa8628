//! The text of elements, and strings in JSON.

use std::borrow::Cow;

use quick_dom::{Node, NodeType};

/// What stands between several values in one cell.
pub(super) const SEPARATOR: &str = "; ";

/// How JSON has a cell's text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum JsonType {
    String,
    /// It is a number or a boolean.
    Literal,
    Null,
}

pub(super) fn push_json_value(text: &str, json_type: JsonType, out: &mut Vec<u8>) {
    match json_type {
        JsonType::String => push_json_string(text, out),
        JsonType::Literal => out.extend_from_slice(text.as_bytes()),
        JsonType::Null => out.extend_from_slice(b"null"),
    }
}

pub(super) fn push_json_string(text: &str, out: &mut Vec<u8>) {
    let written = serde_json::to_writer(out, text);
    debug_assert!(written.is_ok(), "writing to memory does not fail");
}

/// Begins a member of the object that is open at the end of `out`.
pub(super) fn push_json_key(key: &str, out: &mut Vec<u8>) {
    if out.last() != Some(&b'{') {
        out.push(b',');
    }
    push_json_string(key, out);
    out.push(b':');
}

/// As [`push_json_key`], for a mark such as `@` and an XML name, in which there is nothing to escape.
pub(super) fn push_json_name(mark: &str, name: &str, out: &mut Vec<u8>) {
    if out.last() != Some(&b'{') {
        out.push(b',');
    }
    out.push(b'"');
    out.extend_from_slice(mark.as_bytes());
    out.extend_from_slice(name.as_bytes());
    out.extend_from_slice(b"\":");
}

/// The text of a child that is text, CDATA or a reference which was skipped.
pub(super) fn text_of(child: Node<'_>) -> Option<Cow<'_, str>> {
    match child.node_type() {
        NodeType::Text | NodeType::CdataSection => child.node_value().map(Cow::Borrowed),
        NodeType::EntityReference => Some(child.text_content()),
        _ => None,
    }
}

/// The text that stands directly in an element, joined.
pub(super) fn own_text(element: Node<'_>) -> Cow<'_, str> {
    let mut texts = element.expanded_children().filter_map(text_of);
    let mut joined = texts.next().unwrap_or_default();
    for text in texts {
        joined.to_mut().push_str(&text);
    }
    joined
}
