//! Text that a value may be able to borrow.

use std::borrow::Cow;
use std::ops::Deref;

use serde::de::Visitor;

use crate::fault::Fault;

#[derive(Clone)]
pub(crate) enum Text<'t, 'de> {
    /// It stands so in the input.
    Lent(&'de str),
    Other(Cow<'t, str>),
}

impl<'de> Text<'_, 'de> {
    #[inline]
    pub(crate) fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self {
            Text::Lent(text) => visitor.visit_borrowed_str(text),
            Text::Other(Cow::Borrowed(text)) => visitor.visit_str(text),
            Text::Other(Cow::Owned(text)) => visitor.visit_string(text),
        }
    }

    /// The part that `cut` takes of it.
    pub(crate) fn part(&self, cut: impl FnOnce(&str) -> &str) -> Text<'_, 'de> {
        match self {
            Text::Lent(text) => Text::Lent(cut(text)),
            Text::Other(text) => Text::Other(Cow::Borrowed(cut(text))),
        }
    }
}

impl Deref for Text<'_, '_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Text::Lent(text) => text,
            Text::Other(text) => text,
        }
    }
}
