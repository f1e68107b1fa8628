//! An error on its way out. It is cheap to make and to drop, since `castable` and lazy variables drop many.

use std::sync::Arc;

use quick_sax::error::{Limit, Remedy};
use quick_sax::{Error, ErrorKind, Limits};

use crate::code::{Code, ErrorCode};

pub(crate) type Outcome<T> = Result<T, Fault>;

/// A fault with one of the W3C's codes, and a message as `format!` takes it.
macro_rules! fault {
    ($code:ident, $($message:tt)*) => {
        $crate::fault::Fault::new($crate::code::Code::$code, format!($($message)*))
    };
}

#[derive(Clone, Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    cause: Cause,
    remedy: Option<Remedy>,
    offset: Option<usize>,
    /// The expression that the offset is in. A function may come from another than the one that calls it.
    source: Option<Arc<str>>,
}

#[derive(Clone, Debug)]
enum Cause {
    Coded(Code, String),
    /// By `error()`.
    Raised(ErrorCode, String),
    /// With what has passed the limit.
    Limit(Limit, &'static str),
    /// Of a user's function, or of a limit in another crate.
    Foreign(Arc<Error>),
}

impl Fault {
    #[cold]
    pub(crate) fn new(code: Code, message: String) -> Self {
        Self::of(Cause::Coded(code, message))
    }

    /// The description may come from a document, and must not command a terminal.
    pub(crate) fn raised(code: ErrorCode, description: &str) -> Self {
        let mut message = String::new();
        for character in description.chars() {
            if character.is_control() {
                message.extend(character.escape_debug())
            } else {
                message.push(character)
            }
        }
        Self::of(Cause::Raised(code, message))
    }

    #[cold]
    pub(crate) fn limit(limit: Limit, what: &'static str) -> Self {
        Self::of(Cause::Limit(limit, what))
    }

    /// An error of another crate gets the code that the standard has for it, unless it is a limit's.
    pub(crate) fn wrapping(error: Error, code: Code, doing: impl std::fmt::Display) -> Self {
        if matches!(error.kind(), ErrorKind::Limit(_)) {
            let code = ErrorCode::from(Code::XPDY0130);
            return error
                .retold(error.kind(), &format!("{code}: {doing}: "), "")
                .with_quoted_cause(code)
                .into();
        }
        let place = error.location().filter(|at| at.line() > 0);
        let place = place.map(|at| format!("{}:{}: ", at.line(), at.column())).unwrap_or_default();
        Self::new(code, format!("{doing}: {place}{}", error.bare_message()))
    }

    fn of(cause: Cause) -> Self {
        Fault(Box::new(Details { cause, remedy: None, offset: None, source: None }))
    }

    /// Places it in the expression, unless a smaller part has done so.
    #[cold]
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    #[cold]
    pub(crate) fn in_source(mut self, source: &Arc<str>) -> Self {
        if self.0.offset.is_some() {
            self.0.source.get_or_insert_with(|| source.clone());
        }
        self
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    /// Says which operand or argument a message is about.
    #[cold]
    pub(crate) fn about(mut self, subject: impl std::fmt::Display) -> Self {
        if let Cause::Coded(_, message) = &mut self.0.cause {
            *message = format!("{subject}: {message}");
        }
        self
    }

    /// For where the standard has another code for the same mistake.
    pub(crate) fn with_code(mut self, code: Code) -> Self {
        if let Cause::Coded(own, _) = &mut self.0.cause {
            *own = code;
        }
        self
    }

    /// Gives the fault back if it must end the evaluation, as a limit does. Any other can wait or be dropped.
    pub(crate) fn if_recoverable(self) -> Outcome<Fault> {
        let is_limit = match &self.0.cause {
            Cause::Limit(..) => true,
            Cause::Foreign(error) => matches!(error.kind(), ErrorKind::Limit(_)),
            Cause::Coded(..) | Cause::Raised(..) => false,
        };
        if is_limit { Err(self) } else { Ok(self) }
    }

    pub(crate) fn into_error(self, source: &str, limits: &Limits) -> Error {
        let Details { cause, remedy, offset, source: own_source } = *self.0;
        let coded = |code: ErrorCode, message: String| {
            let error = Error::new(ErrorKind::Expression, format!("{code}: {message}"));
            error.with_quoted_cause(code).with_remedy(remedy)
        };
        let error = match cause {
            Cause::Coded(code, message) => coded(code.into(), message),
            Cause::Raised(code, message) => coded(code, message),
            Cause::Limit(limit, what) => {
                let code = ErrorCode::from(Code::XPDY0130);
                limits.error(limit, &format!("{code}: {what}")).with_quoted_cause(code)
            }
            Cause::Foreign(error) => {
                Arc::try_unwrap(error).unwrap_or_else(|shared| shared.retold(shared.kind(), "", ""))
            }
        };
        match offset {
            Some(offset) => error.with_spot(own_source.as_deref().unwrap_or(source), offset),
            None => error,
        }
    }
}

impl From<Error> for Fault {
    #[cold]
    fn from(error: Error) -> Self {
        Self::of(Cause::Foreign(Arc::new(error)))
    }
}

/// For a step that may fail without harm. Only a limit is passed on.
pub(crate) fn attempt<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(fault) => fault.if_recoverable().map(|_| None),
    }
}
