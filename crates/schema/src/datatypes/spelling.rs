//! Datatypes §3.3: the patterns of the built-in derived types, as code.

use quick_sax::syntax::{is_name, is_name_token, is_plain_name};

/// What a built-in type asks of a text, beyond what its primitive type does.
#[derive(Clone, Copy, Debug)]
pub(super) enum Spelling {
    Any,
    Language,
    NameToken,
    Name,
    PlainName,
    Integer,
}

impl Spelling {
    pub(super) fn allows(self, text: &str) -> bool {
        match self {
            Spelling::Any => true,
            Spelling::Language => is_language(text),
            Spelling::NameToken => is_name_token(text),
            Spelling::Name => is_name(text),
            Spelling::PlainName => is_plain_name(text),
            Spelling::Integer => text.bytes().all(|byte| byte != b'.'),
        }
    }
}

/// `[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*`
pub(crate) fn is_language(text: &str) -> bool {
    text.as_bytes().split(|&byte| byte == b'-').enumerate().all(|(index, part)| {
        (1..=8).contains(&part.len())
            && part.iter().all(|b| b.is_ascii_alphabetic() || (index > 0 && b.is_ascii_digit()))
    })
}
