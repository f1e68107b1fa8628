//! Datatypes §4.3.6: the `whiteSpace` facet.

use std::borrow::Cow;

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

fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

pub(crate) fn is_blank(text: &str) -> bool {
    text.bytes().fold(true, |all, byte| all & is_space(byte.into()))
}

pub(crate) fn trimmed(text: &str) -> &str {
    let is_content = |byte: u8| !is_space(byte.into());
    let start = text.bytes().position(is_content).unwrap_or(text.len());
    &text[start..text.bytes().rposition(is_content).map_or(start, |last| last + 1)]
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}
