//! The time that expressions and stylesheets see.

use quick_xpath::DateTime;

/// The time on the user's clock, with the zone there.
pub(crate) fn local_time() -> Option<DateTime> {
    let now = jiff::ZonedDateTime::now();
    DateTime::from_unix_nanos(i128::from(now.timestamp().as_millisecond()) * 1_000_000)?
        .in_zone(i16::try_from(now.offset().seconds() / 60).ok()?)
}

/// Builds that must give the same bytes each time set `SOURCE_DATE_EPOCH`, which xsltproc also follows.
pub(crate) fn time_of_build() -> Option<DateTime> {
    let seconds: i64 = std::env::var("SOURCE_DATE_EPOCH").ok()?.parse().ok()?;
    DateTime::from_unix_nanos(i128::from(seconds) * 1_000_000_000)
}
