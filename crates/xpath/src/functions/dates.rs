//! Dates, times and durations: §8 and §9.

use quick_datatypes::exact::{DateTime, Decimal, Duration};

use super::Call;
use crate::fault::Outcome;
use crate::formatting::read_ietf_date;
use crate::values::{Atomic, AtomicType, Described, Text};

functions! {
    "years-from-duration(xs:duration?) as xs:integer?" => whole(duration; |duration: Duration| duration.months() / 12),
    "months-from-duration(xs:duration?) as xs:integer?" => whole(duration; |duration: Duration| duration.months() % 12),
    "days-from-duration(xs:duration?) as xs:integer?" => whole(duration; |duration: Duration| duration.nanos() / (1440 * MINUTE)),
    "hours-from-duration(xs:duration?) as xs:integer?" => whole(duration; |duration: Duration| duration.nanos() / (60 * MINUTE) % 24),
    "minutes-from-duration(xs:duration?) as xs:integer?" => whole(duration; |duration: Duration| duration.nanos() / MINUTE % 60),
    "seconds-from-duration(xs:duration?) as xs:decimal?" => seconds_from_duration(duration),
    "dateTime(xs:date?, xs:time?) as xs:dateTime?" => date_time(date, time),
    "year-from-dateTime(xs:dateTime?) as xs:integer?" => whole(moment; DateTime::year),
    "month-from-dateTime(xs:dateTime?) as xs:integer?" => whole(moment; DateTime::month),
    "day-from-dateTime(xs:dateTime?) as xs:integer?" => whole(moment; DateTime::day),
    "hours-from-dateTime(xs:dateTime?) as xs:integer?" => whole(moment; DateTime::hour),
    "minutes-from-dateTime(xs:dateTime?) as xs:integer?" => whole(moment; DateTime::minute),
    "seconds-from-dateTime(xs:dateTime?) as xs:decimal?" => seconds(moment),
    "timezone-from-dateTime(xs:dateTime?) as xs:dayTimeDuration?" => timezone(moment),
    "year-from-date(xs:date?) as xs:integer?" => whole(date; DateTime::year),
    "month-from-date(xs:date?) as xs:integer?" => whole(date; DateTime::month),
    "day-from-date(xs:date?) as xs:integer?" => whole(date; DateTime::day),
    "timezone-from-date(xs:date?) as xs:dayTimeDuration?" => timezone(date),
    "hours-from-time(xs:time?) as xs:integer?" => whole(time; DateTime::hour),
    "minutes-from-time(xs:time?) as xs:integer?" => whole(time; DateTime::minute),
    "seconds-from-time(xs:time?) as xs:decimal?" => seconds(time),
    "timezone-from-time(xs:time?) as xs:dayTimeDuration?" => timezone(time),
    "adjust-dateTime-to-timezone(xs:dateTime?, [xs:dayTimeDuration?]) as xs:dateTime?" => adjust(moment, zone),
    "adjust-date-to-timezone(xs:date?, [xs:dayTimeDuration?]) as xs:date?" => adjust(date, zone),
    "adjust-time-to-timezone(xs:time?, [xs:dayTimeDuration?]) as xs:time?" => adjust(time, zone),
    "parse-ietf-date(xs:string?) as xs:dateTime?" => parse_ietf_date(text),
}

/// In nanoseconds.
const SECOND: i128 = 1_000_000_000;
const MINUTE: i128 = 60 * SECOND;

fn whole<'a, T, N: Into<Decimal>>(
    _: &mut Call<'_, 'a>,
    value: Option<T>,
    field: fn(T) -> N,
) -> Outcome<Option<Atomic<'a>>> {
    Ok(value.map(field).map(Atomic::integer))
}

fn seconds_from_duration<'a>(
    _: &mut Call<'_, 'a>,
    duration: Option<Duration>,
) -> Outcome<Option<Atomic<'a>>> {
    Ok(duration.map(|duration| Atomic::decimal(Decimal::new(duration.nanos() % MINUTE, 9))))
}

fn seconds<'a>(_: &mut Call<'_, 'a>, moment: Option<DateTime>) -> Outcome<Option<Atomic<'a>>> {
    let nanos =
        moment.map(|moment| i128::from(moment.second()) * SECOND + i128::from(moment.nanosecond()));
    Ok(nanos.map(|nanos| Atomic::decimal(Decimal::new(nanos, 9))))
}

pub(super) fn zone_as_duration(minutes: i16) -> Atomic<'static> {
    let duration =
        Duration::new(0, i128::from(minutes) * MINUTE).expect("a zone is less than a month");
    Atomic::Duration(duration, AtomicType::DayTimeDuration)
}

fn timezone<'a>(_: &mut Call<'_, 'a>, moment: Option<DateTime>) -> Outcome<Option<Atomic<'a>>> {
    Ok(moment.and_then(DateTime::zone).map(zone_as_duration))
}

fn date_time<'a>(
    _: &mut Call<'_, 'a>,
    date: Option<DateTime>,
    time: Option<DateTime>,
) -> Outcome<Option<Atomic<'a>>> {
    let Some((date, time)) = date.zip(time) else { return Ok(None) };
    if date.zone().zip(time.zone()).is_some_and(|(one, other)| one != other) {
        return Err(fault!(FORG0008, "{date} and {time} are in different zones"));
    }
    Ok(Some(Atomic::date(date.at(time).with_zone(date.zone().or(time.zone())))))
}

fn adjust<'a>(
    call: &mut Call<'_, 'a>,
    moment: Option<DateTime>,
    zone: Option<Duration>,
) -> Outcome<Option<Atomic<'a>>> {
    let Some(moment) = moment else { return Ok(None) };
    let minutes = match zone {
        None if call.arity() == 1 => call.evaluator.world.zone(),
        None => return Ok(Some(Atomic::date(moment.with_zone(None)))),
        Some(zone) if zone.nanos() % MINUTE == 0 && zone.nanos().abs() <= 14 * 60 * MINUTE => {
            (zone.nanos() / MINUTE) as i16
        }
        Some(zone) => {
            let found = Atomic::Duration(zone, AtomicType::DayTimeDuration).described();
            return Err(fault!(
                FODT0003,
                "expected a zone of whole minutes and at most 14 hours, found {found}"
            ));
        }
    };
    moment
        .in_zone(minutes)
        .map(|moment| Some(Atomic::date(moment)))
        .ok_or_else(|| fault!(FODT0001, "the year is out of range"))
}

fn parse_ietf_date<'a>(
    _: &mut Call<'_, 'a>,
    text: Option<Text<'a>>,
) -> Outcome<Option<Atomic<'a>>> {
    text.map(|text| read_ietf_date(&text).map(Atomic::date)).transpose()
}
