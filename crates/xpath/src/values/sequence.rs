//! A sequence of items, which is what every expression gives.

use std::ops::Range;
use std::sync::Arc;

use quick_datatypes::exact::Decimal;

use super::contents::{Contents, Summed};
use super::list::{List, SHORT};
use super::{Atomic, AtomicType, Described, Item, Node, Place, SequenceBuilder, Text};
use crate::fault::Outcome;
use crate::meter::{Charge, Meter};

#[derive(Clone, Default)]
pub struct Sequence<'a>(Form<'a>);

/// The last four have at least two items.
#[derive(Clone, Default)]
enum Form<'a> {
    #[default]
    Empty,
    One(Item<'a>),
    /// `1 to 2000000000` is never built.
    Integers {
        first: i64,
        len: usize,
    },
    /// The same, for those beyond `i64`.
    LargeIntegers {
        first: Decimal,
        len: usize,
    },
    /// Nodes of one tree in document order, each once. That is what most paths give.
    Nodes {
        all: Arc<Places<'a>>,
        start: usize,
        end: usize,
    },
    Items(List<Item<'a>>),
}

struct Places<'a> {
    /// Any node of the tree.
    home: Node<'a>,
    places: Vec<Place>,
    _charge: Charge,
}

impl<'a> Sequence<'a> {
    pub const EMPTY: Self = Sequence(Form::Empty);

    /// So many integers in a row.
    #[inline]
    pub(crate) fn of_integers(first: Decimal, len: usize) -> Self {
        match first.to_i64().filter(|first| first.checked_add_unsigned(len as u64).is_some()) {
            _ if len == 0 => Self::EMPTY,
            _ if len == 1 => Atomic::integer(first).into(),
            Some(first) => Sequence(Form::Integers { first, len }),
            None => Sequence(Form::LargeIntegers { first, len }),
        }
    }

    /// The places must be in the tree of `home`, in document order and each once.
    #[inline]
    pub fn of_places(home: &Node<'a>, places: impl AsRef<[Place]> + Into<Vec<Place>>) -> Self {
        match *places.as_ref() {
            [] => Self::EMPTY,
            [only] => home.beside(only).into(),
            _ => {
                let places = places.into();
                let end = places.len();
                let charge = Charge::new(96 + places.capacity() * size_of::<Place>());
                let all = Arc::new(Places { home: home.clone(), places, _charge: charge });
                Sequence(Form::Nodes { all, start: 0, end })
            }
        }
    }

    pub fn of_items(mut items: Vec<Item<'a>>, meter: &mut Meter) -> Outcome<Self> {
        if items.len() <= 1 {
            return Ok(items.pop().into());
        }
        Ok(Sequence(Form::Items(List::new(items, meter)?)))
    }

    /// For a program's own values, which no limit applies to.
    pub fn unchecked(mut items: Vec<Item<'a>>) -> Self {
        if items.len() <= 1 {
            return items.pop().into();
        }
        Sequence(Form::Items(
            List::unchecked(items).expect("a sequence has at most four billion items"),
        ))
    }

    /// Gathers items as they are made, so that too many end in an error.
    pub fn collect<I: Into<Item<'a>>>(
        items: impl IntoIterator<Item = I>,
        meter: &mut Meter,
    ) -> Outcome<Self> {
        let mut builder = SequenceBuilder::default();
        items.into_iter().try_for_each(|item| builder.push(item.into(), meter))?;
        builder.finish(meter)
    }

    /// The parts one after the other. Where one is far longer than the rest, it is not copied.
    pub fn join(parts: &[Sequence<'a>], meter: &mut Meter) -> Outcome<Self> {
        let total = parts.iter().fold(0_usize, |sum, part| sum.saturating_add(part.len()));
        let Some(longest) = (0..parts.len()).max_by_key(|&index| parts[index].len()) else {
            return Ok(Self::EMPTY);
        };
        if parts[longest].len() == total {
            return Ok(parts[longest].clone());
        }
        let items = |parts: &[Sequence<'a>], meter: &Meter| -> Outcome<Vec<Item<'a>>> {
            let len = parts.iter().fold(0_usize, |sum, part| sum.saturating_add(part.len()));
            meter.make_room(len.saturating_mul(size_of::<Item<'_>>()))?;
            let mut items = Vec::with_capacity(len);
            parts.iter().for_each(|part| items.extend(part.iter()));
            Ok(items)
        };
        match &parts[longest].0 {
            Form::Items(list) if list.len() > SHORT => {
                let before = items(&parts[..longest], meter)?;
                let after = items(&parts[longest + 1..], meter)?;
                Ok(Sequence(Form::Items(list.between(before, after, meter)?)))
            }
            _ => Self::of_items(items(parts, meter)?, meter),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Form::Empty => 0,
            Form::One(_) => 1,
            Form::Integers { len, .. } | Form::LargeIntegers { len, .. } => *len,
            Form::Nodes { start, end, .. } => end - start,
            Form::Items(list) => list.len(),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self.0, Form::Empty)
    }

    /// The item, if there is just one.
    #[inline]
    pub fn only(&self) -> Option<&Item<'a>> {
        if let Form::One(item) = &self.0 { Some(item) } else { None }
    }

    /// As [`Self::only`]. Otherwise it gives the sequence back.
    #[inline]
    pub fn into_only(self) -> Result<Item<'a>, Self> {
        match self.0 {
            Form::One(item) => Ok(item),
            other => Err(Sequence(other)),
        }
    }

    #[inline]
    pub fn only_atomic(&self) -> Option<&Atomic<'a>> {
        self.only()?.as_atomic()
    }

    /// Counted from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Item<'a>> {
        match &self.0 {
            Form::One(item) if index == 0 => Some(item.clone()),
            Form::Integers { first, len } if index < *len => {
                Some(Atomic::integer(first.wrapping_add_unsigned(index as u64)).into())
            }
            Form::LargeIntegers { first, len } if index < *len => {
                Some(Atomic::integer(first + &index.into()).into())
            }
            Form::Nodes { all, start, end } if index < end - start => {
                Some(all.home.beside(all.places[start + index]).into())
            }
            Form::Items(list) => list.get(index).cloned(),
            _ => None,
        }
    }

    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Item<'a>> + ExactSizeIterator {
        (0..self.len()).map(|index| self.get(index).expect("it is below the length"))
    }

    pub(crate) fn to_vec(&self, meter: &mut Meter) -> Outcome<Vec<Item<'a>>> {
        meter.make_room(self.len().saturating_mul(size_of::<Item<'_>>()))?;
        meter.spend(self.len() as u64).map(|()| self.iter().collect())
    }

    /// The same items, whose texts and nodes are borrowed from this sequence.
    pub fn lent(&self, meter: &mut Meter) -> Outcome<Sequence<'_>> {
        match &self.0 {
            Form::One(item) => Ok(item.lent().into()),
            Form::Nodes { all, start, end } => {
                Ok(Sequence::of_places(&all.home.lent(), &all.places[*start..*end]))
            }
            Form::Items(list) => Sequence::collect(list.iter().map(Item::lent), meter),
            Form::Empty | Form::Integers { .. } | Form::LargeIntegers { .. } => Ok(self.clone()),
        }
    }

    /// Gives each item to `take`, and in the place of an array its members.
    pub fn for_each_flattened(
        &self,
        meter: &mut Meter,
        take: &mut dyn FnMut(Item<'a>, &mut Meter) -> Outcome<()>,
    ) -> Outcome<()> {
        meter.descend()?;
        self.iter().try_for_each(|item| match item {
            Item::Array(members) => meter.spend(1).and_then(|()| {
                members.iter().try_for_each(|member| member.for_each_flattened(meter, take))
            }),
            _ => take(item, meter),
        })
    }

    /// A node of the tree and the places in it, if the items are known to be its nodes in document order.
    #[inline]
    pub fn as_places(&self) -> Option<(&Node<'a>, &[Place])> {
        match &self.0 {
            Form::Nodes { all, start, end } => Some((&all.home, &all.places[*start..*end])),
            Form::One(Item::Node(node)) => Some((node, node.place_as_slice())),
            _ => None,
        }
    }

    /// The first and the last, if the items are known to be the integers between them.
    pub(crate) fn as_integers(&self) -> Option<(i64, i64)> {
        let Form::Integers { first, len } = self.0 else { return None };
        Some((first, first.wrapping_add_unsigned(len as u64 - 1)))
    }

    /// The items whose indices lie in a range. It copies none.
    pub fn part(&self, range: Range<usize>) -> Self {
        let range = range.start..range.end.min(self.len());
        Sequence(match &self.0 {
            _ if range.is_empty() => Form::Empty,
            Form::Integers { first, .. } if range.len() > 1 => Form::Integers {
                first: first.wrapping_add_unsigned(range.start as u64),
                len: range.len(),
            },
            Form::LargeIntegers { first, .. } => {
                return Self::of_integers(first + &range.start.into(), range.len());
            }
            Form::Nodes { all, start, .. } if range.len() > 1 => {
                Form::Nodes { all: all.clone(), start: start + range.start, end: start + range.end }
            }
            Form::Items(list) if range.len() > 1 => Form::Items(list.part(range)),
            _ => return self.get(range.start).into(),
        })
    }

    /// What `data()` gives.
    #[inline]
    pub fn atomized(self, meter: &mut Meter) -> Outcome<Self> {
        match &self.0 {
            Form::Empty
            | Form::One(Item::Atomic(_))
            | Form::Integers { .. }
            | Form::LargeIntegers { .. } => Ok(self),
            Form::One(Item::Node(node)) => Ok(node.typed_value(meter)?.into()),
            Form::Items(list) if list.contents().is_within(AtomicType::Any.family()) => Ok(self),
            _ => {
                let mut builder = SequenceBuilder::default();
                for item in self.iter() {
                    item.atomize(meter, &mut |atomic, meter| builder.push(atomic.into(), meter))?;
                }
                builder.finish(meter)
            }
        }
    }

    /// The effective boolean value of §2.4.3.
    #[inline]
    pub fn truth(&self) -> Outcome<bool> {
        match &self.0 {
            Form::Empty => Ok(false),
            Form::One(Item::Atomic(Atomic::Boolean(truth))) => Ok(*truth),
            Form::One(Item::Node(_)) | Form::Nodes { .. } => Ok(true),
            Form::One(Item::Atomic(Atomic::Text(text, _))) => Ok(!text.is_empty()),
            Form::One(Item::Atomic(Atomic::Exact(number, _))) => Ok(number.sign().is_ne()),
            Form::One(Item::Atomic(number)) if number.is_numeric() => {
                Ok(!number.is_nan() && number.to_f64() != Some(0.0))
            }
            Form::Items(list) if matches!(list.get(0), Some(Item::Node(_))) => Ok(true),
            _ => Err(fault!(
                FORG0006,
                "expected a boolean, a string, a number or nodes as a condition, found {}",
                self.described()
            )),
        }
    }

    /// How deep maps, arrays and functions lie in each other here.
    pub fn nesting(&self) -> u32 {
        self.contents().nesting()
    }

    /// Whether nothing can tell the two apart. It may say no where finding out would be slow.
    #[inline]
    pub(crate) fn is_same(&self, other: &Sequence<'a>) -> bool {
        match (&self.0, &other.0) {
            (Form::Empty, Form::Empty) => true,
            (Form::One(one), Form::One(other)) => one.is_same(other),
            (Form::Integers { .. }, _) => self.as_integers() == other.as_integers(),
            (
                Form::Nodes { all, start, end },
                Form::Nodes { all: others, start: from, end: to },
            ) => Arc::ptr_eq(all, others) && (start, end) == (from, to),
            (Form::Items(one), Form::Items(other)) => one.is_same(other),
            _ => false,
        }
    }
}

impl Summed for Sequence<'_> {
    #[inline]
    fn contents(&self) -> Contents {
        let several = Contents::of(Contents::SEVERAL);
        match &self.0 {
            Form::Empty => Contents::of(Contents::EMPTY),
            Form::One(item) => item.contents(),
            Form::Integers { .. } | Form::LargeIntegers { .. } => {
                several.and(Contents::of_atomic(AtomicType::Integer))
            }
            Form::Nodes { .. } => several.and(Contents::of(Contents::NODES)),
            Form::Items(list) => several.and(list.contents()),
        }
    }

    fn uncharged_bytes(&self) -> usize {
        self.only().map_or(0, Item::uncharged_bytes)
    }
}

impl<'a> From<Item<'a>> for Sequence<'a> {
    #[inline]
    fn from(item: Item<'a>) -> Self {
        Sequence(Form::One(item))
    }
}

impl<'a, T: Into<Sequence<'a>>> From<Option<T>> for Sequence<'a> {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::EMPTY, Into::into)
    }
}

macro_rules! sequence_from {
    ($($source:ty => $make:expr,)*) => {$(
        impl<'a> From<$source> for Sequence<'a> {
            #[inline]
            fn from(value: $source) -> Self {
                Sequence(Form::One($make(value).into()))
            }
        }
    )*};
}

sequence_from! {
    Atomic<'a> => Item::Atomic,
    Node<'a> => Item::Node,
    super::Map<'a> => Item::Map,
    super::Array<'a> => Item::Array,
    super::Function<'a> => Item::Function,
    bool => Atomic::Boolean,
    f64 => Atomic::Double,
    usize => Atomic::integer,
    Text<'a> => Atomic::string,
    String => Atomic::string,
}
