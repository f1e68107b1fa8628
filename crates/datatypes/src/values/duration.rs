//! Datatypes §3.2.6: `duration`.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use super::moment::{Fields, SECONDS_PER_DAY, days_before};

/// §3.2.6.2: the years and months from which durations differ most.
const STARTS: [(i128, i128); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];

#[derive(Clone, Debug)]
pub(crate) struct Duration<'a> {
    is_negative: bool,
    months: i128,
    seconds: i128,
    /// The digits after the point, without trailing zeros.
    fraction: Cow<'a, str>,
}

impl<'a> Duration<'a> {
    /// `-?PnYnMnDTnHnMnS`, where any field may be left out, but not all of them.
    pub(crate) fn read(text: &'a str) -> Option<Self> {
        let mut fields = Fields(text);
        let has_minus = fields.skip("-").is_some();
        fields.skip("P")?;
        let months = field(&mut fields, "Y") * 12 + field(&mut fields, "M");
        let mut seconds = field(&mut fields, "D") * SECONDS_PER_DAY;
        let mut fraction = "";
        if fields.skip("T").is_some() {
            seconds += field(&mut fields, "H") * 3600 + field(&mut fields, "M") * 60;
            if !fields.0.is_empty() {
                seconds += fields.number()?;
                fraction = fields.fraction()?;
                fields.skip("S")?;
            }
        }
        let is_negative = has_minus && (months, seconds, fraction) != (0, 0, "");
        let duration = Duration { is_negative, months, seconds, fraction: fraction.into() };
        (fields.0.is_empty() && !text.ends_with(['P', 'T'])).then_some(duration)
    }

    /// Whether it is negative, its months, its seconds, and the digits after their point.
    #[cfg(feature = "exact")]
    pub(crate) fn parts(&self) -> (bool, i128, i128, &str) {
        (self.is_negative, self.months, self.seconds, &self.fraction)
    }

    /// Months differ in length, so the order is partial.
    pub(crate) fn compare(&self, other: &Duration<'_>) -> Option<Ordering> {
        let [first, rest @ ..] = STARTS.map(|start| {
            let by_size = self.length_from(start).cmp(&other.length_from(start));
            let by_sign = other.is_negative.cmp(&self.is_negative);
            by_sign.then(if self.is_negative { by_size.reverse() } else { by_size })
        });
        (rest == [first; 3]).then_some(first)
    }

    fn length_from(&self, (year, month): (i128, i128)) -> (i128, &str) {
        let end = if self.is_negative { month - self.months } else { month + self.months };
        let days = (days_before(year, end) - days_before(year, month)).abs();
        (days * SECONDS_PER_DAY + self.seconds, &self.fraction)
    }

    pub(crate) fn into_owned(self) -> Duration<'static> {
        let Duration { is_negative, months, seconds, fraction } = self;
        Duration { is_negative, months, seconds, fraction: fraction.into_owned().into() }
    }
}

/// The number before `unit`, if that comes next, and otherwise zero.
fn field(fields: &mut Fields<'_>, unit: &str) -> i128 {
    let mut ahead = Fields(fields.0);
    let Some((number, ())) = ahead.number().zip(ahead.skip(unit)) else { return 0 };
    *fields = ahead;
    number
}

impl fmt::Display for Duration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_negative { "-" } else { "" };
        write!(f, "{sign}{}M{}.{}", self.months, self.seconds, self.fraction)
    }
}
