//! Datatypes §4.3.6: the `whiteSpace` facet.

use std::borrow::Cow;

use quick_sax::syntax::{trimmed, words};

/// What happens to white space before a value is read, from the mildest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

impl WhiteSpace {
    #[inline]
    pub(crate) fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            WhiteSpace::Replace if text.contains(['\t', '\n', '\r']) => {
                text.replace(['\t', '\n', '\r'], " ").into()
            }
            WhiteSpace::Preserve | WhiteSpace::Replace => text.into(),
            WhiteSpace::Collapse => {
                let text = trimmed(text);
                let has_space = text.bytes().fold(false, |any, byte| any | (byte <= b' '));
                if has_space {
                    words(text).collect::<Vec<_>>().join(" ").into()
                } else {
                    text.into()
                }
            }
        }
    }
}
