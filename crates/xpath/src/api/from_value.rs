//! From XPath's values to Rust's.

use std::collections::{BTreeMap, HashMap};

use quick_datatypes::exact::{DateTime, Decimal, Duration};
use quick_dom::xpath::Selected;
use quick_dom::{Attr, Element, NodeId};

use super::Value;
use crate::fault::{Fault, Outcome};
use crate::meter::{Charge, Meter};
use crate::operators::cast::cast;
use crate::values::{Atomic, AtomicType, Described, Item, Node, Sequence};

/// The Rust types that the value of an expression can be asked for as.
///
/// | Ask for | To get |
/// |---|---|
/// | `String` | the text of one node, or one atomic value as XPath prints it |
/// | `bool`, `f64`, `f32`, the integers, [`Decimal`], [`DateTime`], [`Duration`] | one such value, or one node or string that reads as one |
/// | [`Element`], [`Attr`], [`Node`](quick_dom::Node), [`Selected`] | one node of your own documents, to read |
/// | [`NodeId`] | the same, to edit, since it does not borrow the document |
/// | `Option<T>` | at most one |
/// | `Vec<T>` | any number, or the members of an array. A `Vec<Value>` always has the items |
/// | `HashMap<String, T>`, `BTreeMap<String, T>` | the entries of a map |
/// | `(A, B)`, up to six | so many items, or the members of an array |
/// | [`Value`] | anything |
///
/// Nothing is dropped or rounded on the way, but that a number becomes the nearest `f64` or `f32`. So it is an
/// error to ask for a `String` where there are two nodes, or for an integer where there is `1.5`.
///
/// A `bool` of `<paid>false</paid>` is false. For whether a path finds anything, use
/// [`XPath::holds`](super::XPath::holds) or `exists(...)`.
pub trait FromValue<'a>: Sized {
    /// Whether it is made of the members of an array.
    #[doc(hidden)]
    const TAKES_ARRAY: bool = false;

    /// Whether it can be any item, so that an array among items is one of them.
    #[doc(hidden)]
    const TAKES_ANY: bool = false;

    #[doc(hidden)]
    fn convert(value: Value<'a>, conversion: &mut Conversion<'_>) -> Result<Self, Refusal>;
}

/// What a conversion may spend. A small value may stand for much, since it shares its parts.
#[allow(missing_debug_implementations, reason = "no program can name it")]
pub struct Conversion<'m> {
    meter: &'m mut Meter,
    charge: Charge,
}

/// Why a value cannot be converted.
#[derive(Debug)]
pub struct Refusal(pub(super) Fault);

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Refusal(fault)
    }
}

impl<'m> Conversion<'m> {
    #[inline]
    pub(super) fn new(meter: &'m mut Meter) -> Self {
        Conversion { meter, charge: Charge::default() }
    }

    fn pay(&mut self, bytes: usize) -> Outcome<()> {
        self.meter.spend_on_text(bytes)?;
        self.meter.make_room(bytes).map(|()| self.charge.add(bytes))
    }

    fn string(&mut self, item: &Item<'_>) -> Outcome<String> {
        let text = item.string_value(self.meter)?;
        self.pay(text.len()).map(|()| text.to_string())
    }

    /// One atomic value. A text is read as this type.
    #[inline]
    fn atomic<'a>(&mut self, value: Sequence<'a>, wanted: AtomicType) -> Outcome<Atomic<'a>> {
        match only(value)? {
            Item::Node(node) => cast(&node.typed_value(self.meter)?, wanted, self.meter),
            Item::Atomic(text @ Atomic::Text(..)) => cast(&text, wanted, self.meter),
            Item::Atomic(atomic) => Ok(atomic),
            other => Err(mismatch(wanted, &other)),
        }
    }
}

#[cold]
fn mismatch(wanted: impl std::fmt::Display, found: &impl Described) -> Fault {
    fault!(XPTY0004, "expected {wanted}, found {}", found.described())
}

#[inline]
fn only(value: Sequence<'_>) -> Outcome<Item<'_>> {
    value.into_only().map_err(|other| {
        let better = if other.is_empty() { "an Option" } else { "a Vec" };
        fault!(
            XPTY0004,
            "expected one item, found {}; ask for {better} to allow that",
            other.described()
        )
    })
}

/// The items of a sequence, or the members of an array.
fn parts<'v, 'a>(value: &'v Sequence<'a>) -> Box<dyn ExactSizeIterator<Item = Sequence<'a>> + 'v> {
    match value.only() {
        Some(Item::Array(members)) => Box::new(members.iter().cloned()),
        _ => Box::new(value.iter().map(Sequence::from)),
    }
}

fn own_node(value: Sequence<'_>) -> Outcome<Selected<'_>> {
    let item = only(value)?;
    let node: &Node<'_> = item.as_node().ok_or_else(|| mismatch("a node", &item))?;
    let in_dom = node.in_borrowed_dom().ok_or_else(|| {
        fault!(XPTY0004, "{} is in a tree that the expression has read or made; ask for a Value, which keeps that", node.described())
    })?;
    Ok(Selected::in_tree(&quick_dom::engine::Tree::around(in_dom, u64::MAX), node.place()))
}

macro_rules! from_value {
    ($($($target:ty),+ => |$value:ident, $conversion:pat_param| $body:expr;)*) => {$($(
        #[allow(clippy::useless_conversion, reason = "one body serves several types")]
        impl<'a> FromValue<'a> for $target {
            #[inline]
            fn convert(Value($value): Value<'a>, $conversion: &mut Conversion<'_>) -> Result<Self, Refusal> {
                let converted: Outcome<Self> = $body;
                Ok(converted?)
            }
        }
    )+)*};
}

from_value! {
    String => |value, conversion| conversion.string(&only(value)?);
    bool => |value, conversion| match conversion.atomic(value, AtomicType::Boolean)? {
        Atomic::Boolean(truth) => Ok(truth),
        other => Err(mismatch("a boolean", &other)),
    };
    f64, f32 => |value, conversion| {
        let number = conversion.atomic(value, AtomicType::Double)?;
        number.to_f64().map(|number| number as Self).ok_or_else(|| mismatch("a number", &number))
    };
    Decimal => |value, conversion| match conversion.atomic(value, AtomicType::Decimal)? {
        Atomic::Exact(number, _) => Ok(number),
        // A double counts as the shortest decimal that reads back as it.
        other => other.to_f64().and_then(|number| Decimal::read(&number.to_string()).ok()).ok_or_else(|| mismatch("a decimal", &other)),
    };
    i8, i16, i32, i64, i128, u8, u16, u32, u64, usize => |value, conversion| {
        let number = conversion.atomic(value, AtomicType::Decimal)?;
        let whole = match &number {
            Atomic::Exact(number, _) => number.to_i128(),
            _ => number.to_f64().and_then(Decimal::from_f64).and_then(|number| number.to_i128()),
        };
        let wanted = || format!("an integer that fits {}", std::any::type_name::<Self>());
        whole.and_then(|whole| Self::try_from(whole).ok()).ok_or_else(|| mismatch(wanted(), &number))
    };
    DateTime => |value, conversion| match conversion.atomic(value, AtomicType::String)? {
        Atomic::Date(moment, _) => Ok(moment),
        other => other.to_text().parse().map_err(|_| mismatch("a date or a time", &other)),
    };
    Duration => |value, conversion| match conversion.atomic(value, AtomicType::Duration)? {
        Atomic::Duration(duration, _) => Ok(duration),
        other => Err(mismatch("a duration", &other)),
    };
    Selected<'a> => |value, _| own_node(value);
    quick_dom::Node<'a> => |value, _| one_in_dom(value);
    NodeId => |value, _| one_in_dom(value).map(quick_dom::Node::id);
    Element<'a> => |value, _| one_in_dom(value.clone())?.as_element().ok_or_else(|| mismatch("an element", &value));
    Attr<'a> => |value, _| one_in_dom(value.clone())?.as_attr().ok_or_else(|| mismatch("an attribute", &value));
}

/// A text with CDATA or references in it is several nodes of the DOM, and a namespace node is none.
fn one_in_dom(value: Sequence<'_>) -> Outcome<quick_dom::Node<'_>> {
    let mut parts = own_node(value.clone())?.parts();
    match (parts.next(), parts.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(fault!(
            XPTY0004,
            "{} is not one node of the DOM; ask for a Selected",
            value.described()
        )),
    }
}

impl<'a> FromValue<'a> for Value<'a> {
    const TAKES_ANY: bool = true;

    #[inline]
    fn convert(value: Value<'a>, _: &mut Conversion<'_>) -> Result<Self, Refusal> {
        Ok(value)
    }
}

impl<'a, T: FromValue<'a>> FromValue<'a> for Option<T> {
    #[inline]
    fn convert(Value(value): Value<'a>, conversion: &mut Conversion<'_>) -> Result<Self, Refusal> {
        if value.is_empty() { Ok(None) } else { T::convert(Value(value), conversion).map(Some) }
    }
}

impl<'a, T: FromValue<'a>> FromValue<'a> for Vec<T> {
    fn convert(Value(value): Value<'a>, conversion: &mut Conversion<'_>) -> Result<Self, Refusal> {
        // `Vec<Vec<_>>` and `Vec<(_, _)>` of one array want that array as their one element.
        let parts = if T::TAKES_ANY || T::TAKES_ARRAY && !has_only_arrays(&value) {
            Box::new(value.iter().map(Sequence::from))
        } else {
            parts(&value)
        };
        conversion.pay(parts.len().saturating_mul(size_of::<T>()))?;
        let mut converted = Vec::with_capacity(parts.len());
        for part in parts {
            converted.push(T::convert(Value(part), conversion)?);
        }
        Ok(converted)
    }

    const TAKES_ARRAY: bool = true;
}

/// Whether it is an array whose members are all arrays.
fn has_only_arrays(value: &Sequence<'_>) -> bool {
    matches!(value.only(), Some(Item::Array(members)) if members.iter().all(|member| matches!(member.only(), Some(Item::Array(_)))))
}

fn entries<'a, T: FromValue<'a>, M: Default + Extend<(String, T)>>(
    value: Sequence<'a>,
    conversion: &mut Conversion<'_>,
    len: fn(&M) -> usize,
) -> Result<M, Refusal> {
    let Some(Item::Map(map)) = value.only() else { return Err(mismatch("a map", &value).into()) };
    conversion.pay(2 * map.len() * size_of::<(String, T)>())?;
    let mut converted = M::default();
    for (key, value) in map.entries() {
        converted.extend([(
            conversion.string(&key.clone().into())?,
            T::convert(Value(value.clone()), conversion)?,
        )]);
    }
    if len(&converted) < map.len() {
        return Err(fault!(XPTY0004, "two keys of the map are the same as strings").into());
    }
    Ok(converted)
}

impl<'a, T: FromValue<'a>> FromValue<'a> for HashMap<String, T> {
    fn convert(Value(value): Value<'a>, conversion: &mut Conversion<'_>) -> Result<Self, Refusal> {
        entries(value, conversion, Self::len)
    }
}

impl<'a, T: FromValue<'a>> FromValue<'a> for BTreeMap<String, T> {
    fn convert(Value(value): Value<'a>, conversion: &mut Conversion<'_>) -> Result<Self, Refusal> {
        entries(value, conversion, Self::len)
    }
}

macro_rules! tuples {
    ($($len:literal: $($part:ident)+;)*) => {$(
        impl<'a, $($part: FromValue<'a>),+> FromValue<'a> for ($($part,)+) {
            fn convert(Value(value): Value<'a>, conversion: &mut Conversion<'_>) -> Result<Self, Refusal> {
                let mut parts = parts(&value);
                if parts.len() != $len {
                    return Err(mismatch(concat!($len, " items, or an array of so many members"), &value).into());
                }
                Ok(($($part::convert(Value(parts.next().unwrap_or_default()), conversion)?,)+))
            }

            const TAKES_ARRAY: bool = true;
        }
    )*};
}

tuples! {
    2: A B;
    3: A B C;
    4: A B C D;
    5: A B C D E;
    6: A B C D E F;
}
