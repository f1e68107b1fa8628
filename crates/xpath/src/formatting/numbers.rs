//! `format-number`: §4.7.5.

use quick_datatypes::exact::{Decimal, Rounding};
use quick_sax::error::Quoted;

use super::digits::{Grouping, in_script};
use super::pictures::Picture;
use crate::fault::Outcome;
use crate::operators::cast::to_number;
use crate::values::Atomic;

/// The characters that `format-number` reads in its picture and writes. Give it to
/// [`Options::decimal_format`](crate::Options::decimal_format).
///
/// ```
/// use quick_xpath::{DecimalFormat, Options};
///
/// let german = DecimalFormat::new().decimal_separator(',').grouping_separator('.');
/// let total = Options::new().decimal_format(None, german).compile("format-number(1234.5, '#.##0,00')")?;
/// assert_eq!(total.evaluate::<String>(())?, "1.234,50");
/// # Ok::<(), quick_xpath::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecimalFormat {
    pub(super) decimal_separator: char,
    pub(super) grouping_separator: char,
    pub(super) exponent_separator: char,
    pub(super) percent: char,
    pub(super) per_mille: char,
    pub(super) digit: char,
    pub(super) zero_digit: char,
    pub(super) pattern_separator: char,
    pub(super) minus_sign: char,
    pub(super) infinity: String,
    pub(super) not_a_number: String,
}

macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $value:ty = $default:literal,)*) => {
        impl DecimalFormat {
            /// The format that English uses.
            pub fn new() -> Self {
                DecimalFormat { $($name: $default.into(),)* }
            }

            $(
                $(#[$doc])*
                #[doc = concat!("The default is `", $default, "`.")]
                #[must_use]
                pub fn $name(self, $name: $value) -> Self {
                    DecimalFormat { $name: $name.into(), ..self }
                }
            )*
        }
    };
}

settings! {
    /// What stands before the fraction.
    decimal_separator: char = '.',
    /// What stands between groups of digits.
    grouping_separator: char = ',',
    /// What stands before an exponent.
    exponent_separator: char = 'e',
    /// The sign that makes a number a hundred times as large.
    percent: char = '%',
    /// The sign that makes it a thousand times as large.
    per_mille: char = '‰',
    /// The sign for a digit that may be left out.
    digit: char = '#',
    /// The first of the ten digits.
    zero_digit: char = '0',
    /// What stands before the picture for negative numbers.
    pattern_separator: char = ';',
    /// What stands before a negative number that has no picture of its own.
    minus_sign: char = '-',
    /// The word for infinity.
    infinity: &str = "Infinity",
    /// The word for what is no number.
    not_a_number: &str = "NaN",
}

impl Default for DecimalFormat {
    fn default() -> Self {
        Self::new()
    }
}

/// The number times a power of ten.
fn shifted(number: &Decimal, places: i64) -> Outcome<Decimal> {
    let too_large = || fault!(FOAR0002, "the number has too many places");
    let zeros = usize::try_from(places.unsigned_abs()).map_err(|_| too_large())?;
    let factor = if places < 0 {
        format!("0.{}1", "0".repeat(zeros - 1))
    } else {
        format!("1{}", "0".repeat(zeros))
    };
    Decimal::read(&factor).ok().and_then(|factor| number.checked_mul(&factor)).ok_or_else(too_large)
}

/// How many digits a positive number has before the point. Zeros right after the point count as fewer.
fn magnitude(number: &Decimal) -> i64 {
    let written = number.to_string();
    match written.strip_prefix("0.") {
        Some(fraction) => -(fraction.bytes().take_while(|&digit| digit == b'0').count() as i64),
        None => written.find('.').unwrap_or(written.len()) as i64,
    }
}

impl DecimalFormat {
    pub(super) fn is_digit(&self, sign: char) -> bool {
        u32::from(sign).wrapping_sub(self.zero_digit.into()) < 10
    }

    pub(crate) fn format(&self, number: &Atomic<'_>, pictures: &str) -> Outcome<String> {
        let mut halves =
            pictures.split(self.pattern_separator).map(|half| Picture::read(half, self));
        let (Some(positive), negative, None) =
            (halves.next().transpose()?, halves.next().transpose()?, halves.next())
        else {
            return Err(fault!(
                FODF1310,
                "the picture {} has more than two halves",
                Quoted(pictures)
            ));
        };
        if number.is_nan() {
            return Ok(self.not_a_number.clone());
        }
        let is_negative = match number {
            Atomic::Exact(number, _) => number.sign().is_lt(),
            _ => to_number(number).is_sign_negative(),
        };
        let minus = if is_negative && negative.is_none() {
            self.minus_sign.to_string()
        } else {
            String::new()
        };
        let picture = negative.filter(|_| is_negative).unwrap_or(positive);
        // A double counts as the shortest decimal that reads back as it.
        let factor = 10_i16.pow(picture.scale as u32);
        let size = match number {
            Atomic::Exact(number, _) => Some(shifted(&number.abs(), picture.scale)?),
            Atomic::Float(number) => {
                Decimal::read(&(number.abs() * f32::from(factor)).to_string()).ok()
            }
            _ => Decimal::read(&(to_number(number).abs() * f64::from(factor)).to_string()).ok(),
        };
        let digits = size.map_or_else(
            || Ok(self.infinity.clone()),
            |size| self.with_exponent(&size, &picture),
        )?;
        Ok(format!("{minus}{}{digits}{}", picture.prefix, picture.suffix))
    }

    fn with_exponent(&self, size: &Decimal, picture: &Picture<'_>) -> Outcome<String> {
        let Some((whole_digits, exponent_digits)) = picture.exponent else {
            return Ok(self.digits(size, picture));
        };
        let exponent = if size.sign().is_eq() { 0 } else { magnitude(size) - whole_digits as i64 };
        let mut written = self.digits(&shifted(size, -exponent)?, picture);
        written.push(self.exponent_separator);
        written.extend((exponent < 0).then_some(self.minus_sign));
        Ok(written
            + &Grouping::default().apply(
                &exponent.unsigned_abs().to_string(),
                exponent_digits,
                self.zero_digit,
            ))
    }

    pub(super) fn digits(&self, size: &Decimal, picture: &Picture<'_>) -> String {
        let rounded = size.round(picture.most_fraction as i64, Rounding::HalfEven).to_string();
        let (whole, fraction) = rounded.split_once('.').unwrap_or((&rounded, ""));
        let mut written = picture.grouping.apply(
            whole.trim_start_matches('0'),
            picture.least_whole,
            self.zero_digit,
        );
        let zeros = std::iter::repeat_n('0', picture.least_fraction.saturating_sub(fraction.len()));
        for (index, digit) in fraction.chars().chain(zeros).enumerate() {
            if index == 0 {
                written.push(self.decimal_separator);
            } else if picture.fraction_separators.binary_search(&index).is_ok() {
                written.push(self.grouping_separator);
            }
            written.push(in_script(digit, self.zero_digit));
        }
        written
    }
}
