//! Datatypes §3.2: the nineteen primitive types, from text to value.

use std::fmt::Write;

use quick_sax::Context;
use quick_sax::syntax::{is_qualified_name, words};

use super::binary::{base64_length, hex_length};
use super::decimal::{Decimal, is_digits};
use super::duration::Duration;
use super::moment::Moment;
use super::ordered::Ordered;
use super::white_space::any_byte;

/// The namespace declarations in scope where a value stands.
pub trait Prefixes {
    /// The namespace of a prefix, or with `None` the default namespace.
    fn namespace_of(&self, prefix: Option<&str>) -> Option<&str>;
}

impl Prefixes for Context<'_> {
    fn namespace_of(&self, prefix: Option<&str>) -> Option<&str> {
        self.lookup_namespace_uri(prefix)
    }
}

/// The nineteen types that all atomic types derive from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Primitive {
    /// `xs:string`.
    String,
    /// `xs:boolean`.
    Boolean,
    /// `xs:decimal`.
    Decimal,
    /// `xs:float`.
    Float,
    /// `xs:double`.
    Double,
    /// `xs:duration`.
    Duration,
    /// `xs:dateTime`.
    DateTime,
    /// `xs:time`.
    Time,
    /// `xs:date`.
    Date,
    /// `xs:gYearMonth`.
    GYearMonth,
    /// `xs:gYear`.
    GYear,
    /// `xs:gMonthDay`.
    GMonthDay,
    /// `xs:gDay`.
    GDay,
    /// `xs:gMonth`.
    GMonth,
    /// `xs:hexBinary`.
    HexBinary,
    /// `xs:base64Binary`.
    Base64Binary,
    /// `xs:anyURI`.
    AnyUri,
    /// `xs:QName`.
    QName,
    /// `xs:NOTATION`.
    Notation,
}

pub(crate) enum Value<'a> {
    Text(&'a str),
    Boolean(bool),
    Binary { text: &'a str, length: usize },
    Name { namespace: &'a str, local: &'a str },
    Ordered(Ordered<'a>),
}

impl Primitive {
    pub(crate) fn read<'a>(self, text: &'a str, prefixes: &'a dyn Prefixes) -> Option<Value<'a>> {
        Some(match self {
            Self::String => Value::Text(text),
            Self::AnyUri => is_uri(text).then_some(Value::Text(text))?,
            Self::Boolean => Value::Boolean(read_boolean(text)?),
            Self::Decimal => Value::Ordered(Ordered::Decimal(Decimal::read(text)?)),
            Self::Float => Value::Ordered(Ordered::Float(read_float::<f32>(text)?.into())),
            Self::Double => Value::Ordered(Ordered::Float(read_float(text)?)),
            Self::Duration => Value::Ordered(Ordered::Duration(Duration::read(text)?)),
            Self::HexBinary => Value::Binary { text, length: hex_length(text)? },
            Self::Base64Binary => Value::Binary { text, length: base64_length(text)? },
            Self::QName | Self::Notation => {
                let (namespace, local) = read_qualified_name(text, prefixes)?;
                Value::Name { namespace, local }
            }
            _ => Value::Ordered(Ordered::Moment(Moment::read(self, text)?)),
        })
    }

    /// Appends a text that two values share exactly if they are equal. It starts with a mark of the
    /// type, since values of two primitive types never are, and ends with NUL, which XML cannot hold.
    pub(crate) fn write_key(self, value: &Value<'_>, key: &mut String) {
        key.push(char::from(b'A' + self as u8));
        match value {
            Value::Text(text) => key.push_str(text),
            Value::Boolean(is_true) => key.push(if *is_true { '1' } else { '0' }),
            Value::Binary { text, .. } if self == Self::HexBinary => {
                key.extend(text.chars().map(|digit| digit.to_ascii_uppercase()));
            }
            Value::Binary { text, .. } => key.extend(words(text)),
            Value::Name { namespace, local } => key.extend([*local, " ", *namespace]),
            Value::Ordered(ordered) => _ = write!(key, "{ordered}"),
        }
        key.push('\0');
    }

    /// A value to show beside the type's name, where the name does not tell the form.
    pub(crate) fn example(self) -> Option<&'static str> {
        Some(match self {
            Self::Boolean => "true or false",
            Self::Duration => "P1DT12H",
            Self::DateTime => "2026-12-31T23:59:00",
            Self::Time => "23:59:00",
            Self::Date => "2026-12-31",
            Self::GYearMonth => "2026-12",
            Self::GYear => "2026",
            Self::GMonthDay => "--12-31",
            Self::GDay => "---31",
            Self::GMonth => "--12",
            Self::QName | Self::Notation => "p:name, where p is declared",
            _ => return None,
        })
    }
}

/// Reads an `xs:boolean`.
pub fn read_boolean(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// Reads an `xs:QName` as its namespace, which is empty if there is none, and its local name.
pub fn read_qualified_name<'a>(
    text: &'a str,
    prefixes: &'a dyn Prefixes,
) -> Option<(&'a str, &'a str)> {
    match text.split_once(':') {
        _ if !is_qualified_name(text) => None,
        Some(("xmlns", _)) => None,
        Some((prefix, local)) => Some((prefixes.namespace_of(Some(prefix))?, local)),
        None => Some((prefixes.namespace_of(None).unwrap_or_default(), text)),
    }
}

/// A decimal with an optional exponent, or `INF`, `-INF` or `NaN`.
fn read_float<F: std::str::FromStr>(text: &str) -> Option<F> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let is_number = Decimal::read(mantissa).is_some()
        && is_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent));
    (is_number || matches!(text, "INF" | "-INF" | "NaN")).then(|| text.parse().ok())?
}

/// §3.2.17: a URI reference of RFC 2396, once XLink's escaping has been applied to it. That escapes
/// every character that is out of place but `%`, `#` and `:`.
pub fn is_uri(text: &str) -> bool {
    let is_escape = |rest: &str| rest.get(..2).is_some_and(|digits| hex_length(digits).is_some());
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|character: char| character.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    let has_marks = any_byte(text, |byte| (byte == b'%') | (byte == b'#'));
    let first_mark = text.bytes().position(|byte| matches!(byte, b':' | b'/' | b'?' | b'#'));
    let scheme = first_mark.filter(|&at| text[at..].starts_with(':')).map(|at| &text[..at]);
    scheme.is_none_or(|scheme| is_scheme(scheme) && text.len() > scheme.len() + 1)
        && (!has_marks
            || (text.split('%').skip(1).all(is_escape) && text.matches('#').count() <= 1))
}

/// Appends the key of a text that has no type of its own. It is compared as a string.
pub fn write_text_key(text: &str, key: &mut String) {
    Primitive::String.write_key(&Value::Text(text), key);
}
