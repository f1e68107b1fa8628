//! One item of a sequence.

use super::contents::{Contents, Summed};
use super::list::List;
use super::{Atomic, Described, Function, Map, Node, Sequence, Text};
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;

pub type Array<'a> = List<Sequence<'a>>;

#[derive(Clone)]
pub enum Item<'a> {
    Atomic(Atomic<'a>),
    Node(Node<'a>),
    Map(Map<'a>),
    Array(Array<'a>),
    Function(Function<'a>),
}

impl<'a> Item<'a> {
    #[inline]
    pub fn as_node(&self) -> Option<&Node<'a>> {
        if let Item::Node(node) = self { Some(node) } else { None }
    }

    #[inline]
    pub fn as_atomic(&self) -> Option<&Atomic<'a>> {
        if let Item::Atomic(atomic) = self { Some(atomic) } else { None }
    }

    /// The same item, whose text or tree is borrowed from this one.
    pub(super) fn lent(&self) -> Item<'_> {
        match self {
            Item::Atomic(Atomic::Text(text, own_type)) => {
                Atomic::Text(Text::Borrowed(text), *own_type).into()
            }
            Item::Node(node) => node.lent().into(),
            _ => self.clone(),
        }
    }

    /// As [`Node::blame`], if it is a node.
    #[cold]
    pub(crate) fn blame(&self, fault: Fault) -> Fault {
        if let Item::Node(node) = self { node.blame(fault) } else { fault }
    }

    /// How many arguments it takes, if it can be called. A map and an array can.
    pub(crate) fn arity(&self) -> Option<usize> {
        match self {
            Item::Function(function) => Some(function.signature().parameters().len()),
            Item::Map(_) | Item::Array(_) => Some(1),
            Item::Atomic(_) | Item::Node(_) => None,
        }
    }

    /// What `string()` gives.
    #[inline]
    pub fn string_value(&self, meter: &mut Meter) -> Outcome<Text<'a>> {
        match self {
            Item::Atomic(atomic) => meter.spend(atomic.cost()).map(|()| atomic.to_text()),
            Item::Node(node) => node.string_value(meter),
            _ => Err(fault!(FOTY0014, "{} has no string value", self.described())),
        }
    }

    /// As [`Self::string_value`], but a million has no exponent. In the 1.0 mode any sum is a double, so
    /// `concat('n', @id + 1)` would else give `n1.000001E6`.
    #[inline]
    pub(crate) fn string_value_as_in_1_0(&self, meter: &mut Meter) -> Outcome<Text<'a>> {
        match self {
            Item::Atomic(atomic @ Atomic::Double(number))
                if number.is_finite() && *number != 0.0 =>
            {
                meter.spend(atomic.cost()).map(|()| number.to_string().into())
            }
            _ => self.string_value(meter),
        }
    }

    /// Gives each of its atomic values to `take`. Only an array has other than one.
    pub fn atomize(
        self,
        meter: &mut Meter,
        take: &mut dyn FnMut(Atomic<'a>, &mut Meter) -> Outcome<()>,
    ) -> Outcome<()> {
        meter.descend()?;
        match self {
            Item::Atomic(atomic) => take(atomic, meter),
            Item::Node(node) => take(node.typed_value(meter)?, meter),
            Item::Array(members) => members.iter().try_for_each(|member| {
                meter.spend(1)?;
                member.iter().try_for_each(|item| item.atomize(meter, take))
            }),
            _ => Err(fault!(FOTY0013, "{} has no atomic value", self.described())),
        }
    }

    /// Whether nothing can tell the two apart. It may say no where finding out would be slow.
    #[inline]
    pub(crate) fn is_same(&self, other: &Item<'a>) -> bool {
        match (self, other) {
            (Item::Node(one), Item::Node(other)) => one.is(other),
            (Item::Atomic(one), Item::Atomic(other)) => one.is_same(other),
            (Item::Map(one), Item::Map(other)) => one.is_same(other),
            (Item::Array(one), Item::Array(other)) => one.is_same(other),
            (Item::Function(one), Item::Function(other)) => one.is_same(other),
            _ => false,
        }
    }
}

impl Summed for Item<'_> {
    #[inline]
    fn contents(&self) -> Contents {
        match self {
            Item::Atomic(atomic) => Contents::of_atomic(atomic.own_type()),
            Item::Node(node) => Contents::of_node(node.kind()),
            Item::Map(map) => map.values().inside(Contents::MAP),
            Item::Array(members) => members.contents().inside(Contents::ARRAY),
            Item::Function(function) => function.captured_contents().inside(Contents::FUNCTION),
        }
    }

    #[inline]
    fn uncharged_bytes(&self) -> usize {
        self.as_atomic().map_or(0, Atomic::uncharged_bytes)
    }
}

impl<'a> From<Atomic<'a>> for Item<'a> {
    #[inline]
    fn from(atomic: Atomic<'a>) -> Self {
        Item::Atomic(atomic)
    }
}

impl<'a> From<Node<'a>> for Item<'a> {
    #[inline]
    fn from(node: Node<'a>) -> Self {
        Item::Node(node)
    }
}
