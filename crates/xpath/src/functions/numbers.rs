//! Numbers: §4.4 and §4.5.

use quick_datatypes::exact::{Decimal, Rounding};

use super::Call;
use crate::fault::Outcome;
use crate::operators::cast::to_number;
use crate::values::Atomic;

functions! {
    "number([xs:anyAtomicType? = .]) as xs:double" => number(value),
    "abs(xs:numeric?) as xs:numeric?" => abs(number),
    "ceiling(xs:numeric?) as xs:numeric?" => round(number, none; Rounding::Ceiling),
    "floor(xs:numeric?) as xs:numeric?" => round(number, none; Rounding::Floor),
    "round(xs:numeric?, [xs:integer]) as xs:numeric?" => round(number, places; Rounding::HalfUp),
    "round-half-to-even(xs:numeric?, [xs:integer]) as xs:numeric?" => round(number, places; Rounding::HalfEven),
}

fn number(call: &mut Call<'_, '_>, value: Option<Atomic<'_>>) -> Outcome<f64> {
    let Some(value) = value else { return Ok(f64::NAN) };
    call.meter().spend(value.cost())?;
    Ok(call.settings().number_value(&value))
}

fn abs<'a>(call: &mut Call<'_, 'a>, number: Option<Atomic<'a>>) -> Outcome<Option<Atomic<'a>>> {
    call.meter().spend(number.as_ref().map_or(0, Atomic::cost))?;
    Ok(number.map(|number| match number {
        Atomic::Exact(number, own_type) => Atomic::Exact(number.abs(), own_type.of_exact_result()),
        Atomic::Float(number) => Atomic::Float(number.abs()),
        _ => Atomic::Double(to_number(&number).abs()),
    }))
}

/// What `round` does to a double. Rust's rounds -2.5 to -3.
#[inline]
pub(super) fn round_half_up(number: f64) -> f64 {
    let floor = number.floor();
    (if number - floor >= 0.5 { floor + 1.0 } else { floor }).copysign(number)
}

fn round<'a>(
    call: &mut Call<'_, 'a>,
    number: Option<Atomic<'a>>,
    places: Option<Decimal>,
    rounding: Rounding,
) -> Outcome<Option<Atomic<'a>>> {
    let Some(number) = number else { return Ok(None) };
    call.meter().spend_on_digits(number.digits_on_heap())?;
    // No number has so many digits that more places would change it.
    let places = places.map_or(0, |places| (places.to_f64() as i64).clamp(-(1 << 40), 1 << 40));
    if let Atomic::Exact(exact, own_type) = &number {
        return Ok(Some(Atomic::Exact(exact.round(places, rounding), own_type.of_exact_result())));
    }
    let wide = to_number(&number);
    let rounded = match (rounding, places) {
        (Rounding::Floor, _) => wide.floor(),
        (Rounding::Ceiling, _) => wide.ceil(),
        (Rounding::HalfUp, 0) => round_half_up(wide),
        (_, 0) => wide.round_ties_even(),
        _ => {
            call.meter().spend(64 + number.cost())?;
            Decimal::from_f64(wide)
                .map_or(wide, |exact| exact.round(places, rounding).to_f64().copysign(wide))
        }
    };
    Ok(Some(if matches!(number, Atomic::Float(_)) {
        Atomic::Float(rounded as f32)
    } else {
        Atomic::Double(rounded)
    }))
}
