//! What the methods `html` and `xhtml` know of HTML's elements and attributes.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use quick_sax::Name;
use quick_sax::syntax::is_space;
use unicode_normalization::UnicodeNormalization;

use super::Parameters;

pub(super) const XHTML_NAMESPACE: &str = "http://www.w3.org/1999/xhtml";

/// The characters that xsltproc escapes in an address, beside those beyond ASCII.
const NOT_IN_URIS: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'$')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

#[inline]
fn is_in(name: &str, names: &[&str]) -> bool {
    names.iter().any(|own| own.eq_ignore_ascii_case(name))
}

pub(super) fn is_built_into_html5(uri: &str) -> bool {
    matches!(
        uri,
        XHTML_NAMESPACE | "http://www.w3.org/2000/svg" | "http://www.w3.org/1998/Math/MathML"
    )
}

/// It has no end tag.
#[rustfmt::skip]
pub(super) fn is_void(element: &str, parameters: &Parameters) -> bool {
    let in_both = ["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param"];
    is_in(element, &in_both)
        || is_in(element, &["basefont", "frame", "isindex"]) && !parameters.is_html5()
        || is_in(element, &["keygen", "source", "track", "wbr"]) && parameters.is_html5()
}

/// Nothing in it is escaped.
pub(super) fn has_raw_text(element: &str) -> bool {
    is_in(element, &["script", "style"])
}

pub(super) fn keeps_space(element: &str) -> bool {
    is_in(element, &["pre", "script", "style", "textarea", "title"])
}

/// White space beside it would show.
#[rustfmt::skip]
pub(super) fn is_inline(element: &str) -> bool {
    is_in(element, &[
        "a", "abbr", "acronym", "audio", "b", "bdi", "bdo", "big", "br", "button", "canvas", "cite", "code", "data",
        "del", "dfn", "em", "embed", "font", "i", "iframe", "img", "input", "ins", "kbd", "label", "map", "mark",
        "math", "meter", "object", "output", "progress", "q", "ruby", "s", "samp", "select", "small", "span",
        "strike", "strong", "sub", "sup", "svg", "textarea", "time", "tt", "u", "var", "video", "wbr",
    ])
}

/// `checked="checked"` is written as `checked`.
#[rustfmt::skip]
pub(super) fn is_boolean(attribute: &str) -> bool {
    is_in(attribute, &[
        "async", "autofocus", "autoplay", "checked", "compact", "controls", "declare", "default", "defer",
        "disabled", "formnovalidate", "hidden", "ismap", "loop", "multiple", "nohref", "noresize", "noshade",
        "novalidate", "nowrap", "open", "readonly", "required", "reversed", "selected",
    ])
}

#[rustfmt::skip]
fn holds_uri(element: Name<'_>, attribute: Name<'_>) -> bool {
    let uris = [
        "action", "archive", "background", "cite", "classid", "codebase", "data", "formaction", "href", "icon",
        "longdesc", "manifest", "poster", "profile", "src", "usemap",
    ];
    is_in(attribute.qname(), &uris) || is_in(attribute.qname(), &["name"]) && is_in(element.local_name(), &["a"])
}

pub(super) fn with_escaped_uri<'v>(
    element: Name<'_>,
    attribute: Name<'_>,
    value: &'v str,
    parameters: &Parameters,
) -> Cow<'v, str> {
    if !escapes_uri_in(element, attribute, parameters) {
        value.into()
    } else if parameters.follows_xsltproc
        && is_in(attribute.qname(), &["action", "href", "name", "src"])
    {
        utf8_percent_encode(value.trim_start_matches(is_space), NOT_IN_URIS).into()
    } else if value.is_ascii() {
        utf8_percent_encode(value, CONTROLS).into()
    } else {
        utf8_percent_encode(&String::from_iter(value.nfc()), CONTROLS).collect()
    }
}

pub(super) fn doctype(root: &str, public: Option<&str>, system: Option<&str>) -> String {
    let quoted =
        |id: &str| if id.contains('"') { format!(" '{id}'") } else { format!(" \"{id}\"") };
    let keyword = match (public, system) {
        (Some(_), _) => " PUBLIC",
        (None, Some(_)) => " SYSTEM",
        (None, None) => "",
    };
    format!(
        "<!DOCTYPE {root}{keyword}{}>\n",
        String::from_iter(public.into_iter().chain(system).map(quoted))
    )
}

pub(super) fn escapes_uri_in(
    element: Name<'_>,
    attribute: Name<'_>,
    parameters: &Parameters,
) -> bool {
    !parameters.keeps_uris && holds_uri(element, attribute)
}
