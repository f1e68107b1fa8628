//! The error that travels through serde. It becomes an [`Error`](quick_sax::Error) at the end.

use std::fmt::{self, Display};

use quick_sax::{ErrorKind, Limit};
use serde::de::{Expected, Unexpected};

/// How much of a value a message shows.
const CHARS_SHOWN: usize = 60;

/// How many `Option`s and newtypes may stand around one value. Only a type that holds itself needs
/// more, and it would never come to an end.
const MOST_WRAPPERS: u8 = 16;

/// What a fault can teach the next pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Missing(&'static str),
    Duplicate(&'static str),
    /// An `Option` had nothing but white space for its value, and the value refused that.
    BlankOption,
    /// A visitor has refused a list, or something else of the wrong type.
    UnwantedList,
    WrongType,
    /// serde or the user has made it, so its message says all that is known.
    Custom,
    /// A value that went through serde's buffer was refused.
    InBuffer,
    TooDeep,
    Other,
}

#[derive(Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    cause: Cause,
    message: String,
    /// The row of the table that it is about.
    row: Option<usize>,
}

impl Fault {
    #[cold]
    pub(crate) fn new(cause: Cause, message: impl Display) -> Self {
        Fault(Box::new(Details { cause, message: message.to_string(), row: None }))
    }

    pub(crate) fn other(message: impl Display) -> Self {
        Fault::new(Cause::Other, message)
    }

    pub(crate) fn expected(what: impl Display, found: &str) -> Self {
        Fault::other(format_args!("expected {what}, found {}", Quoted(found)))
    }

    pub(crate) fn too_deep(limit: usize) -> Self {
        let remedy = "if you trust the input and have the stack, raise Options::max_depth";
        Fault::new(
            Cause::TooDeep,
            format_args!("the nesting passes the limit of {limit}; {remedy}"),
        )
    }

    pub(crate) fn cause(&self) -> Cause {
        self.0.cause
    }

    pub(crate) fn with_cause(mut self, cause: Cause) -> Self {
        self.0.cause = cause;
        self
    }

    pub(crate) fn row(&self) -> Option<usize> {
        self.0.row
    }

    /// Says which row it is about, unless one further inside has been named.
    #[cold]
    pub(crate) fn at(mut self, row: usize) -> Self {
        self.0.row.get_or_insert(row);
        self
    }

    pub(crate) fn append(&mut self, note: &str) {
        self.0.message.push_str(note);
    }

    /// The kind of error that it is, where `usual` is that of a value which does not fit.
    pub(crate) fn kind(&self, usual: ErrorKind) -> ErrorKind {
        if self.cause() == Cause::TooDeep { ErrorKind::Limit(Limit::Depth) } else { usual }
    }
}

/// How many `Option`s and newtypes have been entered since the last element or list.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wrappers(u8);

impl Wrappers {
    #[inline]
    pub(crate) fn and_one_more(self) -> Result<Self, Fault> {
        if self.0 == MOST_WRAPPERS {
            return Err(Fault::new(
                Cause::TooDeep,
                "the type holds itself with no element in between",
            ));
        }
        Ok(Wrappers(self.0 + 1))
    }
}

/// Shows a value in quotes, on one line and never at great length.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(CHARS_SHOWN) {
            Some((end, _)) => write!(f, "{:?}...", &self.0[..end]),
            None => write!(f, "{:?}", self.0),
        }
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Fault {}

impl serde::ser::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        Fault::new(Cause::Custom, message)
    }
}

fn one_of(names: &[&str]) -> String {
    let quoted: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    if names.is_empty() { "none".to_owned() } else { format!("one of {}", quoted.join(", ")) }
}

impl serde::de::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        Fault::new(Cause::Custom, message)
    }

    fn invalid_type(found: Unexpected<'_>, wanted: &dyn Expected) -> Self {
        match found {
            Unexpected::Str(text) => Fault::expected(wanted, text).with_cause(Cause::WrongType),
            Unexpected::Seq => {
                Fault::new(Cause::UnwantedList, format_args!("expected {wanted}, found a list"))
            }
            Unexpected::Map => Fault::new(
                Cause::WrongType,
                format_args!("expected {wanted}, found attributes or children"),
            ),
            _ => Fault::new(Cause::WrongType, format_args!("expected {wanted}, found {found}")),
        }
    }

    fn invalid_value(found: Unexpected<'_>, wanted: &dyn Expected) -> Self {
        match found {
            Unexpected::Str(text) => Fault::expected(wanted, text),
            _ => Fault::other(format_args!("expected {wanted}, found {found}")),
        }
    }

    fn unknown_variant(variant: &str, all: &'static [&'static str]) -> Self {
        Fault::other(format_args!("unknown variant {}, expected {}", Quoted(variant), one_of(all)))
    }

    fn unknown_field(field: &str, all: &'static [&'static str]) -> Self {
        Fault::other(format_args!("unknown field {}, expected {}", Quoted(field), one_of(all)))
    }

    fn missing_field(field: &'static str) -> Self {
        Fault::new(Cause::Missing(field), format_args!("missing field `{field}`"))
    }

    fn duplicate_field(field: &'static str) -> Self {
        Fault::new(Cause::Duplicate(field), format_args!("duplicate field `{field}`"))
    }
}
