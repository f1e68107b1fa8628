//! The formatting of numbers and dates: §4.6, §4.7 and §9.8.

use quick_datatypes::exact::{DateTime, Decimal};
use quick_sax::error::Quoted;
use quick_sax::syntax::trimmed;

use super::Call;
use super::names::read_name;
use crate::fault::{Outcome, attempt};
use crate::formatting::{self, DecimalFormat, IntegerFormat, Locale};
use crate::values::{Atomic, Text};

functions! {
    "format-integer(xs:integer?, xs:string, [xs:string?]) as xs:string" => format_integer(number, picture, language),
    "format-number(xs:numeric?, xs:string, [xs:string?]) as xs:string" => format_number(number, picture, format),
    "format-dateTime(xs:dateTime?, xs:string) as xs:string?" => format_date(moment, picture, language, calendar, place),
    "format-dateTime(xs:dateTime?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?" => format_date(moment, picture, language, calendar, place),
    "format-date(xs:date?, xs:string) as xs:string?" => format_date(date, picture, language, calendar, place),
    "format-date(xs:date?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?" => format_date(date, picture, language, calendar, place),
    "format-time(xs:time?, xs:string) as xs:string?" => format_date(time, picture, language, calendar, place),
    "format-time(xs:time?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?" => format_date(time, picture, language, calendar, place),
}

/// Words are always English, as the standard allows.
fn format_integer(
    call: &mut Call<'_, '_>,
    number: Option<Decimal>,
    picture: Text<'_>,
    _: Text<'_>,
) -> Outcome<String> {
    let Some(number) = number else { return Ok(String::new()) };
    call.meter().spend(picture.len() as u64)?;
    call.meter().spend_on_digits(8 * number.digits_on_heap())?;
    Ok(IntegerFormat::read(&picture)?.format(&number))
}

fn format_number<'a>(
    call: &mut Call<'_, 'a>,
    number: Option<Atomic<'a>>,
    picture: Text<'a>,
    format: Option<Text<'a>>,
) -> Outcome<String> {
    let number = number.unwrap_or(Atomic::Double(f64::NAN));
    call.meter().spend(16 + picture.len() as u64 + number.cost())?;
    call.meter().spend_on_digits(8 * number.digits_on_heap())?;
    let formats = &call.settings().decimal_formats;
    let follows_1_0 = call.settings().follows_1_0;
    let apply = |format: &DecimalFormat| {
        if follows_1_0 {
            return Ok(
                format.format_as_in_1_0(crate::operators::cast::to_number(&number), &picture)
            );
        }
        format.format(&number, &picture)
    };
    let Some(written) = format else {
        let default = formats.iter().rfind(|(name, _)| name.is_none());
        return apply(default.map_or(&DecimalFormat::default(), |(_, format)| format));
    };
    let wanted = attempt(read_name(&written.narrowed(trimmed), call.settings()))?.flatten();
    match formats.iter().rfind(|(name, _)| {
        name.is_some()
            && name.as_ref().map(|name| name.expanded())
                == wanted.as_ref().map(|name| name.expanded())
    }) {
        Some((_, format)) => apply(format),
        None => Err(fault!(FODF1280, "there is no decimal format {}", Quoted(&written))),
    }
}

fn format_date<'a>(
    call: &mut Call<'_, 'a>,
    moment: Option<DateTime>,
    picture: Text<'a>,
    language: Text<'a>,
    calendar: Option<Text<'a>>,
    place: Text<'a>,
) -> Outcome<Option<Text<'a>>> {
    let Some(moment) = moment else { return Ok(None) };
    let calendar =
        match calendar {
            Some(written) => {
                let name = attempt(read_name(&written, call.settings()))?.flatten();
                Some(name.ok_or_else(|| {
                    fault!(FOFD1340, "{} is no name of a calendar", Quoted(&written))
                })?)
            }
            None => None,
        };
    let locale = Locale { language: &language, calendar: calendar.as_ref(), place: &place };
    formatting::format_date(moment, &picture, &locale, call.meter()).map(Some)
}
