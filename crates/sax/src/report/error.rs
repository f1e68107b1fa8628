//! The one error type of parsing and writing.

use std::error::Error as StdError;
use std::{fmt, io};

use super::message::Message;
use super::{Escaped, Excerpt, Limit, Location, Remedy, SourceLine};

pub(super) type Cause = Box<dyn StdError + Send + Sync>;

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
/// caret under the spot. A program that words errors for its own readers takes the parts: the
/// [`bare_message`](Self::bare_message), the [`location`](Self::location), the [`path`](Self::path)
/// and the [`remedy`](Self::remedy).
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

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: Message,
    location: Option<Location>,
    excerpt: Option<Excerpt>,
    is_repairable: bool,
    is_temporary: bool,
    cause: Option<Cause>,
    /// Whether the message has the cause's text in it.
    quotes_cause: bool,
}

impl StdError for Details {
    /// Whoever prints a chain of errors would print a cause twice that the message quotes, so the
    /// chain goes on behind that one.
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        let cause = self.cause.as_deref()?;
        if self.quotes_cause { cause.source() } else { Some(cause) }
    }
}

impl Error {
    /// An error with no location, for a handler or an event source of your own.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error::of(kind, Message::new(message.into()))
    }

    fn of(kind: ErrorKind, message: Message) -> Self {
        Error(Box::new(Details {
            kind,
            message,
            location: None,
            excerpt: None,
            is_repairable: false,
            is_temporary: false,
            cause: None,
            quotes_cause: false,
        }))
    }

    /// An error of kind [`ErrorKind::Io`] that reads `DOING: CAUSE`.
    pub fn io(doing: impl fmt::Display, cause: io::Error) -> Self {
        // A document chooses the names of the files that it refers to.
        let message = format!("{}: {cause}", Escaped(doing));
        Error::new(ErrorKind::Io, message).with_quoted_cause(cause)
    }

    /// The error for a failed read of a document's own input, which may be
    /// [temporary](Self::is_temporary).
    pub fn of_input(name: impl fmt::Display, cause: io::Error) -> Self {
        // An adapter wraps an error that must not be taken for a request to try again.
        let cause = cause.downcast::<io::Error>().unwrap_or_else(|cause| cause);
        Error::io(format_args!("cannot read {name}"), cause).temporary_if_waiting()
    }

    /// For a call that has lost nothing, and so can be made again if its cause is only a wait.
    pub(crate) fn temporary_if_waiting(mut self) -> Self {
        let kind = self.downcast_ref::<io::Error>().map(io::Error::kind);
        self.0.is_temporary =
            matches!(kind, Some(io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut));
        self
    }

    /// Gives the error the way to the node that it is about. Its message then begins with that.
    #[must_use]
    pub fn with_path(mut self, path: impl Into<String>) -> Self {
        self.0.message.set_path(path.into(), None);
        self
    }

    /// As [`with_path`](Self::with_path), for a node that breaks a rule of a schema. The message
    /// then ends in `[PATH, RULE]`.
    #[must_use]
    pub fn with_path_and_rule(mut self, path: impl Into<String>, rule: impl Into<String>) -> Self {
        self.0.message.set_path(path.into(), Some(rule.into()));
        self
    }

    /// Says what would help, or with `None` that nothing is known to.
    #[must_use]
    pub fn with_remedy(mut self, remedy: impl Into<Option<Remedy>>) -> Self {
        self.0.message.set_remedy(remedy.into());
        self
    }

    /// Adds words that come after all other parts of the message, and are no part of the bare one.
    #[doc(hidden)]
    #[must_use]
    pub fn with_ending(mut self, ending: String) -> Self {
        self.0.message.set_ending(ending);
        self
    }

    /// A copy of another kind, with `before` and `after` around the bare message. It keeps the
    /// path, the remedy and the location, and has no cause.
    pub fn retold(&self, kind: ErrorKind, before: &str, after: &str) -> Self {
        let mut copy = Error::of(kind, self.0.message.clone());
        copy.0.message.prepend(before);
        copy.0.message.append(after);
        copy.0.location = self.0.location.clone();
        copy.0.excerpt = self.0.excerpt.clone();
        copy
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

    /// All that `{}` prints after the location: the bare message, with any path and remedy.
    #[doc(alias = "getMessage")]
    pub fn message(&self) -> &str {
        self.0.message.whole()
    }

    /// What was found and what was expected, and nothing else. It names no item of this library, so
    /// it can go to whoever sent the document.
    pub fn bare_message(&self) -> &str {
        self.0.message.bare()
    }

    /// As [`message`](Self::message), with your own words for the remedy, or with none.
    pub fn message_with_advice(&self, advice: Option<&str>) -> String {
        self.0.message.with_advice(advice)
    }

    /// The way to the node that the error is about, such as `/shop/item[2]/@id`. The errors of a
    /// parser have none.
    pub fn path(&self) -> Option<&str> {
        self.0.message.path()
    }

    /// What would make the call succeed, if that is known.
    pub fn remedy(&self) -> Option<Remedy> {
        self.0.message.remedy().or(self.is_repairable().then_some(Remedy::Repair))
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

    /// The parts of the [`excerpt`](Self::excerpt).
    pub fn source_line(&self) -> Option<SourceLine> {
        Some(self.0.excerpt.as_ref()?.source_line())
    }

    #[cfg(feature = "miette")]
    pub(super) fn kept_excerpt(&self) -> Option<&Excerpt> {
        self.0.excerpt.as_ref()
    }

    /// Whether the document's own input only had nothing to give yet, as a socket that would block or
    /// has timed out. A [`ProgressiveParser`](crate::ProgressiveParser) can go on after that.
    pub fn is_temporary(&self) -> bool {
        self.0.is_temporary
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

    pub(crate) fn not_supported(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::NotSupported, message)
    }

    /// Gives the error a cause, which [`downcast`](Self::downcast) and `source` give back.
    #[must_use]
    pub fn with_cause(mut self, cause: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        self.0.cause = Some(cause.into());
        self.0.quotes_cause = false;
        self
    }

    /// As [`with_cause`](Self::with_cause), for a cause whose text the message has already. `source`
    /// passes over it, so that a chain of errors prints that text once.
    #[must_use]
    pub fn with_quoted_cause(self, cause: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        let mut error = self.with_cause(cause);
        error.0.quotes_cause = true;
        error
    }

    /// An error that is placed in a document comes from a handler or an external entity. It has
    /// ended the parse, so it is temporary no longer.
    pub(crate) fn at(mut self, location: Location, excerpt: Option<Excerpt>) -> Self {
        self.0.location = Some(location);
        self.0.excerpt = excerpt;
        self.0.is_temporary = false;
        self
    }

    pub(crate) fn append(&mut self, note: &str) {
        self.0.message.append(note);
    }

    pub(crate) fn mark_repairable(&mut self) {
        self.0.is_repairable = true;
    }

    /// For an error that every later call gives again. Only the first gets the cause.
    pub(crate) fn take_for_first_to_ask(&mut self) -> Self {
        std::mem::replace(self, self.echo())
    }

    /// A copy without the cause, which cannot be cloned.
    pub(crate) fn echo(&self) -> Self {
        let mut echo = Error::of(self.kind(), self.0.message.clone());
        echo.0.location = self.0.location.clone();
        echo.0.is_repairable = self.0.is_repairable;
        echo
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = self.message.whole();
        // An event that came from no source text has the line 0, which would tell a reader nothing.
        let Some(location) = self.location.as_ref().filter(|location| location.line() > 0) else {
            return f.write_str(message);
        };
        write!(f, "{location}: {message}")?;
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
            write!(f, "; {}", Remedy::Repair)?;
        }
        Ok(())
    }
}

impl From<io::Error> for Error {
    /// Gives back an [`Error`] that travelled inside an [`io::Error`], as through [`io::copy`].
    fn from(error: io::Error) -> Self {
        error
            .downcast()
            .unwrap_or_else(|cause| Error::io("I/O failed", cause).temporary_if_waiting())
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
