//! The W3C's codes for errors.

use std::fmt;

use quick_sax::Error;

use crate::namespaces;

/// The name that the standard gives an error, such as `XPTY0004`, or that an expression gave to `error()`.
///
/// ```
/// use quick_xpath::{ErrorCode, XPath};
///
/// let error = XPath::new("1 div 0")?.evaluate::<f64>(()).unwrap_err();
/// assert_eq!(ErrorCode::of(&error).unwrap().local_name(), "FOAR0001");
/// # Ok::<(), quick_xpath::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ErrorCode {
    namespace: String,
    local_name: String,
}

impl ErrorCode {
    pub fn new(namespace: &str, local_name: &str) -> Self {
        ErrorCode { namespace: namespace.to_owned(), local_name: local_name.to_owned() }
    }

    /// The code of an error. One that a function of yours has returned has none.
    pub fn of(error: &Error) -> Option<&ErrorCode> {
        error.downcast_ref()
    }

    /// The namespace, which for the W3C's codes is `http://www.w3.org/2005/xqt-errors`.
    pub fn namespace_uri(&self) -> &str {
        &self.namespace
    }

    /// The name in that namespace.
    pub fn local_name(&self) -> &str {
        &self.local_name
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.namespace != namespaces::ERRORS {
            write!(f, "Q{{{}}}", self.namespace.escape_debug())?;
        }
        f.write_str(&self.local_name)
    }
}

impl std::error::Error for ErrorCode {}

impl From<Code> for ErrorCode {
    fn from(code: Code) -> Self {
        match code {
            Code::OfHost(name) => ErrorCode::new(namespaces::ERRORS, name),
            _ => ErrorCode::new(namespaces::ERRORS, &format!("{code:?}")),
        }
    }
}

/// The codes that we raise. Appendix F of XPath 3.1 and appendix C of its functions explain them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::upper_case_acronyms, reason = "they are spelt as the standard does")]
#[cfg_attr(not(feature = "uca"), allow(dead_code, reason = "only that collation raises FOCH0004"))]
#[rustfmt::skip]
pub enum Code {
    // The expression itself is wrong.
    XPST0003, XPST0008, XPST0017, XPST0051, XPST0080, XPST0081, XQST0039, XQST0052, XQST0070,
    // A value has the wrong type.
    XPTY0004, XPTY0018, XPTY0019, XPTY0020, XPTY0117, FOTY0013, FOTY0014, FOTY0015,
    // The context lacks something, or a limit is met.
    XPDY0002, XPDY0050, XPDY0130, XQDY0137,
    // Numbers and casts.
    FOAR0001, FOAR0002, FOCA0002, FOCA0005, FORG0001,
    // Arguments.
    FOAP0001, FOAY0001, FOAY0002, FOER0000, FORG0002, FORG0003, FORG0004, FORG0005, FORG0006, FORG0008,
    FORG0010, FONS0004, FONS0005,
    // Characters, collations and regular expressions.
    FOCH0001, FOCH0002, FOCH0003, FOCH0004, FORX0001, FORX0002, FORX0003, FORX0004,
    // Dates and formatting.
    FODT0001, FODT0002, FODT0003, FODF1280, FODF1310, FOFD1340, FOFD1350,
    // Documents, texts and JSON.
    FODC0001, FODC0002, FODC0004, FODC0005, FODC0006, FOUT1170, FOUT1190, FOUT1200, FOJS0001, FOJS0003,
    FOJS0004, FOJS0005, FOJS0006, FOJS0007, FOQM0006, FOXT0001,
    // Serialisation.
    SENR0001, SEPM0004, SEPM0009, SEPM0010, SEPM0016, SEPM0017, SEPM0018, SEPM0019, SERE0005, SERE0008,
    SERE0014, SERE0015, SERE0020, SERE0021, SERE0022, SERE0023, SESU0007, SESU0011, SESU0013,
    /// One of a language that has XPath in it.
    OfHost(&'static str),
}
