//! An error on its way out. It is cheap to make and to drop, since `castable` and lazy variables drop many.

use std::error::Error as StdError;
use std::sync::Arc;

use quick_dom::engine::{Item, Tree};
use quick_sax::error::{Limit, Remedy};
use quick_sax::{Error, ErrorKind, Limits};

use crate::code::{Code, ErrorCode};
use crate::meter::Charge;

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
    /// The node that was being worked on, with the serial number of its document.
    node: Option<(u64, Item)>,
}

#[derive(Clone, Debug)]
enum Cause {
    Coded(Code, String),
    /// By `error()`. It may be long, and a variable that holds it may be copied many times.
    Raised(Arc<(ErrorCode, String, Charge)>),
    /// With what has passed the limit.
    Limit(Limit, &'static str),
    /// The error of a user's function, with its message.
    Failed(String, Arc<Box<dyn StdError + Send + Sync>>),
    /// Of another of our crates.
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
        let charge =
            Charge::new(message.len() + code.namespace_uri().len() + code.local_name().len());
        Self::of(Cause::Raised(Arc::new((code, message, charge))))
    }

    /// A user's error. One of our own, as from a nested evaluation, stays as it is.
    pub(crate) fn of_user(error: Box<dyn StdError + Send + Sync>) -> Self {
        match error.downcast::<Error>() {
            Ok(own) => (*own).into(),
            Err(other) => Self::of(Cause::Failed(other.to_string(), Arc::new(other))),
        }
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
        Fault(Box::new(Details { cause, remedy: None, offset: None, source: None, node: None }))
    }

    /// Places it in the expression, unless a smaller part has done so.
    #[cold]
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// Notes the node that was being worked on, unless a smaller part has done so.
    #[cold]
    pub(crate) fn at_node(mut self, tree: &Tree<'_>, node: Item) -> Self {
        self.0.node.get_or_insert((tree.document_serial(), node));
        self
    }

    /// Ends the message with the path of that node, if it is one inside this document.
    pub(crate) fn with_path_in(mut self, document: &quick_dom::Document) -> Self {
        let tree = Tree::around(document.as_node(), u64::MAX);
        let node = self
            .0
            .node
            .filter(|&(serial, node)| serial == tree.document_serial() && node != tree.root());
        if let (Some((_, node)), Cause::Coded(_, message)) = (node, &mut self.0.cause) {
            *message += &format!(", at {}", tree.node(node).path());
        }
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
        match &mut self.0.cause {
            Cause::Coded(_, message) => *message = format!("{subject}: {message}"),
            Cause::Failed(message, _) => *message = format!("{subject}: {message}"),
            _ => {}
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

    pub(crate) fn is_lack_of_memory(&self) -> bool {
        matches!(self.0.cause, Cause::Limit(Limit::ValueBytes, _))
    }

    /// Gives the fault back if it must end the evaluation, as a limit does. Any other can wait or be dropped.
    pub(crate) fn if_recoverable(self) -> Outcome<Fault> {
        let is_limit = match &self.0.cause {
            Cause::Limit(..) => true,
            Cause::Foreign(error) => matches!(error.kind(), ErrorKind::Limit(_)),
            Cause::Coded(..) | Cause::Raised(..) | Cause::Failed(..) => false,
        };
        if is_limit { Err(self) } else { Ok(self) }
    }

    pub(crate) fn into_error(self, source: &str, limits: &Limits) -> Error {
        let Details { cause, remedy, offset, source: own_source, .. } = *self.0;
        let coded = |code: ErrorCode, message: String| {
            let error = Error::new(ErrorKind::Expression, format!("{code}: {message}"));
            error.with_quoted_cause(code).with_remedy(remedy)
        };
        let error = match cause {
            Cause::Coded(code, message) => coded(code.into(), message),
            Cause::Raised(raised) => coded(raised.0.clone(), raised.1.clone()),
            Cause::Limit(limit, what) => {
                let code = ErrorCode::from(Code::XPDY0130);
                limits.error(limit, &format!("{code}: {what}")).with_quoted_cause(code)
            }
            Cause::Failed(message, cause) => {
                let error = Error::new(ErrorKind::Handler, message);
                Arc::into_inner(cause).into_iter().fold(error, Error::with_quoted_cause)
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
