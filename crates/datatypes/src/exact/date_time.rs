//! `xs:dateTime` and its seven parts, as XML Schema 1.1 has them.

use std::fmt;
use std::str::FromStr;

use quick_sax::Error;
use quick_sax::syntax::trimmed;

use super::{Duration, NANOS_PER_SECOND, Unreadable, read_nanos, write_nanos};
use crate::values::{ANY_YEAR, Primitive, WrittenMoment, days_before};

const SECONDS_PER_DAY: i64 = 86_400;

/// About 100 billion years. The distance between any two such moments is a [`Duration`].
const MOST_SECONDS: i128 = 3_200_000_000_000_000_000;

/// Which fields a [`DateTime`] has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(clippy::exhaustive_enums, reason = "XML Schema has these eight")]
pub enum DateKind {
    /// `2027-12-31T23:59:59`
    DateTime,
    /// `2027-12-31`
    Date,
    /// `23:59:59`
    Time,
    /// `2027-12`
    YearMonth,
    /// `2027`
    Year,
    /// `--12-31`
    MonthDay,
    /// `--12`
    Month,
    /// `---31`
    Day,
}

impl DateKind {
    fn primitive(self) -> Primitive {
        match self {
            DateKind::DateTime => Primitive::DateTime,
            DateKind::Date => Primitive::Date,
            DateKind::Time => Primitive::Time,
            DateKind::YearMonth => Primitive::GYearMonth,
            DateKind::Year => Primitive::GYear,
            DateKind::MonthDay => Primitive::GMonthDay,
            DateKind::Month => Primitive::GMonth,
            DateKind::Day => Primitive::GDay,
        }
    }

    fn has_year(self) -> bool {
        matches!(self, Self::DateTime | Self::Date | Self::YearMonth | Self::Year)
    }

    fn has_month(self) -> bool {
        !matches!(self, Self::Time | Self::Year | Self::Day)
    }

    fn has_day(self) -> bool {
        matches!(self, Self::DateTime | Self::Date | Self::MonthDay | Self::Day)
    }

    fn has_time(self) -> bool {
        matches!(self, Self::DateTime | Self::Time)
    }
}

/// A date, a time or both, to the nanosecond and with an optional zone.
///
/// The calendar is the Gregorian one, and the year before 1 is 0. A field that its [kind](DateKind) lacks
/// is that of `1972-01-01T00:00:00`. `==` compares the fields; to compare points in time, use
/// [`unix_nanos`](Self::unix_nanos).
///
/// ```
/// use quick_datatypes::exact::DateTime;
///
/// let issued: DateTime = "2027-01-31".parse()?;
/// let due = issued.checked_add("P1M".parse()?).unwrap();
/// assert_eq!((due.to_string().as_str(), due.day()), ("2027-02-28", 28));
/// # Ok::<(), quick_datatypes::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DateTime {
    /// On the local clock, since the day from which [`days_before`] counts.
    seconds: i64,
    nanos: u32,
    zone: Option<i16>,
    kind: DateKind,
}

fn unix_epoch() -> i128 {
    days_before(1970, 1) * i128::from(SECONDS_PER_DAY)
}

/// A year may be too long to be read at all, in a text that is otherwise right.
fn why_unreadable(kind: DateKind, text: &str) -> Unreadable {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let after_year = unsigned.trim_start_matches(|next: char| next.is_ascii_digit());
    let is_long = unsigned.len() - after_year.len() > 12 && !unsigned.starts_with('0');
    if is_long && WrittenMoment::read(kind.primitive(), &format!("2000{after_year}")).is_some() {
        Unreadable::OutOfRange
    } else {
        Unreadable::Malformed
    }
}

impl DateTime {
    /// Reads the form of one kind. Digits beyond the nanoseconds are dropped.
    pub fn read(kind: DateKind, text: &str) -> Result<Self, Unreadable> {
        let written = WrittenMoment::read(kind.primitive(), text)
            .ok_or_else(|| why_unreadable(kind, text))?;
        let zone = written.zone.map(|seconds| (seconds / 60) as i16);
        Self::new(kind, written.seconds, read_nanos(written.fraction), zone)
            .ok_or(Unreadable::OutOfRange)
    }

    fn new(kind: DateKind, seconds: i128, nanos: u32, zone: Option<i16>) -> Option<Self> {
        let is_in_range = seconds.abs() <= MOST_SECONDS;
        is_in_range.then_some(DateTime { seconds: seconds as i64, nanos, zone, kind })
    }

    /// The date and time in UTC, so many nanoseconds after 1970 began.
    pub fn from_unix_nanos(nanos: i128) -> Option<Self> {
        let seconds = nanos.div_euclid(NANOS_PER_SECOND) + unix_epoch();
        Self::new(DateKind::DateTime, seconds, nanos.rem_euclid(NANOS_PER_SECOND) as u32, Some(0))
    }

    /// When it begins, in nanoseconds after 1970 began. If it has no zone, it is taken to be in `zone`.
    pub fn unix_nanos(self, zone: i16) -> i128 {
        let offset = i128::from(self.zone.unwrap_or(zone)) * 60;
        let seconds = i128::from(self.seconds) - offset - unix_epoch();
        seconds * NANOS_PER_SECOND + i128::from(self.nanos)
    }

    /// Which fields it has.
    pub fn kind(self) -> DateKind {
        self.kind
    }

    /// The year, the month and the day.
    fn date(self) -> (i64, u8, u8) {
        let days = i128::from(self.seconds.div_euclid(SECONDS_PER_DAY));
        // 400 years have 146,097 days, and the count begins in March. The guess is at most one too high.
        let mut months = (days * 4800).div_euclid(146_097) + 4;
        while days_before(0, months) > days {
            months -= 1;
        }
        let day = days - days_before(0, months) + 1;
        ((months - 1).div_euclid(12) as i64, (months - 1).rem_euclid(12) as u8 + 1, day as u8)
    }

    fn time(self) -> i64 {
        self.seconds.rem_euclid(SECONDS_PER_DAY)
    }

    /// The year.
    pub fn year(self) -> i64 {
        self.date().0
    }

    /// The month, from 1 to 12.
    pub fn month(self) -> u8 {
        self.date().1
    }

    /// The day of the month, from 1.
    pub fn day(self) -> u8 {
        self.date().2
    }

    /// The day of the week, from 1 for Monday to 7.
    pub fn weekday(self) -> u8 {
        // The count begins on a Wednesday.
        (self.seconds.div_euclid(SECONDS_PER_DAY) + 2).rem_euclid(7) as u8 + 1
    }

    /// The day of the year, from 1.
    pub fn day_of_year(self) -> u16 {
        let days = i128::from(self.seconds.div_euclid(SECONDS_PER_DAY));
        (days - days_before(self.year().into(), 1) + 1) as u16
    }

    /// The hour, from 0 to 23.
    pub fn hour(self) -> u8 {
        (self.time() / 3600) as u8
    }

    /// The minute.
    pub fn minute(self) -> u8 {
        (self.time() / 60 % 60) as u8
    }

    /// The whole seconds of the minute.
    pub fn second(self) -> u8 {
        (self.time() % 60) as u8
    }

    /// The nanoseconds of the second.
    pub fn nanosecond(self) -> u32 {
        self.nanos
    }

    /// The zone, in minutes east of UTC.
    pub fn zone(self) -> Option<i16> {
        self.zone
    }

    /// The same fields with another zone, or with none.
    #[must_use]
    pub fn with_zone(self, zone: Option<i16>) -> Self {
        DateTime { zone, ..self }
    }

    /// The same moment on the clock of another zone. If it has no zone, it just gets that one.
    pub fn in_zone(self, zone: i16) -> Option<Self> {
        let minutes = i128::from(zone) - i128::from(self.zone.unwrap_or(zone));
        self.with_zone(Some(zone)).checked_add(Duration::new(0, minutes * 60 * NANOS_PER_SECOND)?)
    }

    /// Only the fields that another kind has.
    #[must_use]
    pub fn to_kind(self, kind: DateKind) -> Self {
        let (year, month, day) = self.date();
        let year = if kind.has_year() { year.into() } else { ANY_YEAR };
        let month = if kind.has_month() { month } else { 1 };
        let day = if kind.has_day() { day } else { 1 };
        let (time, nanos) = if kind.has_time() { (self.time(), self.nanos) } else { (0, 0) };
        let days = days_before(year, month.into()) as i64 + i64::from(day) - 1;
        DateTime { seconds: days * SECONDS_PER_DAY + time, nanos, zone: self.zone, kind }
    }

    /// This date at the time of day of another value.
    #[must_use]
    pub fn at(self, time: DateTime) -> Self {
        let seconds = self.seconds - self.time() + time.time();
        DateTime { seconds, nanos: time.nanos, kind: DateKind::DateTime, ..self }
    }

    /// The moment so much later, of the same kind. A day that the new month lacks becomes its last.
    pub fn checked_add(self, duration: Duration) -> Option<Self> {
        let (year, month, day) = self.date();
        let month = i128::from(month) + duration.months();
        let last_day = days_before(year.into(), month + 1) - 1;
        let days = (days_before(year.into(), month) + i128::from(day) - 1).min(last_day);
        let nanos = duration.nanos() + i128::from(self.nanos);
        let seconds = days * i128::from(SECONDS_PER_DAY)
            + i128::from(self.time())
            + nanos.div_euclid(NANOS_PER_SECOND);
        let nanos = nanos.rem_euclid(NANOS_PER_SECOND) as u32;
        Some(Self::new(DateKind::DateTime, seconds, nanos, self.zone)?.to_kind(self.kind))
    }
}

/// Reads a date with a time, a date, or a time.
impl FromStr for DateTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let value = trimmed(text);
        let kind = match value.get(2..3) {
            Some(":") => DateKind::Time,
            _ if value.contains('T') => DateKind::DateTime,
            _ => DateKind::Date,
        };
        Self::read(kind, value)
            .map_err(|fault| fault.error(text, "a date or a time (2027-12-31T23:59:59)"))
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.date();
        match self.kind {
            DateKind::Time => {}
            DateKind::MonthDay | DateKind::Month => f.write_str("-")?,
            DateKind::Day => f.write_str("--")?,
            _ => write!(f, "{}{:04}", if year < 0 { "-" } else { "" }, year.abs())?,
        }
        if self.kind.has_month() {
            write!(f, "-{month:02}")?;
        }
        if self.kind.has_day() {
            write!(f, "-{day:02}")?;
        }
        if self.kind.has_time() {
            let mark = if self.kind.has_day() { "T" } else { "" };
            write!(f, "{mark}{:02}:{:02}:{:02}", self.hour(), self.minute(), self.second())?;
            write_nanos(self.nanos, f)?;
        }
        match self.zone {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(minutes) => {
                let sign = if minutes < 0 { '-' } else { '+' };
                let minutes = minutes.unsigned_abs();
                write!(f, "{sign}{:02}:{:02}", minutes / 60, minutes % 60)
            }
        }
    }
}

impl fmt::Debug for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
