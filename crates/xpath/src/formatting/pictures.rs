//! The picture of `format-number`: §4.7.3 and §4.7.4.

use quick_sax::error::Quoted;

use super::DecimalFormat;
use super::digits::Grouping;
use crate::fault::Outcome;

/// One half of a picture, which is for the positive numbers or for the negative ones.
pub(super) struct Picture<'p> {
    pub(super) prefix: &'p str,
    pub(super) suffix: &'p str,
    /// The power of ten of a percent or a per mille sign.
    pub(super) scale: i64,
    pub(super) grouping: Grouping,
    /// How many digits lie before each separator in the fraction.
    pub(super) fraction_separators: Vec<usize>,
    pub(super) least_whole: usize,
    pub(super) least_fraction: usize,
    pub(super) most_fraction: usize,
    /// The digits before the point when there is an exponent, and the least digits of that.
    pub(super) exponent: Option<(usize, usize)>,
}

/// The signs on one side of the point, counted from the point on.
#[derive(Default)]
struct Side {
    mandatory: usize,
    optional: usize,
    separators: Vec<usize>,
}

impl Side {
    fn read(
        signs: impl Iterator<Item = char>,
        format: &DecimalFormat,
    ) -> Result<Self, &'static str> {
        let mut side = Side::default();
        for sign in signs {
            let digits = side.mandatory + side.optional;
            if sign == format.grouping_separator
                && side.separators.last().copied().unwrap_or(0) != digits
            {
                side.separators.push(digits);
            } else if sign == format.grouping_separator {
                return Err(
                    "has a separator of groups beside another, beside the point, or at the end",
                );
            } else if sign == format.digit {
                side.optional += 1;
            } else if !format.is_digit(sign) {
                return Err("has a second point, or other text among its digits");
            } else if side.optional > 0 {
                return Err("has a # between a digit and the point");
            } else {
                side.mandatory += 1;
            }
        }
        Ok(side)
    }
}

impl<'p> Picture<'p> {
    /// One that has only digits.
    pub(super) fn plain(least_whole: usize, least_fraction: usize, most_fraction: usize) -> Self {
        Picture {
            prefix: "",
            suffix: "",
            scale: 0,
            grouping: Grouping::default(),
            fraction_separators: Vec::new(),
            least_whole,
            least_fraction,
            most_fraction,
            exponent: None,
        }
    }

    pub(super) fn read(text: &'p str, format: &DecimalFormat) -> Outcome<Self> {
        Picture::read_or_say_why(text, format)
            .map_err(|why| fault!(FODF1310, "the picture {} {why}", Quoted(text)))
    }

    fn read_or_say_why(text: &'p str, format: &DecimalFormat) -> Result<Self, &'static str> {
        let is_active = |sign: char| {
            format.is_digit(sign)
                || [format.digit, format.decimal_separator, format.grouping_separator]
                    .contains(&sign)
        };
        let from_first = text.trim_start_matches(|sign| !is_active(sign));
        let number = from_first.trim_end_matches(|sign| !is_active(sign));
        let (prefix, suffix) =
            (&text[..text.len() - from_first.len()], &from_first[number.len()..]);
        let (mantissa, exponent) = match number.split_once(format.exponent_separator) {
            Some((mantissa, exponent)) => (mantissa, Some(exponent)),
            None => (number, None),
        };
        let (whole, fraction) =
            mantissa.split_once(format.decimal_separator).unwrap_or((mantissa, ""));
        let whole = Side::read(whole.chars().rev(), format)?;
        let fraction = Side::read(fraction.chars(), format)?;
        if whole.mandatory + whole.optional + fraction.mandatory + fraction.optional == 0 {
            return Err("has no digit");
        }
        if exponent.is_some_and(|digits| !digits.chars().all(|sign| format.is_digit(sign))) {
            return Err("has more than digits in its exponent");
        }
        let scale = match (
            text.matches(format.percent).count(),
            text.matches(format.per_mille).count(),
            exponent,
        ) {
            (0, 0, _) => 0,
            (1, 0, None) => 2,
            (0, 1, None) => 3,
            _ => return Err("has more than one of percent, per mille and exponent"),
        };

        let separators = whole.separators.iter().map(|&place| (place, format.grouping_separator));
        let mut picture = Picture {
            prefix,
            suffix,
            scale,
            grouping: Grouping::new(separators.collect(), whole.mandatory + whole.optional),
            fraction_separators: fraction.separators,
            least_whole: whole.mandatory,
            least_fraction: fraction.mandatory,
            most_fraction: fraction.mandatory + fraction.optional,
            exponent: exponent.map(|digits| (whole.mandatory, digits.chars().count())),
        };
        picture.ensure_a_digit(whole.optional > 0);
        Ok(picture)
    }

    /// The adjustments of §4.7.4, without which `#` would print nothing for zero.
    fn ensure_a_digit(&mut self, has_optional_whole: bool) {
        if self.least_whole == 0 && self.most_fraction == 0 {
            if self.exponent.is_some() {
                (self.least_fraction, self.most_fraction) = (1, 1);
            } else {
                self.least_whole = 1;
            }
        }
        if self.exponent.is_some() && self.least_whole == 0 && has_optional_whole {
            self.least_whole = 1;
        }
        if self.least_whole == 0 && self.least_fraction == 0 {
            self.least_fraction = 1;
        }
    }
}
