//! Parts of strings: §5.4.3 and §5.5.

use std::ops::Range;

use super::numbers::round_half_up;
use super::{Call, Read};
use crate::fault::Outcome;
use crate::operators::Collation;
use crate::values::Text;

functions! {
    "substring(xs:string?, xs:double, [xs:double]) as xs:string" => substring(text, start, length),
    "contains(xs:string?, xs:string?, [xs:string]) as xs:boolean" => search(text, part, collation; Collation::contains),
    "starts-with(xs:string?, xs:string?, [xs:string]) as xs:boolean" => search(text, part, collation; Collation::starts_with),
    "ends-with(xs:string?, xs:string?, [xs:string]) as xs:boolean" => search(text, part, collation; Collation::ends_with),
    "substring-before(xs:string?, xs:string?, [xs:string]) as xs:string" => substring_before(text, part, collation),
    "substring-after(xs:string?, xs:string?, [xs:string]) as xs:string" => substring_after(text, part, collation),
}

/// The indices of the positions `p` with `round(start) <= p < round(start) + round(length)`.
pub(super) fn indices(start: f64, length: Option<f64>) -> Range<usize> {
    let first = round_half_up(start);
    let end = length.map_or(f64::INFINITY, |length| first + round_half_up(length));
    // NaN is not less than anything.
    if first < end {
        (first as usize).saturating_sub(1)..(end as usize).saturating_sub(1)
    } else {
        0..0
    }
}

fn substring<'a>(
    _: &mut Call<'_, 'a>,
    text: Text<'a>,
    start: f64,
    length: Option<f64>,
) -> Outcome<Text<'a>> {
    let characters = indices(start, length);
    let offset_in = |text: &str, index: usize| {
        if index >= text.len() {
            return text.len();
        }
        let is_plain = text.as_bytes()[..=index].is_ascii();
        if is_plain {
            index
        } else {
            text.char_indices().nth(index).map_or(text.len(), |(offset, _)| offset)
        }
    };
    let start = offset_in(&text, characters.start);
    Ok(text.part(start..start + offset_in(&text[start..], characters.len())))
}

/// Unicode's collation makes a key for each character.
#[inline]
fn pay_for_search(call: &mut Call<'_, '_>, len: usize, collation: &Collation) -> Outcome<()> {
    if collation.cost() > 1 {
        call.meter().spend(len as u64 * collation.cost())?;
        call.meter().make_room(len * 64)?;
    }
    Ok(())
}

#[inline]
fn search(
    call: &mut Call<'_, '_>,
    text: Read<'_>,
    part: Read<'_>,
    collation: Collation,
    look: impl Fn(&Collation, &str, &str) -> Outcome<bool>,
) -> Outcome<bool> {
    pay_for_search(call, text.len() + part.len(), &collation)?;
    look(&collation, &text, &part)
}

fn substring_before<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    part: Read<'_>,
    collation: Collation,
) -> Outcome<Text<'a>> {
    pay_for_search(call, text.len() + part.len(), &collation)?;
    Ok(text.part(0..collation.find(&text, &part)?.map_or(0, |found| found.start)))
}

fn substring_after<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    part: Read<'_>,
    collation: Collation,
) -> Outcome<Text<'a>> {
    pay_for_search(call, text.len() + part.len(), &collation)?;
    Ok(text.part(collation.find(&text, &part)?.map_or(0..0, |found| found.end..text.len())))
}
