//! The dates of mail and HTTP, such as `Wed, 06 Jun 1994 07:29:35 GMT`: §9.9.1.

use quick_datatypes::exact::{DateKind, DateTime};
use quick_sax::error::Quoted;
use quick_sax::syntax::{is_space, trimmed};

use super::dates::{MONTHS, WEEKDAYS};
use crate::fault::Outcome;

/// With their offsets in hours. Of two that begin alike, the longer comes first.
#[rustfmt::skip]
const ZONES: [(&str, i32); 11] = [
    ("utc", 0), ("ut", 0), ("gmt", 0), ("est", -5), ("edt", -4), ("cst", -6), ("cdt", -5), ("mst", -7), ("mdt", -6),
    ("pst", -8), ("pdt", -7),
];

pub(crate) fn read_ietf_date(text: &str) -> Outcome<DateTime> {
    let lower = trimmed(text).to_ascii_lowercase();
    let standard = Reader { rest: &lower }.whole();
    let moment = standard.and_then(|standard| DateTime::read(DateKind::DateTime, &standard).ok());
    moment.ok_or_else(|| {
        fault!(
            FORG0010,
            "expected a date such as \"Wed, 06 Jun 1994 07:29:35 GMT\", found {}",
            Quoted(text)
        )
    })
}

#[derive(Clone, Copy)]
struct Reader<'t> {
    rest: &'t str,
}

impl<'t> Reader<'t> {
    /// The date as XML Schema writes it.
    fn whole(mut self) -> Option<String> {
        if WEEKDAYS.iter().any(|day| self.take(day) || self.take(&day[..3])) {
            self.take(",");
            self.space()?;
        }
        let (month, day, time, year);
        if let Some(first) = self.month() {
            // As C's `asctime` writes it.
            month = first;
            self.separator()?;
            day = self.digits(&[1, 2])?;
            self.space()?;
            time = self.time()?;
            self.space()?;
            year = self.digits(&[2, 4])?;
        } else {
            day = self.digits(&[1, 2])?;
            self.separator()?;
            month = self.month()?;
            self.separator()?;
            year = self.digits(&[2, 4])?;
            self.space()?;
            time = self.time()?;
        }
        let century = if year.len() == 2 { "19" } else { "" };
        self.rest.is_empty().then(|| format!("{century}{year}-{month:02}-{day:0>2}T{time}"))
    }

    fn take(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, text: &str) -> Option<()> {
        self.take(text).then_some(())
    }

    /// It is `None` if there is no white space.
    fn space(&mut self) -> Option<()> {
        let before = self.rest.len();
        self.rest = self.rest.trim_start_matches(is_space);
        (self.rest.len() < before).then_some(())
    }

    fn separator(&mut self) -> Option<()> {
        let space = self.space();
        let dash = self.expect("-");
        self.space();
        space.or(dash)
    }

    /// All the digits that come next, if there are as many as one of the `lengths`.
    fn digits(&mut self, lengths: &[usize]) -> Option<&'t str> {
        let (digits, rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest;
        (lengths.contains(&digits.len()) || lengths.is_empty() && !digits.is_empty())
            .then_some(digits)
    }

    fn month(&mut self) -> Option<usize> {
        MONTHS.iter().position(|month| self.take(&month[..3])).map(|index| index + 1)
    }

    fn time(&mut self) -> Option<String> {
        let hours = self.digits(&[1, 2])?;
        self.expect(":")?;
        let minutes = self.digits(&[2])?;
        let (mut seconds, mut fraction) = ("00", "0");
        if self.take(":") {
            seconds = self.digits(&[2])?;
            fraction = if self.take(".") { self.digits(&[])? } else { fraction };
        }
        let mut ahead = *self;
        ahead.space();
        let zone = ahead.zone().inspect(|_| *self = ahead).unwrap_or_else(|| "Z".to_owned());
        Some(format!("{hours:0>2}:{minutes}:{seconds}.{fraction}{zone}"))
    }

    fn zone_name(&mut self) -> Option<i32> {
        ZONES.iter().find(|(name, _)| self.take(name)).map(|&(_, hours)| hours)
    }

    fn zone(&mut self) -> Option<String> {
        if let Some(hours) = self.zone_name() {
            return Some(format!("{hours:+03}:00"));
        }
        let sign = ["+", "-"].into_iter().find(|sign| self.take(sign))?;
        let digits = self.digits(&[1, 2, 3, 4])?;
        let (hours, minutes) = match digits.len() {
            3 | 4 => digits.split_at(digits.len() - 2),
            _ if self.take(":") => (digits, self.digits(&[0, 2])?),
            _ => (digits, ""),
        };
        // A name in brackets after the offset is only a remark.
        let mut ahead = *self;
        ahead.space();
        if ahead.take("(") {
            ahead.space();
            ahead.zone_name()?;
            ahead.space();
            ahead.expect(")")?;
            *self = ahead;
        }
        Some(format!("{sign}{hours:0>2}:{minutes:0>2}"))
    }
}
