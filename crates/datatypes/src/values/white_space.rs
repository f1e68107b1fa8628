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

/// Whether any byte passes a test. Blocks of a known size become vector instructions.
#[inline]
pub(super) fn any_byte(text: &str, test: impl Fn(u8) -> bool) -> bool {
    let bytes = text.as_bytes();
    let Some(last) = bytes.last_chunk::<16>() else { return bytes.iter().any(|&byte| test(byte)) };
    let in_block =
        |block: &[u8; 16]| block.iter().fold(0, |any, &byte| any | u8::from(test(byte))) != 0;
    in_block(last) || bytes.as_chunks().0.iter().any(in_block)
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
                let has_space = any_byte(text, |byte| byte <= b' ');
                if has_space {
                    words(text).collect::<Vec<_>>().join(" ").into()
                } else {
                    text.into()
                }
            }
        }
    }
}
