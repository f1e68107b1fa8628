//! EXSLT's module dates and times: the parts of a date. What is no date of the right kind gives NaN or `""`.

use quick_datatypes::exact::{DateKind, DateTime};
use quick_sax::syntax::trimmed;
use quick_xpath::engine::{Call, Outcome, Sequence};

use super::AnyText;
use crate::run::Run;

functions! {
    Nothing "date:date-time() as xs:string" => date_time(),
    Nothing "date:date([item()*]) as xs:string" => text(date; WITH_DAY, |date| date.to_kind(DateKind::Date).to_string()),
    Nothing "date:time([item()*]) as xs:string" => text(date; WITH_TIME, |date| date.to_kind(DateKind::Time).to_string()),
    Nothing "date:year([item()*]) as xs:double" => number(date; WITH_YEAR, |date| date.year() as f64),
    Nothing "date:leap-year([item()*]) as xs:anyAtomicType" => leap_year(date),
    Nothing "date:month-in-year([item()*]) as xs:double" => number(date; WITH_MONTH, |date| date.month().into()),
    Nothing "date:month-name([item()*]) as xs:string" => text(date; WITH_MONTH, |date| month_name(date).to_owned()),
    Nothing "date:month-abbreviation([item()*]) as xs:string" => text(date; WITH_MONTH, |date| month_name(date)[..3].to_owned()),
    Nothing "date:week-in-year([item()*]) as xs:double" => number(date; WITH_DAY, |date| week_in_year(date) as f64),
    Nothing "date:week-in-month([item()*]) as xs:double" => number(date; WITH_DAY, |date| week_in_month(date).into()),
    Nothing "date:day-in-year([item()*]) as xs:double" => number(date; WITH_DAY, |date| date.day_of_year().into()),
    Nothing "date:day-in-month([item()*]) as xs:double" => number(date; WITH_DAY_OF_MONTH, |date| date.day().into()),
    Nothing "date:day-of-week-in-month([item()*]) as xs:double" => number(date; WITH_DAY, |date| date.day().div_ceil(7).into()),
    Nothing "date:day-in-week([item()*]) as xs:double" => number(date; WITH_DAY, |date| (date.weekday() % 7 + 1).into()),
    Nothing "date:day-name([item()*]) as xs:string" => text(date; WITH_DAY, |date| day_name(date).to_owned()),
    Nothing "date:day-abbreviation([item()*]) as xs:string" => text(date; WITH_DAY, |date| day_name(date)[..3].to_owned()),
    Nothing "date:hour-in-day([item()*]) as xs:double" => number(date; WITH_TIME, |date| date.hour().into()),
    Nothing "date:minute-in-hour([item()*]) as xs:double" => number(date; WITH_TIME, |date| date.minute().into()),
    Nothing "date:second-in-minute([item()*]) as xs:double" => number(date; WITH_TIME, seconds_of),
}

/// From the most exact on.
pub(super) const WITH_YEAR: &[DateKind] =
    &[DateKind::DateTime, DateKind::Date, DateKind::YearMonth, DateKind::Year];
const WITH_MONTH: &[DateKind] =
    &[DateKind::DateTime, DateKind::Date, DateKind::YearMonth, DateKind::Month, DateKind::MonthDay];
const WITH_DAY: &[DateKind] = &[DateKind::DateTime, DateKind::Date];
const WITH_DAY_OF_MONTH: &[DateKind] =
    &[DateKind::DateTime, DateKind::Date, DateKind::MonthDay, DateKind::Day];
const WITH_TIME: &[DateKind] = &[DateKind::DateTime, DateKind::Time];

/// To the second.
pub(super) fn now(call: &mut Call<'_, '_>) -> Outcome<DateTime> {
    let now = call.evaluator().world.now()?.to_kind(DateKind::DateTime);
    let fraction = quick_datatypes::exact::Duration::new(0, -i128::from(now.nanosecond()));
    Ok(fraction.and_then(|fraction| now.checked_add(fraction)).unwrap_or(now))
}

pub(super) fn read_date(text: &str, kinds: &[DateKind]) -> Option<DateTime> {
    let text = trimmed(text);
    // The first edition of XML Schema wrote a month as `--03--`.
    let text = text.strip_suffix("--").filter(|month| month.starts_with("--")).unwrap_or(text);
    kinds.iter().find_map(|&kind| DateTime::read(kind, text).ok())
}

/// With no argument it is the present.
fn date_of(
    call: &mut Call<'_, '_>,
    text: AnyText<'_>,
    kinds: &[DateKind],
) -> Outcome<Option<DateTime>> {
    text.0.map_or_else(|| now(call).map(Some), |text| Ok(read_date(&text, kinds)))
}

fn date_time(_: &Run<'_>, call: &mut Call<'_, '_>) -> Outcome<String> {
    Ok(now(call)?.to_string())
}

fn text(
    _: &Run<'_>,
    call: &mut Call<'_, '_>,
    date: AnyText<'_>,
    kinds: &[DateKind],
    part: fn(DateTime) -> String,
) -> Outcome<String> {
    Ok(date_of(call, date, kinds)?.map(part).unwrap_or_default())
}

fn number(
    _: &Run<'_>,
    call: &mut Call<'_, '_>,
    date: AnyText<'_>,
    kinds: &[DateKind],
    part: fn(DateTime) -> f64,
) -> Outcome<f64> {
    Ok(date_of(call, date, kinds)?.map_or(f64::NAN, part))
}

fn leap_year<'a>(_: &Run<'a>, call: &mut Call<'_, 'a>, date: AnyText<'a>) -> Outcome<Sequence<'a>> {
    Ok(date_of(call, date, WITH_YEAR)?
        .map_or(f64::NAN.into(), |date| (days_in_year(date.year()) == 366).into()))
}

fn days_in_year(year: i64) -> i64 {
    365 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0))
}

fn seconds_of(date: DateTime) -> f64 {
    f64::from(date.second()) + f64::from(date.nanosecond()) / 1e9
}

#[rustfmt::skip]
fn month_name(date: DateTime) -> &'static str {
    [
        "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November",
        "December",
    ][usize::from(date.month()) - 1]
}

fn day_name(date: DateTime) -> &'static str {
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
        [usize::from(date.weekday()) - 1]
}

/// ISO 8601: a week belongs to the year of its Thursday.
fn week_in_year(date: DateTime) -> i64 {
    let thursday = i64::from(date.day_of_year()) + 4 - i64::from(date.weekday());
    let day = if thursday < 1 {
        thursday + days_in_year(date.year() - 1)
    } else if thursday > days_in_year(date.year()) {
        1
    } else {
        thursday
    };
    (day - 1) / 7 + 1
}

/// The first of the month is in week 1, and a week begins on Monday.
fn week_in_month(date: DateTime) -> u8 {
    (date.day() + 7 - date.weekday()).div_ceil(7)
}
