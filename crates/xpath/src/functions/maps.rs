//! Maps: §17.1.

use super::Call;
use super::arguments::Callback;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Array, Atomic, Described, Item, Map, Sequence, SequenceBuilder};

functions! {
    "map:merge(map(*)*, [map(*)]) as map(*)" => merge(maps, options),
    "map:size(map(*)) as xs:integer" => size(map),
    "map:keys(map(*)) as xs:anyAtomicType*" => keys(map),
    "map:contains(map(*), xs:anyAtomicType) as xs:boolean" => contains(map, key),
    "map:get(map(*), xs:anyAtomicType) as item()*" => get(map, key),
    "map:find(item()*, xs:anyAtomicType) as array(*)" => find(items, key),
    "map:put(map(*), xs:anyAtomicType, item()*) as map(*)" => put(map, key, value),
    "map:entry(xs:anyAtomicType, item()*) as map(*)" => entry(key, value),
    "map:remove(map(*), xs:anyAtomicType*) as map(*)" => remove(map, keys),
    "map:for-each(map(*), function(xs:anyAtomicType, item()*) as item()*) as item()*" => for_each(map, action),
}

#[derive(Clone, Copy)]
enum Duplicates {
    Reject,
    UseFirst,
    UseLast,
    Combine,
}

impl Duplicates {
    /// The value of a key that two maps have.
    fn settle<'a>(
        self,
        key: &Atomic<'a>,
        earlier: &Sequence<'a>,
        later: &Sequence<'a>,
        meter: &mut Meter,
    ) -> Outcome<Sequence<'a>> {
        match self {
            Duplicates::UseFirst => Ok(earlier.clone()),
            Duplicates::UseLast => Ok(later.clone()),
            Duplicates::Combine => Sequence::join(&[earlier.clone(), later.clone()], meter),
            Duplicates::Reject => {
                Err(fault!(FOJS0003, "two of the maps have {} as a key", key.described()))
            }
        }
    }
}

fn merge<'a>(
    call: &mut Call<'_, 'a>,
    maps: Sequence<'a>,
    options: Option<Map<'a>>,
) -> Outcome<Map<'a>> {
    use Duplicates::{Combine, Reject, UseFirst, UseLast};
    let choices = [
        ("reject", Reject),
        ("use-first", UseFirst),
        ("use-last", UseLast),
        ("use-any", UseFirst),
        ("combine", Combine),
    ];
    let duplicates = call.choice(options.as_ref(), "duplicates", &choices)?.unwrap_or(UseFirst);
    let meter = call.meter();
    let mut merged = Map::new();
    for item in maps.iter() {
        let Item::Map(later) = item else { continue };
        meter.spend(1)?;
        // A fold may merge a small map with all that it has so far, on either side. That must not copy the large one.
        if merged.is_empty() || later.len() > 4 * merged.len() {
            let earlier = std::mem::replace(&mut merged, later);
            for (key, value) in earlier.paid_entries(meter)?.rev() {
                let value = merged.get(key).map_or(Ok(value.clone()), |other| {
                    duplicates.settle(key, value, other, meter)
                })?;
                merged.put_first(key.clone(), value, meter)?;
            }
        } else {
            for (key, value) in later.paid_entries(meter)? {
                let value = merged.get(key).map_or(Ok(value.clone()), |other| {
                    duplicates.settle(key, other, value, meter)
                })?;
                merged.put(key.clone(), value, meter)?;
            }
        }
    }
    Ok(merged)
}

fn size(_: &mut Call<'_, '_>, map: Map<'_>) -> Outcome<usize> {
    Ok(map.len())
}

fn keys<'a>(call: &mut Call<'_, 'a>, map: Map<'a>) -> Outcome<Sequence<'a>> {
    Sequence::collect(map.paid_entries(call.meter())?.map(|(key, _)| key.clone()), call.meter())
}

fn contains<'a>(call: &mut Call<'_, 'a>, map: Map<'a>, key: Atomic<'a>) -> Outcome<bool> {
    call.meter().spend(key.cost()).map(|()| map.get(&key).is_some())
}

fn get<'a>(
    call: &mut Call<'_, 'a>,
    map: Map<'a>,
    key: Atomic<'a>,
) -> Outcome<Option<Sequence<'a>>> {
    call.meter().spend(key.cost()).map(|()| map.get(&key).cloned())
}

fn find<'a>(call: &mut Call<'_, 'a>, items: Sequence<'a>, key: Atomic<'a>) -> Outcome<Array<'a>> {
    let mut found = Vec::new();
    find_in(&items, &key, &mut found, call.meter())?;
    Array::new(found, call.meter())
}

fn find_in<'a>(
    items: &Sequence<'a>,
    key: &Atomic<'a>,
    found: &mut Vec<Sequence<'a>>,
    meter: &mut Meter,
) -> Outcome<()> {
    meter.descend()?;
    for item in items.iter() {
        meter.spend(key.cost())?;
        match item {
            Item::Array(members) => {
                members.iter().try_for_each(|member| find_in(member, key, found, meter))?
            }
            Item::Map(map) => {
                found.extend(map.get(key).cloned());
                meter.make_room(2 * size_of_val(&found[..]))?;
                map.paid_entries(meter)?
                    .try_for_each(|(_, value)| find_in(value, key, found, meter))?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn put<'a>(
    call: &mut Call<'_, 'a>,
    mut map: Map<'a>,
    key: Atomic<'a>,
    value: Sequence<'a>,
) -> Outcome<Map<'a>> {
    map.put(key, value, call.meter()).map(|()| map)
}

fn entry<'a>(call: &mut Call<'_, 'a>, key: Atomic<'a>, value: Sequence<'a>) -> Outcome<Map<'a>> {
    put(call, Map::new(), key, value)
}

fn remove<'a>(call: &mut Call<'_, 'a>, mut map: Map<'a>, keys: super::Coming) -> Outcome<Map<'a>> {
    call.each_atomic(keys, |key, meter| map.remove(key.clone(), meter)).map(|()| map)
}

fn for_each<'a>(
    call: &mut Call<'_, 'a>,
    map: Map<'a>,
    action: Callback<'a>,
) -> Outcome<Sequence<'a>> {
    let mut results = SequenceBuilder::default();
    for (key, value) in map.paid_entries(call.meter())? {
        results.append(call.apply(&action, [key.clone().into(), value.clone()])?, call.meter())?;
    }
    results.finish(call.meter())
}
