//! Digits of any script, and the separators between their groups.

use quick_datatypes::regex::zero_of_digit;
use quick_sax::error::Quoted;

use crate::fault::Outcome;

/// The same digit in the script of this zero.
pub(super) fn in_script(digit: char, zero: char) -> char {
    digit.to_digit(10).and_then(|value| char::from_u32(u32::from(zero) + value)).unwrap_or(digit)
}

/// Where separators go in a run of digits.
#[derive(Default)]
pub(super) struct Grouping {
    /// Each with the number of digits to its right, from the right on.
    separators: Vec<(usize, char)>,
    /// Whether the first of them repeats without end.
    is_regular: bool,
}

impl Grouping {
    /// For a picture with so many signs for digits.
    pub(super) fn new(mut separators: Vec<(usize, char)>, digit_signs: usize) -> Self {
        separators.sort_unstable();
        let is_regular = separators.first().is_some_and(|&(size, separator)| {
            let mut multiples = separators.iter().zip(1..);
            // In `0000,00` the picture itself lacks one.
            multiples.all(|(&own, factor)| own == (size * factor, separator))
                && digit_signs <= size * (separators.len() + 1)
        });
        Grouping { separators, is_regular }
    }

    pub(super) fn separators(&self) -> &[(usize, char)] {
        &self.separators
    }

    fn separator_at(&self, digits_to_the_right: usize) -> Option<char> {
        match self.separators.first() {
            Some(&(size, separator)) if self.is_regular => {
                digits_to_the_right.is_multiple_of(size).then_some(separator)
            }
            _ => {
                let index = self
                    .separators
                    .binary_search_by_key(&digits_to_the_right, |&(place, _)| place)
                    .ok()?;
                Some(self.separators[index].1)
            }
        }
    }

    /// Digits of ASCII in another script, with zeros before them up to the `least` number, and with separators.
    pub(super) fn apply(&self, digits: &str, least: usize, zero: char) -> String {
        let zeros = std::iter::repeat_n('0', least.saturating_sub(digits.len()));
        let mut grouped = String::new();
        for (digit, to_the_right) in
            zeros.chain(digits.chars()).zip((0..digits.len().max(least)).rev())
        {
            grouped.push(in_script(digit, zero));
            grouped.extend(self.separator_at(to_the_right).filter(|_| to_the_right > 0));
        }
        grouped
    }
}

/// §4.6.1: a decimal digit pattern, such as `#,##0`.
pub(super) struct DigitPattern {
    pub(super) zero: char,
    pub(super) mandatory: usize,
    pub(super) optional: usize,
    pub(super) grouping: Grouping,
}

impl DigitPattern {
    /// It is `None` for a token that has no digit.
    pub(super) fn read(token: &str) -> Outcome<Option<Self>> {
        let Some(zero) = token.chars().find_map(zero_of_digit) else { return Ok(None) };
        let wrong = |why: &str| Err(fault!(FODF1310, "the picture {} {why}", Quoted(token)));
        let (mut mandatory, mut optional) = (0, 0);
        let mut separators: Vec<(usize, char)> = Vec::new();
        for sign in token.chars().rev() {
            let signs = mandatory + optional;
            match zero_of_digit(sign) {
                Some(own) if own != zero => return wrong("has digits of two scripts"),
                Some(_) if optional > 0 => return wrong("has a # after a digit"),
                Some(_) => mandatory += 1,
                None if sign == '#' => optional += 1,
                None if sign.is_alphanumeric() => return wrong("has a letter among its digits"),
                None if separators.last().map_or(0, |&(place, _)| place) == signs => {
                    return wrong("has a separator with no digit after it");
                }
                None => separators.push((signs, sign)),
            }
        }
        if separators.last().is_some_and(|&(place, _)| place == mandatory + optional) {
            return wrong("begins with a separator");
        }
        Ok(Some(DigitPattern {
            zero,
            mandatory,
            optional,
            grouping: Grouping::new(separators, mandatory + optional),
        }))
    }

    pub(super) fn plain() -> Self {
        DigitPattern { zero: '0', mandatory: 1, optional: 0, grouping: Grouping::default() }
    }

    pub(super) fn apply(&self, digits: &str, least: usize) -> String {
        self.grouping.apply(digits, self.mandatory.max(least), self.zero)
    }
}
