//! The error that travels through serde. It becomes an [`Error`](quick_sax::Error) at the end.

use std::fmt::{self, Display};

use quick_sax::error::Quoted;
use quick_sax::{Error, ErrorKind, Limit, Remedy};
use serde::de::{Expected, Unexpected};

/// How many `Option`s and newtypes may stand around one value. Only a type that holds itself needs
/// more, and it would never come to an end.
const MOST_WRAPPERS: u8 = 16;

/// What a fault can teach the next pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Missing(&'static str),
    /// A field is missing, and has refused to be an empty list.
    MissingValue,
    Duplicate(&'static str),
    /// An `Option` had nothing but white space for its value, and the value refused that.
    BlankOption,
    /// A visitor has refused a list, a map, or something else of the wrong type.
    UnwantedList,
    UnwantedMap,
    WrongType,
    /// serde or the user has made it, so its message says all that is known.
    Custom,
    /// A value that went through serde's buffer was refused.
    InBuffer,
    Limit(Limit),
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
    remedy: Option<Remedy>,
    /// What was expected, if a text was refused.
    wanted: Option<String>,
    /// The text that a [`Cause::BlankOption`] is about.
    blank: String,
}

impl Fault {
    #[cold]
    pub(crate) fn new(cause: Cause, message: impl Display) -> Self {
        Fault(Box::new(Details {
            cause,
            message: message.to_string(),
            row: None,
            remedy: None,
            wanted: None,
            blank: String::new(),
        }))
    }

    pub(crate) fn other(message: impl Display) -> Self {
        Fault::new(Cause::Other, message)
    }

    pub(crate) fn expected(what: impl Display, found: &str) -> Self {
        let mut fault = Fault::other(format_args!("expected {what}, found {}", Quoted(found)));
        fault.0.wanted = Some(what.to_string());
        fault
    }

    /// For an error of the parser or the writer.
    pub(crate) fn of(error: Error) -> Self {
        let cause = match error.kind() {
            ErrorKind::Limit(limit) => Cause::Limit(limit),
            _ => Cause::Other,
        };
        let mut fault = Fault::new(cause, error.bare_message());
        fault.0.remedy = error.remedy();
        fault
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    pub(crate) fn wanted(&self) -> Option<&str> {
        self.0.wanted.as_deref()
    }

    /// Says that the value of an `Option` has refused this blank text.
    pub(crate) fn of_blank_option(mut self, text: &str) -> Self {
        self.0.blank = text.to_owned();
        self.with_cause(Cause::BlankOption)
    }

    pub(crate) fn blank(&self) -> &str {
        &self.0.blank
    }

    pub(crate) fn too_deep(limit: usize) -> Self {
        Fault::new(
            Cause::Limit(Limit::Depth),
            format_args!("the nesting passes the limit of {limit}"),
        )
        .with_remedy(Remedy::DeeperValues)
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

    /// The error with no path and no place. `usual` is the kind for a value which does not fit.
    pub(crate) fn to_error(&self, usual: ErrorKind) -> Error {
        let kind = match self.cause() {
            Cause::Limit(limit) => ErrorKind::Limit(limit),
            _ => usual,
        };
        Error::new(kind, &self.0.message).with_remedy(self.0.remedy)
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
                Cause::Limit(Limit::Depth),
                "the type holds itself with no element in between",
            ));
        }
        Ok(Wrappers(self.0 + 1))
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
                Cause::UnwantedMap,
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
