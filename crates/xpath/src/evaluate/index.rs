//! Finds, among the keys of many items, those that may compare with a value.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use crate::fault::{Outcome, attempt};
use crate::meter::{Charge, Meter};
use crate::operators::cast::{cast, to_number};
use crate::operators::{Comparer, Comparison, Hashing, Precision};
use crate::settings::Settings;
use crate::values::{Atomic, AtomicType, Item, Sequence};

/// How two atomic values are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rules {
    /// As by `eq`.
    ByValue,
    /// As by `=`.
    General,
    /// As by `=` in the 1.0 mode.
    Compatible,
}

impl Rules {
    #[inline]
    pub(super) fn general(settings: &Settings) -> Self {
        if settings.is_compatible { Rules::Compatible } else { Rules::General }
    }

    #[inline]
    pub(super) fn compare(
        self,
        comparer: Comparer<'_>,
        left: &Atomic<'_>,
        comparison: Comparison,
        right: &Atomic<'_>,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        match self {
            Rules::General => comparer.generally(left, comparison, right, meter),
            Rules::Compatible => comparer.compatibly(left, comparison, right, meter),
            Rules::ByValue => comparer.by_value(left, comparison, right, meter),
        }
    }
}

/// Hashes with the indices of their items, sorted.
type Entries = Rc<[(u64, usize)]>;

/// The indices of some items, in rising order.
pub(crate) struct Found {
    entries: Entries,
    range: Range<usize>,
}

impl Found {
    pub(super) fn of(indices: impl IntoIterator<Item = usize>) -> Self {
        let mut entries = Vec::from_iter(indices.into_iter().map(|index| (0, index)));
        entries.sort();
        entries.dedup();
        Found { range: 0..entries.len(), entries: entries.into() }
    }

    pub(super) fn len(&self) -> usize {
        self.range.len()
    }

    pub(super) fn index_at(&self, rank: usize) -> usize {
        self.entries[self.range.start + rank].1
    }

    pub(crate) fn indices(&self) -> impl Iterator<Item = usize> {
        self.entries[self.range.clone()].iter().map(|&(_, index)| index)
    }

    pub(super) fn items_of<'a>(&self, all: &Sequence<'a>) -> impl Iterator<Item = Item<'a>> {
        self.indices().filter_map(|index| all.get(index))
    }
}

/// What the keys and a value are turned into, so that they can be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    Texts,
    Numbers(Precision),
    /// By `number()`, which never fails.
    AnyAsNumbers,
    Typed(AtomicType),
}

impl Basis {
    fn convert<'a>(self, value: &Atomic<'a>, meter: &mut Meter) -> Outcome<Option<Atomic<'a>>> {
        match self {
            Basis::AnyAsNumbers => Ok(Some(Atomic::Double(to_number(value)))),
            Basis::Numbers(_) if value.is_untyped() => {
                attempt(cast(value, AtomicType::Double, meter))
            }
            Basis::Typed(own_type) if value.is_untyped() => attempt(cast(value, own_type, meter)),
            _ => Ok(Some(value.clone())),
        }
    }
}

/// The types that behave alike in a comparison have one of them to stand for all.
fn class_of(value: &Atomic<'_>) -> AtomicType {
    match value {
        Atomic::Text(_, own_type @ (AtomicType::Untyped | AtomicType::Uri)) => *own_type,
        Atomic::Text(..) => AtomicType::String,
        Atomic::Duration(_, own_type) => *own_type,
        _ if value.is_numeric() => AtomicType::Numeric,
        _ => value.own_type().primitive(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Purpose {
    basis: Basis,
    /// Otherwise it is for order.
    is_for_equality: bool,
}

struct Table {
    hashing: Hashing,
    entries: Entries,
    _charge: Charge,
}

pub(super) struct Index<'a> {
    /// Each with the index of its item.
    keys: Vec<(Atomic<'a>, usize)>,
    class: AtomicType,
    precision: Precision,
    /// One for each purpose that has been asked for. It is `None` if a key cannot be converted.
    tables: RefCell<Vec<(Purpose, Option<Table>)>>,
    _charge: Charge,
}

impl<'a> Index<'a> {
    /// It is `None` if the keys are of several classes.
    pub(super) fn new(keys: Vec<(Atomic<'a>, usize)>) -> Option<Self> {
        let mut classes = keys.iter().map(|(key, _)| class_of(key));
        let class = classes.next().unwrap_or(AtomicType::Untyped);
        if classes.any(|other| other != class) {
            return None;
        }
        let precision = keys.iter().map(|(key, _)| Precision::of(key)).max().unwrap_or_default();
        let charge = Charge::new(size_of_val(&keys[..]));
        Some(Index { keys, class, precision, tables: RefCell::default(), _charge: charge })
    }

    pub(super) fn has_booleans(&self) -> bool {
        self.class == AtomicType::Boolean
    }

    fn basis(&self, value: &Atomic<'_>, comparison: Comparison, rules: Rules) -> Option<Basis> {
        use AtomicType::{Numeric, String, Untyped, Uri};
        let classes = [self.class, class_of(value)];
        let are_all = |wanted: &[AtomicType]| classes.iter().all(|class| wanted.contains(class));
        let goes_by_number = classes.contains(&Numeric) || comparison.needs_order();
        let precision = self.precision.max(Precision::of(value));
        Some(match (classes, rules) {
            (_, Rules::Compatible) if !are_all(&[Untyped, String, Numeric]) => return None,
            (_, Rules::Compatible) if goes_by_number => Basis::AnyAsNumbers,
            _ if are_all(&[Untyped, String]) || are_all(&[Uri, String]) => Basis::Texts,
            ([Numeric, Numeric], _) => Basis::Numbers(precision),
            ([Numeric, Untyped] | [Untyped, Numeric], Rules::General) => {
                Basis::Numbers(precision.max(Precision::Double))
            }
            ([Untyped, typed] | [typed, Untyped], Rules::General) => Basis::Typed(typed),
            ([own, other], _) if own == other => Basis::Typed(own),
            _ => return None,
        })
    }

    /// Items among which there is one whose key compares so with the value, if any has such a key. For `=` they
    /// include all that have. It is `None` if the index cannot tell.
    pub(super) fn find(
        &self,
        value: &Atomic<'a>,
        comparison: Comparison,
        rules: Rules,
        comparer: Comparer<'_>,
        meter: &mut Meter,
    ) -> Outcome<Option<Found>> {
        let Some(basis) = self.basis(value, comparison, rules) else { return Ok(None) };
        let converted = if basis == Basis::Texts { None } else { basis.convert(value, meter)? };
        let Some(value) = converted.as_ref().or((basis == Basis::Texts).then_some(value)) else {
            return Ok(None);
        };
        let purpose = Purpose { basis, is_for_equality: comparison == Comparison::Equal };
        let mut tables = self.tables.borrow_mut();
        if tables.iter().all(|(own, _)| *own != purpose) {
            tables.push((purpose, self.table(purpose, comparer, meter)?));
        }
        let Some((_, Some(table))) = tables.iter().find(|(own, _)| *own == purpose) else {
            return Ok(None);
        };
        meter.spend(8 + value.cost() * comparer.collation().cost())?;
        let entries = table.entries.clone();
        if comparison != Comparison::Equal {
            return Ok(Some(Found { range: 0..entries.len(), entries }));
        }
        let hash = table.hashing.hash(value, comparer);
        let start = entries.partition_point(|&(own, _)| own < hash);
        // Most values are not there, or are there once.
        let is_short = entries.get(start + 1).is_none_or(|&(own, _)| own != hash);
        let rest = if is_short {
            &entries[start..entries.len().min(start + 1)]
        } else {
            &entries[start..]
        };
        let range = start..start + rest.partition_point(|&(own, _)| own == hash);
        Ok(Some(Found { entries, range }))
    }

    fn table(
        &self,
        Purpose { basis, is_for_equality }: Purpose,
        comparer: Comparer<'_>,
        meter: &mut Meter,
    ) -> Outcome<Option<Table>> {
        let hashing = Hashing::new(match basis {
            Basis::Numbers(precision) => precision,
            _ => Precision::Double,
        });
        let mut entries = Vec::new();
        // The least key, the greatest, and one that is NaN.
        let mut extremes: [Option<(Atomic<'a>, usize)>; 3] = [None, None, None];
        for (key, index) in &self.keys {
            meter.spend(4 + key.cost() * comparer.collation().cost())?;
            let Some(key) = basis.convert(key, meter)? else { return Ok(None) };
            if is_for_equality {
                entries.push((hashing.hash(&key, comparer), *index));
            } else if key.is_nan() {
                extremes[2] = Some((key, *index));
            } else {
                for (extreme, further) in
                    extremes.iter_mut().zip([Comparison::Less, Comparison::Greater])
                {
                    let (known, _) = extreme.get_or_insert_with(|| (key.clone(), *index));
                    match attempt(comparer.order(&key, known))? {
                        Some(order) if further.accepts(order) => {
                            *extreme = Some((key.clone(), *index))
                        }
                        Some(_) => {}
                        None => return Ok(None),
                    }
                }
            }
        }
        entries.extend(extremes.into_iter().flatten().map(|(_, index)| (0, index)));
        entries.sort_unstable();
        entries.dedup();
        let charge = Charge::new(size_of_val(&entries[..]));
        meter.make_room(0)?;
        Ok(Some(Table { hashing, entries: entries.into(), _charge: charge }))
    }
}
