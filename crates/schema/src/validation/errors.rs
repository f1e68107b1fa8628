//! All that is wrong with one document.

use std::fmt;
use std::ops::Deref;

use quick_sax::Error;

/// The errors of a document, in the order in which they were found. There is at least one.
///
/// It is a slice of [`Error`]s. `{}` prints one a line, and `{:#}` adds their source lines. `?` makes
/// it into one [`Error`] that tells of the first, and `Errors::from` gets them all back.
pub struct Errors(Vec<Error>);

impl Errors {
    pub(super) fn check(errors: Vec<Error>) -> Result<(), Errors> {
        if errors.is_empty() { Ok(()) } else { Err(Errors(errors)) }
    }
}

impl Deref for Errors {
    type Target = [Error];

    fn deref(&self) -> &[Error] {
        &self.0
    }
}

impl IntoIterator for Errors {
    type Item = Error;
    type IntoIter = std::vec::IntoIter<Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Error;
    type IntoIter = std::slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl From<Errors> for Error {
    fn from(mut errors: Errors) -> Self {
        let more = match errors.len() {
            1 => return errors.0.remove(0),
            2 => "1 more error".to_owned(),
            all => format!("{} more errors", all - 1),
        };
        let first = &errors[0];
        first
            .retold(first.kind(), "", "")
            .with_ending(format!(" (and {more})"))
            .with_quoted_cause(errors)
    }
}

impl From<Error> for Errors {
    fn from(error: Error) -> Self {
        error.downcast().unwrap_or_else(|only| Errors(vec![only]))
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.iter().enumerate() {
            f.write_str(if index > 0 { "\n" } else { "" })?;
            fmt::Display::fmt(error, f)?;
        }
        Ok(())
    }
}

// `main` and `unwrap` print an error with `Debug`, so it has to be readable too.
impl fmt::Debug for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Errors {}

/// The report lists all the errors, and then shows each with its source line.
#[cfg(feature = "miette")]
impl miette::Diagnostic for Errors {
    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.iter().map(|error| error as &dyn miette::Diagnostic)))
    }
}
