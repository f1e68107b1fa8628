//! `xs:decimal` and `xs:integer`, of any size.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Neg, Sub};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use quick_sax::Error;
use quick_sax::syntax::trimmed;

use super::Unreadable;
use crate::values;

/// The most places of a small number. Two of those can be brought to one scale in an `i128`.
const SMALL_SCALE: u32 = 18;

/// An exact decimal number of any size. One of up to 18 digits needs no allocation.
///
/// `1.50` and `1.5` are the same value, and both print as `1.5`. A precision, as in `{:.2}`, rounds
/// half away from zero and pads with zeros.
///
/// ```
/// use quick_datatypes::exact::Decimal;
///
/// let sum = &"0.10".parse::<Decimal>()? + &"0.2".parse()?;
/// assert_eq!(sum, "0.3".parse()?);
/// assert_eq!(format!("{sum:.2}"), "0.30");
/// # Ok::<(), quick_datatypes::Error>(())
/// ```
#[derive(Clone)]
pub struct Decimal(Form);

/// The value is `units / 10^scale`.
#[derive(Clone)]
enum Form {
    Small { units: i64, scale: u8 },
    Large(Arc<(BigInt, u32)>),
}

pub(super) fn power_of_ten(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

impl Decimal {
    /// The number 0.
    pub const ZERO: Decimal = Decimal(Form::Small { units: 0, scale: 0 });

    /// The number `units / 10^scale`, so that `new(1999, 2)` is 19.99.
    #[inline]
    pub fn new(units: i128, scale: u32) -> Self {
        match i64::try_from(units) {
            Ok(units) if scale <= SMALL_SCALE => Decimal(Form::Small { units, scale: scale as u8 }),
            _ => Self::from_large(units.into(), scale),
        }
    }

    pub(super) fn from_large(units: BigInt, scale: u32) -> Self {
        match i64::try_from(&units) {
            Ok(0) => Self::ZERO,
            Ok(units) if scale <= SMALL_SCALE => Decimal(Form::Small { units, scale: scale as u8 }),
            _ => Decimal(Form::Large(Arc::new((units, scale)))),
        }
    }

    /// Reads the form of `xs:decimal`, which has no exponent and no white space.
    pub fn read(text: &str) -> Result<Self, Unreadable> {
        let written = values::Decimal::read(text).ok_or(Unreadable::Malformed)?;
        let (is_negative, whole, fraction) = written.parts();
        let scale = u32::try_from(fraction.len()).map_err(|_| Unreadable::OutOfRange)?;
        let digits = whole.bytes().chain(fraction.bytes()).map(|digit| digit - b'0');
        if written.total_digits() <= 36 {
            let size = digits.fold(0, |units, digit| units * 10 + i128::from(digit));
            return Ok(Self::new(if is_negative { -size } else { size }, scale));
        }
        let sign = if is_negative { Sign::Minus } else { Sign::Plus };
        let units = BigInt::from_radix_be(sign, &Vec::from_iter(digits), 10);
        Ok(Self::from_large(units.ok_or(Unreadable::Malformed)?, scale))
    }

    /// Exactly the value of a finite `f64`. That of `0.1` has 55 digits.
    pub fn from_f64(number: f64) -> Option<Self> {
        if !number.is_finite() {
            return None;
        }
        if number.fract() == 0.0 && number.abs() < 1e18 {
            return Some((number as i64).into());
        }
        // The number is `mantissa * 2^exponent`, and `2^-n` is `5^n / 10^n`.
        let bits = number.to_bits();
        let biased = (bits >> 52 & 0x7FF) as i32;
        let mantissa = bits & ((1 << 52) - 1) | u64::from(biased != 0) << 52;
        let exponent = biased.max(1) - 1075 + mantissa.trailing_zeros() as i32;
        let units = BigInt::from(mantissa >> mantissa.trailing_zeros()) * number.signum() as i64;
        let places = exponent.unsigned_abs();
        Some(if exponent >= 0 {
            Self::from_large(units << places, 0)
        } else {
            Self::from_large(units * BigInt::from(5).pow(places), places)
        })
    }

    /// The nearest `f64`.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            Form::Small { units, scale: 0 } => units as f64,
            // Both are exact, so the division rounds only once.
            Form::Small { units, scale } if units.unsigned_abs() < 1 << 53 => {
                units as f64 / 10_i64.pow(scale.into()) as f64
            }
            _ => self.to_float(),
        }
    }

    /// The nearest `f32`.
    pub fn to_f32(&self) -> f32 {
        self.to_float()
    }

    fn to_float<F: FromStr<Err: fmt::Debug>>(&self) -> F {
        self.to_string().parse().expect("Rust reads any decimal as a float")
    }

    /// The value, if it is a whole number that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Form::Small { units, scale: 0 } => Some(units),
            _ => self.to_i128()?.try_into().ok(),
        }
    }

    /// The value, if it is a whole number that fits.
    pub fn to_i128(&self) -> Option<i128> {
        if let Some((units, scale)) = self.small() {
            let one = 10_i128.pow(scale);
            return (units % one == 0).then_some(units / one);
        }
        let (units, scale) = self.large();
        let one = power_of_ten(scale);
        if &units % &one == BigInt::ZERO { (units / one).try_into().ok() } else { None }
    }

    /// How it compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Form::Small { units, .. } => units.cmp(&0),
            Form::Large(large) => large.0.sign().cmp(&Sign::NoSign),
        }
    }

    /// The value without its sign.
    #[must_use]
    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    /// About how many digits it has, if they are on the heap, and otherwise 0. Work and memory follow that.
    #[inline]
    pub fn digits_on_heap(&self) -> u64 {
        match &self.0 {
            Form::Small { .. } => 0,
            Form::Large(large) => (large.0.bits() / 3).max(large.1.into()),
        }
    }

    /// The product, unless that has more than four billion places.
    #[inline]
    pub fn checked_mul(&self, other: &Decimal) -> Option<Decimal> {
        if let (Some(one), Some(other)) = (self.small(), other.small()) {
            return Some(Self::new(one.0 * other.0, one.1 + other.1));
        }
        let (one, other) = (self.large(), other.large());
        Some(Self::from_large(one.0 * other.0, one.1.checked_add(other.1)?))
    }

    /// The units and the scale, if the units fit an `i64`.
    #[inline]
    pub(super) fn small(&self) -> Option<(i128, u32)> {
        match self.0 {
            Form::Small { units, scale } => Some((units.into(), scale.into())),
            Form::Large(_) => None,
        }
    }

    pub(super) fn large(&self) -> (BigInt, u32) {
        match &self.0 {
            Form::Small { units, scale } => ((*units).into(), (*scale).into()),
            Form::Large(large) => (**large).clone(),
        }
    }

    /// The units of both at one scale, and that scale.
    #[inline]
    pub(super) fn aligned_small(&self, other: &Decimal) -> Option<(i128, i128, u32)> {
        let (one, other) = self.small().zip(other.small())?;
        if one.1 == other.1 {
            return Some((one.0, other.0, one.1));
        }
        let scale = one.1.max(other.1);
        let at_scale = |(units, own): (i128, u32)| units * i128::from(10_i64.pow(scale - own));
        Some((at_scale(one), at_scale(other), scale))
    }

    pub(super) fn aligned_large(&self, other: &Decimal) -> (BigInt, BigInt, u32) {
        let (one, other) = (self.large(), other.large());
        let scale = one.1.max(other.1);
        (one.0 * power_of_ten(scale - one.1), other.0 * power_of_ten(scale - other.1), scale)
    }

    /// The digits of the units without their sign, and the scale.
    pub(super) fn digits(&self) -> (String, usize) {
        match &self.0 {
            Form::Small { units, scale } => (units.unsigned_abs().to_string(), (*scale).into()),
            Form::Large(large) => (large.0.magnitude().to_string(), large.1 as usize),
        }
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    #[inline]
    fn add(self, other: &Decimal) -> Decimal {
        if let Some((one, other, scale)) = self.aligned_small(other) {
            return Decimal::new(one + other, scale);
        }
        let (one, other, scale) = self.aligned_large(other);
        Decimal::from_large(one + other, scale)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    #[inline]
    fn sub(self, other: &Decimal) -> Decimal {
        self + &-other
    }
}

impl Neg for &Decimal {
    type Output = Decimal;

    #[inline]
    fn neg(self) -> Decimal {
        match &self.0 {
            Form::Small { units, scale } => Decimal::new(-i128::from(*units), (*scale).into()),
            Form::Large(large) => Decimal::from_large(-&large.0, large.1),
        }
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let Some((one, other, _)) = self.aligned_small(other) {
            return one.cmp(&other);
        }
        self.sign().cmp(&other.sign()).then_with(|| {
            let (one, other, _) = self.aligned_large(other);
            one.cmp(&other)
        })
    }
}

impl PartialOrd for Decimal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl Hash for Decimal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.to_i64() {
            Some(whole) => whole.hash(state),
            None => self.to_string().hash(state),
        }
    }
}

impl Default for Decimal {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Decimal {
            #[inline]
            fn from(whole: $integer) -> Self {
                Decimal::new(whole as i128, 0)
            }
        }
    )*};
}

from_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(trimmed(text)).map_err(|fault| fault.error(text, "a decimal (19.99)"))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = f
            .precision()
            .map(|places| self.round(places as i64, super::Rounding::HalfAwayFromZero));
        let number = rounded.as_ref().unwrap_or(self);
        let (mut text, scale) = number.digits();
        if scale > 0 {
            text.insert_str(0, &"0".repeat((scale + 1).saturating_sub(text.len())));
            text.insert(text.len() - scale, '.');
            text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
        }
        if let Some(wanted @ 1..) = f.precision() {
            let places = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
            text += if places == 0 { "." } else { "" };
            text += &"0".repeat(wanted - places);
        }
        f.pad_integral(number.sign().is_ge(), "", &text)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
