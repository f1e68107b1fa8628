//! `format-number` as XSLT 1.0 has it, which took its pictures from Java. Where Java and xsltproc differ, it follows
//! xsltproc.

use quick_datatypes::exact::Decimal;

use super::DecimalFormat;
use super::digits::Grouping;
use super::pictures::Picture;

/// From here on a double has no fraction left to round.
const WHOLE_FROM: f64 = 4_503_599_627_370_496.0;

/// One half of a picture, cut at its digits.
struct Half<'p> {
    prefix: &'p str,
    number: &'p str,
    suffix: &'p str,
}

/// The characters of a text with their offsets, but for those that an apostrophe makes literal, as in `'#'0`.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_quoted = false;
    text.char_indices().filter(move |&(_, sign)| {
        is_quoted ^= sign == '\'';
        !is_quoted
    })
}

/// A prefix or a suffix as it is written out. Two apostrophes stand for one.
fn literal(text: &str) -> String {
    Vec::from_iter(text.split("''").map(|part| part.replace('\'', ""))).join("'")
}

impl DecimalFormat {
    fn half<'p>(&self, text: &'p str) -> Half<'p> {
        let is_active = |sign| {
            [self.digit, self.zero_digit, self.decimal_separator, self.grouping_separator]
                .contains(&sign)
        };
        let start = unquoted(text)
            .find(|&(_, sign)| is_active(sign))
            .map_or(text.len(), |(offset, _)| offset);
        let (prefix, rest) = text.split_at(start);
        let suffix = rest.trim_start_matches(is_active);
        Half { prefix, number: &rest[..rest.len() - suffix.len()], suffix }
    }

    /// It is `None` if the signs are in a wrong order, as in `0#` or `0.#0`.
    fn picture_of(&self, half: &Half<'_>) -> Option<Picture<'static>> {
        let (whole, fraction) =
            half.number.split_once(self.decimal_separator).unwrap_or((half.number, ""));
        let digits_in = |side: &str| side.replace(self.grouping_separator, "");
        let whole_digits = digits_in(whole);
        let fraction_digits = digits_in(fraction);
        let whole_zeros = whole_digits.trim_start_matches(self.digit);
        let fraction_zeros = fraction_digits.trim_end_matches(self.digit);
        let has_late_digit =
            unquoted(half.suffix).any(|(_, sign)| sign == self.digit || sign == self.zero_digit);
        if has_late_digit
            || whole_zeros.chars().chain(fraction_zeros.chars()).any(|sign| sign != self.zero_digit)
        {
            return None;
        }
        // Only the last separator counts, and it repeats.
        let group =
            whole.rsplit_once(self.grouping_separator).map(|(_, last)| last.chars().count());
        let separators = group.filter(|&size| size > 0).map(|size| (size, self.grouping_separator));
        let mut picture = Picture::plain(
            whole_zeros.chars().count(),
            fraction_zeros.chars().count(),
            fraction_digits.chars().count(),
        );
        picture.grouping = Grouping::new(Vec::from_iter(separators), 0);
        if whole_digits.is_empty() && picture.least_fraction == 0 && picture.most_fraction > 0 {
            picture.least_fraction = 1;
        }
        if picture.least_whole + picture.least_fraction == 0 {
            picture.least_whole = 1;
        }
        Some(picture)
    }

    pub(crate) fn format_as_in_1_0(&self, number: f64, pictures: &str) -> String {
        if number.is_nan() {
            return self.not_a_number.clone();
        }
        let minus = if number < 0.0 { self.minus_sign.to_string() } else { String::new() };
        if number.is_infinite() {
            return minus + &self.infinity;
        }
        let middle = unquoted(pictures).find(|&(_, sign)| sign == self.pattern_separator);
        let positive = self.half(middle.map_or(pictures, |(offset, _)| &pictures[..offset]));
        let Some(picture) = self.picture_of(&positive) else {
            // xsltproc goes on as if the picture were `0.0###`.
            return minus + &self.rounded_digits(number.abs(), &Picture::plain(1, 1, 4));
        };
        // The negative half gives only a prefix and a suffix.
        let negative = middle
            .filter(|_| number < 0.0)
            .map(|(offset, sign)| self.half(&pictures[offset + sign.len_utf8()..]));
        let (minus, half) =
            negative.as_ref().map_or((&*minus, &positive), |negative| ("", negative));
        let has = |wanted| {
            unquoted(half.prefix).chain(unquoted(half.suffix)).any(|(_, sign)| sign == wanted)
        };
        let factor = if has(self.percent) {
            100.0
        } else if has(self.per_mille) {
            1000.0
        } else {
            1.0
        };
        let mut digits = self.rounded_digits(number.abs() * factor, &picture);
        if positive.number.ends_with(self.decimal_separator) {
            digits.push(self.decimal_separator);
        }
        format!("{minus}{}{digits}{}", literal(half.prefix), literal(half.suffix))
    }

    /// A half is rounded up, and not to the even digit.
    fn rounded_digits(&self, size: f64, picture: &Picture<'_>) -> String {
        let scale = 10_f64.powf(picture.most_fraction as f64);
        let rounded =
            if size * scale < WHOLE_FROM { (size * scale + 0.5).floor() / scale } else { size };
        Decimal::read(&rounded.to_string())
            .map_or_else(|_| self.infinity.clone(), |size| self.digits(&size, picture))
    }
}
