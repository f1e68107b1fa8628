//! Powers, logarithms and angles: §4.8.

use super::Call;
use super::sequences::constant;
use crate::fault::Outcome;
use crate::operators::cast::to_number;
use crate::values::Atomic;

functions! {
    "math:pi() as xs:double" => constant(; std::f64::consts::PI),
    "math:exp(xs:double?) as xs:double?" => of_one(number; f64::exp),
    "math:exp10(xs:double?) as xs:double?" => of_one(number; |exponent| 10_f64.powf(exponent)),
    "math:log(xs:double?) as xs:double?" => of_one(number; f64::ln),
    "math:log10(xs:double?) as xs:double?" => of_one(number; f64::log10),
    "math:sqrt(xs:double?) as xs:double?" => of_one(number; f64::sqrt),
    "math:sin(xs:double?) as xs:double?" => of_one(angle; f64::sin),
    "math:cos(xs:double?) as xs:double?" => of_one(angle; f64::cos),
    "math:tan(xs:double?) as xs:double?" => of_one(angle; f64::tan),
    "math:asin(xs:double?) as xs:double?" => of_one(number; f64::asin),
    "math:acos(xs:double?) as xs:double?" => of_one(number; f64::acos),
    "math:atan(xs:double?) as xs:double?" => of_one(number; f64::atan),
    "math:atan2(xs:double, xs:double) as xs:double" => atan2(rise, run),
    "math:pow(xs:double?, xs:numeric) as xs:double?" => pow(base, exponent),
}

fn of_one(
    _: &mut Call<'_, '_>,
    number: Option<f64>,
    function: fn(f64) -> f64,
) -> Outcome<Option<f64>> {
    Ok(number.map(function))
}

fn atan2(_: &mut Call<'_, '_>, rise: f64, run: f64) -> Outcome<f64> {
    Ok(rise.atan2(run))
}

fn pow(call: &mut Call<'_, '_>, base: Option<f64>, exponent: Atomic<'_>) -> Outcome<Option<f64>> {
    call.meter().spend(exponent.cost())?;
    Ok(base.map(|base| base.powf(to_number(&exponent))))
}
