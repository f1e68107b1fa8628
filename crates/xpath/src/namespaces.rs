//! The namespaces of the standard.

use quick_sax::event::{XML_NAMESPACE, XSI_NAMESPACE};

pub const FUNCTIONS: &str = "http://www.w3.org/2005/xpath-functions";
pub const MATH: &str = "http://www.w3.org/2005/xpath-functions/math";
pub const MAPS: &str = "http://www.w3.org/2005/xpath-functions/map";
pub const ARRAYS: &str = "http://www.w3.org/2005/xpath-functions/array";
pub const SCHEMA: &str = "http://www.w3.org/2001/XMLSchema";
pub const ERRORS: &str = "http://www.w3.org/2005/xqt-errors";

/// The prefixes that need no binding.
const USUAL: [(&str, &str); 8] = [
    ("fn", FUNCTIONS),
    ("math", MATH),
    ("map", MAPS),
    ("array", ARRAYS),
    ("xs", SCHEMA),
    ("xsi", XSI_NAMESPACE),
    ("err", ERRORS),
    ("xml", XML_NAMESPACE),
];

pub(crate) fn usual_uri(prefix: &str) -> Option<&'static str> {
    USUAL.iter().find(|(own, _)| *own == prefix).map(|&(_, uri)| uri)
}

pub(crate) fn usual_prefix(uri: &str) -> Option<&'static str> {
    USUAL.iter().find(|(_, own)| *own == uri).map(|&(prefix, _)| prefix)
}
