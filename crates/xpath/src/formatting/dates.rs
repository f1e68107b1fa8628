//! `format-date` and its kin: §9.8.

use quick_datatypes::exact::{DateKind, DateTime, Duration};
use quick_sax::error::Quoted;
use quick_sax::syntax::is_space;

use super::markers::Marker;
use super::places::at_place;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{QName, Text, TextBuilder};

#[rustfmt::skip]
pub(super) const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december",
];
pub(super) const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Those that the standard names, beside `AD` and `ISO`.
const OTHER_CALENDARS: &str =
    "AH AME AM AP AS BE CB CE CL CS EE FE JE KE KY ME MS NS OS RS SE SH SS TE VE VS";

/// The last three arguments, each of which may be empty.
pub(crate) struct Locale<'l> {
    pub(crate) language: &'l str,
    pub(crate) calendar: Option<&'l QName<'l>>,
    pub(crate) place: &'l str,
}

impl Locale<'_> {
    fn is_iso(&self) -> bool {
        self.calendar.is_some_and(|calendar| calendar.expanded() == ("", "ISO"))
    }

    /// We have only English and the Gregorian calendar. The standard wants the result to say so.
    fn notice(&self) -> Outcome<String> {
        let calendar = match self.calendar.map(QName::expanded) {
            None | Some(("", "AD" | "ISO")) => "",
            Some(("", name)) if !OTHER_CALENDARS.split(' ').any(|known| known == name) => {
                return Err(fault!(FOFD1340, "there is no calendar {}", Quoted(name)));
            }
            Some(_) => "[Calendar: AD]",
        };
        let language = self.language.split('-').next().unwrap_or_default();
        let is_english = language.is_empty() || language.eq_ignore_ascii_case("en");
        Ok(format!("{calendar}{}", if is_english { "" } else { "[Language: en]" }))
    }
}

pub(crate) fn format_date(
    moment: DateTime,
    picture: &str,
    locale: &Locale<'_>,
    meter: &mut Meter,
) -> Outcome<Text<'static>> {
    let (moment, zone_name) = at_place(moment, locale.place);
    let mut written = TextBuilder::default();
    written.push(&locale.notice()?, meter)?;
    let mut rest = picture;
    while let Some(index) = rest.find(['[', ']']) {
        written.push(&rest[..index], meter)?;
        let (bracket, after) = rest[index..].split_at(1);
        if let Some(after_pair) = after.strip_prefix(bracket) {
            written.push(bracket, meter)?;
            rest = after_pair;
            continue;
        }
        let Some((marker, after_marker)) = after.split_once(']').filter(|_| bracket == "[") else {
            return Err(fault!(
                FOFD1340,
                "the picture {} has a lone {bracket}; write it twice to print it",
                Quoted(picture)
            ));
        };
        meter.spend(32 + marker.len() as u64)?;
        let marker = marker.replace(is_space, "");
        let marker = Marker::read(&marker)?;
        meter.make_room(marker.least_width().saturating_mul(8))?;
        written.push(&component(moment, &marker, locale, zone_name.as_deref())?, meter)?;
        rest = after_marker;
    }
    written.push(rest, meter).map(|()| written.finish())
}

/// By ISO 8601, a week belongs to the year of its Thursday.
fn thursday_of_week(moment: DateTime) -> DateTime {
    const NANOS_PER_DAY: i128 = 86_400_000_000_000;
    let distance = Duration::new(0, (4 - i128::from(moment.weekday())) * NANOS_PER_DAY);
    distance.and_then(|distance| moment.checked_add(distance)).unwrap_or(moment)
}

/// The days before a month's first week are in the last week of the month before. Those at its end stay in it.
fn week_of_month(moment: DateTime) -> u8 {
    let thursday = (moment.day() + 4).checked_sub(moment.weekday()).filter(|&day| day > 0);
    thursday.unwrap_or_else(|| thursday_of_week(moment).day()).div_ceil(7)
}

fn component(
    moment: DateTime,
    marker: &Marker<'_>,
    locale: &Locale<'_>,
    zone_name: Option<&str>,
) -> Outcome<String> {
    let lacking = match moment.kind() {
        DateKind::Date => "HhPmsf",
        DateKind::Time => "YMDdFWwE",
        _ => "",
    };
    match marker.component {
        letter if lacking.contains(letter) => {
            Err(fault!(FOFD1350, "{moment} has no part for [{letter}]"))
        }
        'Y' => marker.year(moment.year().unsigned_abs()),
        'M' if marker.asks_for_name() => {
            Ok(marker.name(MONTHS[usize::from(moment.month()) - 1], "n"))
        }
        'M' => marker.number(moment.month(), "1"),
        'D' => marker.number(moment.day(), "1"),
        'd' => marker.number(moment.day_of_year(), "1"),
        'F' if marker.has_token() && !marker.asks_for_name() => {
            marker.number(moment.weekday(), "1")
        }
        'F' => Ok(marker.name(WEEKDAYS[usize::from(moment.weekday()) - 1], "n")),
        'W' => marker.number(thursday_of_week(moment).day_of_year().div_ceil(7), "1"),
        'w' => marker.number(week_of_month(moment), "1"),
        'H' => marker.number(moment.hour(), "1"),
        'h' => marker.number((moment.hour() + 11) % 12 + 1, "1"),
        'P' => Ok(marker.name(if moment.hour() < 12 { "am" } else { "pm" }, "n")),
        'm' => marker.number(moment.minute(), "01"),
        's' => marker.number(moment.second(), "01"),
        'f' => marker.fraction(moment.nanosecond()),
        'C' => Ok(marker.name(if locale.is_iso() { "iso" } else { "ad" }, "N")),
        'E' if locale.is_iso() => Ok(if moment.year() < 0 { "-" } else { "" }.to_owned()),
        'E' => Ok(marker.name(if moment.year() > 0 { "ad" } else { "bc" }, "N")),
        _ => marker.zone(moment.zone(), zone_name),
    }
}
