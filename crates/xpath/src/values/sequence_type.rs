//! The types of sequences, which values match (§2.5.5), and which are subtypes of others (§2.5.6).

use std::fmt;
use std::sync::Arc;

use super::contents::{Contents, Summed};
use super::{AtomicType, Item, KindTest, Map, Sequence, Signature};
use crate::fault::Outcome;
use crate::meter::Meter;

#[derive(Clone, PartialEq)]
pub struct SequenceType {
    item: ItemType,
    occurrence: Occurrence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occurrence {
    /// `empty-sequence()`
    Never,
    Once,
    /// `?`
    Optional,
    /// `*`
    Any,
    /// `+`
    Some,
}

#[derive(Clone, PartialEq)]
pub enum ItemType {
    /// `item()`
    Any,
    Atomic(AtomicType),
    Node(KindTest),
    /// `function(*)`
    AnyFunction,
    Function(Arc<Signature>),
    /// `map(*)` is `map(xs:anyAtomicType, item()*)`.
    Map(AtomicType, Arc<SequenceType>),
    Array(Arc<SequenceType>),
}

impl Occurrence {
    #[inline]
    pub fn allows(self, len: usize) -> bool {
        match len {
            0 => matches!(self, Occurrence::Never | Occurrence::Optional | Occurrence::Any),
            1 => self != Occurrence::Never,
            _ => matches!(self, Occurrence::Any | Occurrence::Some),
        }
    }
}

impl SequenceType {
    /// `item()*`
    pub const ANY: SequenceType = SequenceType::new(ItemType::Any, Occurrence::Any);

    pub const fn new(item: ItemType, occurrence: Occurrence) -> Self {
        SequenceType { item, occurrence }
    }

    #[inline]
    pub fn item(&self) -> &ItemType {
        &self.item
    }

    #[inline]
    pub fn occurrence(&self) -> Occurrence {
        self.occurrence
    }

    #[inline]
    pub(crate) fn is_any(&self) -> bool {
        matches!(self, SequenceType { item: ItemType::Any, occurrence: Occurrence::Any })
    }

    /// Whether a value matches, as far as that shows without looking at its items.
    #[inline]
    pub(crate) fn surely_matches(&self, value: &Sequence<'_>) -> bool {
        match (value.only(), &self.item) {
            (Some(Item::Atomic(atomic)), ItemType::Atomic(wanted)) => atomic.own_type().is(*wanted),
            _ => self.is_any() || value.contents().is_within(self.sure_kinds()),
        }
    }

    pub fn matches(&self, value: &Sequence<'_>, meter: &mut Meter) -> Outcome<bool> {
        if self.surely_matches(value) {
            return Ok(true);
        }
        if !self.occurrence.allows(value.len()) {
            return Ok(false);
        }
        for item in value.iter() {
            if !self.item.matches(&item, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The bits of [`Contents`] that cannot stand for a mismatch.
    #[inline]
    fn sure_kinds(&self) -> u64 {
        let if_allowed = |len, kinds| if self.occurrence.allows(len) { kinds } else { 0 };
        if_allowed(0, Contents::EMPTY)
            | if_allowed(1, self.item.sure_kinds())
            | if_allowed(2, Contents::SEVERAL)
    }

    pub(crate) fn is_subtype_of(&self, other: &SequenceType) -> bool {
        // No item is an `xs:error`, so only the empty sequence can be left of such a type.
        let has_items = self.occurrence != Occurrence::Never
            && self.item != ItemType::Atomic(AtomicType::Error);
        let longest = if has_items { 2 } else { 0 };
        (0..=longest).all(|len| !self.occurrence.allows(len) || other.occurrence.allows(len))
            && (!has_items || self.item.is_subtype_of(&other.item))
    }

    fn or_empty(&self) -> SequenceType {
        let occurrence = match self.occurrence {
            Occurrence::Once => Occurrence::Optional,
            Occurrence::Some => Occurrence::Any,
            other => other,
        };
        SequenceType::new(self.item.clone(), occurrence)
    }
}

impl ItemType {
    #[inline]
    fn sure_kinds(&self) -> u64 {
        const CALLABLE: u64 = Contents::MAP | Contents::ARRAY | Contents::FUNCTION;
        match self {
            ItemType::Any => AtomicType::Any.family() | Contents::NODES | CALLABLE,
            ItemType::Atomic(wanted) => wanted.family(),
            ItemType::Node(KindTest::Any) => Contents::NODES,
            ItemType::Node(KindTest::Of(kind)) => Contents::of_node(*kind).kinds(),
            ItemType::AnyFunction => CALLABLE,
            ItemType::Map(AtomicType::Any, values) if values.is_any() => Contents::MAP,
            ItemType::Array(members) if members.is_any() => Contents::ARRAY,
            _ => 0,
        }
    }

    pub(crate) fn matches(&self, item: &Item<'_>, meter: &mut Meter) -> Outcome<bool> {
        meter.descend()?;
        match (self, item) {
            (ItemType::Any, _) => Ok(true),
            (ItemType::Atomic(wanted), Item::Atomic(atomic)) => Ok(atomic.own_type().is(*wanted)),
            (ItemType::Node(test), Item::Node(node)) => {
                node.ask(meter, |tree, place| test.matches(tree, place))
            }
            (ItemType::AnyFunction, _) => Ok(item.arity().is_some()),
            (ItemType::Function(wanted), Item::Function(function)) => {
                Ok(is_subsignature(function.signature(), wanted))
            }
            (ItemType::Function(wanted), Item::Map(map)) => Ok(takes_only(wanted, AtomicType::Any)
                && wanted.result().occurrence.allows(0)
                && map_matches(map, AtomicType::Any, wanted.result(), meter)?),
            (ItemType::Function(wanted), Item::Array(_)) => {
                let as_array = ItemType::Array(Arc::new(wanted.result().clone()));
                Ok(takes_only(wanted, AtomicType::Integer) && as_array.matches(item, meter)?)
            }
            (ItemType::Map(keys, values), Item::Map(map)) => map_matches(map, *keys, values, meter),
            (ItemType::Array(wanted), Item::Array(members)) => {
                if !members.contents().is_within(wanted.sure_kinds()) {
                    for member in members.iter() {
                        meter.spend(1)?;
                        if !wanted.matches(member, meter)? {
                            return Ok(false);
                        }
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    fn is_subtype_of(&self, other: &ItemType) -> bool {
        use ItemType::{Any, AnyFunction, Array, Atomic, Function, Map, Node};
        match (self, other) {
            (_, Any) | (AnyFunction | Function(_) | Map(..) | Array(_), AnyFunction) => true,
            (Atomic(one), Atomic(other)) => one.is(*other),
            (Node(one), Node(other)) => one.is_subtype_of(other),
            (Function(one), Function(other)) => is_subsignature(one, other),
            (Map(keys, values), Map(other_keys, others)) => {
                keys.is(*other_keys) && values.is_subtype_of(others)
            }
            (Array(members), Array(others)) => members.is_subtype_of(others),
            (Map(_, values), Function(wanted)) => {
                takes_only(wanted, AtomicType::Any)
                    && values.or_empty().is_subtype_of(wanted.result())
            }
            (Array(members), Function(wanted)) => {
                takes_only(wanted, AtomicType::Integer) && members.is_subtype_of(wanted.result())
            }
            _ => false,
        }
    }
}

fn map_matches(
    map: &Map<'_>,
    keys: AtomicType,
    values: &SequenceType,
    meter: &mut Meter,
) -> Outcome<bool> {
    if map.keys().is_within(keys.family()) && map.values().is_within(values.sure_kinds()) {
        return Ok(true);
    }
    for (key, value) in map.paid_entries(meter)? {
        if !key.own_type().is(keys) || !values.matches(value, meter)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a function of this signature gets just one argument, which is one value of that type.
fn takes_only(signature: &Signature, key: AtomicType) -> bool {
    let key = SequenceType::new(ItemType::Atomic(key), Occurrence::Once);
    matches!(signature.parameters(), [only] if only.is_subtype_of(&key))
}

/// A function can stand for another if it takes all that the other takes, and gives no more.
fn is_subsignature(one: &Signature, other: &Signature) -> bool {
    let mut pairs = one.parameters().iter().zip(other.parameters());
    one.parameters().len() == other.parameters().len()
        && one.result().is_subtype_of(other.result())
        && pairs.all(|(own, others)| others.is_subtype_of(own))
}

impl fmt::Display for SequenceType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = match self.occurrence {
            Occurrence::Never => return f.write_str("empty-sequence()"),
            Occurrence::Once => "",
            Occurrence::Optional => "?",
            Occurrence::Any => "*",
            Occurrence::Some => "+",
        };
        write!(f, "{}{mark}", self.item)
    }
}

impl fmt::Display for ItemType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ItemType::Any => f.write_str("item()"),
            ItemType::Atomic(atomic) => atomic.fmt(f),
            ItemType::Node(test) => test.fmt(f),
            ItemType::AnyFunction => f.write_str("function(*)"),
            ItemType::Function(signature) => {
                let parameters =
                    Vec::from_iter(signature.parameters().iter().map(ToString::to_string));
                write!(f, "function({}) as {}", parameters.join(", "), signature.result())
            }
            ItemType::Map(AtomicType::Any, values) if values.is_any() => f.write_str("map(*)"),
            ItemType::Map(keys, values) => write!(f, "map({keys}, {values})"),
            ItemType::Array(members) if members.is_any() => f.write_str("array(*)"),
            ItemType::Array(members) => write!(f, "array({members})"),
        }
    }
}
