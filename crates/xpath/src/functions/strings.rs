//! Strings: §5.2 to §5.4.

use std::cmp::Ordering;
use std::collections::HashMap;

use foldhash::fast::RandomState;
use quick_sax::error::Quoted;
use quick_sax::syntax::{Version, is_char, trimmed, words};
use unicode_normalization::UnicodeNormalization;

use super::{Call, Coming, Read};
use crate::fault::Outcome;
use crate::operators::Collation;
use crate::operators::cast::collapsed;
use crate::values::{Atomic, AtomicType, Described, Item, Sequence, Text, TextBuilder};

functions! {
    "string([item()? = .]) as xs:string" => string(item),
    "concat(xs:anyAtomicType?, xs:anyAtomicType?, ...) as xs:string" => concat(),
    "string-join(xs:anyAtomicType*, [xs:string]) as xs:string" => string_join(values, separator),
    "string-length([xs:string? = string(.)]) as xs:integer" => string_length(text),
    "normalize-space([xs:string? = string(.)]) as xs:string" => normalize_space(text),
    "normalize-unicode(xs:string?, [xs:string]) as xs:string" => normalize_unicode(text, form),
    "upper-case(xs:string?) as xs:string" => changed(text; str::to_uppercase),
    "lower-case(xs:string?) as xs:string" => changed(text; str::to_lowercase),
    "translate(xs:string?, xs:string, xs:string) as xs:string" => translate(text, from, to),
    "codepoints-to-string(xs:integer*) as xs:string" => codepoints_to_string(codepoints),
    "string-to-codepoints(xs:string?) as xs:integer*" => string_to_codepoints(text),
    "compare(xs:string?, xs:string?, [xs:string]) as xs:integer?" => compare(one, other, collation),
    "codepoint-equal(xs:string?, xs:string?) as xs:boolean?" => codepoint_equal(one, other),
    "collation-key(xs:string, [xs:string]) as xs:base64Binary" => collation_key(text, collation),
    "contains-token(xs:string*, xs:string, [xs:string]) as xs:boolean" => contains_token(lists, token, collation),
}

fn string<'a>(call: &mut Call<'_, 'a>, item: Option<Item<'a>>) -> Outcome<Text<'a>> {
    item.map_or(Ok(Text::default()), |item| call.string_value(&item))
}

fn concat<'a>(call: &mut Call<'_, 'a>) -> Outcome<Text<'a>> {
    let mut joined = TextBuilder::default();
    for _ in 0..call.arity() {
        if let Some(value) = call.take::<Option<Atomic<'a>>>()? {
            joined.push(&call.string_value(&value.into())?, call.meter())?;
        }
    }
    Ok(joined.finish())
}

fn string_join<'a>(
    call: &mut Call<'_, 'a>,
    values: Coming,
    separator: Text<'a>,
) -> Outcome<Text<'a>> {
    let mut joined = TextBuilder::default();
    let mut before = "";
    let spell = if call.settings().is_compatible {
        Item::string_value_as_in_1_0
    } else {
        Item::string_value
    };
    call.each_atomic(values, |value, meter| {
        joined.push(std::mem::replace(&mut before, &separator), meter)?;
        joined.push(&spell(&value.clone().into(), meter)?, meter)
    })?;
    Ok(joined.finish())
}

fn string_length(_: &mut Call<'_, '_>, text: Read<'_>) -> Outcome<usize> {
    Ok(text.chars().count())
}

fn normalize_space<'a>(_: &mut Call<'_, 'a>, text: Text<'a>) -> Outcome<Text<'a>> {
    Ok(collapsed(&text))
}

fn normalize_unicode<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    form: Option<Text<'a>>,
) -> Outcome<Text<'a>> {
    let form = form.map_or("NFC".to_owned(), |form| trimmed(&form).to_uppercase());
    if form.is_empty() {
        return Ok(text);
    }
    // One character may become eleven times as long.
    call.meter().spend(text.len() as u64)?;
    call.meter().make_room(text.len().saturating_mul(if form.contains('K') { 11 } else { 3 }))?;
    let normal: String = match &*form {
        "NFC" => text.nfc().collect(),
        "NFD" => text.nfd().collect(),
        "NFKC" => text.nfkc().collect(),
        "NFKD" => text.nfkd().collect(),
        _ => {
            return Err(fault!(
                FOCH0003,
                "expected NFC, NFD, NFKC or NFKD, found {}",
                Quoted(&form)
            ));
        }
    };
    Ok(normal.into())
}

fn changed(call: &mut Call<'_, '_>, text: Read<'_>, change: fn(&str) -> String) -> Outcome<String> {
    call.meter().make_room(text.len())?;
    call.meter().spend(text.len() as u64 / 4).map(|()| change(&text))
}

/// UTF-8 has no such byte.
const REMOVED: u8 = 0xFF;

/// What each byte becomes, for arguments of `translate` that are ASCII.
fn translation(from: &str, to: &str) -> [u8; 256] {
    let mut table = std::array::from_fn(|byte| byte as u8);
    // The first mention of a character counts, so it is entered last.
    for (index, byte) in from.bytes().enumerate().rev() {
        table[usize::from(byte)] = to.as_bytes().get(index).copied().unwrap_or(REMOVED);
    }
    table
}

fn translate(
    call: &mut Call<'_, '_>,
    text: Read<'_>,
    from: Read<'_>,
    to: Read<'_>,
) -> Outcome<String> {
    call.meter().spend((text.len() + from.len()) as u64 / 4)?;
    call.meter().make_room(text.len())?;
    let known = &mut call.evaluator.world.known().translation;
    if known.as_ref().is_none_or(|(own_from, own_to, _)| **own_from != *from || **own_to != *to) {
        let is_plain = from.is_ascii() && to.is_ascii() && from.len() + to.len() < 1024;
        *known = is_plain.then(|| (from.to_string(), to.to_string(), translation(&from, &to)));
    }
    if let Some((.., table)) = known {
        let mut bytes = Vec::from_iter(text.bytes().map(|byte| table[usize::from(byte)]));
        if to.len() < from.len() {
            bytes.retain(|&byte| byte != REMOVED);
        }
        return Ok(String::from_utf8(bytes).expect("only ASCII was changed"));
    }
    let mut replacements = HashMap::<char, Option<char>, RandomState>::default();
    let mut targets = to.chars();
    for character in from.chars() {
        replacements.entry(character).or_insert(targets.next());
    }
    Ok(text
        .chars()
        .filter_map(|character| replacements.get(&character).copied().unwrap_or(Some(character)))
        .collect())
}

fn codepoints_to_string<'a>(
    call: &mut Call<'_, 'a>,
    codepoints: Sequence<'a>,
) -> Outcome<Text<'a>> {
    let mut text = TextBuilder::default();
    for codepoint in codepoints.iter() {
        let character = match &codepoint {
            Item::Atomic(Atomic::Exact(number, _)) => {
                number.to_i64().and_then(|code| char::from_u32(code.try_into().ok()?))
            }
            _ => None,
        };
        let character = character.filter(|&character| is_char(character, Version::V1_0));
        let character = character
            .ok_or_else(|| fault!(FOCH0001, "{} is no character of XML", codepoint.described()))?;
        text.push(character.encode_utf8(&mut [0; 4]), call.meter())?;
    }
    Ok(text.finish())
}

fn string_to_codepoints<'a>(call: &mut Call<'_, 'a>, text: Text<'a>) -> Outcome<Sequence<'a>> {
    Sequence::collect(
        text.chars().map(|character| Atomic::integer(u32::from(character))),
        call.meter(),
    )
}

fn compare<'a>(
    call: &mut Call<'_, 'a>,
    one: Option<Text<'a>>,
    other: Option<Text<'a>>,
    collation: Collation,
) -> Outcome<Option<Atomic<'a>>> {
    let Some((one, other)) = one.zip(other) else { return Ok(None) };
    call.meter().spend_on_text((one.len() + other.len()) * collation.cost() as usize)?;
    Ok(Some(Atomic::integer(match collation.compare(&one, &other) {
        Ordering::Less => -1,
        Ordering::Equal => 0,
        Ordering::Greater => 1,
    })))
}

fn codepoint_equal(
    _: &mut Call<'_, '_>,
    one: Option<Text<'_>>,
    other: Option<Text<'_>>,
) -> Outcome<Option<bool>> {
    Ok(one.zip(other).map(|(one, other)| *one == *other))
}

fn collation_key<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    collation: Collation,
) -> Outcome<Atomic<'a>> {
    call.meter().spend_on_text(text.len() * collation.cost() as usize)?;
    Ok(Atomic::binary(collation.key(&text).into_owned(), AtomicType::Base64Binary))
}

fn contains_token<'a>(
    call: &mut Call<'_, 'a>,
    lists: Sequence<'a>,
    token: Text<'a>,
    collation: Collation,
) -> Outcome<bool> {
    let wanted = collation.key(trimmed(&token));
    for list in lists.iter() {
        let list = list.string_value(call.meter())?;
        call.meter().spend_on_text(list.len() * collation.cost() as usize)?;
        if words(&list).any(|word| collation.key(word) == wanted) {
            return Ok(true);
        }
    }
    Ok(false)
}
