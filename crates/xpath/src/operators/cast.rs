//! Casting: chapter 19 of the functions.

use std::str::FromStr;

use base64::Engine;
use quick_datatypes::checking::{is_language, read_boolean};
use quick_datatypes::exact::{DateKind, DateTime, Decimal, Duration, Rounding, Unreadable};
use quick_sax::error::Quoted;
use quick_sax::syntax::{self, is_space, split_name, trimmed};

use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::values::{Atomic, AtomicType, Described, QName, Text};

/// Any cast but that of a string to `xs:QName`, which needs `to_qname`.
pub fn cast<'a>(value: &Atomic<'a>, target: AtomicType, meter: &mut Meter) -> Outcome<Atomic<'a>> {
    use AtomicType as Type;
    let source = value.own_type();
    if source == target || target == Type::Numeric && value.is_numeric() {
        return Ok(value.clone());
    }
    meter.spend(value.cost())?;
    let target = if target == Type::Numeric { Type::Double } else { target };
    let cast = match (value, target.primitive()) {
        (_, Type::Error) => return Err(invalid(&value.to_text(), target)),
        (_, Type::Untyped | Type::String) => read(&value.to_text(), target, meter)?,
        (Atomic::Text(text, _), _) if source != Type::Uri => read(text, target, meter)?,
        (Atomic::Boolean(truth), _) if target.is(Type::Numeric) => {
            return cast(&Atomic::integer(u8::from(*truth)), target, meter);
        }
        (Atomic::Exact(number, _), Type::Boolean) => Atomic::Boolean(number.sign().is_ne()),
        (Atomic::Exact(number, _), Type::Float) => Atomic::Float(number.to_f32()),
        (Atomic::Exact(number, _), Type::Decimal) => exact(number, target),
        (Atomic::Duration(duration, _), Type::Duration) => {
            let part = match target {
                Type::YearMonthDuration => duration.year_month_part(),
                Type::DayTimeDuration => duration.day_time_part(),
                _ => *duration,
            };
            Atomic::Duration(part, target)
        }
        (Atomic::Date(moment, _), _) => match (moment.kind(), target.date_kind()) {
            (DateKind::Date, Some(DateKind::Time)) => return Err(impossible(value, target)),
            (DateKind::DateTime | DateKind::Date, Some(kind)) => {
                Atomic::Date(moment.to_kind(kind), target)
            }
            _ => return Err(impossible(value, target)),
        },
        (Atomic::Binary(bytes, _), Type::HexBinary | Type::Base64Binary) => {
            Atomic::Binary(bytes.clone(), target)
        }
        (_, primitive) => match (value.to_f64(), primitive) {
            (Some(number), Type::Double) => Atomic::Double(number),
            (Some(number), Type::Float) => Atomic::Float(number as f32),
            (Some(number), Type::Boolean) => Atomic::Boolean(number != 0.0 && !number.is_nan()),
            (Some(number), Type::Decimal) => match Decimal::from_f64(number) {
                Some(number) => exact(&number, target),
                None => return Err(fault!(FOCA0002, "{} is no {target}", value.described())),
            },
            _ => return Err(impossible(value, target)),
        },
    };
    if is_within_facets(&cast) { Ok(cast) } else { Err(invalid(&value.to_text(), target)) }
}

fn exact(number: &Decimal, target: AtomicType) -> Atomic<'static> {
    if target == AtomicType::Decimal {
        return Atomic::decimal(number.clone());
    }
    Atomic::Exact(number.round(0, Rounding::TowardsZero), target)
}

fn is_within_facets(value: &Atomic<'_>) -> bool {
    match value {
        Atomic::Exact(number, own_type) => {
            let (least, greatest) = own_type.bounds();
            least.is_none_or(|least| *number >= least.into())
                && greatest.is_none_or(|greatest| *number <= greatest.into())
        }
        Atomic::Date(moment, AtomicType::DateTimeStamp) => moment.zone().is_some(),
        _ => true,
    }
}

fn read<'a>(text: &Text<'a>, target: AtomicType, meter: &mut Meter) -> Outcome<Atomic<'a>> {
    use AtomicType as Type;
    let word = trimmed(text);
    let value = match target.primitive() {
        Type::Untyped | Type::String | Type::Uri => read_string(text, target),
        Type::Boolean => read_boolean(word).map(Atomic::Boolean),
        Type::Double => read_float(word).map(Atomic::Double),
        Type::Float => read_float(word).map(Atomic::Float),
        Type::Decimal => {
            meter.spend_on_digits(word.len().saturating_sub(36) as u64)?;
            let number =
                Decimal::read(word).ok().filter(|_| target == Type::Decimal || !word.contains('.'));
            number.map(|number| Atomic::Exact(number, target))
        }
        Type::Duration => read_duration(word, target)?,
        Type::HexBinary => hex::decode(word).ok().map(|bytes| Atomic::binary(bytes, target)),
        Type::Base64Binary => {
            let bytes = base64::prelude::BASE64_STANDARD.decode(word.replace(is_space, ""));
            bytes.ok().map(|bytes| Atomic::binary(bytes, target))
        }
        Type::QName | Type::Notation => {
            let found = Quoted(text);
            return Err(fault!(
                XPTY0117,
                "the untyped {found} is not taken as an {target}; cast it"
            ));
        }
        _ => match target.date_kind().map(|kind| DateTime::read(kind, word)) {
            Some(Err(Unreadable::OutOfRange)) => {
                return Err(fault!(FODT0001, "the year of {} is out of range", Quoted(word)));
            }
            moment => moment.and_then(Result::ok).map(|moment| Atomic::Date(moment, target)),
        },
    };
    value.ok_or_else(|| invalid(text, target))
}

fn read_string<'a>(text: &Text<'a>, target: AtomicType) -> Option<Atomic<'a>> {
    use AtomicType as Type;
    let text = match target {
        Type::Untyped | Type::String => text.clone(),
        Type::NormalizedString => text.replace(is_space, " ").into(),
        _ => collapsed(text),
    };
    let is_valid = match target {
        Type::Language => is_language(&text),
        Type::NameToken => syntax::is_name_token(&text),
        Type::Name => syntax::is_name(&text),
        _ if target.is(Type::PlainName) => syntax::is_plain_name(&text),
        _ => true,
    };
    is_valid.then_some(Atomic::Text(text, target))
}

fn read_duration(word: &str, target: AtomicType) -> Outcome<Option<Atomic<'static>>> {
    let (date, time) = word.split_once('T').unwrap_or((word, ""));
    let has_foreign_field = match target {
        AtomicType::YearMonthDuration => date.contains('D') || !time.is_empty(),
        AtomicType::DayTimeDuration => date.contains(['Y', 'M']),
        _ => false,
    };
    match Duration::read(word) {
        _ if has_foreign_field => Ok(None),
        Err(Unreadable::OutOfRange) => Err(fault!(FODT0002, "{} is out of range", Quoted(word))),
        duration => Ok(duration.ok().map(|duration| Atomic::Duration(duration, target))),
    }
}

/// Rust would also read `inf` and `nan`.
#[inline]
pub(crate) fn read_float<F: FromStr>(word: &str) -> Option<F> {
    let is_numeral = word.ends_with(|last: char| last.is_ascii_digit() || last == '.');
    if is_numeral || matches!(word, "INF" | "+INF" | "-INF" | "NaN") {
        word.parse().ok()
    } else {
        None
    }
}

/// What `number()` gives.
#[inline]
pub fn to_number(value: &Atomic<'_>) -> f64 {
    match value {
        Atomic::Text(_, AtomicType::Uri) => f64::NAN,
        Atomic::Text(text, _) => read_float(trimmed(text)).unwrap_or(f64::NAN),
        Atomic::Boolean(truth) => u8::from(*truth).into(),
        _ => value.to_f64().unwrap_or(f64::NAN),
    }
}

/// The cast of an untyped value that stands where a number is needed.
#[inline]
pub(crate) fn untyped_to_f64(text: &str) -> Outcome<f64> {
    read_float(trimmed(text)).ok_or_else(|| invalid(text, AtomicType::Double))
}

/// What `normalize-space()` gives.
pub(crate) fn collapsed<'a>(text: &Text<'a>) -> Text<'a> {
    let inner = trimmed(text).as_bytes();
    let is_odd = |pair: &[u8]| pair[0] < b' ' || pair == b"  ";
    let Some(first_odd) = inner.windows(2).position(is_odd) else { return text.narrowed(trimmed) };
    let mut normal = Vec::with_capacity(inner.len());
    normal.extend_from_slice(&inner[..first_odd]);
    let mut follows_space = normal.last() == Some(&b' ');
    for &byte in &inner[first_odd..] {
        let is_blank = is_space(byte.into());
        if !(is_blank && follows_space) {
            normal.push(if is_blank { b' ' } else { byte });
        }
        follows_space = is_blank;
    }
    String::from_utf8(normal).expect("only whole characters of ASCII were changed").into()
}

/// Reads `prefix:local`. The namespace of no prefix is that of `""`.
pub(crate) fn to_qname<'a>(
    text: &Text<'a>,
    uri_of: impl FnOnce(&str) -> Option<Text<'a>>,
) -> Outcome<Option<QName<'a>>> {
    if !syntax::is_qualified_name(text) {
        return Ok(None);
    }
    let prefix = text.narrowed(|name| split_name(name).0.unwrap_or_default());
    let uri = match uri_of(&prefix) {
        None if !prefix.is_empty() => {
            return Err(fault!(FONS0004, "the prefix of {} is not bound", Quoted(text)));
        }
        uri => uri.unwrap_or_default(),
    };
    Ok(Some(QName::new(prefix, uri, text.narrowed(|name| split_name(name).1))))
}

#[cold]
pub(crate) fn invalid(text: &str, target: AtomicType) -> Fault {
    let example = match target {
        AtomicType::Date => " such as 2027-12-31",
        AtomicType::DateTime => " such as 2027-12-31T23:59:00",
        AtomicType::Time => " such as 23:59:00",
        AtomicType::Duration | AtomicType::DayTimeDuration => " such as P1DT2H",
        _ => "",
    };
    fault!(FORG0001, "expected an {target}{example}, found {}", Quoted(text))
}

fn impossible(value: &Atomic<'_>, target: AtomicType) -> Fault {
    fault!(XPTY0004, "{} cannot be cast to {target}", value.described())
}
