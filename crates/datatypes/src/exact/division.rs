//! What a decimal cannot always do exactly: dividing and rounding.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::Decimal;
use super::decimal::power_of_ten;

/// The places of a quotient. XPath asks for at least 18.
const PLACES: i64 = 18;

/// Which way a number goes that lies between two others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// To the lesser.
    Floor,
    /// To the greater.
    Ceiling,
    /// To the one that is nearer to zero.
    TowardsZero,
    /// To the nearer, and from the middle to the greater, as XPath's `round` does.
    HalfUp,
    /// To the nearer, and from the middle to the even one.
    HalfEven,
    /// To the nearer, and from the middle away from zero.
    HalfAwayFromZero,
}

impl Rounding {
    /// What to add to a quotient that was cut towards zero. `rest` compares what was cut with a half.
    fn correction(self, is_negative: bool, is_odd: bool, rest: Ordering) -> i8 {
        let goes_outwards = match self {
            Rounding::Floor => is_negative,
            Rounding::Ceiling => !is_negative,
            Rounding::TowardsZero => false,
            Rounding::HalfUp => rest.is_gt() || rest.is_eq() && !is_negative,
            Rounding::HalfEven => rest.is_gt() || rest.is_eq() && is_odd,
            Rounding::HalfAwayFromZero => rest.is_ge(),
        };
        i8::from(goes_outwards) * if is_negative { -1 } else { 1 }
    }

    fn divide_small(self, dividend: i128, divisor: i128) -> i128 {
        let quotient = dividend / divisor;
        let rest = dividend % divisor;
        if rest == 0 {
            return quotient;
        }
        let against_half = (rest.abs() * 2).cmp(&divisor.abs());
        let is_negative = (dividend < 0) != (divisor < 0);
        quotient + i128::from(self.correction(is_negative, quotient % 2 != 0, against_half))
    }

    fn divide_large(self, dividend: &BigInt, divisor: &BigInt) -> BigInt {
        let quotient = dividend / divisor;
        let rest = dividend - &quotient * divisor;
        if rest == BigInt::ZERO {
            return quotient;
        }
        let against_half = (rest.magnitude() * 2_u8).cmp(divisor.magnitude());
        let is_negative = dividend.sign() != divisor.sign();
        let correction = self.correction(is_negative, quotient.bit(0), against_half);
        quotient + correction
    }
}

impl Decimal {
    /// The number with at most so many places. With -2 it is a multiple of 100.
    #[must_use]
    pub fn round(&self, places: i64, rounding: Rounding) -> Decimal {
        if let Some((units, scale)) = self.small()
            && let Ok(places) = u32::try_from(places)
        {
            let Some(dropped) = scale.checked_sub(places) else { return self.clone() };
            return Decimal::new(rounding.divide_small(units, 10_i128.pow(dropped)), places);
        }
        let (units, scale) = self.large();
        // Far to the left of the first digit, every place gives the same when rounding to the nearer.
        let leftmost = -((units.bits() / 3 + 2) as i64);
        let places = places.max(leftmost);
        let Ok(dropped) = u32::try_from(i64::from(scale) - places) else { return self.clone() };
        let kept = rounding.divide_large(&units, &power_of_ten(dropped));
        match u32::try_from(places) {
            Ok(places) => Decimal::from_large(kept, places),
            Err(_) => Decimal::from_large(kept * power_of_ten(dropped - scale), 0),
        }
    }

    /// The quotient, unless `divisor` is zero. It has up to 18 places, and more where the dividend is
    /// finer than the divisor or where it would otherwise be zero.
    pub fn checked_div(&self, divisor: &Decimal) -> Option<Decimal> {
        if divisor.sign().is_eq() {
            return None;
        }
        // Most quotients of amounts end after a few places, as in `19 div 100`.
        if let Some((one, other, _)) = self.aligned_small(divisor)
            && let Some(shifted) = one.checked_mul(1_000_000)
            && shifted % other == 0
        {
            return Some(without_zeros(shifted / other, 6));
        }
        let (one, other, _) = self.aligned_large(divisor);
        let divide = |places: i64| {
            let places = u32::try_from(places).ok()?;
            let units = Rounding::HalfEven.divide_large(&(&one * power_of_ten(places)), &other);
            Some(match i128::try_from(&units) {
                Ok(units) => without_zeros(units, places),
                Err(_) => Decimal::from_large(units, places),
            })
        };
        let quotient = divide(PLACES + (self.last_place() - divisor.last_place()).max(0))?;
        if quotient.sign().is_eq() && self.sign().is_ne() {
            return divide(PLACES + (other.bits().saturating_sub(one.bits()) * 3 / 10) as i64);
        }
        Some(quotient)
    }

    /// The whole part of the quotient, unless `divisor` is zero.
    pub fn checked_whole_div(&self, divisor: &Decimal) -> Option<Decimal> {
        if divisor.sign().is_eq() {
            return None;
        }
        if let Some((one, other, _)) = self.aligned_small(divisor) {
            return Some((one / other).into());
        }
        let (one, other, _) = self.aligned_large(divisor);
        Some(Decimal::from_large(one / other, 0))
    }

    /// The remainder, which has the sign of `self`, unless `divisor` is zero.
    pub fn checked_rem(&self, divisor: &Decimal) -> Option<Decimal> {
        if divisor.sign().is_eq() {
            return None;
        }
        if let Some((one, other, scale)) = self.aligned_small(divisor) {
            return Some(Decimal::new(one % other, scale));
        }
        let (one, other, scale) = self.aligned_large(divisor);
        Some(Decimal::from_large(one % other, scale))
    }

    /// The place of the last digit that is not zero: 2 for 0.25, and -2 for 300.
    fn last_place(&self) -> i64 {
        let (digits, scale) = self.digits();
        scale as i64 - (digits.len() - digits.trim_end_matches('0').len()) as i64
    }
}

/// Trailing zeros would make the next product need the heap.
fn without_zeros(mut units: i128, mut scale: u32) -> Decimal {
    while scale > 0 && units % 10 == 0 {
        units /= 10;
        scale -= 1;
    }
    Decimal::new(units, scale)
}
