//! What the methods `html` and `xhtml` know of HTML's elements and attributes.

use std::borrow::Cow;

use percent_encoding::{CONTROLS, utf8_percent_encode};

use super::Parameters;
use super::markup::{Name, StartTag};

pub(super) const XHTML_NAMESPACE: &str = "http://www.w3.org/1999/xhtml";

fn is_in(name: &str, names: &str) -> bool {
    names.split(' ').any(|own| own.eq_ignore_ascii_case(name))
}

/// It has no end tag.
pub(super) fn is_void(element: &str) -> bool {
    is_in(
        element,
        "area base basefont br col embed frame hr img input isindex keygen link meta param source track wbr",
    )
}

/// Nothing in it is escaped.
pub(super) fn has_raw_text(element: &str) -> bool {
    is_in(element, "script style")
}

pub(super) fn keeps_space(element: &str) -> bool {
    is_in(element, "pre script style textarea title")
}

/// White space beside it would show.
pub(super) fn is_inline(element: &str) -> bool {
    let inline = "a abbr acronym audio b bdi bdo big br button canvas cite code data del dfn em embed font i iframe img input \
        ins kbd label map mark math meter object output progress q ruby s samp select small span strike strong sub sup svg \
        textarea time tt u var video wbr";
    is_in(element, inline)
}

/// `checked="checked"` is written as `checked`.
pub(super) fn is_boolean(attribute: &str) -> bool {
    let booleans = "async autofocus autoplay checked compact controls declare default defer disabled formnovalidate hidden ismap \
        loop multiple nohref noresize noshade novalidate nowrap open readonly required reversed selected";
    is_in(attribute, booleans)
}

pub(super) fn with_escaped_uri<'v>(
    attribute: Name<'_>,
    value: &'v str,
    parameters: &Parameters,
) -> Cow<'v, str> {
    let uris = "action archive background cite classid codebase data formaction href icon longdesc manifest poster profile src usemap";
    if !parameters.keeps_uris && is_in(attribute.written, uris) {
        utf8_percent_encode(value, CONTROLS).into()
    } else {
        value.into()
    }
}

/// Whether it gives the content type, which the serializer writes itself.
pub(super) fn is_replaced_meta(tag: &StartTag<'_>, parameters: &Parameters) -> bool {
    let gives_type = |(name, value): &(Name<'_>, &str)| {
        is_in(name.written, "http-equiv") && is_in(value.trim(), "content-type")
    };
    !parameters.omits_content_type
        && is_in(tag.name.local, "meta")
        && tag.attributes.iter().any(gives_type)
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
