//! The XML declaration (§2.8) and the text declaration (§4.3.1).

use std::borrow::Cow;

use crate::report::{Halt, Quoted, malformed};
use crate::syntax::{LineEnds, Version, expected};

/// What a document's `<?xml …?>` says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct XmlDeclaration {
    pub(crate) version: Version,
    pub(crate) encoding: Option<Cow<'static, str>>,
    pub(crate) standalone: Option<bool>,
}

impl XmlDeclaration {
    /// That of XML 1.0 in `UTF-8`, with no standalone flag.
    pub(crate) fn in_utf8() -> Self {
        XmlDeclaration { encoding: Some("UTF-8".into()), ..Self::default() }
    }

    /// The version whose rules apply.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The encoding's label as written.
    pub fn encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    /// The standalone flag, if written.
    pub fn standalone(&self) -> Option<bool> {
        self.standalone
    }
}

/// What a text is, which decides the declaration that it may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Document,
    Entity,
    /// Takes either form of declaration.
    Fragment,
}

struct Fields<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Fields<'a> {
    fn after_space(&self, at: usize) -> usize {
        LineEnds::Xml10.skip_space(self.text.as_bytes(), at)
    }

    /// The value of the field `name` and its offset, if that field comes next.
    fn take(&mut self, name: &str) -> Result<Option<(&'a str, usize)>, Halt> {
        let text = self.text;
        let start = self.after_space(self.at);
        if !text[start..].starts_with(name) {
            return Ok(None);
        }
        if start == self.at {
            return Err(expected(text, start, &format!("white space before {name}")));
        }
        let equals = self.after_space(start + name.len());
        if !text[equals..].starts_with('=') {
            return Err(expected(text, equals, &format!("= after {name}")));
        }
        let open = self.after_space(equals + 1);
        let Some(&quote @ (b'"' | b'\'')) = text.as_bytes().get(open) else {
            return Err(expected(text, open, &format!("a quoted value for {name}")));
        };
        let Some(len) = text[open + 1..].bytes().position(|byte| byte == quote) else {
            return Err(malformed(open, format!("the value of {name} has no closing quote")));
        };
        self.at = open + len + 2;
        Ok(Some((&text[open + 1..self.at - 1], open + 1)))
    }

    fn missing(&self, what: &str) -> Halt {
        expected(self.text, self.after_space(self.at), what)
    }
}

/// Parses the declaration that begins at `start` and fills the rest of `text`.
pub(crate) fn parse_declaration(
    text: &str,
    start: usize,
    role: Role,
) -> Result<XmlDeclaration, Halt> {
    let wrong = |what: &str, (value, at): (&str, usize)| {
        Err(malformed(at, format!("expected {what}, found {}", Quoted(value))))
    };
    if text.ends_with(|character: char| character.is_ascii() && character != '>') {
        return Err(expected(text, text.len(), "?> to end the declaration"));
    }
    let mut fields = Fields { text, at: start + "<?xml".len() };
    let mut declaration = XmlDeclaration::default();
    match fields.take("version")? {
        Some(("1.0", _)) => {}
        Some(("1.1", _)) => declaration.version = Version::V1_1,
        Some(field) => match field.0.strip_prefix("1.") {
            Some(minor) if !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit()) => {
            }
            _ => return wrong("the XML version 1.0 or 1.1", field),
        },
        None if role == Role::Document => {
            return Err(fields.missing("version=\"1.0\" first in the XML declaration"));
        }
        None => {}
    }
    match fields.take("encoding")? {
        Some(("UTF-8", _)) => declaration.encoding = Some("UTF-8".into()),
        Some((label, _)) if is_encoding_name(label) => {
            declaration.encoding = Some(label.to_owned().into());
        }
        Some(field) => return wrong("the name of an encoding", field),
        None if role == Role::Entity => {
            return Err(fields.missing("an encoding in the text declaration of an external entity"));
        }
        None => {}
    }
    if role != Role::Entity {
        declaration.standalone = match fields.take("standalone")? {
            Some(("yes", _)) => Some(true),
            Some(("no", _)) => Some(false),
            Some(field) => return wrong("\"yes\" or \"no\" for standalone", field),
            None => None,
        };
    }
    if &text[fields.after_space(fields.at)..] != "?>" {
        return Err(fields.missing(match role {
            Role::Entity => "?> to end the text declaration",
            _ => "?> to end the XML declaration (its order is version, encoding, standalone)",
        }));
    }
    Ok(declaration)
}

/// Production 81, EncName.
fn is_encoding_name(label: &str) -> bool {
    label.starts_with(|character: char| character.is_ascii_alphabetic())
        && label
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b'-'))
}
