//! Sequences and truth: §7.3, and §14.1 to §14.3.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use quick_datatypes::exact::Decimal;
use smallvec::SmallVec;

use super::substrings::indices;
use super::{Call, Coming};
use crate::code::Code;
use crate::fault::{Fault, Outcome};
use crate::operators::{Collation, Hashing, Precision};
use crate::values::{Atomic, Described, Item, Occurrence, Sequence, SequenceBuilder};

functions! {
    "not(item()*) as xs:boolean" => not(condition),
    "boolean(item()*) as xs:boolean" => boolean(condition),
    "true() as xs:boolean" => constant(; true),
    "false() as xs:boolean" => constant(; false),
    "empty(item()*) as xs:boolean" => empty(items),
    "exists(item()*) as xs:boolean" => exists(items),
    "data([item()* = .]) as xs:anyAtomicType*" => data(items),
    "head(item()*) as item()?" => head(items),
    "tail(item()*) as item()*" => tail(items),
    "insert-before(item()*, xs:integer, item()*) as item()*" => insert_before(items, position, inserted),
    "remove(item()*, xs:integer) as item()*" => remove(items, position),
    "reverse(item()*) as item()*" => reverse(items),
    "subsequence(item()*, xs:double, [xs:double]) as item()*" => subsequence(items, start, length),
    "unordered(item()*) as item()*" => unordered(items),
    "distinct-values(xs:anyAtomicType*, [xs:string]) as xs:anyAtomicType*" => distinct_values(values, collation),
    "index-of(xs:anyAtomicType*, xs:anyAtomicType, [xs:string]) as xs:integer*" => index_of(values, wanted, collation),
    "deep-equal(item()*, item()*, [xs:string]) as xs:boolean" => deep_equal(one, other, collation),
    "zero-or-one(item()*) as item()?" => counted(items; Occurrence::Optional, Code::FORG0003, "at most one item"),
    "one-or-more(item()*) as item()+" => counted(items; Occurrence::Some, Code::FORG0004, "at least one item"),
    "exactly-one(item()*) as item()" => counted(items; Occurrence::Once, Code::FORG0005, "one item"),
}

fn not(call: &mut Call<'_, '_>, condition: Coming) -> Outcome<bool> {
    call.truth(condition).map(|truth| !truth)
}

fn boolean(call: &mut Call<'_, '_>, condition: Coming) -> Outcome<bool> {
    call.truth(condition)
}

pub(super) fn constant<T>(_: &mut Call<'_, '_>, value: T) -> Outcome<T> {
    Ok(value)
}

fn empty(call: &mut Call<'_, '_>, items: Coming) -> Outcome<bool> {
    call.exists(items).map(|exists| !exists)
}

fn exists(call: &mut Call<'_, '_>, items: Coming) -> Outcome<bool> {
    call.exists(items)
}

fn data<'a>(call: &mut Call<'_, 'a>, items: Sequence<'a>) -> Outcome<Sequence<'a>> {
    items.atomized(call.meter())
}

fn head<'a>(call: &mut Call<'_, 'a>, items: Coming) -> Outcome<Option<Item<'a>>> {
    call.first(items)
}

fn tail<'a>(_: &mut Call<'_, 'a>, items: Sequence<'a>) -> Outcome<Sequence<'a>> {
    Ok(items.part(1..usize::MAX))
}

/// An integer as a count, where any that is too small or too large does what the nearest does.
pub(super) fn clamped(whole: &Decimal) -> usize {
    match whole.to_i64().map(usize::try_from) {
        Some(Ok(count)) => count,
        _ if whole.sign().is_lt() => 0,
        _ => usize::MAX,
    }
}

fn insert_before<'a>(
    call: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    position: Decimal,
    inserted: Sequence<'a>,
) -> Outcome<Sequence<'a>> {
    let index = clamped(&position).saturating_sub(1);
    Sequence::join(&[items.part(0..index), inserted, items.part(index..usize::MAX)], call.meter())
}

fn remove<'a>(
    call: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    position: Decimal,
) -> Outcome<Sequence<'a>> {
    let position = clamped(&position);
    Sequence::join(
        &[items.part(0..position.saturating_sub(1)), items.part(position..usize::MAX)],
        call.meter(),
    )
}

fn reverse<'a>(call: &mut Call<'_, 'a>, items: Sequence<'a>) -> Outcome<Sequence<'a>> {
    Sequence::collect(items.iter().rev(), call.meter())
}

fn subsequence<'a>(
    _: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    start: f64,
    length: Option<f64>,
) -> Outcome<Sequence<'a>> {
    Ok(items.part(indices(start, length)))
}

fn unordered<'a>(_: &mut Call<'_, 'a>, items: Sequence<'a>) -> Outcome<Sequence<'a>> {
    Ok(items)
}

fn distinct_values<'a>(
    call: &mut Call<'_, 'a>,
    values: Sequence<'a>,
    collation: Collation,
) -> Outcome<Sequence<'a>> {
    const BYTES_PER_ENTRY: usize = 96;
    if values.as_integers().is_some() {
        return Ok(values);
    }
    let comparer = call.comparer(&collation);
    let meter = call.meter();
    let precision = values.iter().filter_map(|value| value.as_atomic().map(Precision::of)).max();
    let hashing = Hashing::new(precision.unwrap_or_default());
    let mut seen = HashMap::<u64, SmallVec<[Atomic<'a>; 1]>, RandomState>::default();
    let mut distinct = SequenceBuilder::default();
    for value in values.iter() {
        let Item::Atomic(value) = value else { continue };
        meter.make_room(seen.len() * BYTES_PER_ENTRY)?;
        let alike = seen.entry(hashing.hash(&value, comparer)).or_default();
        meter.spend(4 + value.cost() * collation.cost() * (1 + alike.len() as u64))?;
        if !alike.iter().any(|earlier| comparer.are_alike(earlier, &value)) {
            alike.push(value.clone());
            distinct.push(value.into(), meter)?;
        }
    }
    distinct.finish(meter)
}

fn index_of<'a>(
    call: &mut Call<'_, 'a>,
    values: Sequence<'a>,
    wanted: Atomic<'a>,
    collation: Collation,
) -> Outcome<Sequence<'a>> {
    let is_indexed = call.arity() == 2 && values.as_integers().is_none();
    let found = if is_indexed {
        call.evaluator.search_for_equal(&values, &wanted, call.focus)?
    } else {
        None
    };
    let comparer = call.comparer(&collation);
    let meter = call.meter();
    let mut positions = SequenceBuilder::default();
    let try_at = |index: usize| {
        meter.spend(wanted.cost() * collation.cost())?;
        match values.get(index) {
            Some(Item::Atomic(value)) if comparer.are_equal(&value, &wanted) => {
                positions.push(Atomic::integer(index + 1).into(), meter)
            }
            _ => Ok(()),
        }
    };
    match found {
        Some(found) => found.indices().try_for_each(try_at)?,
        None => (0..values.len()).try_for_each(try_at)?,
    }
    positions.finish(meter)
}

fn deep_equal<'a>(
    call: &mut Call<'_, 'a>,
    one: Sequence<'a>,
    other: Sequence<'a>,
    collation: Collation,
) -> Outcome<bool> {
    call.comparer(&collation).are_deep_equal(&one, &other, call.meter())
}

fn counted<'a>(
    _: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    allowed: Occurrence,
    code: Code,
    expected: &str,
) -> Outcome<Sequence<'a>> {
    if allowed.allows(items.len()) {
        Ok(items)
    } else {
        Err(Fault::new(code, format!("expected {expected}, found {}", items.described())))
    }
}
