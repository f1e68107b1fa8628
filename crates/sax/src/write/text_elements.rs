//! The elements of XHTML and SVG in and around which a browser shows white space.

use crate::event::Name;

const XHTML: &str = "http://www.w3.org/1999/xhtml";
const SVG: &str = "http://www.w3.org/2000/svg";

pub(super) fn local_part(qname: &str) -> &str {
    qname.split_once(':').map_or(qname, |(_, local)| local)
}

fn is_among(name: Name<'_>, namespace: &str, list: &str) -> bool {
    name.namespace_uri() == Some(namespace)
        && list.split(' ').any(|it| it == local_part(name.qname))
}

/// Whether it stands in a line of text.
pub(super) fn is_inline(name: Name<'_>) -> bool {
    const INLINE: &str = "a abbr acronym b bdi bdo big button cite code data del dfn em font i img input \
        ins kbd label mark output q ruby s samp small span strike strong sub sup textarea time tt u var wbr";
    is_among(name, XHTML, INLINE)
}

pub(super) fn holds_text(name: Name<'_>) -> bool {
    is_inline(name)
        || is_among(name, XHTML, "p pre h1 h2 h3 h4 h5 h6 legend option rt script style title")
        || is_among(name, SVG, "text tspan textPath tref title desc flowPara flowSpan script style")
}
