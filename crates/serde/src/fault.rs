//! The error that travels through serde. It becomes an [`Error`](quick_sax::Error) at the end.

use std::fmt::{self, Display};

use quick_sax::error::{Limit, Quoted, Remedy};
use quick_sax::{Error, ErrorKind};
use serde::de::{Expected, Unexpected};

/// How many `Option`s and newtypes may stand around one value. Only a type that holds itself needs
/// more, and it would never come to an end.
const MOST_WRAPPERS: u8 = 16;

/// What went wrong. It is set when a fault is made, and never changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    Missing(&'static str),
    /// A field is missing, and has refused to be an empty list.
    MissingValue,
    Duplicate(&'static str),
    /// An enum has refused a name, and these are its own.
    UnknownVariant(&'static [&'static str]),
    /// A visitor has refused a list, a map, or something else of the wrong type.
    UnwantedList,
    UnwantedMap,
    WrongType,
    /// serde or the user has made it, so its message says all that is known.
    Custom,
    Limit(Limit),
    Other,
}

#[derive(Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    problem: Problem,
    message: String,
    remedy: Option<Remedy>,
    /// What was expected, if a text was refused.
    wanted: Option<String>,

    // Where it went wrong. These are filled in on the way up, by the innermost part that knows.
    /// When reading, the row of the table.
    row: Option<usize>,
    /// When reading, the blank text that the value of an `Option` has refused.
    blank_in_option: Option<String>,
    /// When writing, the field.
    field: Option<String>,
}

impl Fault {
    #[cold]
    pub(crate) fn new(problem: Problem, message: impl Display) -> Self {
        Fault(Box::new(Details {
            problem,
            message: message.to_string(),
            row: None,
            remedy: None,
            wanted: None,
            blank_in_option: None,
            field: None,
        }))
    }

    pub(crate) fn other(message: impl Display) -> Self {
        Fault::new(Problem::Other, message)
    }

    /// For a field that is missing, and has turned out to be no list.
    pub(crate) fn missing_value(field: &str) -> Self {
        Fault::new(Problem::MissingValue, format_args!("missing field `{field}`"))
    }

    pub(crate) fn expected(what: impl Display, found: &str) -> Self {
        Fault::of_text(Problem::Other, what, found)
    }

    fn of_text(problem: Problem, what: impl Display, found: &str) -> Self {
        let mut fault =
            Fault::new(problem, format_args!("expected {what}, found {}", Quoted(found)));
        fault.0.wanted = Some(what.to_string());
        fault
    }

    /// For an error of the parser or the writer.
    pub(crate) fn of(error: Error) -> Self {
        let problem = match error.kind() {
            ErrorKind::Limit(limit) => Problem::Limit(limit),
            _ => Problem::Other,
        };
        let mut fault = Fault::new(problem, error.bare_message());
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

    /// Says that it is the value of an `Option` that has refused this blank text.
    pub(crate) fn in_blank_option(mut self, text: &str) -> Self {
        self.0.blank_in_option = Some(text.to_owned());
        self
    }

    pub(crate) fn blank_in_option(&self) -> Option<&str> {
        self.0.blank_in_option.as_deref()
    }

    /// For the field that holds the `Option`. Those further out are not concerned.
    pub(crate) fn take_blank_in_option(&mut self) -> Option<String> {
        self.0.blank_in_option.take()
    }

    /// Says which field it is about, unless one further inside has been named. The path of an error ends
    /// at the open element, so it lacks a field that has not begun one.
    #[cold]
    pub(crate) fn in_field(mut self, field: &str) -> Self {
        if self.problem() == Problem::Other {
            self.0.field.get_or_insert_with(|| field.to_owned());
        }
        self
    }

    pub(crate) fn too_deep(limit: usize) -> Self {
        Fault::new(
            Problem::Limit(Limit::Depth),
            format_args!("the nesting passes the limit of {limit}"),
        )
        .with_remedy(Remedy::DeeperValues)
    }

    pub(crate) fn problem(&self) -> Problem {
        self.0.problem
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

    /// The error with no path and no place. `usual` is the kind for a value which does not fit.
    pub(crate) fn to_error(&self, usual: ErrorKind) -> Error {
        let kind = match self.problem() {
            Problem::Limit(limit) => ErrorKind::Limit(limit),
            _ => usual,
        };
        Error::new(kind, self.to_string()).with_remedy(self.0.remedy)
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
                Problem::Limit(Limit::Depth),
                "the type holds itself with no element in between",
            ));
        }
        Ok(Wrappers(self.0 + 1))
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        match &self.0.field {
            Some(field) => write!(f, " (in the field {})", Quoted(field)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Fault {}

impl serde::ser::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        Fault::new(Problem::Custom, message)
    }
}

fn one_of(names: &[&str]) -> String {
    let quoted: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    if names.is_empty() { "none".to_owned() } else { format!("one of {}", quoted.join(", ")) }
}

impl serde::de::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        Fault::new(Problem::Custom, message)
    }

    fn invalid_type(found: Unexpected<'_>, wanted: &dyn Expected) -> Self {
        match found {
            Unexpected::Str(text) => Fault::of_text(Problem::WrongType, wanted, text),
            Unexpected::Seq => {
                Fault::new(Problem::UnwantedList, format_args!("expected {wanted}, found a list"))
            }
            Unexpected::Map => Fault::new(
                Problem::UnwantedMap,
                format_args!("expected {wanted}, found attributes or children"),
            ),
            _ => Fault::new(Problem::WrongType, format_args!("expected {wanted}, found {found}")),
        }
    }

    fn invalid_value(found: Unexpected<'_>, wanted: &dyn Expected) -> Self {
        match found {
            Unexpected::Str(text) => Fault::expected(wanted, text),
            _ => Fault::other(format_args!("expected {wanted}, found {found}")),
        }
    }

    fn unknown_variant(variant: &str, all: &'static [&'static str]) -> Self {
        let message = format!("unknown variant {}, expected {}", Quoted(variant), one_of(all));
        Fault::new(Problem::UnknownVariant(all), message)
    }

    fn unknown_field(field: &str, all: &'static [&'static str]) -> Self {
        Fault::other(format_args!("unknown field {}, expected {}", Quoted(field), one_of(all)))
    }

    fn missing_field(field: &'static str) -> Self {
        Fault::new(Problem::Missing(field), format_args!("missing field `{field}`"))
    }

    fn duplicate_field(field: &'static str) -> Self {
        Fault::new(Problem::Duplicate(field), format_args!("duplicate field `{field}`"))
    }
}
