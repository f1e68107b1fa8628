//! EXSLT's module dates and times: sums and differences. What cannot be worked out gives NaN or `""`.

use quick_datatypes::exact::{DateKind, DateTime, Duration};
use quick_sax::syntax::trimmed;
use quick_xpath::engine::{Atomic, Call, Outcome, Sequence, to_number};

use super::AnyText;
use super::dates::{WITH_YEAR, now, read_date};
use crate::run::Run;

functions! {
    Nothing "date:add(item()*, item()*) as xs:string" => add(date, duration),
    Nothing "date:add-duration(item()*, item()*) as xs:string" => add_duration(one, other),
    Nothing "date:sum(item()*) as xs:string" => sum(durations),
    Nothing "date:difference(item()*, item()*) as xs:string" => difference(start, end),
    Nothing "date:duration([item()*]) as xs:string" => duration(seconds),
    Nothing "date:seconds([item()*]) as xs:double" => seconds(text),
}

const NANOS_PER_SECOND: f64 = 1e9;

fn read_duration(text: &str) -> Option<Duration> {
    Duration::read(trimmed(text)).ok()
}

fn written(duration: Option<Duration>) -> String {
    match duration {
        Some(duration) if duration == Duration::default() => "P0D".to_owned(),
        Some(duration) => duration.to_string(),
        None => String::new(),
    }
}

/// The first moment of a date, a month or a year.
fn beginning_of(date: DateTime) -> Option<DateTime> {
    let zone = date.zone();
    Some(DateTime::from_unix_nanos(date.with_zone(None).unix_nanos(0))?.with_zone(zone))
}

/// The sum is as exact as it has to be, and no less than the date was.
fn add(
    _: &Run<'_>,
    _: &mut Call<'_, '_>,
    date: AnyText<'_>,
    duration: AnyText<'_>,
) -> Outcome<String> {
    let sum = || {
        let date = read_date(&date.or(""), WITH_YEAR)?;
        let sum = beginning_of(date)?.checked_add(read_duration(&duration.or(""))?)?;
        let loses_nothing = |kind: &DateKind| beginning_of(sum.to_kind(*kind)) == Some(sum);
        let kind = WITH_YEAR
            .iter()
            .rev()
            .skip_while(|&&kind| kind != date.kind())
            .copied()
            .find(loses_nothing)?;
        // xsltproc takes a time without a zone for one in UTC.
        let zone = sum.zone().or((kind == DateKind::DateTime).then_some(0));
        Some(sum.with_zone(zone).to_kind(kind).to_string())
    };
    Ok(sum().unwrap_or_default())
}

fn added(one: Duration, other: Duration) -> Option<Duration> {
    Duration::new(one.months() + other.months(), one.nanos() + other.nanos())
}

fn add_duration(
    _: &Run<'_>,
    _: &mut Call<'_, '_>,
    one: AnyText<'_>,
    other: AnyText<'_>,
) -> Outcome<String> {
    Ok(written(
        read_duration(&one.or(""))
            .zip(read_duration(&other.or("")))
            .and_then(|(one, other)| added(one, other)),
    ))
}

fn sum<'a>(_: &Run<'a>, call: &mut Call<'_, 'a>, durations: Sequence<'a>) -> Outcome<String> {
    let mut total = (!durations.is_empty()).then(Duration::default);
    for item in durations.iter() {
        let duration = read_duration(&call.string_value(&item)?);
        total = total.zip(duration).and_then(|(total, duration)| added(total, duration));
    }
    Ok(written(total))
}

/// Both are cut to the less exact of their kinds. Between months or years, the difference is in months.
fn difference(
    _: &Run<'_>,
    _: &mut Call<'_, '_>,
    start: AnyText<'_>,
    end: AnyText<'_>,
) -> Outcome<String> {
    let between = || {
        let (start, end) =
            (read_date(&start.or(""), WITH_YEAR)?, read_date(&end.or(""), WITH_YEAR)?);
        let kind = *WITH_YEAR.iter().rfind(|&&kind| kind == start.kind() || kind == end.kind())?;
        let years = i128::from(end.year()) - i128::from(start.year());
        match kind {
            DateKind::Year => Duration::new(12 * years, 0),
            DateKind::YearMonth => {
                Duration::new(12 * years + i128::from(end.month()) - i128::from(start.month()), 0)
            }
            _ => Duration::new(
                0,
                end.to_kind(kind).unix_nanos(0) - start.to_kind(kind).unix_nanos(0),
            ),
        }
    };
    Ok(written(between()))
}

fn duration(run: &Run<'_>, call: &mut Call<'_, '_>, text: AnyText<'_>) -> Outcome<String> {
    let count = match text.0 {
        Some(text) => to_number(&Atomic::string(text)),
        None => seconds(run, call, AnyText(None))?,
    };
    let nanos = (count.trunc() as i128).checked_mul(1_000_000_000).filter(|_| count.is_finite());
    Ok(written(nanos.and_then(|nanos| {
        Duration::new(0, nanos.checked_add((count.fract() * NANOS_PER_SECOND).round() as i128)?)
    })))
}

/// Those since 1970 began, or those of a duration that has no months.
fn seconds(_: &Run<'_>, call: &mut Call<'_, '_>, text: AnyText<'_>) -> Outcome<f64> {
    let nanos = match text.0 {
        None => Some(now(call)?.unix_nanos(0)),
        Some(text) => {
            let of_duration = || {
                read_duration(&text).filter(|duration| duration.months() == 0).map(Duration::nanos)
            };
            read_date(&text, WITH_YEAR).map(|date| date.unix_nanos(0)).or_else(of_duration)
        }
    };
    Ok(nanos.map_or(f64::NAN, |nanos| nanos as f64 / NANOS_PER_SECOND))
}
