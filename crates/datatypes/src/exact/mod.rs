//! Numbers, dates and durations to compute with. They need the feature `exact`.

mod date_time;
mod decimal;
mod division;
mod duration;

use quick_sax::error::Quoted;
use quick_sax::{Error, ErrorKind};

pub use self::date_time::{DateKind, DateTime};
pub use self::decimal::Decimal;
pub use self::division::Rounding;
pub use self::duration::Duration;

const NANOS_PER_SECOND: i128 = 1_000_000_000;

/// Why a text gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unreadable {
    /// It does not have the type's form.
    Malformed,
    /// It has the form, but lies beyond what the type can hold.
    OutOfRange,
}

impl Unreadable {
    fn error(self, text: &str, expected: &str) -> Error {
        let message = match self {
            Unreadable::Malformed => format!("expected {expected}, found {}", Quoted(text)),
            Unreadable::OutOfRange => format!("{} is out of range", Quoted(text)),
        };
        Error::new(ErrorKind::Value, message)
    }
}

/// The digits after the point of some seconds. Those beyond the ninth are dropped.
fn read_nanos(fraction: &str) -> u32 {
    let digits = fraction.bytes().chain([b'0'; 9]).take(9);
    digits.fold(0, |nanos, digit| nanos * 10 + u32::from(digit - b'0'))
}

/// The point and the digits after it, or nothing for whole seconds.
fn write_nanos(nanos: u32, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
    if nanos == 0 {
        return Ok(());
    }
    write!(f, ".{}", format!("{nanos:09}").trim_end_matches('0'))
}
