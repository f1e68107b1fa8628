//! How a parse ends before its document does.

use super::error::Cause;
use super::{Cut, Error, ErrorKind, Location, Remedy};

/// What every handler method returns: `Ok(())` to go on, or a [`Halt`].
pub type Flow = Result<(), Halt>;

/// A handler's wish to end the parse, with or without an error.
///
/// `?` makes one from any error, or from a string. The caller of the parse then gets an [`Error`]
/// of kind [`ErrorKind::Handler`] and can [`downcast`](Error::downcast) it. This crate's own
/// `Error` keeps its kind. After a halt the handler is not called again.
#[derive(Debug)]
pub struct Halt(pub(crate) Box<Reason>);

/// The parser of a token knows only offsets in its text, so it raises a `Fault` or a `Cut`. The
/// reader of that text turns those into `Fatal` or `Truncated`, which have a location.
#[derive(Debug)]
pub(crate) enum Reason {
    Stop,
    Handler(Error),
    Fault(Error, usize),
    Cut(Cut, usize),
    Fatal(Refusal),
    /// A fatal error that more input might have prevented.
    Truncated(Refusal),
}

/// A fatal error that has its location.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub(crate) error: Error,
    /// Where in the window the text begins that was not delivered. Repair goes on from there. An
    /// error in an entity has no such place.
    undelivered_from: Option<usize>,
}

impl Refusal {
    pub(crate) fn new(error: Error, undelivered_from: Option<usize>) -> Self {
        Refusal { error, undelivered_from }
    }
}

impl Halt {
    /// Ends the parse early and without an error: `return Err(Halt::stop())`.
    ///
    /// The rest of the input is neither read nor checked, and `end_document` is not called.
    pub fn stop() -> Self {
        Halt(Box::new(Reason::Stop))
    }

    /// The error behind the halt, or `None` after [`Halt::stop`]. For event sources of your own.
    pub fn into_error(self) -> Option<Error> {
        match *self.0 {
            Reason::Stop => None,
            Reason::Cut(cut, _) => Some(cut.at_end_of_input()),
            Reason::Handler(error) | Reason::Fault(error, _) => Some(error),
            Reason::Fatal(refusal) | Reason::Truncated(refusal) => Some(refusal.error),
        }
    }

    /// What a call gives whose events have been halted: `Ok` after [`Halt::stop`], or else the error.
    pub fn into_result(self) -> Result<(), Error> {
        match self.into_error() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    pub(crate) fn fatal(error: Error) -> Self {
        Halt(Box::new(Reason::Fatal(Refusal::new(error, None))))
    }

    /// Where in the window the text begins that a fatal error has kept from being delivered.
    pub(crate) fn undelivered_from(&self) -> Option<usize> {
        match &*self.0 {
            Reason::Fatal(refusal) | Reason::Truncated(refusal) => refusal.undelivered_from,
            _ => None,
        }
    }

    /// Gives a handler's error this location, unless it has one.
    #[cold]
    pub(crate) fn or_located(self, location: &Location) -> Self {
        match *self.0 {
            Reason::Handler(error) if error.location().is_none() => {
                Halt(Box::new(Reason::Handler(error.with_location(location.clone()))))
            }
            _ => self,
        }
    }

    pub(crate) fn at(error: Error, offset: usize) -> Self {
        Halt(Box::new(Reason::Fault(error, offset)))
    }

    /// A resolver that cannot read an entity fails just as the parser would.
    pub(crate) fn io_as_fault(self, at: usize) -> Self {
        match *self.0 {
            Reason::Handler(error) if error.kind() == ErrorKind::Io => Halt::at(error, at),
            other => Halt(Box::new(other)),
        }
    }

    /// The kind of error, if the parser and not a handler raised it.
    pub(crate) fn fatal_kind(&self) -> Option<ErrorKind> {
        match &*self.0 {
            Reason::Fault(error, _) => Some(error.kind()),
            Reason::Fatal(refusal) => Some(refusal.error.kind()),
            Reason::Cut(..) | Reason::Truncated(_) => Some(ErrorKind::UnexpectedEnd),
            Reason::Stop | Reason::Handler(_) => None,
        }
    }

    /// Whether the text only ended too soon.
    #[inline]
    pub(crate) fn is_cut(&self) -> bool {
        matches!(*self.0, Reason::Cut(..) | Reason::Truncated(_))
    }

    /// Gives a fault another offset, as when it was found in a copy or a part of the text.
    #[cold]
    pub(crate) fn moved_to(mut self, offset: usize) -> Self {
        if let Reason::Fault(_, at) | Reason::Cut(_, at) = &mut *self.0 {
            *at = offset;
        }
        self
    }

    /// For a fault in the text of an entity, which is complete: more input would not mend it.
    #[cold]
    pub(crate) fn in_whole_entity(self) -> Self {
        match *self.0 {
            Reason::Cut(cut, at) => Halt::at(cut.at_end_of_entity(), at),
            _ => self,
        }
    }

    /// Says what would help against a fault.
    #[cold]
    pub(crate) fn advising(self, remedy: Remedy) -> Self {
        match *self.0 {
            Reason::Fault(error, at) => Halt::at(error.with_remedy(remedy), at),
            _ => self,
        }
    }

    /// Adds to the message of a fault.
    #[cold]
    pub(crate) fn noting(mut self, note: &str) -> Self {
        match &mut *self.0 {
            Reason::Fault(error, _) => error.append(note),
            Reason::Cut(cut, _) => cut.append(note),
            _ => {}
        }
        self
    }
}

impl<E: Into<Box<dyn std::error::Error + Send + Sync>>> From<E> for Halt {
    #[cold]
    fn from(error: E) -> Self {
        let cause: Cause = error.into();
        let error = match cause.downcast::<Error>() {
            Ok(error) => *error,
            Err(cause) => {
                Error::new(ErrorKind::Handler, cause.to_string()).with_quoted_cause(cause)
            }
        };
        Halt(Box::new(Reason::Handler(error)))
    }
}
