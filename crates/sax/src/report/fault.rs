//! What a parser of one token finds wrong, before the place of that token is known.

use super::{Error, ErrorKind, Excerpt, Halt, Location, Reason};

/// The text ended where more was expected. Whether that is an error depends on who is reading:
/// more input may be on its way.
#[derive(Debug)]
pub(crate) struct Cut {
    /// The message, around the words for what it is that ended.
    before: String,
    after: String,
}

impl Cut {
    pub(crate) fn append(&mut self, note: &str) {
        self.after.push_str(note);
    }

    /// The error if no more input comes.
    pub(crate) fn at_end_of_input(self) -> Error {
        let Cut { before, after } = self;
        Error::new(ErrorKind::UnexpectedEnd, format!("{before}end of the input{after}"))
    }

    /// The error if the text is an entity's, which no more input would make longer.
    pub(crate) fn at_end_of_entity(self) -> Error {
        let Cut { before, after } = self;
        Error::new(ErrorKind::Syntax, format!("{before}end of the entity{after}"))
    }
}

/// A place that is kept for an error which only later input can show.
pub(crate) struct Bookmark {
    location: Location,
    excerpt: Excerpt,
    /// Says which entity the place is in, if any. It ends the message.
    note: String,
}

impl Bookmark {
    pub(crate) fn new(location: Location, excerpt: Excerpt, note: String) -> Self {
        Bookmark { location, excerpt, note }
    }

    pub(crate) fn attach_to(self, mut error: Error) -> Error {
        error.append(&self.note);
        error.at(self.location, Some(self.excerpt))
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

/// The text has ended too soon. The message will have "end of the input" or "end of the entity"
/// between `before` and `after`.
#[cold]
pub(crate) fn cut(at: usize, before: String, after: String) -> Halt {
    Halt(Box::new(Reason::Cut(Cut { before, after }, at)))
}
