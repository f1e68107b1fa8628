//! Datatypes §3.2.7 to §3.2.14: `dateTime` and its seven parts.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use super::primitive::Primitive;

/// The most digits of a year or of a duration's field. With these, seconds fit an `i128`.
const MAX_DIGITS: usize = 28;
pub(crate) const SECONDS_PER_DAY: i128 = 86_400;
const WIDEST_ZONE: i128 = 14 * 3600;
/// Stands in for a year that is not given. It is a leap year, so `--02-29` exists.
pub(crate) const ANY_YEAR: i128 = 1972;

/// The instant at which a date or time starts: in UTC if it has a zone.
#[derive(Clone, Debug)]
pub(crate) struct Moment<'a> {
    seconds: i128,
    /// The digits after the point, without trailing zeros.
    fraction: Cow<'a, str>,
    has_zone: bool,
}

/// A date or a time on its own clock.
pub(crate) struct WrittenMoment<'a> {
    year: i128,
    /// Since the day from which [`days_before`] counts.
    pub(crate) seconds: i128,
    /// The digits after the point, without trailing zeros.
    pub(crate) fraction: &'a str,
    /// In seconds east of UTC.
    pub(crate) zone: Option<i128>,
}

impl<'a> WrittenMoment<'a> {
    pub(crate) fn read(kind: Primitive, text: &'a str) -> Option<Self> {
        use Primitive::{Date, DateTime, GDay, GMonth, GMonthDay, GYearMonth, Time};
        let mut fields = Fields(text);
        let year = match kind {
            Time => ANY_YEAR,
            GMonthDay | GMonth => fields.skip("-").map(|()| ANY_YEAR)?,
            GDay => fields.skip("--").map(|()| ANY_YEAR)?,
            _ => fields.year()?,
        };
        let has_month = matches!(kind, DateTime | Date | GYearMonth | GMonthDay | GMonth);
        let month = if has_month { fields.two_digits("-", 1, 12)? } else { 1 };
        let has_day = matches!(kind, DateTime | Date | GMonthDay | GDay);
        let last_day = days_before(year, month + 1) - days_before(year, month);
        let day = if has_day { fields.two_digits("-", 1, last_day)? } else { 1 };
        let (time, fraction) = match kind {
            DateTime => fields.time("T")?,
            Time => fields.time("").map(|(time, fraction)| (time % SECONDS_PER_DAY, fraction))?,
            _ => (0, ""),
        };
        let zone = if fields.0.is_empty() { None } else { Some(fields.zone()?) };
        let seconds = (days_before(year, month) + day - 1) * SECONDS_PER_DAY + time;
        Some(WrittenMoment { year, seconds, fraction, zone })
    }
}

impl<'a> Moment<'a> {
    pub(crate) fn read(kind: Primitive, text: &'a str) -> Option<Self> {
        // Only XML Schema 1.1 has a year 0.
        let written = WrittenMoment::read(kind, text).filter(|written| written.year != 0)?;
        Some(Moment {
            seconds: written.seconds - written.zone.unwrap_or(0),
            fraction: written.fraction.into(),
            has_zone: written.zone.is_some(),
        })
    }

    /// §3.2.7.4: a moment without a zone may lie in any, so the order is partial.
    pub(crate) fn compare(&self, other: &Moment<'_>) -> Option<Ordering> {
        let shifted =
            |by| (self.seconds + by, &*self.fraction).cmp(&(other.seconds, &other.fraction));
        if self.has_zone == other.has_zone {
            return Some(shifted(0));
        }
        Some(shifted(WIDEST_ZONE)).filter(|&order| order == shifted(-WIDEST_ZONE))
    }

    pub(crate) fn into_owned(self) -> Moment<'static> {
        let Moment { seconds, fraction, has_zone } = self;
        Moment { seconds, fraction: fraction.into_owned().into(), has_zone }
    }
}

impl fmt::Display for Moment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}{}", self.seconds, self.fraction, if self.has_zone { "Z" } else { "" })
    }
}

/// The days from a fixed day to the first of a month. The month may lie outside 1 to 12.
pub(crate) fn days_before(year: i128, month: i128) -> i128 {
    // Years that begin in March have their leap day last.
    let months = year * 12 + month - 3;
    let year = months.div_euclid(12);
    let month = months.rem_euclid(12);
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5
}

/// The rest of a date, a time or a duration.
pub(crate) struct Fields<'a>(pub(crate) &'a str);

impl<'a> Fields<'a> {
    pub(crate) fn skip(&mut self, mark: &str) -> Option<()> {
        self.0 = self.0.strip_prefix(mark)?;
        Some(())
    }

    fn digits(&mut self) -> Option<&'a str> {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        Some(digits).filter(|digits| !digits.is_empty())
    }

    pub(crate) fn number(&mut self) -> Option<i128> {
        self.digits()
            .filter(|digits| digits.trim_start_matches('0').len() <= MAX_DIGITS)?
            .parse()
            .ok()
    }

    /// `(\.[0-9]+)?`, without trailing zeros.
    pub(crate) fn fraction(&mut self) -> Option<&'a str> {
        match self.skip(".") {
            Some(()) => Some(self.digits()?.trim_end_matches('0')),
            None => Some(""),
        }
    }

    fn two_digits(&mut self, mark: &str, least: i128, most: i128) -> Option<i128> {
        self.skip(mark)?;
        let number = self.digits().filter(|digits| digits.len() == 2)?.parse().ok()?;
        (least..=most).contains(&number).then_some(number)
    }

    /// `-?([1-9][0-9]{3,}|0[0-9]{3})`
    fn year(&mut self) -> Option<i128> {
        let sign = if self.skip("-").is_some() { -1 } else { 1 };
        let before = self.0;
        let year = self.number()?;
        let len = before.len() - self.0.len();
        (len == 4 || (len > 4 && !before.starts_with('0'))).then_some(sign * year)
    }

    /// `hh:mm:ss(.s+)?`, up to `24:00:00`.
    fn time(&mut self, mark: &str) -> Option<(i128, &'a str)> {
        let hour = self.two_digits(mark, 0, 24)?;
        let minute = self.two_digits(":", 0, 59)?;
        let time = (hour * 3600 + minute * 60 + self.two_digits(":", 0, 59)?, self.fraction()?);
        (time <= (SECONDS_PER_DAY, "")).then_some(time)
    }

    /// `Z|(\+|-)hh:mm`, in seconds. Nothing may follow.
    fn zone(&mut self) -> Option<i128> {
        if self.0 == "Z" {
            return Some(0);
        }
        let (mark, sign) = if self.0.starts_with('-') { ("-", -1) } else { ("+", 1) };
        let offset = self.two_digits(mark, 0, 14)? * 3600 + self.two_digits(":", 0, 59)? * 60;
        (offset <= WIDEST_ZONE && self.0.is_empty()).then_some(sign * offset)
    }
}
