//! Datatypes §3.2.3: `decimal`. It is only compared and counted, so it stays text of any length.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

/// A number without its leading and trailing zeros. Zero is not negative.
#[derive(Clone, Debug)]
pub(crate) struct Decimal<'a> {
    is_negative: bool,
    whole: Cow<'a, str>,
    fraction: Cow<'a, str>,
}

pub(crate) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Decimal<'a> {
    /// `(\+|-)?([0-9]+(\.[0-9]*)?|\.[0-9]+)`
    pub(crate) fn read(text: &'a str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, rest) =
            unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
        let fraction = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
        if !is_digits(fraction) || whole.len() + fraction.len() == 0 {
            return None;
        }
        let whole = whole.trim_start_matches('0');
        let fraction = fraction.trim_end_matches('0');
        let is_negative = text.starts_with('-') && whole.len() + fraction.len() > 0;
        Some(Decimal { is_negative, whole: whole.into(), fraction: fraction.into() })
    }

    /// Whether it is negative, and its digits before and after the point.
    #[cfg(feature = "exact")]
    pub(crate) fn parts(&self) -> (bool, &str, &str) {
        (self.is_negative, &self.whole, &self.fraction)
    }

    pub(crate) fn total_digits(&self) -> usize {
        self.whole.len() + self.fraction.len()
    }

    pub(crate) fn fraction_digits(&self) -> usize {
        self.fraction.len()
    }

    pub(crate) fn compare(&self, other: &Decimal<'_>) -> Ordering {
        let by_size = (self.whole.len(), &*self.whole, &*self.fraction).cmp(&(
            other.whole.len(),
            &*other.whole,
            &*other.fraction,
        ));
        let by_sign = other.is_negative.cmp(&self.is_negative);
        by_sign.then(if self.is_negative { by_size.reverse() } else { by_size })
    }

    pub(crate) fn into_owned(self) -> Decimal<'static> {
        let whole = self.whole.into_owned().into();
        let fraction = self.fraction.into_owned().into();
        Decimal { is_negative: self.is_negative, whole, fraction }
    }
}

impl fmt::Display for Decimal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}.{}", if self.is_negative { "-" } else { "" }, self.whole, self.fraction)
    }
}

/// Reads an `xs:nonNegativeInteger`. One that is too large gives the greatest `u128`.
pub fn read_count(text: &str) -> Option<u128> {
    let number = Decimal::read(text).filter(|number| !number.is_negative && !text.contains('.'))?;
    let append =
        |sum: u128, digit: u8| sum.saturating_mul(10).saturating_add((digit - b'0').into());
    Some(number.whole.bytes().fold(0, append))
}
