//! Arithmetic on numbers, durations and dates: appendix B.2 of XPath 3.1.

use quick_datatypes::exact::{DateKind, DateTime, Decimal, Duration, Rounding};

use super::cast::{cast, untyped_to_f64};
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::values::AtomicType::{DayTimeDuration, YearMonthDuration};
use crate::values::{Atomic, AtomicType, Described};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    WholeDivide,
    Remainder,
}

impl Operator {
    fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "div",
            Operator::WholeDivide => "idiv",
            Operator::Remainder => "mod",
        }
    }

    /// A date without a zone is taken to be in `zone`.
    #[inline]
    pub(crate) fn apply(
        self,
        left: &Atomic<'_>,
        right: &Atomic<'_>,
        zone: i16,
        meter: &mut Meter,
    ) -> Outcome<Atomic<'static>> {
        match (left, right) {
            (Atomic::Exact(one, own_type), Atomic::Exact(other, other_type)) => {
                meter.spend_on_digits(one.digits_on_heap() + other.digits_on_heap())?;
                let are_whole =
                    *own_type != AtomicType::Decimal && *other_type != AtomicType::Decimal;
                self.on_exact(one, other, are_whole)
            }
            (Atomic::Double(one), Atomic::Double(other)) if self != Operator::WholeDivide => {
                self.on_doubles(*one, *other)
            }
            _ => self.on_mixed(left, right, zone, meter),
        }
    }

    fn on_mixed(
        self,
        left: &Atomic<'_>,
        right: &Atomic<'_>,
        zone: i16,
        meter: &mut Meter,
    ) -> Outcome<Atomic<'static>> {
        meter.spend(left.cost() + right.cost())?;
        let result = match (as_double(left)?, as_double(right)?) {
            (Some(_), Some(_)) if is_float_sum(left, right) => {
                let mut float = |number| to_f64_or_nan(cast(number, AtomicType::Float, meter));
                // A double holds the exact result of each of these operations closely enough to round it right.
                return match self.on_doubles(float(left)?, float(right)?)? {
                    Atomic::Double(result) => Ok(Atomic::Float(result as f32)),
                    _ => self.whole_quotient(f64::from((float(left)? / float(right)?) as f32)),
                };
            }
            (Some(one), Some(other)) => return self.on_doubles(one, other),
            (None, Some(factor)) => self.scale(left, right, factor)?,
            (Some(factor), None) if self == Operator::Multiply => {
                self.scale(right, left, factor)?
            }
            (Some(_), None) => None,
            (None, None) => self.on_times(left, right, zone)?,
        };
        result.ok_or_else(|| {
            let symbol = self.symbol();
            fault!(
                XPTY0004,
                "{symbol} does not apply to {} and {}",
                left.described(),
                right.described()
            )
        })
    }

    #[inline]
    fn on_exact(self, one: &Decimal, other: &Decimal, are_whole: bool) -> Outcome<Atomic<'static>> {
        let (result, is_whole) = match self {
            Operator::Add => (Some(one + other), are_whole),
            Operator::Subtract => (Some(one - other), are_whole),
            Operator::Multiply => (one.checked_mul(other), are_whole),
            Operator::Divide => (one.checked_div(other), false),
            Operator::WholeDivide => (one.checked_whole_div(other), true),
            Operator::Remainder => (one.checked_rem(other), are_whole),
        };
        match result {
            Some(result) if is_whole => Ok(Atomic::integer(result)),
            Some(result) => Ok(Atomic::decimal(result)),
            None if other.sign().is_eq() => Err(by_zero(&Atomic::decimal(one.clone()))),
            None => Err(fault!(FOAR0002, "the result has too many places")),
        }
    }

    #[inline]
    fn on_doubles(self, one: f64, other: f64) -> Outcome<Atomic<'static>> {
        Ok(Atomic::Double(match self {
            Operator::Add => one + other,
            Operator::Subtract => one - other,
            Operator::Multiply => one * other,
            Operator::Divide => one / other,
            Operator::Remainder => one % other,
            Operator::WholeDivide if other == 0.0 => return Err(by_zero(&Atomic::Double(one))),
            Operator::WholeDivide => return self.whole_quotient(one / other),
        }))
    }

    fn whole_quotient(self, quotient: f64) -> Outcome<Atomic<'static>> {
        let whole = Decimal::from_f64(quotient.trunc()).map(Atomic::integer);
        let found = Atomic::Double(quotient).to_text();
        whole
            .ok_or_else(|| fault!(FOAR0002, "{} gives {found}, which is no integer", self.symbol()))
    }

    /// A duration times a number, or divided by one.
    fn scale(
        self,
        duration: &Atomic<'_>,
        number: &Atomic<'_>,
        factor: f64,
    ) -> Outcome<Option<Atomic<'static>>> {
        let (
            Atomic::Duration(duration, kind @ (YearMonthDuration | DayTimeDuration)),
            Operator::Multiply | Operator::Divide,
        ) = (duration, self)
        else {
            return Ok(None);
        };
        if factor.is_nan() {
            return Err(fault!(FOCA0005, "a duration cannot be scaled by NaN"));
        }
        // `* 0.1e0` means a tenth, and not the double that is nearest to that.
        let exact = match number {
            Atomic::Exact(number, _) => Some(number.clone()),
            _ => Decimal::read(&factor.to_string()).ok(),
        };
        let size = Decimal::from(size_of_duration(*duration));
        let scaled = match (exact, self) {
            (Some(factor), Operator::Multiply) => size.checked_mul(&factor),
            (Some(divisor), _) => size.checked_div(&divisor),
            (None, Operator::Multiply) => None,
            (None, _) => Some(Decimal::ZERO),
        };
        let size = scaled.and_then(|scaled| scaled.round(0, Rounding::HalfUp).to_i128());
        duration_of_size(size, *kind).map(Some)
    }

    fn on_times(
        self,
        left: &Atomic<'_>,
        right: &Atomic<'_>,
        zone: i16,
    ) -> Outcome<Option<Atomic<'static>>> {
        let sign = if self == Operator::Subtract { -1 } else { 1 };
        match (self, left, right) {
            (
                _,
                Atomic::Duration(one, kind @ (YearMonthDuration | DayTimeDuration)),
                Atomic::Duration(other, other_kind),
            ) if kind == other_kind => {
                let [one, other] = [*one, *other].map(size_of_duration);
                match self {
                    Operator::Add | Operator::Subtract => {
                        duration_of_size(Some(one + sign * other), *kind).map(Some)
                    }
                    Operator::Divide if other == 0 => Err(by_zero(left)),
                    Operator::Divide => self.on_exact(&one.into(), &other.into(), false).map(Some),
                    _ => Ok(None),
                }
            }
            (Operator::Subtract, Atomic::Date(one, _), Atomic::Date(other, _))
                if one.kind() == other.kind() && takes_arithmetic(*one) =>
            {
                duration_of_size(
                    Some(one.unix_nanos(zone) - other.unix_nanos(zone)),
                    DayTimeDuration,
                )
                .map(Some)
            }
            (
                Operator::Add | Operator::Subtract,
                Atomic::Date(moment, _),
                Atomic::Duration(duration, kind),
            )
            | (Operator::Add, Atomic::Duration(duration, kind), Atomic::Date(moment, _)) => {
                let fits = *kind == DayTimeDuration
                    || *kind == YearMonthDuration && moment.kind() != DateKind::Time;
                if !fits || !takes_arithmetic(*moment) {
                    return Ok(None);
                }
                let signed = Duration::new(sign * duration.months(), sign * duration.nanos());
                let later = signed.and_then(|duration| moment.checked_add(duration));
                later
                    .map(|later| Some(Atomic::date(later)))
                    .ok_or_else(|| fault!(FODT0001, "the year is out of range"))
            }
            _ => Ok(None),
        }
    }
}

/// Unary minus, or with `is_negated` off unary plus.
pub(crate) fn with_sign(value: &Atomic<'_>, is_negated: bool) -> Outcome<Atomic<'static>> {
    Ok(match (value, as_double(value)?) {
        (Atomic::Exact(number, own_type), _) => {
            let own_type = own_type.of_exact_result();
            Atomic::Exact(if is_negated { -number } else { number.clone() }, own_type)
        }
        (Atomic::Float(number), _) => Atomic::Float(if is_negated { -number } else { *number }),
        (_, Some(number)) => Atomic::Double(if is_negated { -number } else { number }),
        _ => {
            return Err(fault!(
                XPTY0004,
                "expected a number after the sign, found {}",
                value.described()
            ));
        }
    })
}

/// A number as a double. An untyped value must be one.
#[inline]
fn as_double(value: &Atomic<'_>) -> Outcome<Option<f64>> {
    match value {
        Atomic::Text(text, AtomicType::Untyped) => untyped_to_f64(text).map(Some),
        _ => Ok(value.to_f64()),
    }
}

/// Whether both numbers are promoted to `xs:float`, and not further.
fn is_float_sum(left: &Atomic<'_>, right: &Atomic<'_>) -> bool {
    [left, right].iter().all(|number| matches!(number, Atomic::Exact(..) | Atomic::Float(_)))
}

fn to_f64_or_nan(number: Outcome<Atomic<'_>>) -> Outcome<f64> {
    Ok(number?.to_f64().unwrap_or(f64::NAN))
}

fn takes_arithmetic(moment: DateTime) -> bool {
    matches!(moment.kind(), DateKind::DateTime | DateKind::Date | DateKind::Time)
}

/// A duration of one of the two kinds has only months, or only nanoseconds.
fn size_of_duration(duration: Duration) -> i128 {
    duration.months() + duration.nanos()
}

fn duration_of_size(size: Option<i128>, kind: AtomicType) -> Outcome<Atomic<'static>> {
    let duration = size.and_then(|size| {
        if kind == YearMonthDuration { Duration::new(size, 0) } else { Duration::new(0, size) }
    });
    let duration = duration.ok_or_else(|| fault!(FODT0002, "the duration is out of range"))?;
    Ok(Atomic::Duration(duration, kind))
}

fn by_zero(dividend: &Atomic<'_>) -> Fault {
    fault!(FOAR0001, "{} is divided by zero", dividend.described())
}
