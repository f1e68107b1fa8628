//! What `sort` and `array:sort` share: §16.2.6.

use std::cmp::Ordering;

use super::Call;
use super::arguments::Callback;
use crate::fault::Outcome;
use crate::meter::{Charge, Meter};
use crate::operators::Comparer;
use crate::values::{Atomic, Item, Sequence, Text};

/// The values in the order of their keys. Those with the same key keep their order.
pub(super) fn sorted<'a>(
    call: &mut Call<'_, 'a>,
    values: impl ExactSizeIterator<Item = Sequence<'a>>,
    collation: Option<Text<'a>>,
    key: Option<Callback<'a>>,
) -> Outcome<Vec<Sequence<'a>>> {
    let collation = call.collation(collation)?;
    let bytes = values.len().saturating_mul(2 * size_of::<Sequence<'_>>() + 2 * size_of::<usize>());
    call.meter().make_room(bytes)?;
    let _charge = Charge::new(bytes);
    let mut values = Vec::from_iter(values);
    let mut keys = Vec::with_capacity(values.len());
    for value in &values {
        keys.push(match &key {
            Some(key) => call.apply(key, [value.clone()])?,
            None => value.clone().atomized(call.meter())?,
        });
        call.meter().make_room(0)?;
    }
    let comparer = call.comparer(&collation);
    let order = merge_sort(keys.len(), |one, other| {
        compare_keys(&keys[one], &keys[other], comparer, call.meter())
    })?;
    Ok(order.into_iter().map(|index| std::mem::take(&mut values[index])).collect())
}

fn compare_keys(
    one: &Sequence<'_>,
    other: &Sequence<'_>,
    comparer: Comparer<'_>,
    meter: &mut Meter,
) -> Outcome<Ordering> {
    if let (Some(one), Some(other)) = (one.only_atomic(), other.only_atomic()) {
        return compare_values(one, other, comparer, meter);
    }
    for pair in one.iter().zip(other.iter()) {
        if let (Item::Atomic(one), Item::Atomic(other)) = &pair
            && let order @ (Ordering::Less | Ordering::Greater) =
                compare_values(one, other, comparer, meter)?
        {
            return Ok(order);
        }
    }
    Ok(one.len().cmp(&other.len()))
}

/// NaN comes first, and values that have no order may still be equal.
#[inline]
pub fn compare_values(
    one: &Atomic<'_>,
    other: &Atomic<'_>,
    comparer: Comparer<'_>,
    meter: &mut Meter,
) -> Outcome<Ordering> {
    meter.spend(
        one.cost().min(other.cost()) * comparer.collation().cost()
            + one.digits_on_heap()
            + other.digits_on_heap(),
    )?;
    match comparer.order(one, other) {
        Ok(order) => Ok(order.unwrap_or_else(|| other.is_nan().cmp(&one.is_nan()))),
        Err(_) if comparer.are_equal(one, other) => Ok(Ordering::Equal),
        Err(fault) => Err(fault),
    }
}

/// The numbers below `len`, sorted. Rust's own sort cannot fail, and may panic on an order that is not
/// transitive, as that of decimals and doubles together is not.
pub fn merge_sort(
    len: usize,
    mut compare: impl FnMut(usize, usize) -> Outcome<Ordering>,
) -> Outcome<Vec<usize>> {
    let mut order = Vec::from_iter(0..len);
    let mut merged = Vec::with_capacity(len);
    let mut width = 1;
    while width < len {
        for pair in order.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let (Some(&one), Some(&other)) = (left.first(), right.first()) {
                let side = if compare(one, other)?.is_gt() { &mut right } else { &mut left };
                merged.extend(side.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut order, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(order)
}
