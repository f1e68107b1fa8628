//! What an event says of how it is to look.

/// A text that may be the spelling of an event.
///
/// A writer that preserves a source uses a hint only where it still reads as the event's data. So a
/// wrong hint changes how the output looks, and never what it means.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Hint<'a> {
    /// The event's own text in its document, with its offset there if that is known.
    Source { text: &'a str, start: Option<u64> },
    /// A spelling from elsewhere, such as that of the node that this one is a copy of.
    Text(&'a str),
    /// Another start tag, whose quotes and white space this one is to have.
    Model(&'a str),
}

impl<'a> Hint<'a> {
    /// The text, if it is the event's own.
    #[inline]
    pub(crate) fn source(self) -> Option<&'a str> {
        match self {
            Hint::Source { text, .. } => Some(text),
            Hint::Text(_) | Hint::Model(_) => None,
        }
    }
}
