//! Arrays: §17.3.

use quick_datatypes::exact::Decimal;

use super::Call;
use super::arguments::Callback;
use super::sequences::clamped;
use super::sorting::sorted;
use crate::evaluate::member_of;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Array, Atomic, Described, Item, Sequence, SequenceBuilder, Text};

functions! {
    "array:size(array(*)) as xs:integer" => size(array),
    "array:get(array(*), xs:integer) as item()*" => get(array, position),
    "array:put(array(*), xs:integer, item()*) as array(*)" => put(array, position, member),
    "array:append(array(*), item()*) as array(*)" => append(array, member),
    "array:subarray(array(*), xs:integer, [xs:integer]) as array(*)" => subarray(array, start, length),
    "array:remove(array(*), xs:integer*) as array(*)" => remove(array, positions),
    "array:insert-before(array(*), xs:integer, item()*) as array(*)" => insert_before(array, position, member),
    "array:head(array(*)) as item()*" => get(array; Decimal::from(1)),
    "array:tail(array(*)) as array(*)" => tail(array),
    "array:reverse(array(*)) as array(*)" => reverse(array),
    "array:join(array(*)*) as array(*)" => join(arrays),
    "array:for-each(array(*), function(item()*) as item()*) as array(*)" => for_each(array, action),
    "array:filter(array(*), function(item()*) as xs:boolean) as array(*)" => filter(array, condition),
    "array:fold-left(array(*), item()*, function(item()*, item()*) as item()*) as item()*" => fold_left(array, zero, step),
    "array:fold-right(array(*), item()*, function(item()*, item()*) as item()*) as item()*" => fold_right(array, zero, step),
    "array:for-each-pair(array(*), array(*), function(item()*, item()*) as item()*) as array(*)" => for_each_pair(ones, others, action),
    "array:sort(array(*), [xs:string?], [function(item()*) as xs:anyAtomicType*]) as array(*)" => sort(array, collation, key),
    "array:flatten(item()*) as item()*" => flatten(items),
}

fn size(_: &mut Call<'_, '_>, array: Array<'_>) -> Outcome<usize> {
    Ok(array.len())
}

fn get<'a>(_: &mut Call<'_, 'a>, array: Array<'a>, position: Decimal) -> Outcome<Sequence<'a>> {
    Ok(member_of(&array, &position)?.1.clone())
}

fn put<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    position: Decimal,
    member: Sequence<'a>,
) -> Outcome<Array<'a>> {
    array.with(member_of(&array, &position)?.0, member, call.meter())
}

fn append<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    member: Sequence<'a>,
) -> Outcome<Array<'a>> {
    array.between(Vec::new(), vec![member], call.meter())
}

/// The index of a position that may also be the one after the last.
fn gap_at(array: &Array<'_>, position: &Decimal) -> Outcome<usize> {
    clamped(position).checked_sub(1).filter(|&index| index <= array.len()).ok_or_else(|| {
        let found = Atomic::integer(position.clone()).described();
        fault!(
            FOAY0001,
            "expected a position from 1 to {} in the array, found {found}",
            array.len() + 1
        )
    })
}

fn subarray<'a>(
    _: &mut Call<'_, 'a>,
    array: Array<'a>,
    start: Decimal,
    length: Option<Decimal>,
) -> Outcome<Array<'a>> {
    let first = gap_at(&array, &start)?;
    let end = match length {
        Some(length) if length.sign().is_lt() => {
            return Err(fault!(FOAY0002, "the length of a subarray cannot be negative"));
        }
        Some(length) => gap_at(&array, &(&start + &length))?,
        None => array.len(),
    };
    Ok(array.part(first..end))
}

/// The parts one after the other. The longest is not copied, if it is far longer than the rest.
fn joined<'a>(parts: &[Array<'a>], meter: &mut Meter) -> Outcome<Array<'a>> {
    let Some(longest) = (0..parts.len()).max_by_key(|&index| parts[index].len()) else {
        return Array::new(Vec::new(), meter);
    };
    let members = |parts: &[Array<'a>]| -> Outcome<Vec<Sequence<'a>>> {
        let len = parts.iter().fold(0_usize, |sum, part| sum.saturating_add(part.len()));
        meter.make_room(len.saturating_mul(size_of::<Sequence<'_>>()))?;
        Ok(parts.iter().flat_map(Array::iter).cloned().collect())
    };
    let (before, after) = (members(&parts[..longest])?, members(&parts[longest + 1..])?);
    parts[longest].between(before, after, meter)
}

fn remove<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    positions: Sequence<'a>,
) -> Outcome<Array<'a>> {
    let mut removed = vec![array.len()];
    for position in positions.iter() {
        let Item::Atomic(Atomic::Exact(position, _)) = position else { continue };
        call.meter().spend(4)?;
        removed.push(member_of(&array, &position)?.0);
    }
    removed.sort_unstable();
    removed.dedup();
    let starts = [0].into_iter().chain(removed.iter().map(|index| index + 1));
    joined(
        &Vec::from_iter(starts.zip(&removed).map(|(start, &end)| array.part(start..end))),
        call.meter(),
    )
}

fn insert_before<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    position: Decimal,
    member: Sequence<'a>,
) -> Outcome<Array<'a>> {
    let index = gap_at(&array, &position)?;
    joined(
        &[
            array.part(0..index),
            Array::new(vec![member], call.meter())?,
            array.part(index..array.len()),
        ],
        call.meter(),
    )
}

fn tail<'a>(_: &mut Call<'_, 'a>, array: Array<'a>) -> Outcome<Array<'a>> {
    member_of(&array, &Decimal::from(1)).map(|_| array.part(1..array.len()))
}

fn reverse<'a>(call: &mut Call<'_, 'a>, array: Array<'a>) -> Outcome<Array<'a>> {
    Array::new(array.iter().rev().cloned().collect(), call.meter())
}

fn join<'a>(call: &mut Call<'_, 'a>, arrays: Sequence<'a>) -> Outcome<Array<'a>> {
    call.meter().spend(arrays.len() as u64)?;
    let parts = arrays
        .iter()
        .filter_map(|item| if let Item::Array(array) = item { Some(array) } else { None });
    joined(&Vec::from_iter(parts), call.meter())
}

fn for_each<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    action: Callback<'a>,
) -> Outcome<Array<'a>> {
    let members = array.iter().map(|member| call.apply(&action, [member.clone()]));
    Array::new(members.collect::<Outcome<_>>()?, call.meter())
}

fn filter<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    condition: Callback<'a>,
) -> Outcome<Array<'a>> {
    let mut kept = Vec::new();
    for member in array.iter() {
        if call.apply(&condition, [member.clone()])?.truth()? {
            kept.push(member.clone());
        }
    }
    Array::new(kept, call.meter())
}

fn fold_left<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    zero: Sequence<'a>,
    step: Callback<'a>,
) -> Outcome<Sequence<'a>> {
    array.iter().try_fold(zero, |folded, member| call.apply(&step, [folded, member.clone()]))
}

fn fold_right<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    zero: Sequence<'a>,
    step: Callback<'a>,
) -> Outcome<Sequence<'a>> {
    array.iter().rev().try_fold(zero, |folded, member| call.apply(&step, [member.clone(), folded]))
}

fn for_each_pair<'a>(
    call: &mut Call<'_, 'a>,
    ones: Array<'a>,
    others: Array<'a>,
    action: Callback<'a>,
) -> Outcome<Array<'a>> {
    let members = ones
        .iter()
        .zip(others.iter())
        .map(|(one, other)| call.apply(&action, [one.clone(), other.clone()]));
    Array::new(members.collect::<Outcome<_>>()?, call.meter())
}

fn sort<'a>(
    call: &mut Call<'_, 'a>,
    array: Array<'a>,
    collation: Option<Text<'a>>,
    key: Option<Callback<'a>>,
) -> Outcome<Array<'a>> {
    Array::new(sorted(call, array.iter().cloned(), collation, key)?, call.meter())
}

fn flatten<'a>(call: &mut Call<'_, 'a>, items: Sequence<'a>) -> Outcome<Sequence<'a>> {
    let mut flat = SequenceBuilder::default();
    items.for_each_flattened(call.meter(), &mut |item, meter| flat.push(item, meter))?;
    flat.finish(call.meter())
}
