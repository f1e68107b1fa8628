//! URIs: §6.

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};
use quick_sax::InputSource;
use quick_sax::error::Quoted;
use quick_sax::resolve;

use super::Call;
use crate::fault::Outcome;
use crate::values::{Atomic, Text};

functions! {
    "resolve-uri(xs:string?, [xs:string]) as xs:anyURI?" => resolve_uri(reference, base),
    "encode-for-uri(xs:string?) as xs:string" => escaped(text; NOT_UNRESERVED),
    "iri-to-uri(xs:string?) as xs:string" => escaped(text; NOT_IN_URIS),
    "escape-html-uri(xs:string?) as xs:string" => escaped(text; CONTROLS),
}

const NOT_UNRESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
const NOT_IN_URIS: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'<')
    .add(b'>')
    .add(b'"')
    .add(b'{')
    .add(b'}')
    .add(b'|')
    .add(b'\\')
    .add(b'^')
    .add(b'`');

/// What is not ASCII is always escaped.
fn escaped(call: &mut Call<'_, '_>, text: Text<'_>, also: &'static AsciiSet) -> Outcome<String> {
    call.meter().spend(text.len() as u64 / 4)?;
    call.meter().make_room(3 * text.len()).map(|()| utf8_percent_encode(&text, also).to_string())
}

fn scheme_of(uri: &str) -> Option<&str> {
    let (scheme, _) = uri.split_once(':')?;
    let is_allowed = |next: char| next.is_ascii_alphanumeric() || "+-.".contains(next);
    (scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && scheme.chars().all(is_allowed))
    .then_some(scheme)
}

/// Whether RFC 3986 could read it, once the characters that it lacks are escaped.
pub fn is_reference(uri: &str) -> bool {
    let first_segment = uri.split(['/', '?', '#']).next().unwrap_or_default();
    let is_escape = |after: &str| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    (!first_segment.contains(':') || scheme_of(uri).is_some())
        && uri.split('%').skip(1).all(is_escape)
        && uri.matches('#').count() <= 1
}

/// A document knows the path that it was read from, and XPath wants a URL.
pub fn as_url(path_or_url: &str) -> String {
    InputSource::from_system_id(path_or_url).url().unwrap_or_else(|| path_or_url.to_owned())
}

fn resolve_uri<'a>(
    call: &mut Call<'_, 'a>,
    reference: Option<Text<'a>>,
    base: Option<Text<'a>>,
) -> Outcome<Option<Atomic<'a>>> {
    let Some(reference) = reference else { return Ok(None) };
    if !is_reference(&reference) {
        return Err(fault!(FORG0002, "{} is no URI", Quoted(&reference)));
    }
    if scheme_of(&reference).is_some() {
        return Ok(Some(Atomic::uri(reference)));
    }
    let base = base.as_deref().or(call.settings().base_uri.as_deref());
    let base =
        base.ok_or_else(|| fault!(FONS0005, "there is no base URI for {}", Quoted(&reference)))?;
    let is_hierarchic =
        scheme_of(base).is_some_and(|scheme| base[scheme.len() + 1..].contains('/'));
    if !is_reference(base) || !is_hierarchic || base.contains('#') {
        return Err(fault!(
            FORG0002,
            "expected an absolute URI with a path and no fragment as the base, found {}",
            Quoted(base)
        ));
    }
    Ok(Some(Atomic::uri(resolve::resolve_uri(base, &reference))))
}
