//! The form that a writer with the usual options gives to XML that needs nothing declared.
//!
//! quick-serde has no use for most of a writer, so it makes that form itself, with these functions.
//! Whatever they refuse goes through a writer.

use super::plain::is_plain;
use crate::event::check_binding;
use crate::syntax::{NameSpan, Version, is_char, name_at};

/// The offset of the local part of a name, if it is legal with namespaces.
#[inline]
pub fn local_at(qname: &str) -> Option<usize> {
    let NameSpan { end, local_at } = name_at(qname, 0);
    (end > 0 && end == qname.len() && local_at != NameSpan::NOT_QUALIFIED).then_some(local_at)
}

/// Whether a prefix, or with `""` the default namespace, may be bound to this namespace.
pub fn may_bind(prefix: &str, uri: &str) -> bool {
    check_binding(prefix, uri, Version::V1_0).is_ok()
}

/// Appends character data. It gives `false` at a character that XML 1.0 cannot hold.
#[inline]
pub fn push_text(xml: &mut String, text: &str) -> bool {
    if is_plain::<false>(text) {
        xml.push_str(text);
        return true;
    }
    push_escaped(xml, text, false)
}

/// As [`push_text`], for a value in double quotes.
#[inline]
pub fn push_value(xml: &mut String, value: &str) -> bool {
    if is_plain::<true>(value) {
        xml.push_str(value);
        return true;
    }
    push_escaped(xml, value, true)
}

#[inline(never)]
fn push_escaped(xml: &mut String, text: &str, is_value: bool) -> bool {
    let mut done = 0;
    for (at, character) in text.char_indices() {
        let reference = match character {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' if !is_value => "&gt;",
            '"' if is_value => "&quot;",
            '\t' if is_value => "&#9;",
            '\n' if is_value => "&#10;",
            '\r' => "&#13;",
            _ if is_char(character, Version::V1_0) => continue,
            _ => return false,
        };
        xml.push_str(&text[done..at]);
        xml.push_str(reference);
        done = at + 1;
    }
    xml.push_str(&text[done..]);
    true
}
