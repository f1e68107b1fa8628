//! How a parse ends before its document does.

use super::error::Cause;
use super::{Error, ErrorKind};

/// What every handler method returns: `Ok(())` to go on, or a [`Halt`].
pub type Flow = Result<(), Halt>;

/// A handler's wish to end the parse, with or without an error.
///
/// `?` makes one from any error, or from a string. The caller of the parse then gets an [`Error`]
/// of kind [`ErrorKind::Handler`] and can [`downcast`](Error::downcast) it. This crate's own
/// `Error` keeps its kind. After a halt the handler is not called again.
#[derive(Debug)]
pub struct Halt(pub(crate) Box<Reason>);

#[derive(Debug)]
pub(crate) enum Reason {
    Stop,
    Handler(Error),
    /// A fatal error at an offset in the text being read, which only the reader of that text can
    /// turn into a location.
    Fault(Error, usize),
    Fatal(Error),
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
            Reason::Handler(error) | Reason::Fault(error, _) | Reason::Fatal(error) => Some(error),
        }
    }

    pub(crate) fn at(error: Error, offset: usize) -> Self {
        Halt(Box::new(Reason::Fault(error, offset)))
    }

    pub(crate) fn fatal(error: Error) -> Self {
        Halt(Box::new(Reason::Fatal(error)))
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
            Reason::Fault(error, _) | Reason::Fatal(error) => Some(error.kind()),
            Reason::Stop | Reason::Handler(_) => None,
        }
    }

    /// Moves a fault that was found in a copy or a part of the text to its place in the whole.
    #[cold]
    pub(crate) fn moved(mut self, to: impl FnOnce(usize) -> usize) -> Self {
        if let Reason::Fault(_, at) = &mut *self.0 {
            *at = to(*at);
        }
        self
    }

    /// For a fault in a text that is complete: more input would not mend it.
    #[cold]
    pub(crate) fn whole(mut self) -> Self {
        if let Reason::Fault(error, _) = &mut *self.0 {
            error.rule_out_truncation();
        }
        self
    }

    /// Adds to the message of a fault.
    #[cold]
    pub(crate) fn noting(mut self, note: &str) -> Self {
        if let Reason::Fault(error, _) = &mut *self.0 {
            error.append(note);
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
            Err(cause) => Error::new(ErrorKind::Handler, cause.to_string()).with_cause(cause),
        };
        Halt(Box::new(Reason::Handler(error)))
    }
}

#[cold]
pub(crate) fn fault(kind: ErrorKind, at: usize, message: impl Into<String>) -> Halt {
    Halt::at(Error::new(kind, message), at)
}

#[cold]
pub(crate) fn malformed(at: usize, message: impl Into<String>) -> Halt {
    fault(ErrorKind::Syntax, at, message)
}
