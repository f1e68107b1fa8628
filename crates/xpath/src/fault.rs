//! An error on its way out. It is cheap to make and to drop, since `castable` and lazy variables drop many.

use std::any::Any;
use std::error::Error as StdError;
use std::sync::Arc;

use quick_dom::engine::{Item, Tree};
use quick_sax::error::{Limit, Remedy};
use quick_sax::{Error, ErrorKind, Limits};

use crate::code::{Code, ErrorCode};
use crate::meter::Charge;

pub type Outcome<T> = Result<T, Fault>;

/// A fault with one of the W3C's codes, and a message as `format!` takes it.
macro_rules! fault {
    ($code:ident, $($message:tt)*) => {
        $crate::fault::Fault::new($crate::code::Code::$code, format!($($message)*))
    };
}

#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    cause: Cause,
    remedy: Option<Remedy>,
    offset: Option<usize>,
    /// The expression that the offset is in. A function may come from another than the one that calls it.
    source: Option<Arc<str>>,
    /// The node that was being worked on, with the serial number of its document.
    node: Option<(u64, Item)>,
    /// What a host has noted on the fault's way out.
    notes: Option<Arc<dyn Any + Send + Sync>>,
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
    pub fn new(code: Code, message: String) -> Self {
        Self::of(Cause::Coded(code, message))
    }

    /// The description may come from a document, and must not command a terminal.
    pub fn raised(code: ErrorCode, description: &str) -> Self {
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
    pub fn limit(limit: Limit, what: &'static str) -> Self {
        Self::of(Cause::Limit(limit, what))
    }

    /// An error of another crate gets the code that the standard has for it, unless it is a limit's.
    pub fn wrapping(error: Error, code: Code, doing: impl std::fmt::Display) -> Self {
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
        Fault(Box::new(Details {
            cause,
            remedy: None,
            offset: None,
            source: None,
            node: None,
            notes: None,
        }))
    }

    /// Places it in the expression, unless a smaller part has done so.
    #[cold]
    pub fn at(mut self, offset: usize) -> Self {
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
    pub fn in_source(mut self, source: &Arc<str>) -> Self {
        if self.0.offset.is_some() {
            self.0.source.get_or_insert_with(|| source.clone());
        }
        self
    }

    pub fn remedy(&self) -> Option<Remedy> {
        self.0.remedy
    }

    pub fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    /// Says which operand or argument a message is about.
    #[cold]
    pub fn about(mut self, subject: impl std::fmt::Display) -> Self {
        match &mut self.0.cause {
            Cause::Coded(_, message) => *message = format!("{subject}: {message}"),
            Cause::Failed(message, _) => *message = format!("{subject}: {message}"),
            _ => {}
        }
        self
    }

    /// For where the standard has another code for the same mistake.
    pub fn with_code(mut self, code: impl Into<Code>) -> Self {
        if let Cause::Coded(own, _) = &mut self.0.cause {
            *own = code.into();
        }
        self
    }

    /// Its code. The error of a user's function has none.
    pub fn code(&self) -> Option<ErrorCode> {
        match &self.0.cause {
            Cause::Coded(code, _) => Some((*code).into()),
            Cause::Raised(raised) => Some(raised.0.clone()),
            Cause::Limit(..) => Some(Code::XPDY0130.into()),
            Cause::Failed(..) => None,
            Cause::Foreign(error) => ErrorCode::of(error).cloned(),
        }
    }

    pub fn has_code(&self, code: impl Into<Code>) -> bool {
        matches!(&self.0.cause, Cause::Coded(own, _) if *own == code.into())
    }

    /// What has gone wrong, without the code and the place.
    pub fn description(&self) -> &str {
        match &self.0.cause {
            Cause::Coded(_, message) | Cause::Failed(message, _) => message,
            Cause::Raised(raised) => &raised.1,
            Cause::Limit(_, what) => what,
            Cause::Foreign(error) => error.bare_message(),
        }
    }

    /// Whether both come from one call of `error()`.
    pub fn is_raised_with(&self, other: &Fault) -> bool {
        matches!((&self.0.cause, &other.0.cause), (Cause::Raised(one), Cause::Raised(other)) if Arc::ptr_eq(one, other))
    }

    /// Takes out the expression that it is in, and its offset there, for a host that has places of its own.
    pub fn take_spot(&mut self) -> Option<(Arc<str>, usize)> {
        let offset = self.0.offset.take();
        self.0.source.take().zip(offset)
    }

    /// What the host has noted. It must always ask for the same type.
    #[cold]
    pub fn notes<T: Any + Clone + Default + Send + Sync>(&mut self) -> &mut T {
        let notes = self.0.notes.get_or_insert_with(|| Arc::new(T::default()));
        if Arc::get_mut(notes).is_none() {
            *notes =
                Arc::new(notes.downcast_ref::<T>().expect("a host has one type of notes").clone());
        }
        Arc::get_mut(notes)
            .and_then(|notes| notes.downcast_mut())
            .expect("they are no longer shared")
    }

    pub(crate) fn is_lack_of_memory(&self) -> bool {
        matches!(self.0.cause, Cause::Limit(Limit::ValueBytes, _))
    }

    /// Gives the fault back if it must end the evaluation, as a limit does. Any other can wait or be dropped.
    pub fn if_recoverable(self) -> Outcome<Fault> {
        let is_limit = match &self.0.cause {
            Cause::Limit(..) => true,
            Cause::Foreign(error) => matches!(error.kind(), ErrorKind::Limit(_)),
            Cause::Coded(..) | Cause::Raised(..) | Cause::Failed(..) => false,
        };
        if is_limit { Err(self) } else { Ok(self) }
    }

    pub fn into_error(self, source: &str, limits: &Limits) -> Error {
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
pub fn attempt<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(fault) => fault.if_recoverable().map(|_| None),
    }
}
