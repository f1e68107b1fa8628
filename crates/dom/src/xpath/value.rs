//! What an expression gives.

use std::fmt;

use super::{NodeSet, Selected, numbers};

/// A value of one of XPath's four types. `Display` prints it as the function `string` would.
#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::exhaustive_enums, reason = "XPath 1.0 has these four types")]
pub enum Value<'a> {
    /// Nodes, in document order.
    Nodes(NodeSet<'a>),
    /// A string.
    String(String),
    /// A number.
    Number(f64),
    /// A boolean.
    Boolean(bool),
}

impl<'a> Value<'a> {
    /// The nodes, if that is what it is.
    pub fn as_nodes(&self) -> Option<&NodeSet<'a>> {
        match self {
            Value::Nodes(nodes) => Some(nodes),
            _ => None,
        }
    }

    /// As the function `string` converts it. Of nodes, that takes the first, or gives `""`.
    pub fn string(&self) -> String {
        match self {
            Value::Nodes(nodes) => {
                nodes.first().map(Selected::text_content).unwrap_or_default().into_owned()
            }
            Value::String(text) => text.clone(),
            Value::Number(number) => numbers::spell(*number),
            Value::Boolean(boolean) => boolean.to_string(),
        }
    }

    /// As the function `number` converts it. What is no number gives NaN.
    pub fn number(&self) -> f64 {
        match self {
            Value::Number(number) => *number,
            Value::Boolean(boolean) => (*boolean).into(),
            _ => numbers::parse(&self.string()),
        }
    }

    /// As the function `boolean` converts it: no nodes, `""`, 0 and NaN are false.
    pub fn boolean(&self) -> bool {
        match self {
            Value::Nodes(nodes) => !nodes.is_empty(),
            Value::String(text) => !text.is_empty(),
            Value::Number(number) => numbers::is_true(*number),
            Value::Boolean(boolean) => *boolean,
        }
    }

    pub(super) fn type_name(&self) -> &'static str {
        match self {
            Value::Nodes(_) => "nodes",
            Value::String(_) => "a string",
            Value::Number(_) => "a number",
            Value::Boolean(_) => "a boolean",
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.string())
    }
}

macro_rules! values_from {
    ($($variant:ident: $($source:ty),*;)*) => {$($(
        impl<'a> From<$source> for Value<'a> {
            fn from(source: $source) -> Self {
                Value::$variant(source.into())
            }
        }
    )*)*};
}

values_from! {
    Nodes: NodeSet<'a>;
    String: &str, &String, String;
    Number: f64, f32, i32, u32;
    Boolean: bool;
}

impl From<usize> for Value<'_> {
    fn from(number: usize) -> Self {
        Value::Number(number as f64)
    }
}
