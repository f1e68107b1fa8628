//! The test language's values, and the ways that a statement can fail.

use quick_dom::{DomError, DomImplementation, LiveList, MapId, NodeId};

/// A node, and the index of its owner among the test's documents.
pub(super) type Handle = (usize, NodeId);

/// A list that the suite expects to follow later changes.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Live {
    List(LiveList),
    Map(MapId),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Null,
    Bool(bool),
    Int(usize),
    Text(String),
    Node(Handle),
    Nodes(Handle, Live),
    Implementation(DomImplementation),
    /// A List, or without order a Collection.
    Items {
        items: Vec<Value>,
        is_ordered: bool,
    },
}

pub(super) enum Failure {
    Thrown(DomError),
    Other(String),
}

pub(super) type Outcome<T> = Result<T, Failure>;

pub(super) fn failure<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Failure::Other(message.into()))
}

impl From<DomError> for Failure {
    fn from(error: DomError) -> Self {
        Failure::Thrown(error)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Value::Bool(value)
    }
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Value::Int(value)
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Value::Text(value.to_owned())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Value::Null, Into::into)
    }
}

impl Value {
    /// Reads a quoted string with Java's escapes, a number, a boolean or `null`.
    pub(super) fn literal(text: &str) -> Option<Value> {
        let Some(quoted) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
            let null = (text == "null").then_some(Value::Null);
            return null
                .or(text.parse().ok().map(Value::Int))
                .or(text.parse().ok().map(Value::Bool));
        };
        let mut chars = quoted.chars();
        let mut value = String::new();
        while let Some(c) = chars.next() {
            value.push(match (c == '\\').then(|| chars.next()) {
                None => c,
                Some(Some('n')) => '\n',
                Some(Some(escaped @ ('"' | '\\' | '\''))) => escaped,
                Some(_) => return None,
            });
        }
        Some(Value::Text(value))
    }

    pub(super) fn equals(&self, other: &Value, ignores_case: bool) -> bool {
        match (self, other) {
            (Value::Text(a), Value::Text(b)) if ignores_case => a.eq_ignore_ascii_case(b),
            (
                Value::Items { items: a, is_ordered: true },
                Value::Items { items: b, is_ordered: true },
            ) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.equals(b, ignores_case)),
            (Value::Items { items: a, .. }, Value::Items { items: b, .. }) => {
                let count = |items: &[Value], item| {
                    items.iter().filter(|other| other.equals(item, ignores_case)).count()
                };
                a.len() == b.len() && a.iter().all(|item| count(a, item) == count(b, item))
            }
            _ => self == other,
        }
    }
}
