//! Numbers and dates as people write them.

mod dates;
mod digits;
mod ietf;
mod integers;
mod markers;
mod numbers;
mod numbers_of_1_0;
mod numerals;
mod pictures;
mod places;

pub(crate) use self::dates::{Locale, format_date};
pub(crate) use self::ietf::read_ietf_date;
pub use self::integers::IntegerFormat;
pub use self::numbers::DecimalFormat;
