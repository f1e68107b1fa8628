//! The zones of places such as `Europe/Paris`.

use quick_datatypes::exact::DateTime;

/// The moment on the clocks of a place, and the name of the zone there. §9.8.4.8: a place that is not known is
/// passed over.
pub(super) fn at_place(moment: DateTime, place: &str) -> (DateTime, Option<String>) {
    let there = moment.zone().and_then(|zone| zone_at(moment.unix_nanos(zone), place));
    match there.and_then(|(offset, name)| Some((moment.in_zone(offset)?, name))) {
        Some((moment, name)) => (moment, Some(name)),
        None => (moment, (moment.zone() == Some(0)).then(|| "GMT".to_owned())),
    }
}

#[cfg(feature = "zones")]
fn zone_at(unix_nanos: i128, place: &str) -> Option<(i16, String)> {
    // The database that is compiled in needs no file to be read.
    let zone = jiff::tz::TimeZoneDatabase::bundled().get(place).ok()?;
    let there = zone.to_offset_info(jiff::Timestamp::from_nanosecond(unix_nanos).ok()?);
    Some(((there.offset().seconds() / 60) as i16, there.abbreviation().to_owned()))
}

#[cfg(not(feature = "zones"))]
fn zone_at(_: i128, _: &str) -> Option<(i16, String)> {
    None
}
