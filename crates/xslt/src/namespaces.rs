//! The namespaces of XSLT and of EXSLT.

use quick_sax::event::{XML_NAMESPACE, XMLNS_NAMESPACE, XSI_NAMESPACE};
pub(crate) use quick_xpath::engine::namespaces::{ARRAYS, ERRORS, FUNCTIONS, MAPS, MATH, SCHEMA};

pub(crate) const XSLT: &str = "http://www.w3.org/1999/XSL/Transform";

pub(crate) const EXSLT_COMMON: &str = "http://exslt.org/common";
pub(crate) const EXSLT_DATES: &str = "http://exslt.org/dates-and-times";
pub(crate) const EXSLT_DYNAMIC: &str = "http://exslt.org/dynamic";
pub(crate) const EXSLT_FUNCTIONS: &str = "http://exslt.org/functions";
pub(crate) const EXSLT_MATH: &str = "http://exslt.org/math";
pub(crate) const EXSLT_SETS: &str = "http://exslt.org/sets";
pub(crate) const EXSLT_STRINGS: &str = "http://exslt.org/strings";

// Those of older processors' extensions.
pub(crate) const LIBXSLT: &str = "http://xmlsoft.org/XSLT/namespace";
pub(crate) const SAXON_6: &str = "http://icl.com/saxon";
pub(crate) const XT: &str = "http://www.jclark.com/xt";

/// §3.2: a stylesheet may not give its own things names in these.
pub(crate) fn is_reserved(uri: &str) -> bool {
    matches!(
        uri,
        XSLT | FUNCTIONS
            | MATH
            | MAPS
            | ARRAYS
            | SCHEMA
            | ERRORS
            | XML_NAMESPACE
            | XMLNS_NAMESPACE
            | XSI_NAMESPACE
    )
}
