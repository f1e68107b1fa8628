//! Parts of strings: §5.4.3 and §5.5.

use std::ops::Range;

use super::Call;
use super::numbers::round_half_up;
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

#[inline]
fn search<T>(
    call: &mut Call<'_, '_>,
    text: Text<'_>,
    part: Text<'_>,
    collation: Collation,
    look: impl Fn(&Collation, &str, &str) -> Outcome<T>,
) -> Outcome<T> {
    if collation.cost() > 1 {
        // A key is made for each character.
        call.meter().spend((text.len() + part.len()) as u64 * collation.cost())?;
        call.meter().make_room((text.len() + part.len()) * 64)?;
    }
    look(&collation, &text, &part)
}

fn substring_before<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    part: Text<'a>,
    collation: Collation,
) -> Outcome<Text<'a>> {
    let found = search(call, (*text).into(), part, collation, Collation::find)?;
    Ok(text.part(0..found.map_or(0, |found| found.start)))
}

fn substring_after<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    part: Text<'a>,
    collation: Collation,
) -> Outcome<Text<'a>> {
    let found = search(call, (*text).into(), part, collation, Collation::find)?;
    Ok(text.part(found.map_or(0..0, |found| found.end..text.len())))
}
