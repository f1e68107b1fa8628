//! Datatypes §3.3: the patterns of the built-in derived types, as code.

use quick_sax::syntax::{is_name, is_name_token, is_plain_name};

/// What a built-in type asks of a text, beyond what its primitive type does.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LexicalRule {
    Any,
    Language,
    NameToken,
    Name,
    PlainName,
    Integer,
}

impl LexicalRule {
    pub(crate) fn allows(self, text: &str) -> bool {
        match self {
            LexicalRule::Any => true,
            LexicalRule::Language => is_language(text),
            LexicalRule::NameToken => is_name_token(text),
            LexicalRule::Name => is_name(text),
            LexicalRule::PlainName => is_plain_name(text),
            LexicalRule::Integer => text.bytes().all(|byte| byte != b'.'),
        }
    }
}

/// Whether a text is an `xs:language`: `[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*`.
pub fn is_language(text: &str) -> bool {
    text.as_bytes().split(|&byte| byte == b'-').enumerate().all(|(index, part)| {
        (1..=8).contains(&part.len())
            && part
                .iter()
                .all(|byte| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit()))
    })
}
