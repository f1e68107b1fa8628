//! The characters of a string.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Deref, Range};
use std::sync::Arc;

use crate::fault::Outcome;
use crate::meter::{Charge, Meter};

/// Text that is in a document is not copied.
#[derive(Clone)]
pub enum Text<'a> {
    Borrowed(&'a str),
    Shared(Arc<(String, Charge)>),
}

impl<'a> Text<'a> {
    pub fn copy_of(text: &str) -> Text<'static> {
        text.to_owned().into()
    }

    /// A part of it, which is still borrowed if the whole was.
    pub fn part(&self, range: Range<usize>) -> Text<'a> {
        match self {
            Text::Borrowed(text) => Text::Borrowed(&text[range]),
            Text::Shared(_) if range.len() == self.len() => self.clone(),
            Text::Shared(_) => Text::copy_of(&self[range]),
        }
    }

    /// The part that `narrow` gives, which must be a slice of its argument.
    pub fn narrowed(&self, narrow: impl Fn(&str) -> &str) -> Text<'a> {
        match self {
            Text::Borrowed(text) => Text::Borrowed(narrow(text)),
            Text::Shared(_) if narrow(self).len() == self.len() => self.clone(),
            Text::Shared(_) => Text::copy_of(narrow(self)),
        }
    }

    /// Whether both are known to be the same without reading a long text.
    pub(crate) fn is_same(&self, other: &Text<'_>) -> bool {
        std::ptr::eq::<str>(&**self, &**other) || self.len() <= 64 && **self == **other
    }
}

impl Default for Text<'_> {
    fn default() -> Self {
        Text::Borrowed("")
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Text::Borrowed(text) => text,
            Text::Shared(shared) => &shared.0,
        }
    }
}

impl From<String> for Text<'_> {
    #[inline]
    fn from(text: String) -> Self {
        if text.is_empty() {
            return Text::default();
        }
        let charge = Charge::new(text.capacity() + 80);
        Text::Shared(Arc::new((text, charge)))
    }
}

impl<'a> From<&'a str> for Text<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Text::Borrowed(text)
    }
}

impl<'a> From<Cow<'a, str>> for Text<'a> {
    #[inline]
    fn from(text: Cow<'a, str>) -> Self {
        match text {
            Cow::Borrowed(text) => text.into(),
            Cow::Owned(text) => text.into(),
        }
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}

/// A text that may grow far beyond what it is made of, and so is paid for piece by piece.
#[derive(Default)]
pub struct TextBuilder {
    text: String,
    charge: Charge,
}

impl TextBuilder {
    #[inline]
    pub fn push(&mut self, piece: &str, meter: &mut Meter) -> Outcome<()> {
        meter.spend_on_text(piece.len())?;
        if self.text.capacity() - self.text.len() < piece.len() {
            let more = piece.len().max(self.text.len() / 2).max(32);
            meter.make_room(more)?;
            self.text.reserve_exact(more);
            self.charge.grow_to(self.text.capacity());
        }
        self.text.push_str(piece);
        Ok(())
    }

    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    /// It keeps its memory.
    pub(crate) fn clear(&mut self) {
        self.text.clear();
    }

    pub fn into_string(self) -> String {
        self.text
    }

    pub fn finish(self) -> Text<'static> {
        self.text.into()
    }
}

/// As `==`, for texts that are often empty, as namespaces are. On processors with AVX-512, glibc takes many times
/// longer to compare no bytes at a dangling address than to compare real ones.
#[inline]
pub fn is_same_text(one: &str, other: &str) -> bool {
    one.len() == other.len() && (one.is_empty() || one == other)
}
