//! A value of any type.

use std::fmt;

use quick_dom::xpath::Selected;
use quick_sax::{Error, Limits};

use super::FromValue;
use super::from_value::Conversion;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::serialize::{self, Method, Parameters};
use crate::values::{Atomic, AtomicType, Described, Item, Sequence, Text, TextBuilder};

/// Any value of XPath: a sequence of strings, numbers, dates, nodes, maps, arrays and functions.
///
/// One item is the same as a sequence of one, so this is also the type of an item. A clone is cheap. It borrows
/// the documents of its nodes, but keeps alive those that an expression has read or made.
///
/// Rust's values convert into one by `From`. A `Vec` or an iterator becomes a sequence, and an `Option` one that
/// may be empty. `Display` prints the items with spaces between them: a node as its text, and a map or an array
/// as JSON.
///
/// ```
/// use quick_xpath::{Value, XPath};
///
/// let stock: Value = XPath::new("map { 'tea': [1, 2.5], 'jam': () }")?.evaluate(())?;
/// assert_eq!(stock.to_json()?, r#"{"tea":[1,2.5],"jam":null}"#);
///
/// let second = stock.get("tea").and_then(|sizes| sizes.get(2)).unwrap();
/// assert_eq!((second.type_name().as_str(), second.to::<f64>()?), ("xs:decimal", 2.5));
/// # Ok::<(), quick_xpath::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Value<'a>(pub(crate) Sequence<'a>);

/// Does some work outside an evaluation.
fn within<T>(limits: Limits, work: impl FnOnce(&mut Meter) -> Outcome<T>) -> Result<T, Error> {
    work(&mut Meter::new(limits)).map_err(|fault| fault.into_error("", &limits))
}

/// The items with a separator between them: a node as its text, and a map or an array as JSON.
pub(super) fn joined(items: &Sequence<'_>, separator: &str, meter: &mut Meter) -> Outcome<String> {
    let mut joined = TextBuilder::default();
    for (index, item) in items.iter().enumerate() {
        let text = match item {
            Item::Atomic(_) | Item::Node(_) => item.string_value(meter)?,
            _ => serialize::to_text(&item.into(), &Parameters::for_people(Method::Json), meter)?,
        };
        joined.push(if index > 0 { separator } else { "" }, meter)?;
        joined.push(&text, meter)?;
    }
    Ok(joined.into_string())
}

impl<'a> Value<'a> {
    /// A text that has no type yet, as that of a node has none. It counts as a number beside a number, and as a
    /// string beside a string. That suits what a user has typed.
    pub fn untyped(text: impl Into<String>) -> Self {
        Value(Atomic::Text(Text::from(text.into()), AtomicType::Untyped).into())
    }

    /// How many items it has. A map or an array is one.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no item.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its items.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Value<'a>> + ExactSizeIterator {
        self.0.iter().map(|item| Value(item.into()))
    }

    /// The item at an index that counts from 0.
    pub fn item(&self, index: usize) -> Option<Value<'a>> {
        self.0.get(index).map(|item| Value(item.into()))
    }

    /// Converts it as [`XPath::evaluate`](super::XPath::evaluate) converts a result, within the default limits.
    pub fn to<T: FromValue<'a>>(&self) -> Result<T, Error> {
        within(Limits::default(), |meter| {
            T::convert(self.clone(), &mut Conversion::new(meter)).map_err(|fault| fault.0)
        })
    }

    /// The node, if it is just one. Unlike [`to`](Self::to), this also gives one of a document that the
    /// expression has read or made.
    pub fn as_node(&self) -> Option<Selected<'_>> {
        let node = self.0.only()?.as_node()?;
        Some(Selected::in_tree(&node.tree(), node.place()))
    }

    /// If it is a map, the value of a key. If it is an array, the member at a position that counts from 1.
    pub fn get(&self, key: impl Into<Value<'a>>) -> Option<Value<'a>> {
        let found = match (self.0.only()?, key.into().0.only_atomic()?) {
            (Item::Map(map), key) => map.get(key),
            (Item::Array(members), Atomic::Exact(position, _)) => {
                members.get(usize::try_from(position.to_i64()?).ok()?.checked_sub(1)?)
            }
            _ => None,
        };
        found.cloned().map(Value)
    }

    /// If it is a map, its keys and values, in the order in which they were put.
    pub fn entries(&self) -> Option<impl ExactSizeIterator<Item = (Value<'a>, Value<'a>)>> {
        let Item::Map(map) = self.0.only()? else { return None };
        Some(map.entries().map(|(key, value)| (Value(key.clone().into()), Value(value.clone()))))
    }

    /// If it is an array, its members.
    pub fn members(&self) -> Option<impl ExactSizeIterator<Item = Value<'a>>> {
        let Item::Array(members) = self.0.only()? else { return None };
        Some(members.iter().cloned().map(Value))
    }

    /// Its type as XPath writes it, such as `xs:integer`, `element()` or `map(*)`. For several items it is `item()+`.
    pub fn type_name(&self) -> String {
        let name = match self.0.only() {
            None if self.is_empty() => "empty-sequence()",
            None => "item()+",
            Some(Item::Atomic(atomic)) => return atomic.own_type().to_string(),
            Some(Item::Node(node)) => return crate::values::KindTest::Of(node.kind()).to_string(),
            Some(Item::Map(_)) => "map(*)",
            Some(Item::Array(_)) => "array(*)",
            Some(Item::Function(_)) => "function(*)",
        };
        name.to_owned()
    }

    /// As JSON on one line, within the default limits. Several items become an array, and none `null`. An element
    /// becomes a string of XML, and an attribute or a text its value.
    pub fn to_json(&self) -> Result<String, Error> {
        self.to_json_within(Limits::default())
    }

    /// As [`to_json`](Self::to_json). A small value may stand for much text, since it shares its parts.
    pub fn to_json_within(&self, limits: Limits) -> Result<String, Error> {
        within(limits, |meter| {
            Ok(serialize::to_text(&self.0, &Parameters::for_people(Method::Json), meter)?
                .to_string())
        })
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, item) in self.0.iter().enumerate() {
            f.write_str(if index > 0 { " " } else { "" })?;
            match &item {
                Item::Atomic(atomic) => f.write_str(&atomic.to_text())?,
                Item::Node(node) => f.write_str(&node.tree().string_value(node.place()))?,
                // `Display` cannot fail, so what is no JSON is described.
                _ => f.write_str(
                    &Value(item.clone().into())
                        .to_json()
                        .unwrap_or_else(|_| format!("({})", item.described())),
                )?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 32;
        let described = self.0.iter().take(SHOWN).map(|item| item.described());
        let more = if self.len() > SHOWN { ", ..." } else { "" };
        write!(f, "Value({}{more})", Vec::from_iter(described).join(", "))
    }
}
