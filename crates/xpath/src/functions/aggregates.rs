//! Aggregates: §14.4.

use super::{Call, Coming};
use crate::fault::{Outcome, attempt};
use crate::meter::Meter;
use crate::operators::arithmetic::Operator;
use crate::operators::cast::{cast, to_number, untyped_to_f64};
use crate::operators::{Collation, Comparison};
use crate::values::{Atomic, AtomicType, Described};

functions! {
    "count(item()*) as xs:integer" => count(items),
    "sum(xs:anyAtomicType*, [xs:anyAtomicType?]) as xs:anyAtomicType?" => sum(values, zero),
    "avg(xs:anyAtomicType*) as xs:anyAtomicType?" => avg(values),
    "max(xs:anyAtomicType*, [xs:string]) as xs:anyAtomicType?" => extreme(values, collation; Comparison::Greater),
    "min(xs:anyAtomicType*, [xs:string]) as xs:anyAtomicType?" => extreme(values, collation; Comparison::Less),
}

fn count(call: &mut Call<'_, '_>, items: Coming) -> Outcome<usize> {
    call.count(items)
}

/// An untyped value counts as a double.
#[inline]
fn typed<'a>(value: &Atomic<'a>) -> Outcome<Atomic<'a>> {
    match value {
        Atomic::Text(text, AtomicType::Untyped) => untyped_to_f64(text).map(Atomic::Double),
        _ => Ok(value.clone()),
    }
}

/// The sum, unless there are no values, and how many there are.
fn total<'a>(call: &mut Call<'_, 'a>, values: Coming) -> Outcome<(Option<Atomic<'a>>, usize)> {
    let kind_of = |value: &Atomic<'_>| match value {
        Atomic::Duration(_, kind) if *kind != AtomicType::Duration => Some(*kind),
        _ => value.is_numeric().then_some(AtomicType::Numeric),
    };
    // In XPath 1.0, a node that holds no number makes the sum NaN.
    let is_compatible = call.settings().is_compatible;
    let mut total: Option<Atomic<'a>> = None;
    let mut count = 0;
    call.each_atomic(values, |value, meter| {
        let value = if is_compatible && matches!(value, Atomic::Text(..)) {
            Atomic::Double(to_number(value))
        } else {
            typed(value)?
        };
        count += 1;
        if let (Some(Atomic::Double(total)), Atomic::Double(number)) = (&mut total, &value) {
            *total += number;
            return Ok(());
        }
        if kind_of(&value).is_none()
            || total.as_ref().is_some_and(|total| kind_of(total) != kind_of(&value))
        {
            return Err(fault!(
                FORG0006,
                "expected numbers, or durations of one kind, to add up, found {}",
                value.described()
            ));
        }
        total = Some(match &total {
            Some(total) => Operator::Add.apply(total, &value, 0, meter)?,
            None => value,
        });
        Ok(())
    })?;
    Ok((total, count))
}

fn sum<'a>(
    call: &mut Call<'_, 'a>,
    values: Coming,
    zero: Option<Atomic<'a>>,
) -> Outcome<Option<Atomic<'a>>> {
    let zero = if call.arity() == 1 { Some(Atomic::integer(0)) } else { zero };
    Ok(total(call, values)?.0.or(zero))
}

fn avg<'a>(call: &mut Call<'_, 'a>, values: Coming) -> Outcome<Option<Atomic<'a>>> {
    let (total, count) = total(call, values)?;
    total
        .map(|total| Operator::Divide.apply(&total, &Atomic::integer(count), 0, call.meter()))
        .transpose()
}

fn extreme<'a>(
    call: &mut Call<'_, 'a>,
    values: Coming,
    collation: Collation,
    further: Comparison,
) -> Outcome<Option<Atomic<'a>>> {
    let comparer = call.comparer(&collation);
    let mut extreme: Option<Atomic<'a>> = None;
    call.each_atomic(values, |value, meter| {
        let value = typed(value)?;
        let known = extreme.as_ref().unwrap_or(&value);
        meter.spend((value.cost() + known.cost()) * collation.cost())?;
        let Some(order) = attempt(comparer.order(&value, known))? else {
            return Err(fault!(
                FORG0006,
                "expected values that have an order, found {} and {}",
                known.described(),
                value.described()
            ));
        };
        let (winner, loser) = if further.accepts(order) || value.is_nan() {
            (&value, known)
        } else {
            (known, &value)
        };
        extreme = Some(promoted(winner, loser.own_type(), meter)?);
        Ok(())
    })?;
    Ok(extreme)
}

/// The result has the type that all the values can be promoted to.
fn promoted<'a>(value: &Atomic<'a>, other: AtomicType, meter: &mut Meter) -> Outcome<Atomic<'a>> {
    match (value, other) {
        (Atomic::Exact(..) | Atomic::Float(_), AtomicType::Double)
        | (Atomic::Exact(..), AtomicType::Float) => cast(value, other, meter),
        (Atomic::Text(text, AtomicType::Uri), _) if other != AtomicType::Uri => {
            Ok(Atomic::string(text.clone()))
        }
        _ => Ok(value.clone()),
    }
}
