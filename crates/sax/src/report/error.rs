//! The one error type of parsing and writing.

use std::error::Error as StdError;
use std::{fmt, io};

use super::{Excerpt, Limit, Location};

pub(super) type Cause = Box<dyn StdError + Send + Sync>;

const REPAIR_ADVICE: &str = "Parser::repair can mend such input";

/// What sort of [`Error`] occurred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The document breaks a well-formedness rule of XML.
    Syntax,
    /// The input ends before the document does.
    UnexpectedEnd,
    /// The document breaks a rule of Namespaces in XML.
    Namespace,
    /// The bytes are not in the document's encoding, or that encoding is unknown.
    Encoding,
    /// The document passes a limit.
    Limit(Limit),
    /// The document breaks a validity constraint.
    Invalid,
    /// The DTD is legal but probably not what its author meant.
    Warning,
    /// Reading or writing failed, or an external entity could not be opened.
    Io,
    /// A handler or resolver failed. [`Error::downcast`] gives its error back.
    Handler,
    /// The data cannot be written so that it reads back the same.
    Unwritable,
    /// A feature or property has an unknown URI.
    #[doc(alias = "SAXNotRecognizedException")]
    NotRecognized,
    /// The request is understood, but impossible here or now.
    #[doc(alias = "SAXNotSupportedException")]
    NotSupported,
    /// The XML is sound, but lacks a value that the program needs, or has one of another type.
    Value,
    /// An XPath expression is malformed, or uses a prefix, variable or function wrongly.
    Expression,
    /// A schema breaks a rule of XML Schema 1.0.
    Schema,
}

impl ErrorKind {
    /// Whether the kind means that the input is not well-formed XML.
    pub fn is_malformed(self) -> bool {
        matches!(self, Self::Syntax | Self::UnexpectedEnd | Self::Namespace | Self::Encoding)
    }
}

/// A failure to parse or write, with its kind, place and cause.
///
/// `{}` prints `FILE:LINE:COLUMN: message` on one line, and `{:#}` adds the source line with a
/// caret under the spot.
///
/// ```
/// let error = quick_sax::parse("<a>\n  <b></c>\n</a>", ()).unwrap_err();
/// assert_eq!(error.kind(), quick_sax::ErrorKind::Syntax);
/// assert_eq!(error.location().map(|at| (at.line(), at.column())), Some((2, 6)));
/// assert_eq!(error.excerpt().unwrap(), "2 |   <b></c>\n  |      ^");
/// ```
#[doc(alias = "SAXException", alias = "SAXParseException")]
#[derive(thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Debug, thiserror::Error)]
struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    excerpt: Option<Excerpt>,
    is_repairable: bool,
    #[source]
    cause: Option<Cause>,
}

impl Error {
    /// An error with no location, for a handler or an event source of your own.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        let (location, excerpt, cause) = (None, None, None);
        Error(Box::new(Details { kind, message, location, excerpt, is_repairable: false, cause }))
    }

    /// Gives the error a location.
    #[must_use]
    pub fn with_location(self, location: Location) -> Self {
        self.at(location, None)
    }

    /// Gives the error the line, the column and the excerpt of a byte offset in a text.
    #[must_use]
    pub fn with_spot(self, text: &str, offset: usize) -> Self {
        let before = text.get(..offset).unwrap_or(text);
        let last_line = before.rsplit('\n').next().unwrap_or(before);
        let location = Location {
            line: before.matches('\n').count() as u64 + 1,
            column: last_line.chars().count() as u64 + 1,
            range: before.len() as u64..before.len() as u64,
            ids: None,
        };
        self.at(location, Some(Excerpt::new("", text, before.len())))
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What was found and what was expected, without the location.
    #[doc(alias = "getMessage")]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line, column, byte offset and ids of the spot, if the error has one.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The source line, cut to fit, above a line with a caret under the spot.
    ///
    /// It shows no more of the line than the parser had been given.
    pub fn excerpt(&self) -> Option<String> {
        Some(self.0.excerpt.as_ref()?.render(self.location()?.line()))
    }

    /// Whether the document's own input only had nothing to give yet, as a socket that would block or
    /// has timed out. A [`ProgressiveParser`](crate::ProgressiveParser) can go on after that.
    pub fn is_temporary(&self) -> bool {
        use io::ErrorKind::{TimedOut, WouldBlock};
        // The same from an external entity or a handler has a location, and has ended the parse.
        (self.kind(), self.location()) == (ErrorKind::Io, None)
            && self
                .downcast_ref::<io::Error>()
                .is_some_and(|it| matches!(it.kind(), WouldBlock | TimedOut))
    }

    /// Whether [`Parser::repair`](crate::Parser::repair) mends faults of this kind.
    /// `{:?}`, which `main` and `unwrap` print, says so too.
    pub fn is_repairable(&self) -> bool {
        self.0.is_repairable
    }

    /// The cause, if it is an `E`: a handler's own error, or the [`io::Error`] behind a failure.
    #[doc(alias = "getException")]
    pub fn downcast_ref<E: StdError + 'static>(&self) -> Option<&E> {
        self.0.cause.as_ref()?.downcast_ref()
    }

    /// Takes the cause out if it is an `E`, and otherwise gives the error back.
    pub fn downcast<E: StdError + 'static>(mut self) -> Result<E, Self> {
        match self.0.cause.take().map(|cause| cause.downcast()) {
            Some(Ok(cause)) => Ok(*cause),
            other => {
                self.0.cause = other.and_then(Result::err);
                Err(self)
            }
        }
    }

    pub(crate) fn io(doing: impl fmt::Display, cause: io::Error) -> Self {
        Error::new(ErrorKind::Io, format!("{doing}: {cause}")).with_cause(cause)
    }

    pub(crate) fn not_supported(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::NotSupported, message)
    }

    /// Gives the error a cause, which [`downcast`](Self::downcast) gives back.
    #[must_use]
    pub fn with_cause(mut self, cause: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        self.0.cause = Some(cause.into());
        self
    }

    pub(crate) fn at(mut self, location: Location, excerpt: Option<Excerpt>) -> Self {
        self.0.location = Some(location);
        self.0.excerpt = excerpt;
        self
    }

    pub(crate) fn append(&mut self, note: &str) {
        self.0.message.push_str(note);
    }

    pub(crate) fn mark_repairable(&mut self) {
        self.0.is_repairable = true;
    }

    /// A copy without the cause, which cannot be cloned.
    pub(crate) fn echo(&self) -> Self {
        let mut echo = Error::new(self.kind(), self.message());
        echo.0.location = self.0.location.clone();
        echo.0.is_repairable = self.0.is_repairable;
        echo
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(location) = &self.location else { return f.write_str(&self.message) };
        write!(f, "{location}: {}", self.message)?;
        match &self.excerpt {
            Some(excerpt) if f.alternate() => write!(f, "\n{}", excerpt.render(location.line())),
            _ => Ok(()),
        }
    }
}

// `main` and `unwrap` print an error with `Debug`, so it has to be readable too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.kind(), self.0)?;
        if self.is_repairable() {
            write!(f, "; {REPAIR_ADVICE}")?;
        }
        Ok(())
    }
}

impl From<io::Error> for Error {
    /// Gives back an [`Error`] that travelled inside an [`io::Error`], as through [`io::copy`].
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|cause| Error::io("I/O failed", cause))
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let cause = error.downcast_ref::<io::Error>().map(io::Error::kind);
        // A writer that reports `Interrupted` is retried, which a failed parser must not be.
        let kind = cause.filter(|&kind| kind != io::ErrorKind::Interrupted);
        io::Error::new(kind.unwrap_or(io::ErrorKind::InvalidData), error)
    }
}
