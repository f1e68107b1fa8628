//! `xs:duration` and its two kinds.

use std::fmt;
use std::str::FromStr;

use quick_sax::Error;
use quick_sax::syntax::trimmed;

use super::{NANOS_PER_SECOND, Unreadable, read_nanos, write_nanos};
use crate::values;

/// A number of months and a number of nanoseconds, which have the same sign.
///
/// ```
/// let wait: quick_datatypes::exact::Duration = "PT36H".parse()?;
/// assert_eq!(wait.to_string(), "P1DT12H");
/// # Ok::<(), quick_datatypes::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Duration {
    months: i32,
    seconds: i64,
    nanos: i32,
}

impl Duration {
    /// It is `None` if the signs differ, or beyond 178 million years in months or 292 billion in seconds.
    pub fn new(months: i128, nanos: i128) -> Option<Self> {
        if months.signum() * nanos.signum() < 0 {
            return None;
        }
        Some(Duration {
            months: months.try_into().ok()?,
            seconds: (nanos / NANOS_PER_SECOND).try_into().ok()?,
            nanos: (nanos % NANOS_PER_SECOND) as i32,
        })
    }

    /// Reads the form of `xs:duration`. Digits beyond the nanoseconds are dropped.
    pub fn read(text: &str) -> Result<Self, Unreadable> {
        let written = values::Duration::read(text).ok_or(Unreadable::Malformed)?;
        let (is_negative, months, seconds, fraction) = written.parts();
        let sign = if is_negative { -1 } else { 1 };
        let nanos = seconds.saturating_mul(NANOS_PER_SECOND);
        let nanos = nanos.saturating_add(read_nanos(fraction).into());
        Self::new(sign * months, sign * nanos).ok_or(Unreadable::OutOfRange)
    }

    /// The years and months, as months.
    pub fn months(self) -> i128 {
        self.months.into()
    }

    /// The days, hours, minutes and seconds, as nanoseconds.
    pub fn nanos(self) -> i128 {
        i128::from(self.seconds) * NANOS_PER_SECOND + i128::from(self.nanos)
    }

    /// Only the years and months.
    #[must_use]
    pub fn year_month_part(self) -> Self {
        Duration { months: self.months, ..Duration::default() }
    }

    /// All but the years and months.
    #[must_use]
    pub fn day_time_part(self) -> Self {
        Duration { months: 0, ..self }
    }
}

impl FromStr for Duration {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(trimmed(text)).map_err(|fault| fault.error(text, "a duration (P1DT2H)"))
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Duration::default() {
            return f.write_str("PT0S");
        }
        f.write_str(if self.months < 0 || self.nanos() < 0 { "-P" } else { "P" })?;
        let months = u64::from(self.months.unsigned_abs());
        let seconds = self.seconds.unsigned_abs();
        let field = |f: &mut fmt::Formatter<'_>, count: u64, unit: char| {
            if count == 0 { Ok(()) } else { write!(f, "{count}{unit}") }
        };
        field(f, months / 12, 'Y')?;
        field(f, months % 12, 'M')?;
        field(f, seconds / 86_400, 'D')?;
        if !seconds.is_multiple_of(86_400) || self.nanos != 0 {
            f.write_str("T")?;
        }
        field(f, seconds / 3600 % 24, 'H')?;
        field(f, seconds / 60 % 60, 'M')?;
        if !seconds.is_multiple_of(60) || self.nanos != 0 {
            write!(f, "{}", seconds % 60)?;
            write_nanos(self.nanos.unsigned_abs(), f)?;
            f.write_str("S")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
