//! What a transformation says while it runs.

use std::fmt;

use quick_sax::Location;
use quick_xpath::engine::value_of;
use quick_xpath::{ErrorCode, Value};

use crate::run::Notice;

/// An `xsl:message`, or a warning about something that the transformation has gone on without. `Display` prints its text.
pub struct Message(pub(super) Notice);

impl Message {
    /// What it says. If that has elements, and the stylesheet is not XSLT 1.0, this is their XML.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The content of an `xsl:message`, as a document. That of a warning is empty.
    pub fn value(&self) -> Value<'static> {
        value_of(self.0.content.clone().into())
    }

    /// Whether it is ours, and not the stylesheet's.
    pub fn is_warning(&self) -> bool {
        self.0.content.is_none()
    }

    /// Whether the message ends the transformation. That then fails, with the message's text and code.
    pub fn terminates(&self) -> bool {
        self.0.terminates
    }

    /// The `error-code` of an `xsl:message`, which by default is `XTMM9000`.
    pub fn code(&self) -> Option<&ErrorCode> {
        self.0.code.as_ref()
    }

    /// The place in the stylesheet that it comes from, if that is known.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Message")
            .field("text", &self.text())
            .field("is_warning", &self.is_warning())
            .finish_non_exhaustive()
    }
}
