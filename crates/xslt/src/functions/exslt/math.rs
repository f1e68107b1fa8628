//! EXSLT's module math.

use std::f64::consts;
use std::hash::BuildHasher;

use quick_xpath::engine::{Call, Outcome, Sequence};

use super::{AnyNumber, AnyText, number_of};
use crate::run::Run;

functions! {
    Nothing "math:min(item()*) as xs:double" => extreme(items; f64::min),
    Nothing "math:max(item()*) as xs:double" => extreme(items; f64::max),
    Nothing "math:lowest(node()*) as node()*" => with_extreme(nodes; f64::min),
    Nothing "math:highest(node()*) as node()*" => with_extreme(nodes; f64::max),
    Nothing "math:abs(item()*) as xs:double" => of_one(number; f64::abs),
    Nothing "math:sqrt(item()*) as xs:double" => of_one(number; f64::sqrt),
    Nothing "math:exp(item()*) as xs:double" => of_one(number; f64::exp),
    Nothing "math:log(item()*) as xs:double" => of_one(number; f64::ln),
    Nothing "math:sin(item()*) as xs:double" => of_one(number; f64::sin),
    Nothing "math:cos(item()*) as xs:double" => of_one(number; f64::cos),
    Nothing "math:tan(item()*) as xs:double" => of_one(number; f64::tan),
    Nothing "math:asin(item()*) as xs:double" => of_one(number; f64::asin),
    Nothing "math:acos(item()*) as xs:double" => of_one(number; f64::acos),
    Nothing "math:atan(item()*) as xs:double" => of_one(number; f64::atan),
    Nothing "math:atan2(item()*, item()*) as xs:double" => of_two(one, other; f64::atan2),
    Nothing "math:power(item()*, item()*) as xs:double" => of_two(one, other; f64::powf),
    Nothing "math:constant(item()*, item()*) as xs:double" => constant(name, precision),
    Moment "math:random() as xs:double" => random(),
}

/// It is NaN if there is no item, or if one is no number.
fn extreme<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    pick: fn(f64, f64) -> f64,
) -> Outcome<f64> {
    let mut found = f64::NAN;
    for item in items.iter() {
        call.meter().spend(1)?;
        let number = number_of(&item, call)?;
        if number.is_nan() {
            return Ok(number);
        }
        found = pick(found, number);
    }
    Ok(found)
}

fn with_extreme<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    nodes: Sequence<'a>,
    pick: fn(f64, f64) -> f64,
) -> Outcome<Sequence<'a>> {
    let wanted = extreme(run, call, nodes.clone(), pick)?;
    let mut kept = Vec::new();
    for node in nodes.iter() {
        if number_of(&node, call)? == wanted {
            kept.push(node);
        }
    }
    Sequence::of_items(kept, call.meter())
}

fn of_one(
    _: &Run<'_>,
    _: &mut Call<'_, '_>,
    number: AnyNumber,
    function: fn(f64) -> f64,
) -> Outcome<f64> {
    Ok(function(number.0))
}

fn of_two(
    _: &Run<'_>,
    _: &mut Call<'_, '_>,
    one: AnyNumber,
    other: AnyNumber,
    function: fn(f64, f64) -> f64,
) -> Outcome<f64> {
    Ok(if one.0.is_nan() || other.0.is_nan() { f64::NAN } else { function(one.0, other.0) })
}

/// The precision is a number of characters, of which the point is one.
fn constant(
    _: &Run<'_>,
    _: &mut Call<'_, '_>,
    name: AnyText<'_>,
    precision: AnyNumber,
) -> Outcome<f64> {
    let constant = match &*name.or("") {
        "PI" => consts::PI,
        "E" => consts::E,
        // That is how EXSLT spells it.
        "SQRRT2" => consts::SQRT_2,
        "LN2" => consts::LN_2,
        "LN10" => consts::LN_10,
        "LOG2E" => consts::LOG2_E,
        "SQRT1_2" => consts::FRAC_1_SQRT_2,
        _ => f64::NAN,
    };
    let digits = format!("{constant:.20}");
    Ok(digits[..digits.len().min(precision.0 as usize)].parse().unwrap_or(f64::NAN))
}

/// The standard library seeds each of its hashers anew.
fn random(_: &Run<'_>, _: &mut Call<'_, '_>) -> Outcome<f64> {
    Ok((std::hash::RandomState::new().hash_one(0) >> 11) as f64 / (1_u64 << 53) as f64)
}
