//! From Rust's values to XPath's.

use std::collections::{BTreeMap, HashMap};

use quick_datatypes::exact::{DateTime, Decimal, Duration};
use quick_dom::xpath::{NodeSet, Selected};
use quick_dom::{Attr, Document, Element};

use super::Value;
use crate::values::{Array, Atomic, AtomicType, Map, Node, Sequence, Text};

impl<'a> Value<'a> {
    /// An array with these members.
    ///
    /// # Panics
    ///
    /// With more than four billion members.
    pub fn array<T: Into<Value<'a>>>(members: impl IntoIterator<Item = T>) -> Self {
        let members = members.into_iter().map(|member| member.into().0).collect();
        Value(Array::unchecked(members).expect("an array has at most four billion members").into())
    }

    /// A map with these strings as its keys. Of two entries with the same key, the later counts.
    pub fn map<K: Into<String>, V: Into<Value<'a>>>(
        entries: impl IntoIterator<Item = (K, V)>,
    ) -> Self {
        let mut map = Map::new();
        for (key, value) in entries {
            map.put_unchecked(Atomic::string(key.into()), value.into().0);
        }
        Value(map.into())
    }
}

macro_rules! values_from {
    ($($(#[$doc:meta])* $($source:ty),+ => $make:expr;)*) => {$(
        values_from!(@each [$(#[$doc])*] $make; $($source),+);
    )*};
    (@each $docs:tt $make:expr; $($source:ty),+) => {$(
        values_from!(@one $docs $make; $source);
    )+};
    (@one [$(#[$doc:meta])*] $make:expr; $source:ty) => {
        $(#[$doc])*
        #[allow(clippy::useless_conversion, reason = "one body serves several types")]
        impl<'a> From<$source> for Value<'a> {
            #[inline]
            fn from(source: $source) -> Self {
                let make: fn($source) -> _ = $make;
                Value(make(source).into())
            }
        }
    };
}

values_from! {
    bool => Atomic::Boolean;
    f64 => Atomic::Double;
    f32 => Atomic::Float;
    i8, i16, i32, i64, i128, u8, u16, u32, u64, usize => Atomic::integer;
    Decimal => Atomic::decimal;
    DateTime => Atomic::date;
    /// It is an `xs:dayTimeDuration` if it has no months, and an `xs:yearMonthDuration` if it has nothing else.
    Duration => |duration| Atomic::Duration(duration, kind_of(duration));
    &'a str, String => Atomic::string;
    &'a String => |text| Atomic::string(Text::Borrowed(text));
    /// A doctype and an empty text are no nodes to XPath, so they give an empty sequence.
    quick_dom::Node<'a>, Element<'a>, Attr<'a>, &'a Document => |node| Node::borrowed(node.into()).ok();
    Selected<'a> => |node| Node::at(node.into(), node.item());
    /// The value keeps the document alive.
    Document => Node::owning_document;
    NodeSet<'a> => |nodes| Value::from_iter(nodes).0;
    &Value<'a> => |value| value.0.clone();
    () => |()| Sequence::EMPTY;
}

fn kind_of(duration: Duration) -> AtomicType {
    match (duration.months(), duration.nanos()) {
        (0, _) => AtomicType::DayTimeDuration,
        (_, 0) => AtomicType::YearMonthDuration,
        _ => AtomicType::Duration,
    }
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}

impl<'a, T: Into<Value<'a>>> FromIterator<T> for Value<'a> {
    fn from_iter<I: IntoIterator<Item = T>>(parts: I) -> Self {
        let mut items = Vec::new();
        parts.into_iter().for_each(|part| items.extend(part.into().0.iter()));
        Value(Sequence::unchecked(items))
    }
}

impl<'a, T: Into<Value<'a>>> From<Vec<T>> for Value<'a> {
    fn from(parts: Vec<T>) -> Self {
        parts.into_iter().collect()
    }
}

impl<'a, T: Into<Value<'a>>, const N: usize> From<[T; N]> for Value<'a> {
    fn from(parts: [T; N]) -> Self {
        parts.into_iter().collect()
    }
}

impl<'a, K: Into<String>, V: Into<Value<'a>>, S> From<HashMap<K, V, S>> for Value<'a> {
    fn from(entries: HashMap<K, V, S>) -> Self {
        Value::map(entries)
    }
}

impl<'a, K: Into<String>, V: Into<Value<'a>>> From<BTreeMap<K, V>> for Value<'a> {
    fn from(entries: BTreeMap<K, V>) -> Self {
        Value::map(entries)
    }
}
